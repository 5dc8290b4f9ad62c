package scenarios

import (
	"context"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/cohabitants"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
	"github.com/marriagemkt/marriagemkt/scenarios/internal/write"
)

// calibratedUnions is what counts of cohabitants say.
type calibratedUnions struct {
	years []int
	trend cohabitants.Trend
	// These are by sex: the start year's shares of the unmarried, the people, and the rates of entry.
	shares, people [2]demog.ByAge
	// entry is nil until the rest of the scenario has been tried.
	entry *[2]demog.ByAge
}

// readCohabitants takes any table of them, up to the year of the calibration.
func (c *Calibration) readCohabitants(r *remarks, stocks []calibrate.Stock) (err error) {
	file := c.data.Cohabiting
	if file.File == "" {
		return nil
	}
	if c.joinedCohabitants != nil {
		c.unions, err = c.takeCohabitants(r, c.joinedCohabitants, stocks)
		return err
	}
	file.year = c.data.Year
	c.unions, err = extract(r, file, table.Cohabiting, func(t *table.Table) (*calibratedUnions, error) {
		return c.takeCohabitants(r, t, stocks)
	})
	return err
}

func (c *Calibration) takeCohabitants(r *remarks, t *table.Table, stocks []calibrate.Stock) (*calibratedUnions, error) {
	first := c.data.Year - cohabitants.TrendYears
	u := &calibratedUnions{years: slices.DeleteFunc(t.Years(), func(y int) bool { return y < first || y > c.data.Year })}
	if len(u.years) == 0 {
		return nil, input.At(t.File, 0, "has no year from %d to %d; it has %s", first, c.data.Year, input.Spans(t.Years()))
	}
	var years []float64
	var counts []cohabitants.Smoothed
	for _, year := range u.years {
		unmarried := unmarriedIn(stocks, year+c.Start-c.data.Year)
		count, err := smoothCohabitants(r, c.data.Cohabiting, t, year, unmarried)
		if err != nil {
			return nil, err
		}
		years = append(years, float64(year))
		counts = append(counts, count)
	}
	u.trend = cohabitants.Measure(years, counts)
	u.shares = u.trend.After(counts[len(counts)-1].Shares, c.data.Year-slices.Max(u.years))
	for sex, unmarried := range unmarriedBySex(c.People) {
		for age, n := range unmarried {
			u.people[sex][age] = n * u.shares[sex][age]
		}
	}
	return u, nil
}

// unmarriedIn returns those of a year, on a line between the stocks around it.
func unmarriedIn(stocks []calibrate.Stock, year int) (unmarried [2]demog.ByAge) {
	later := slices.IndexFunc(stocks, func(s calibrate.Stock) bool { return s.Year >= year })
	unmarried = unmarriedBySex(stocks[later].People)
	if later == 0 {
		return unmarried
	}
	earlier := stocks[later-1]
	weight := float64(stocks[later].Year-year) / float64(stocks[later].Year-earlier.Year)
	for sex, then := range unmarriedBySex(earlier.People) {
		for age, n := range then {
			unmarried[sex][age] += weight * (n - unmarried[sex][age])
		}
	}
	return unmarried
}

// estimateEntry finds the rates with which the scenario's first year moves each age's share along its trend.
func (c *Calibration) estimateEntry(ctx context.Context) error {
	if c.unions == nil {
		return nil
	}
	return c.withScenario(func(scenario *Scenario) error {
		study, err := scenario.build(ctx)
		if err != nil {
			return err
		}
		year := *study.Assumptions
		year.Years = year.Years[:1]
		year.Cohabitation = new(*year.Cohabitation)
		year.Cohabitation.Shares = new(c.unions.trend.After(c.unions.shares, 1))
		run, err := year.Baseline(ctx)
		if err != nil {
			return scenario.place(err)
		}
		c.unions.entry = &run.Flows[0].Unions.Entry
		return nil
	})
}

// cohabitation returns the section to be written, or nil.
func (c *Calibration) cohabitation() *write.Cohabitation {
	u := c.unions
	if u == nil {
		return nil
	}
	source := "Smoothed from " + c.data.Cohabiting.base() + "."
	if len(u.years) > 1 {
		source += " Entry and its trend, which is assumed to slow, are estimated from " + input.Spans(u.years) + "."
	} else {
		source += " Entry is estimated from " + input.Spans(u.years) + " alone, so it has no trend."
	}
	return &write.Cohabitation{
		Source: source, Entry: u.entry != nil, Scale: u.trend.EntryScale(c.Start),
		Separation: surveySeparation, Marrying: surveyMarrying, Fertility: surveyFertility,
	}
}

func (c *Calibration) cohabitationFiles() (files []File) {
	if c.unions == nil {
		return nil
	}
	files = append(files, File{"cohabiting.csv", write.CohabitingCSV(c.Start, &c.unions.people)})
	if c.unions.entry != nil {
		files = append(files, File{"entry.csv", write.EntryCSV(c.Start, *c.unions.entry)})
	}
	return files
}
