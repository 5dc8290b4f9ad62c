package fertility

import (
	"context"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// FitOptions adjusts a fit. The zero value has no adjustment, and completes cohorts by [Trend].
type FitOptions struct {
	Adjustments Adjustments
	Completion  Completion
}

// Completion is a way to finish the cohorts that are still having children.
type Completion int

// The ways.
const (
	// Trend gives young cohorts their elders' latest chances of a next birth,
	// moved by the recent trend, damped, and by as much as makes total fertility
	// follow a rule pooled over countries. It fits the curves to the result.
	Trend Completion = iota
	// Plain is Kaneko's rule: it fits what has been seen, and joins the last
	// cohort that can be fitted to a curve of the last year's rates.
	Plain
)

// String returns the name used in scenarios.
func (c Completion) String() string {
	if c == Plain {
		return "plain"
	}
	return "trend"
}

// Fit is Kaneko's model estimated from a table.
type Fit struct {
	// Cohorts holds, for each order, the cohorts old enough to be estimated.
	Cohorts [demog.Orders][]CurveFit
	// Young holds those between them and the long run, under [Trend].
	Young      [demog.Orders][]CurveFit
	Completion Completion
	// LongRun is the curve of a cohort that has not begun to have children,
	// and of all later ones.
	LongRun [demog.Orders]CurveFit
	// Converged is false if a long-run curve could not be fitted; the rest is
	// then no answer.
	Converged bool
	Warnings  []string

	observed    observed
	adjustments Adjustments
	// completed holds each cohort's rates from the first, under Trend.
	completed  []demog.ByOrder
	yearFactor demog.Path
}

// How far a cohort must have been seen, in standardized age, to be estimated
// freely and with its shape held. Fits to younger cohorts go far astray.
const (
	freeFrom = 5
	heldFrom = 2
)

const (
	// A table must cover these ages, to show both the rise and the fall of its curves.
	neededFromAge, neededToAge = 20, 39
	// leastYearsSeen is how far past its first fertile age a cohort must be to be fitted at all.
	leastYearsSeen = 7
	// Every so many cohorts, a fit also starts afresh, in case the elder's curve has strayed.
	restartEvery = 5
)

// FitKaneko fits a curve to each order of each cohort that is old enough.
func FitKaneko(ctx context.Context, table *demog.FertilityTable, options FitOptions) (*Fit, error) {
	return usualTrend.fit(ctx, table, options)
}

func (t trend) fit(ctx context.Context, table *demog.FertilityTable, options FitOptions) (*Fit, error) {
	f := &Fit{
		Completion:  options.Completion,
		Converged:   true,
		observed:    observed{table},
		adjustments: options.Adjustments,
	}
	if err := f.observed.check(); err != nil {
		return nil, err
	}
	oldest := min(table.Ages.Max, table.LastYear-f.observed.firstCohort())
	var tailed bool
	f.observed, tailed = f.observed.withTail()
	if tailed {
		f.warnf("no cohort has been seen past age %d, so a usual fall in birth rates is assumed after it",
			table.Ages.Max)
	} else if table.Ages.Min > neededFromAge || oldest < neededToAge {
		return nil, input.Errorf("the birth rates cover only ages %d-%d; "+
			"curves need them from age %d or below to %d or above", table.Ages.Min, oldest, neededFromAge, neededToAge)
	}
	var totals []float64
	if options.Completion == Trend {
		f.completed, totals = t.complete(f.observed, f.observed.firstCohort(), table.LastYear+longRunAfter)
	}
	var failed [demog.Orders][]int
	group, ctx := errgroup.WithContext(ctx)
	for order := range demog.Orders {
		group.Go(func() (err error) {
			failed[order], err = f.fitOrder(ctx, order)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	for order, cohorts := range failed {
		f.Converged = f.Converged && f.LongRun[order].Converged
		if len(cohorts) > 0 {
			f.warnf("no curve could be fitted to order %d of cohorts %s; they take their neighbours' parameters",
				order+1, input.Spans(cohorts))
		}
		if curve := f.LongRun[order].Curve; order < demog.Orders-1 && curve.C >= 1 && f.Completion == Plain {
			f.warnf("the last year's rates of order %d add to more than one birth a woman, "+
				"which no cohort can have; the long run is held at one", order+1)
		}
	}
	if options.Completion == Trend {
		f.yearFactor = factorToMeet(f.Model([demog.Orders]Curves{}), totals)
	}
	return f, nil
}

func (f *Fit) warnf(format string, args ...any) {
	f.Warnings = append(f.Warnings, fmt.Sprintf(format, args...))
}

// notBegun returns the first cohort that has had no children when the data end.
func (f *Fit) notBegun() int { return f.observed.LastYear - f.observed.Ages.Min + 1 }

// seenTo returns the standardized age that a cohort has reached on a curve, at the end of a completed age.
func seenTo(age int, curve schedules.GLG) float64 { return (float64(age+1) - curve.U) / curve.B }

// fitOrder goes from the oldest cohort to the youngest, judging how far each
// has been seen by its elder's curve. It returns the cohorts that failed.
//
// The fit takes in every age at which the curve will be used. Left free below
// 15, the American curve gives girls ten times their births.
func (f *Fit) fitOrder(ctx context.Context, order int) (failed []int, err error) {
	o, ages := f.observed, f.observed.Ages
	latest := o.latest()
	problem := curveProblem{
		rates:      latest[order][ages.Min : ages.Max+1],
		firstAge:   ages.Min,
		adjustment: f.adjustments[order],
		maxLevel:   maxLevel(order),
	}
	f.LongRun[order], err = problem.fit(ctx, problem.guess())
	if err != nil {
		return nil, err
	}
	f.LongRun[order].Cohort = f.notBegun()
	elder := f.LongRun[order].Curve
	if f.Completion == Trend {
		return f.fitCompleted(ctx, order, problem, elder)
	}
	for cohort := o.firstCohort(); cohort <= o.lastCohort(); cohort++ {
		var seen demog.AgeRange
		problem.rates, seen = o.history(cohort, order)
		z := seenTo(seen.Max, elder)
		starts := []schedules.GLG{elder}
		if seen.Max >= min(ages.Max, mainAges.Max) {
			starts = append(starts, problem.guess())
		} else if z < heldFrom || seen.Max < max(ages.Min, mainAges.Min)+leastYearsSeen {
			break
		} else if z < freeFrom {
			problem.holdShape = true
		}
		fit, err := problem.fit(ctx, starts...)
		if err != nil {
			return nil, err
		}
		fit.Cohort = cohort
		if !fit.Converged {
			failed = append(failed, cohort)
			continue
		}
		f.Cohorts[order] = append(f.Cohorts[order], fit)
		elder = fit.Curve
	}
	return failed, nil
}

// fitCompleted fits every cohort whole, with the rates that the trend gives it.
func (f *Fit) fitCompleted(
	ctx context.Context, order int, problem curveProblem, elder schedules.GLG,
) (failed []int, err error) {
	o := f.observed
	young := false // once a cohort is too young to be estimated, so are all after it
	for i := range f.completed {
		problem.rates = f.completed[i][order][o.Ages.Min : o.Ages.Max+1]
		fit, err := problem.fit(ctx, elder)
		if err == nil && (!fit.Converged || i%restartEvery == 0) {
			fit, err = problem.fit(ctx, fit.Curve, problem.guess())
		}
		if err != nil {
			return nil, err
		}
		fit.Cohort = o.firstCohort() + i
		if age := o.LastYear - fit.Cohort; age < o.Ages.Max && seenTo(age, fit.Curve) < heldFrom {
			young = true
		}
		switch {
		case i == len(f.completed)-1:
			f.LongRun[order] = fit
		case !fit.Converged:
			failed = append(failed, fit.Cohort)
			continue
		case young:
			f.Young[order] = append(f.Young[order], fit)
		default:
			f.Cohorts[order] = append(f.Cohorts[order], fit)
		}
		elder = fit.Curve
	}
	return failed, nil
}

// Model returns the completed cohorts. Any path given in longRun replaces the
// fitted long run, and the cohorts too young to estimate then lie on a line
// between their elders and it. Its points at cohorts that were estimated have no effect.
// With such a path, the model has no year factor.
func (f *Fit) Model(longRun [demog.Orders]Curves) *Model {
	m := f.observed.model()
	m.Adjustments = f.adjustments
	m.YearFactor = slices.Clone(f.yearFactor)
	for order := range m.Curves {
		for i, path := range m.Curves[order].Paths() {
			future := *longRun[order].Paths()[i]
			fits := f.Cohorts[order]
			takesOver := f.notBegun()
			if len(future) > 0 {
				m.YearFactor = nil
			} else {
				takesOver = f.LongRun[order].Cohort
				future = demog.Constant(f.LongRun[order].Estimates[i].Value)
				fits = slices.Concat(fits, f.Young[order])
			}
			for _, fit := range fits {
				*path = append(*path, demog.Point{Year: fit.Cohort, Value: fit.Estimates[i].Value})
			}
			*path = join(*path, future, takesOver, m.LastYear-m.Ages.Max)
		}
	}
	var curves curveCache
	latest := f.observed.latest()
	for order := range latest {
		for age := m.Ages.Min; age <= m.Ages.Max; age++ {
			cohort := latestCohort(m.LastYear, m.LastCohort, age)
			m.Residual[order][age] = latest[order][age] - curves.rates(m, cohort, order)[age]
		}
	}
	return m
}

// join continues the estimated path, which ends no later than oldest if it is
// empty, with the future one. That takes over by the cohort notBegun.
func join(estimated, future demog.Path, notBegun, oldest int) demog.Path {
	if n := len(estimated); n > 0 {
		oldest = estimated[n-1].Year
	}
	for _, p := range future {
		if p.Year > oldest && p.Year < notBegun {
			estimated = append(estimated, p)
		}
	}
	estimated = append(estimated, demog.Point{Year: notBegun, Value: future.At(notBegun)})
	for _, p := range future {
		if p.Year > notBegun {
			estimated = append(estimated, p)
		}
	}
	return estimated
}
