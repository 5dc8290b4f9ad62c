package scenarios

import (
	"cmp"
	"errors"
	"time"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
)

// readTables reads the three tables that every calibration needs, and reports
// all their faults at once. It returns the stocks, oldest first.
func (c *Calibration) readTables(r *remarks) ([]calibrate.Stock, error) {
	var problems input.List
	problems.Add(anyYear.Check("--year", float64(c.data.Year)))
	problems.Add(input.Range{Max: 1}.Check("--unmarried-share", c.data.UnmarriedShare))

	// Death rates are read first, to spread an open age group, but told of second.
	var ofDeaths remarks
	mortality, errOfDeaths := extract(&ofDeaths, c.data.Mortality, table.Mortality, c.takeDeathRates)
	if errOfDeaths == nil {
		c.mortality = mortality
	}
	stocks, err := c.readStocks(r)
	problems.Add(errors.Join(err, errOfDeaths))
	r.merge(ofDeaths)

	c.Births, err = FertilityData{Table: c.data.Fertility, Until: c.data.Year, AgeAt: c.data.FertilityAgeAt}.read(r)
	problems.Add(err)
	if problems.Len() > 0 {
		return nil, problems.Err()
	}
	c.DeathRates = c.mortality.At(c.Start)
	c.DeathRatesYear = c.mortality.Last()
	return stocks, nil
}

func (c *Calibration) takeDeathRates(t *table.Table) (table.Series[demog.ByGroup], error) {
	t.NotePeriodsAfter(c.data.Year)
	return t.MortalityUpTo(c.data.Year, lookBack)
}

// deathRatesIfRead returns a year's, or nil if their table has a fault.
func (c *Calibration) deathRatesIfRead(year int) *demog.ByGroup {
	if len(c.mortality.Values) == 0 {
		return nil
	}
	return c.mortality.At(year)
}

func (c *Calibration) takeStocks(t *table.Table) ([]calibrate.Stock, error) {
	if err := c.setStart(t); err != nil {
		return nil, err
	}
	stocks, err := stocksOf(t, c.Start-lookBack, c.Start, c.deathRatesIfRead)
	if err != nil {
		return nil, err
	}
	n := len(stocks)
	if n == 0 || stocks[n-1].Year != c.Start {
		return nil, input.At(t.File, 0, "has no population for %d; it has %s", c.data.Year, input.Spans(t.Years()))
	}
	if n < 2 || c.Start-stocks[n-2].Year > stockTrendYears {
		return nil, input.At(t.File, 0, "has only one year of use; a calibration needs the population by marital "+
			"status in %d and in at least one of the %d years before, such as the last census",
			c.data.Year, stockTrendYears)
	}
	c.People = stocks[n-1].People
	c.stocksFrom = stocks[0].Year
	c.earlier = stocks[:n-1]
	c.ageGroups = func(year int) []int { return t.AgeGroups(c.labelled(year)) }
	return stocks, nil
}

// setStart dates the stocks. Those of 31 December serve as the next 1 January's.
func (c *Calibration) setStart(t *table.Table) error {
	if c.data.Date != "" {
		// A common year, since the stocks' day must come round in every one.
		date, err := time.Parse("2006-1-2", "2001-"+c.data.Date)
		if err != nil {
			return input.Keyf("--date", "%q is not a month and day; write it as 07-01", c.data.Date)
		}
		if t.Day != table.YearEnd {
			t.Day = date.Format(monthAndDay)
		}
	}
	if begins := t.Begins[c.data.Year]; t.Day == "" && begins != "" {
		t.Day = begins
		c.placed.population = []string{
			"It names a quarter or month but no day, so calibrate took the first; --date gives another.",
		}
	}
	if t.Day == "" {
		c.placed.population = []string{"It gives no date, so calibrate took 1 January by default; --date gives another."}
	}
	c.Start = c.data.Year
	c.Date = cmp.Or(t.Day, newYearsDay)
	if t.Day == table.YearEnd {
		c.Start++
		c.Date = newYearsDay
	}
	return nil
}

// labelled returns the year under which the user's table has a stock.
func (c *Calibration) labelled(year int) int { return year - c.Start + c.data.Year }
