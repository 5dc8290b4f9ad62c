package fertility

import (
	"context"
	"fmt"

	"golang.org/x/sync/errgroup"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// FitOptions adjusts a fit. The zero value fits plain curves.
type FitOptions struct {
	Adjustments Adjustments
}

// Fit is Kaneko's model estimated from a table.
type Fit struct {
	// Cohorts holds, for each order, the cohorts old enough to be estimated.
	Cohorts [demog.Orders][]CurveFit
	// LongRun is fitted to the last year's rates. Its Cohort is the first that
	// has not begun to have children.
	LongRun [demog.Orders]CurveFit
	// Converged is false if a long-run curve could not be fitted; the rest is
	// then no answer.
	Converged bool
	Warnings  []string

	observed    observed
	adjustments Adjustments
}

// How far a cohort must have been seen, in standardized age, to be estimated
// freely and with its shape held. Fits to younger cohorts go far astray.
const (
	freeFrom = 5
	heldFrom = 2
)

// FitKaneko fits a curve to each order of each cohort that is old enough.
func FitKaneko(ctx context.Context, table *demog.FertilityTable, options FitOptions) (*Fit, error) {
	f := &Fit{observed: observed{table}, adjustments: options.Adjustments, Converged: true}
	if err := f.observed.check(); err != nil {
		return nil, err
	}
	const neededAge = 39
	if oldest := min(table.Ages.Max, table.LastYear-f.observed.firstCohort()); table.Ages.Min > 20 || oldest < neededAge {
		return nil, input.Errorf("the birth rates cover only ages %d-%d; curves need them from age 20 or below to %d or above", table.Ages.Min, oldest, neededAge)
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
		if curve := f.LongRun[order].Curve; order < demog.Orders-1 && curve.C >= 1 {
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

// Model completes the cohorts. Those that have not begun take the long-run
// parameters, and the parameters of those too young to estimate lie on a line
// between their elders' and those.
//
// Any path given in longRun replaces the fitted long run; its points at
// cohorts that were estimated have no effect.
func (f *Fit) Model(longRun [demog.Orders]Curves) *Model {
	m := f.observed.model()
	m.Adjustments = f.adjustments
	for order := range m.Curves {
		for i, path := range m.Curves[order].Paths() {
			for _, fit := range f.Cohorts[order] {
				*path = append(*path, demog.Point{Year: fit.Cohort, Value: fit.Estimates[i].Value})
			}
			future := *longRun[order].Paths()[i]
			if len(future) == 0 {
				future = demog.Constant(f.LongRun[order].Estimates[i].Value)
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
