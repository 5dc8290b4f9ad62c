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
	sum, n := 0.0, 0
	for _, f := range fits {
		for _, e := range f.Estimates {
			if f.Model == "glg" && f.Converged && e.Name == "lambda" && !e.Fixed && !e.AtBound && !e.Unidentified && e.SE < 0.5 {
				sum, n = sum+e.Value, n+1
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
	var cohorts []schedules.Completed
	for _, f := range fits {
		curve, ok := schedules.AsGLG(f.Curve)
		n := len(f.Cells)
		if !ok || !f.Converged || n == 0 || f.Cells[0].Cohort != none || f.Cells[n-1].Age-f.Cells[0].Age != n-1 || curve.CDF(float64(f.Cells[n-1].Age+1)) < 0.85 {
			continue
		}
		c := schedules.Completed{Curve: curve, FirstAge: f.Cells[0].Age}
		for _, cell := range f.Cells {
			c.Rates = append(c.Rates, cell.Observed)
		}
		cohorts = append(cohorts, c)
	}
	return schedules.LearnAdjustment(cohorts, false), len(cohorts)
}

// Deviation is the mean, over cohorts, of observed less fitted rates at one age or in one year.
type Deviation struct {
	At      int
	Mean    float64
	Cohorts int
}

// Deviations averages the errors in fits to cohorts' rates by age and by
// calendar year, as Feeney does. born holds each fit's year of birth.
func Deviations(fits []*Fit, born []int) (byAge, byYear []Deviation) {
	average := func(at func(fit, age int) int) []Deviation {
		all := map[int]Deviation{}
		for i, f := range fits {
			for _, c := range f.Cells {
				d := all[at(i, c.Age)]
				all[at(i, c.Age)] = Deviation{at(i, c.Age), d.Mean + (c.Observed-c.Fitted-d.Mean)/float64(d.Cohorts+1), d.Cohorts + 1}
			}
		}
		return slices.SortedFunc(maps.Values(all), func(a, b Deviation) int { return cmp.Compare(a.At, b.At) })
	}
	if len(born) == len(fits) {
		byYear = average(func(fit, age int) int { return born[fit] + age })
	}
	return average(func(_, age int) int { return age }), byYear
}
