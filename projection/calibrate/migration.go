package calibrate

// setMigration takes net migration as what deaths leave unexplained of each
// cohort's change. Infants are assumed to move half as much as those aged 1.
func (e *Estimates) setMigration(ctx context.Context, data Data) error {
	const migrationYears = 10
	const oldest = 84 // past this, errors in ages and death rates swamp migration
	stocks, last := yearly(data.Stocks, max(migrationYears, len(consecutive(data.Stocks, driftYears))-1)), data.Stocks[len(data.Stocks)-1].Year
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
			for age := 1; age <= oldest; age++ {
				if total += observed[age] - survivors[age]; i >= steps-used {
					sum[sex].events[age] += observed[age] - survivors[age]
					sum[sex].atRisk[age]++
				}
			}
		}
		totals, rates = append(totals, total), append(rates, total/stocks[i].Sum())
	}
	gross := 0.0
	for sex := range sum {
		for age := 1; age <= oldest; age++ {
			e.Migration[sex][age] = sum[sex].near(age, 3)
			gross += math.Abs(e.Migration[sex][age])
		}
		e.Migration[sex][0] = e.Migration[sex][1] / 2
	}
	// Migration swings more than it trends, so the recent level returns to the mean.
	mean, recent := stat.Mean(totals[steps-used:], nil), stat.Mean(totals[steps-min(used, 3):], nil)
	if math.Abs(mean) > gross/2 && used > 3 {
		e.MigrationTrend = demog.Path{{Year: last, Value: min(max(recent/mean, 0), 2)}, {Year: last + 10, Value: 1}}
	}
	if len(consecutive(data.Stocks, driftYears)) == len(stocks) {
		e.Drift.Migration = RandomWalk(rates)
	}
	return nil
}
