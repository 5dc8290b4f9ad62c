package scenarios

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/trend"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
)

// CalibrationData names a country's tables. Marriages and Migration may be left empty.
type CalibrationData struct {
	Population, Mortality, Fertility Table
	// Marriages is by both spouses' ages, or by each sex's own.
	Marriages, Migration Table
	// Year is that of the last stocks used, from which the scenario starts.
	// Nothing later is read.
	Year int
	// Date is the stocks' month and day, such as "07-01", if the file does not say.
	Date string
	// PeriodYears is how many years the table of marriages covers; 0 is one.
	PeriodYears                    float64
	MarriagesAgeAt, MigrationAgeAt demog.AgeAt
	// UnmarriedShare is that of births outside marriage; if it is 0, it is assumed.
	UnmarriedShare float64
}

// Calibration is a scenario estimated from a country's tables.
type Calibration struct {
	*calibrate.Estimates
	// Start is the scenario's first year, and Date the month and day of its stocks.
	Start int
	Date  string
	// People, DeathRates and Births are the tables that the scenario starts from.
	People     *demog.ByGroup
	DeathRates *demog.ByGroup
	// DeathRatesYear is the year of DeathRates.
	DeathRatesYear int
	Births         *demog.FertilityTable
	// Improvement is the yearly fall in each sex's death rates.
	Improvement [2]float64
	// FertilityDrift and MortalityDrift are as in [calibrate.Drift].
	FertilityDrift, MortalityDrift float64
	// Notes lists what had to be assumed.
	Notes, Warnings []string
	Inputs          []Input

	data           CalibrationData
	stocksFrom     int
	mortality      table.Series[demog.ByGroup]
	migrationAgeAt demog.AgeAt
	// sources holds, by section of the scenario, the notes that lapse with it.
	sources map[string][]string
}

// lookBack is the most years of the past that a calibration reads.
const lookBack = 40

// Calibrate estimates marriage, divorce, net migration and their recent trends.
func Calibrate(ctx context.Context, data CalibrationData) (*Calibration, error) {
	c := &Calibration{data: data, migrationAgeAt: demog.AtEnd, sources: map[string][]string{}}
	var r remarks
	var problems input.List
	problems.Add(anyYear.Check("--year", float64(data.Year)))
	problems.Add(input.Range{Max: 1}.Check("--unmarried-share", data.UnmarriedShare))
	var ofDeaths remarks // read first, to spread an open age group, but told of second
	mortality, errOfDeaths := extract(&ofDeaths, data.Mortality, table.Mortality, func(t *table.Table) (table.Series[demog.ByGroup], error) { return t.MortalityUpTo(data.Year, lookBack) })
	if errOfDeaths == nil {
		c.mortality = mortality
	}
	stocks, err := extract(&r, data.Population, table.Population, c.takeStocks)
	problems.Add(errors.Join(err, errOfDeaths))
	r.merge(ofDeaths)
	c.Births, err = FertilityData{Table: data.Fertility, Until: data.Year}.read(&r)
	if problems.Add(err); problems.Len() > 0 {
		return nil, problems.Err()
	}
	c.DeathRates, c.DeathRatesYear = c.mortality.At(c.Start), c.mortality.Last()
	if err := errors.Join(c.checkRates(&r), c.checkStocks(&r, stocks)); err != nil {
		return nil, err
	}
	known := calibrate.Data{Stocks: stocks, Mortality: c.mortality.At}
	if c.Estimates, err = calibrate.FromStocks(ctx, known); err != nil {
		return nil, input.InFile(data.Population.name(), err)
	}
	if data.Marriages.File != "" {
		if err := c.addMarriages(ctx, &r, &known); err != nil {
			return nil, err
		}
		if c.Estimates, err = calibrate.FromStocks(ctx, known); err != nil {
			return nil, err
		}
	}
	c.noteAssumptions(&r, known)
	if data.Migration.File != "" {
		if err := c.takeMigration(&r); err != nil {
			return nil, err
		}
	}
	c.measureMortality(&r)
	c.measureFertility()
	c.limitDrift(&r)
	c.Notes, c.Warnings, c.Inputs = r.notes, append(r.warnings, c.Estimates.Warnings...), r.inputs
	return c, nil
}

func (c *Calibration) takeStocks(t *table.Table) ([]calibrate.Stock, error) {
	if c.data.Date != "" {
		date, err := time.Parse("2006-1-2", "2001-"+c.data.Date)
		if err != nil {
			return nil, input.Keyf("--date", "%q is not a month and day; write it as 07-01", c.data.Date)
		}
		if t.Day != table.YearEnd {
			t.Day = date.Format("01-02")
		}
	}
	if t.Day == "" {
		c.sources["population"] = []string{undatedWords}
	}
	if c.Start, c.Date = c.data.Year, cmp.Or(t.Day, "01-01"); t.Day == table.YearEnd {
		c.Start, c.Date = c.Start+1, "01-01"
	}
	stocks, err := stocksOf(t, c.Start-lookBack, c.Start, func(year int) *demog.ByGroup {
		if len(c.mortality.Values) == 0 {
			return nil
		}
		return c.mortality.At(year)
	})
	switch {
	case err != nil:
		return nil, err
	case len(stocks) == 0 || stocks[len(stocks)-1].Year != c.Start:
		return nil, input.At(t.File, 0, "has no population for %d; it has %s", c.data.Year, input.Spans(t.Years()))
	case len(stocks) < 2 || c.Start-stocks[len(stocks)-2].Year > 20:
		return nil, input.At(t.File, 0, "has only one year of use; a calibration needs the population by marital status in %d and in at least one of the 20 years before, such as the last census", c.data.Year)
	}
	c.People, c.stocksFrom = stocks[len(stocks)-1].People, stocks[0].Year
	return stocks, nil
}

const undatedWords = "It gives no date, so calibrate took 1 January by default; --date gives another."

// notef adds a note that the scenario keeps in a section's source, where a later
// layer can set it aside. With no section, the scenario leaves it to each run to say.
func (c *Calibration) notef(r *remarks, section, format string, args ...any) {
	note := fmt.Sprintf(format, args...)
	r.notes, c.sources[section] = union(r.notes, []string{note}), union(c.sources[section], []string{note})
}

func (c *Calibration) noteAssumptions(r *remarks, known calibrate.Data) {
	if len(c.sources["population"]) > 0 {
		c.notef(r, "", "%s gives no date, so its people are taken to be counted on 1 January; give --date if they were not.", c.data.Population.base())
	}
	if c.Remarriage > 0 {
		c.notef(r, "market", "Stocks show divorce only net of remarriage. It is assumed that %.0f%% of divorced women aged 30 remarry each year, and fewer when older; a table of marriages would settle it.", 100*c.Remarriage)
	}
	if known.Liking == nil {
		c.notef(r, "market", "The liking for each gap between spouses' ages is assumed; a table of marriages by both ages would settle it.")
	}
	if n := len(known.Stocks); known.Stocks[n-2].Year < c.Start-1 {
		r.notef("Between the counts of %d and %d, the shares by status are assumed to have moved in a line.", known.Stocks[n-2].Year, c.Start)
	}
	c.notef(r, "market", "The trends of up to 20 years are assumed to go on, more slowly each year.")
	r.notef("In estimating marriage and divorce, migrants and those who die are assumed to have the residents' mix of statuses, so any difference counts as marriage or divorce.")
	if c.data.Migration.File == "" {
		from := c.stocksFrom
		for _, stock := range known.Stocks {
			if stock.Year <= c.Start-10 {
				from = stock.Year
			}
		}
		c.notef(r, "migration", "The table of net migrants is the yearly mean, from %d to %d, of what deaths leave unexplained of each cohort's change in %s, errors in the counts included.", c.labelled(from), c.data.Year, c.data.Population.base())
		c.notef(r, "", settlesWords)
	}
	if c.data.UnmarriedShare == 0 {
		c.notef(r, "", "The share of births outside marriage is not given, so the unmarried are assumed to bear children at a fifth of the rate of wives; give --unmarried-share.")
	}
}

const settlesWords = "Net migration is assumed to settle at that mean."

// takeMigration replaces the residual by the mean of a table's last ten years.
func (c *Calibration) takeMigration(r *remarks) error {
	series, err := extract(r, c.data.Migration, table.Migration, func(t *table.Table) (table.Series[demog.ByGroup], error) {
		return t.Counts(t.Latest(c.data.Year, 10))
	})
	if err != nil {
		return err
	}
	implied := c.Migration
	c.Migration, c.MigrationTrend, c.migrationAgeAt = [2]demog.ByAge{}, nil, c.data.MigrationAgeAt
	var totals []float64
	for i := range series.Values {
		for _, sex := range demog.Sexes() {
			for age, n := range series.Values[i].AllStatuses(sex) {
				c.Migration[sex][age] += n / float64(len(series.Values))
			}
		}
		totals = append(totals, series.Values[i].Sum())
	}
	c.MigrationTrend = trend.ReturnToMean(c.Start, totals, &c.Migration)
	c.notef(r, "migration", "The table of net migrants is the yearly mean of %s in %s.", yearsUsed(series, 0), c.data.Migration.base())
	c.notef(r, "", settlesWords)
	return c.checkMigration(r, implied)
}

// measureMortality finds the trend of the last 20 years at the ages where most die.
func (c *Calibration) measureMortality(r *remarks) {
	const trendYears, assumed = 20, 0.012
	var both []float64
	for _, sex := range demog.Sexes() {
		var years, levels []float64
		for i := range c.mortality.Values {
			level := 0.0
			for first := 50; first < 90; first += 10 {
				level += math.Log(max(stat.Mean(c.mortality.Values[i][sex][demog.Married][first:first+10], nil), 1e-6)) / 4
			}
			years, levels = append(years, float64(i)), append(levels, level)
		}
		if c.Improvement[sex] = assumed; len(levels) < 5 {
			c.notef(r, "", "There are too few years of death rates for a trend, so they are assumed to fall by 1.2%% a year.")
			c.sources["mortality"] = []string{"It has too few years for a trend, so any fall is an assumption."}
			continue
		}
		from := max(len(levels)-trendYears, 0)
		_, slope := stat.LinearRegression(years[from:], levels[from:], nil, false)
		c.Improvement[sex] = min(max(-slope, 0), 0.03)
		for i := range levels {
			levels[i] += c.Improvement[sex] * years[i]
		}
		both = append(both, trend.RandomWalk(levels))
	}
	if len(both) > 0 {
		c.MortalityDrift = slices.Max(both)
	}
}

// limitDrift keeps the noise of small counts from making a scenario that is refused.
func (c *Calibration) limitDrift(r *remarks) {
	for level, sd := range [driftLevels]*float64{marriageDrift: &c.Drift.Marriage, fertilityDrift: &c.FertilityDrift, mortalityDrift: &c.MortalityDrift, migrationDrift: &c.Drift.Migration} {
		if sd != nil && *sd > mostDrift[level] {
			r.warnf("%s varies so much from year to year (by %v) that uncertainty.drift.%[1]s is held at its limit of %[3]v; if the counts are small or from a sample, treat every estimate as rough", driftNames[level], rounded(*sd), mostDrift[level])
			*sd = mostDrift[level]
		}
	}
}

func (c *Calibration) measureFertility() {
	var levels []float64
	for year := c.Births.LastYear - lookBack; year <= c.Births.LastYear; year++ {
		total, whole := 0.0, true
		for age := 18; age <= 40; age++ {
			row := year - c.Births.First
			if c.Births.ByCohort {
				row -= age
			}
			if whole = whole && row >= 0 && row < len(c.Births.Rates); whole {
				for order := range demog.Orders {
					total += c.Births.Rates[row][order][age]
				}
			}
		}
		if whole && total > 0 {
			levels = append(levels, math.Log(total))
		}
	}
	c.FertilityDrift = trend.RandomWalk(levels)
}
