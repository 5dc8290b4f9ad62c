package estimate

import (
	"cmp"
	"maps"
	"slices"

	"github.com/marriagemkt/marriagemkt/schedules"
)

// OwnStandard returns a country's standard from generalized log gamma fits to
// its cohorts: the mean of their shapes, as in Kaneko's section 3.1. It also
// returns how many fits had a shape that was estimated and identified.
func OwnStandard(fits []*Fit) (schedules.Standard, int) {
	const maxShapeSE = 0.5 // a looser λ hardly tells the Swedish shape from the normal
	sum, n := 0.0, 0
	for _, f := range fits {
		if f.Model != "glg" || !f.Converged {
			continue
		}
		for _, e := range f.Estimates {
			estimated := !e.Fixed && !e.AtBound && !e.Unidentified
			if e.Name == "lambda" && estimated && e.SE < maxShapeSE {
				sum += e.Value
				n++
			}
		}
	}
	if n == 0 {
		return schedules.Standard{}, 0
	}
	return schedules.NewStandard(sum / float64(n)), n
}

// LearnAdjustment learns from the fits, of a generalized log gamma or a
// Coale-McNeil curve to rates by single age, whose cohorts have had 85% of
// their marriages. It returns how many those are, and nil if they are too few.
func LearnAdjustment(fits []*Fit) (*schedules.Adjustment, int) {
	const nearlyComplete = 0.85 // of a cohort's marriages; with fewer, its curve is still in doubt
	var cohorts []schedules.Completed
	for _, f := range fits {
		curve, ok := schedules.AsGLG(f.Curve)
		n := len(f.Cells)
		if !ok || !f.Converged || n == 0 {
			continue
		}
		youngest, oldest := f.Cells[0], f.Cells[n-1]
		ratesBySingleAge := youngest.Cohort == none && oldest.Age-youngest.Age == n-1
		if !ratesBySingleAge || curve.CDF(float64(oldest.Age+1)) < nearlyComplete {
			continue
		}
		c := schedules.Completed{Curve: curve, FirstAge: youngest.Age}
		for _, cell := range f.Cells {
			c.Rates = append(c.Rates, cell.Observed)
		}
		cohorts = append(cohorts, c)
	}
	return schedules.LearnAdjustment(cohorts, false), len(cohorts)
}

// Deviation is the mean, over cohorts, of observed less fitted rates at one age or in one year.
type Deviation struct {
	At      int // the age or the year
	Mean    float64
	Cohorts int // how many the mean is over
}

// Deviations averages the errors in fits to cohorts' rates by age and by
// calendar year, as Feeney does. born holds each fit's year of birth.
func Deviations(fits []*Fit, born []int) (byAge, byYear []Deviation) {
	average := func(at func(fit, age int) int) []Deviation {
		all := map[int]Deviation{}
		for i, f := range fits {
			for _, c := range f.Cells {
				key := at(i, c.Age)
				d := all[key]
				d.At = key
				d.Cohorts++
				d.Mean += (c.Observed - c.Fitted - d.Mean) / float64(d.Cohorts) // a running mean
				all[key] = d
			}
		}
		return slices.SortedFunc(maps.Values(all), func(a, b Deviation) int { return cmp.Compare(a.At, b.At) })
	}
	if len(born) == len(fits) {
		byYear = average(func(fit, age int) int { return born[fit] + age })
	}
	byAge = average(func(_, age int) int { return age })
	return byAge, byYear
}
