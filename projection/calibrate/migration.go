package calibrate

import (
	"context"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/trend"
	"github.com/marriagemkt/marriagemkt/projection"
)

const (
	// migrationYears is how many years are averaged, as migration swings widely.
	migrationYears = 10
	// oldestMigrant is the age past which errors in ages and death rates swamp migration.
	oldestMigrant = 84
)

// migrants is what deaths leave unexplained of each cohort's change in one year, by age at its end.
type migrants struct {
	net [2]demog.ByAge
	// youngest is the first age that shows any. Those born since the last census were counted only once.
	youngest   int
	population float64
}

func (m *migrants) total() float64 { return m.net[demog.Male].Sum() + m.net[demog.Female].Sum() }

// pastMigrants returns those of up to n years, oldest first, passing over any across a break.
func (c *calibration) pastMigrants(ctx context.Context, n int) ([]migrants, error) {
	preferences, err := c.Market.Preferences()
	if err != nil {
		return nil, err
	}
	weddings := projection.NewMarket(preferences, 0)
	var all []migrants
	for year := c.start.Year - 1; year >= c.counts[0].Year && len(all) < n; year-- {
		if c.brokenIn(year) {
			continue
		}
		before := c.counts.At(year, c.data.Mortality)
		after := c.counts.At(year+1, c.data.Mortality)
		base := &projection.Population{Stock: projection.Stock{People: *before}}
		run, err := step(ctx, base, projection.Year{Mortality: *c.data.Mortality(year), Market: weddings})
		if err != nil {
			return nil, err
		}
		m := migrants{youngest: 1, population: before.Sum()}
		if i, counted := c.counts.Find(year); !counted {
			m.youngest += year - c.counts[i-1].Year
		}
		for _, sex := range demog.Sexes() {
			observed := after.AllStatuses(sex)
			survivors := run.Stocks[1].People.AllStatuses(sex)
			for age := m.youngest; age <= oldestMigrant; age++ {
				m.net[sex][age] = observed[age] - survivors[age]
			}
		}
		all = append(all, m)
	}
	slices.Reverse(all)
	return all, nil
}

// setMigration takes the mean of the last years. Infants are assumed to move half as much as those aged 1.
func (c *calibration) setMigration(ctx context.Context) error {
	firstYearly := len(c.counts) - 1
	for firstYearly > 0 && c.counts[firstYearly-1].Year == c.counts[firstYearly].Year-1 {
		firstYearly--
	}
	yearlySteps := min(len(c.counts)-1-firstYearly, driftYears)
	past, err := c.pastMigrants(ctx, max(migrationYears, yearlySteps))
	if err != nil {
		return err
	}
	recent := past[max(len(past)-migrationYears, 0):]
	for _, sex := range demog.Sexes() {
		for age := 1; age <= oldestMigrant; age++ {
			c.Migration[sex][age] = meanNear(recent, sex, age)
		}
		c.Migration[sex][0] = c.Migration[sex][1] / 2
	}
	// The years between censuses have no swings of their own.
	if yearlySteps < len(recent) {
		return nil
	}
	var totals, rates []float64
	for i := range past {
		totals = append(totals, past[i].total())
		rates = append(rates, past[i].total()/past[i].population)
	}
	c.MigrationTrend = trend.ReturnToMean(c.start.Year, totals[len(past)-len(recent):], &c.Migration)
	c.Drift.Migration = trend.RandomWalk(rates)
	return nil
}

// meanNear returns the yearly migrants round an age, which smooths away heaping.
func meanNear(years []migrants, sex demog.Sex, age int) float64 {
	const reach = 3
	var sum, weights float64
	for i := range years {
		for near := max(age-reach, years[i].youngest); near <= min(age+reach, oldestMigrant); near++ {
			weight := 1 - math.Abs(float64(near-age))/reach
			sum += weight * years[i].net[sex][near]
			weights += weight
		}
	}
	if weights == 0 {
		return 0
	}
	return sum / weights
}
