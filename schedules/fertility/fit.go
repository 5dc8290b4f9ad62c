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
	// moved by the recent trend, damped, and fits the curves to the result.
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
	// LongRun is the curve of the first cohort that has not begun to have
	// children, and of all later ones.
	LongRun [demog.Orders]CurveFit
	// Converged is false if a long-run curve could not be fitted; the rest is
	// then no answer.
	Converged bool
	Warnings  []string

	observed    observed
	adjustments Adjustments
	// completed holds each cohort's rates from the first, under Trend.
	completed []demog.ByOrder
}

// How far a cohort must have been seen, in standardized age, to be estimated
// freely and with its shape held. Fits to younger cohorts go far astray.
const (
	freeFrom = 5
	heldFrom = 2
)

// FitKaneko fits a curve to each order of each cohort that is old enough.
func FitKaneko(ctx context.Context, table *demog.FertilityTable, options FitOptions) (*Fit, error) {
	f := &Fit{observed: observed{table}, adjustments: options.Adjustments, Completion: options.Completion, Converged: true}
	if err := f.observed.check(); err != nil {
		return nil, err
	}
	const neededAge = 39
	var tailed bool
	if f.observed, tailed = f.observed.withTail(); tailed {
		f.Warnings = append(f.Warnings, fmt.Sprintf("no cohort has been seen past age %d, so a usual fall in birth rates is assumed after it", table.Ages.Max))
	} else if oldest := min(table.Ages.Max, table.LastYear-f.observed.firstCohort()); table.Ages.Min > 20 || oldest < neededAge {
		return nil, input.Errorf("the birth rates cover only ages %d-%d; curves need them from age 20 or below to %d or above", table.Ages.Min, oldest, neededAge)
	}
	if o := f.observed; options.Completion == Trend {
		f.completed = usualTrend.complete(o, o.firstCohort(), o.LastYear-o.Ages.Min+1)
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
			f.Warnings = append(f.Warnings, fmt.Sprintf("no curve could be fitted to order %d of cohorts %s; they take their neighbours' parameters", order+1, input.Spans(cohorts)))
		}
		if curve := f.LongRun[order].Curve; order < demog.Orders-1 && curve.C >= 1 && f.Completion == Plain {
			f.Warnings = append(f.Warnings, fmt.Sprintf("the last year's rates of order %d add to more than one birth a woman, which no cohort can have; the long run is held at one", order+1))
		}
	}
	return f, nil
}

// fitOrder goes from the oldest cohort to the youngest, judging how far each
// has been seen by its elder's curve. It returns the cohorts that failed.
//
// The fit takes in every age at which the curve will be used. Left free below
// 15, the American curve gives girls ten times their births.
func (f *Fit) fitOrder(ctx context.Context, order int) (failed []int, err error) {
	o, ages := f.observed, f.observed.Ages
	latest := o.latest()
	problem := curveProblem{latest[order][ages.Min : ages.Max+1], ages.Min, f.adjustments[order], maxLevel(order), false}
	if f.LongRun[order], err = problem.fit(ctx, problem.guess()); err != nil {
		return nil, err
	}
	f.LongRun[order].Cohort = o.LastYear - ages.Min + 1
	elder := f.LongRun[order].Curve
	if f.Completion == Trend {
		return f.fitCompleted(ctx, order, problem, elder)
	}
	for cohort := o.firstCohort(); cohort <= o.lastCohort(); cohort++ {
		var seen demog.AgeRange
		problem.rates, seen = o.history(cohort, order)
		z, starts := (float64(seen.Max+1)-elder.U)/elder.B, []schedules.GLG{elder}
		if seen.Max >= min(ages.Max, mainAges.Max) {
			starts = append(starts, problem.guess())
		} else if z < heldFrom || seen.Max < max(ages.Min, mainAges.Min)+7 {
			break
		} else if z < freeFrom {
			problem.holdShape = true
		}
		fit, err := problem.fit(ctx, starts...)
		if err != nil {
			return nil, err
		}
		if fit.Cohort = cohort; !fit.Converged {
			failed = append(failed, cohort)
			continue
		}
		f.Cohorts[order], elder = append(f.Cohorts[order], fit), fit.Curve
	}
	return failed, nil
}

// fitCompleted fits every cohort whole, with the rates that the trend gives it.
func (f *Fit) fitCompleted(ctx context.Context, order int, problem curveProblem, elder schedules.GLG) (failed []int, err error) {
	o, young := f.observed, false
	for i := range f.completed {
		problem.rates = f.completed[i][order][o.Ages.Min : o.Ages.Max+1]
		fit, err := problem.fit(ctx, elder)
		if err == nil && (!fit.Converged || i%5 == 0) { // now and then, in case the elder's curve has strayed
			fit, err = problem.fit(ctx, fit.Curve, problem.guess())
		}
		if err != nil {
			return nil, err
		}
		fit.Cohort = o.firstCohort() + i
		young = young || (float64(o.LastYear-fit.Cohort+1)-fit.Curve.U)/fit.Curve.B < heldFrom && o.LastYear-fit.Cohort < o.Ages.Max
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
func (f *Fit) Model(longRun [demog.Orders]Curves) *Model {
	m := f.observed.model()
	m.Adjustments = f.adjustments
	for order := range m.Curves {
		for i, path := range m.Curves[order].Paths() {
			future, fits := *longRun[order].Paths()[i], f.Cohorts[order]
			if len(future) == 0 {
				future, fits = demog.Constant(f.LongRun[order].Estimates[i].Value), slices.Concat(fits, f.Young[order])
			}
			for _, fit := range fits {
				*path = append(*path, demog.Point{Year: fit.Cohort, Value: fit.Estimates[i].Value})
			}
			*path = join(*path, future, f.LongRun[order].Cohort, m.LastYear-m.Ages.Max)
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
