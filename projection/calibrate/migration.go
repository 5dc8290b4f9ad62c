package calibrate

import (
	"context"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/trend"
	"github.com/marriagemkt/marriagemkt/projection"
)

// setMigration takes net migration as what deaths leave unexplained of each
// cohort's change. Infants are assumed to move half as much as those aged 1.
func (e *Estimates) setMigration(ctx context.Context, data Data) error {
	const migrationYears = 10
	const oldest = 84 // past this, errors in ages and death rates swamp migration
	stocks, last := data.yearly(max(migrationYears, len(consecutive(data.Stocks, driftYears))-1)), data.Stocks[len(data.Stocks)-1].Year
	preferences, err := e.Market.Preferences()
	if err != nil {
		return err
	}
	m, steps := projection.NewMarket(preferences, 0), len(stocks)-1
	used := min(steps, migrationYears)
	var sum [2]counted
	var totals, rates []float64
	for i := range steps {
		base := &projection.Population{Stock: projection.Stock{People: *stocks[i]}}
		run, err := step(ctx, base, projection.Year{Mortality: *data.Mortality(last - steps + i), Market: m})
		if err != nil {
			return err
		}
		total := 0.0
		for _, sex := range demog.Sexes() {
			observed, survivors := stocks[i+1].AllStatuses(sex), run.Stocks[1].People.AllStatuses(sex)
			// Those born since the last census were counted only once, and show no migration.
			for age := 1 + data.sinceCount(last-steps+i); age <= oldest; age++ {
				if total += observed[age] - survivors[age]; i >= steps-used {
					sum[sex].events[age] += observed[age] - survivors[age]
					sum[sex].atRisk[age]++
				}
			}
		}
		totals, rates = append(totals, total), append(rates, total/stocks[i].Sum())
	}
	for sex := range sum {
		for age := 1; age <= oldest; age++ {
			e.Migration[sex][age] = sum[sex].near(age, 3)
		}
		e.Migration[sex][0] = e.Migration[sex][1] / 2
	}
	if len(consecutive(data.Stocks, used)) > used { // the years between censuses have no swings of their own
		e.MigrationTrend = trend.ReturnToMean(last, totals[steps-used:], &e.Migration)
	}
	if len(consecutive(data.Stocks, driftYears)) == len(stocks) {
		e.Drift.Migration = trend.RandomWalk(rates)
	}
	return nil
}
