package calibrate

import (
	"context"
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/multistate"
	"github.com/marriagemkt/marriagemkt/internal/trend"
	"github.com/marriagemkt/marriagemkt/projection"
)

// setRelativeMortality reads the death rates of each status off the fit. Those of
// children, and of centenarians, are taken to be all alike.
func (c *calibration) setRelativeMortality() {
	const youngest = 15
	curves := [4]multistate.Curve{
		demog.NeverMarried: multistate.SingleDeaths,
		demog.Divorced:     multistate.DivorcedDeaths,
		demog.Widowed:      multistate.WidowedDeaths,
	}
	for _, sex := range demog.Sexes() {
		for _, status := range demog.Unmarried() {
			path := demog.Path{{Year: youngest, Value: 1}}
			for _, age := range []int{30, 45, 60, 75} {
				ratio := math.Exp(c.fit.Rates.Log(curves[status], sex, float64(age), 0))
				path = append(path, demog.Point{Year: age, Value: ratio})
			}
			c.RelativeMortality[sex][status] = append(path, demog.Point{Year: demog.OpenAge, Value: 1})
		}
	}
}

// deathsByStatus returns a year with the start's death rates, as a written scenario divides them among the statuses.
func (c *calibration) deathsByStatus() projection.Year {
	year := projection.Year{RelativeMortality: trend.WeightsByAge(&c.RelativeMortality)}
	for _, sex := range demog.Sexes() {
		all := demog.OverStatuses(&c.data.Mortality(c.start.Year)[sex], &c.start.People[sex])
		year.Mortality[sex] = [4]demog.ByAge{all, all, all, all}
	}
	return year
}

// setDivorce takes wives' rates by age, at the level that gives the wanted divorces.
func (c *calibration) setDivorce(ctx context.Context, wanted *events) error {
	const passes = 3 // divorces are all but proportional to the rates
	chance := func(age int) float64 {
		age = min(max(age, multistate.Youngest), multistate.Oldest-1)
		return c.outlook.Chances(c.rule, demog.Female, age)[multistate.MarriedDivorce]
	}
	for age := range c.Divorce {
		c.Divorce[age] = (chance(age-1) + chance(age)) / 2
	}
	for range passes {
		run, err := c.startYear(ctx)
		if err != nil {
			return err
		}
		made := run.Flows[0].Divorces[demog.Female].Sum()
		for age := 0; age < len(c.Divorce) && made > 0; age++ {
			c.Divorce[age] = min(c.Divorce[age]*wanted.divorces/made, 1)
		}
	}
	return nil
}

// setStatusRates gives to net migration what the stocks' own rates would add to
// each status in the start year, beyond what the two-sex step does.
func (c *calibration) setStatusRates(ctx context.Context) error {
	const (
		// fadingYears is how long past the last closed age the rates take to reach 0.
		fadingYears = 10
		oldest      = 80
		// fastest keeps a status of a handful of people from being given a wild rate.
		fastest = 0.3
	)
	run, err := c.startYear(ctx)
	if err != nil {
		return err
	}
	c.Marriages = run.Flows[0].Marriages.Sum()
	c.Divorces = run.Flows[0].Divorces[demog.Female].Sum()
	made := multistate.Shares(&run.Stocks[1].People)
	known := min(c.start.OpenAge(), oldest)
	for _, sex := range demog.Sexes() {
		sizes := c.start.People.AllStatuses(sex)
		for age := multistate.Youngest + 1; age < known+fadingYears; age++ {
			expected := c.outlook.Next(c.rule, sex, age-1)
			kept := min(float64(known+fadingYears-age)/fadingYears, 1)
			for _, status := range demog.Unmarried() {
				gain := expected[status] - made[sex][status][age]
				source := made[sex][demog.Married][age]
				if gain < 0 {
					source = made[sex][status][age]
				}
				if source > 0 && sizes[age-1] > 0 {
					c.StatusRates[sex][status][age] = kept * fastest * math.Tanh(gain/source/fastest)
				}
			}
		}
	}
	return nil
}
