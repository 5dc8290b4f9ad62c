package fertility

import (
	"context"
	_ "embed"
	"sync"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/printed"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// Adjustments holds ξ for each birth order. The zero value adjusts nothing.
type Adjustments [demog.Orders]*schedules.Adjustment

// Table A-2 of Kaneko (2003), Demographic Research 9(10).
//
//go:embed japan.csv
var japanTable string

// Japan returns the adjustments that Kaneko found in Japanese cohorts.
func Japan() Adjustments { return japan() }

var japan = sync.OnceValue(func() Adjustments {
	columns := printed.Columns(japanTable)
	var all Adjustments
	for order := range all {
		all[order], _ = schedules.NewAdjustment(columns[0], columns[1+order])
	}
	return all
})

// Learn finds a country's own adjustments in the latest of its cohorts that
// have been seen from age 15 to 44. It returns those cohorts; if they are fewer
// than [schedules.MinCompleted], it adjusts nothing.
func Learn(ctx context.Context, table *demog.FertilityTable) (all Adjustments, cohorts []int, err error) {
	const (
		most       = 15 // cohorts: enough to average out single years, and still recent
		completeAt = 44 // few births come later
	)
	o := observed{table}
	if err := o.check(); err != nil {
		return all, nil, err
	}
	first := table.First
	last := min(o.LastYear-completeAt, o.lastCohort())
	if !table.ByCohort {
		first -= mainAges.Min
	}
	for cohort := max(first, last-most+1); cohort <= last && table.Ages.Max >= completeAt; cohort++ {
		cohorts = append(cohorts, cohort)
	}
	if len(cohorts) < schedules.MinCompleted {
		return all, cohorts, nil
	}
	for order := range all {
		var completed []schedules.Completed
		for _, cohort := range cohorts {
			problem := curveProblem{firstAge: table.Ages.Min, maxLevel: maxLevel(order)}
			problem.rates, _ = o.history(cohort, order)
			fit, err := problem.fit(ctx, problem.guess())
			if err != nil {
				return all, nil, err
			}
			if fit.Converged && fit.Curve.C > 0 {
				completed = append(completed, schedules.Completed{
					Curve:    fit.Curve,
					FirstAge: table.Ages.Min,
					Rates:    problem.rates,
				})
			}
		}
		all[order] = schedules.LearnAdjustment(completed, true)
	}
	return all, cohorts, nil
}
