package scenarios

import (
	"context"
	"errors"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/trend"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
	"github.com/marriagemkt/marriagemkt/scenarios/internal/write"
)

// CalibrationData names a country's tables. Only the first three are needed.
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
	PeriodYears float64
	// MarriagesAgeAt and MigrationAgeAt say when those tables' ages were measured.
	MarriagesAgeAt, MigrationAgeAt demog.AgeAt
	// UnmarriedShare is that of births outside marriage; if it is 0, it is assumed.
	UnmarriedShare float64
	// FertilityAgeAt says when the mothers' ages were measured.
	FertilityAgeAt demog.AgeAt
	// Events holds the registered marriages, divorces and births of each year, or some of them.
	Events Table
	// Divorces is the people who divorced, by year, sex and age. One sex will do.
	Divorces Table
	// Breaks lists the years, as Population labels them, whose counts are the first on a new basis.
	Breaks []int
	// Cohabiting is the people who live with a partner unmarried, by year, sex and age.
	Cohabiting Table
	// StatusShares holds the shares of each sex and age by marital status, in the years of
	// censuses. Population then has no statuses, and is interpolated to those years.
	StatusShares Table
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
	// Improvement is the yearly fall in each sex's death rates; 0.01 is 1%.
	Improvement [2]float64
	// ImprovementByAge is a path over ages of the multiple of that fall.
	ImprovementByAge demog.Path
	// FertilityDrift and MortalityDrift are as in [calibrate.Drift].
	FertilityDrift, MortalityDrift float64
	// RegisteredMarriages and RegisteredDivorces are the latest totals in the table
	// of events. One that it lacks has the year 0.
	RegisteredMarriages, RegisteredDivorces demog.Point
	// Notes lists what had to be assumed.
	Notes, Warnings []string
	Inputs          []Input

	data CalibrationData
	// parities is nil until the rest of the scenario has been tried.
	parities *parityByStatus
	// earlier and register are kept for the charts.
	earlier  []calibrate.Stock
	register table.Register
	// unions is nil without a table of cohabitants.
	unions *calibratedUnions
	// joinedCohabitants is nil unless the shares by status give them.
	joinedCohabitants *table.Table
	// stocksFrom is the year of the earliest stocks that were read.
	stocksFrom       int
	ageGroups        func(year int) []int
	mortality        table.Series[demog.ByGroup]
	migrationAgeAt   demog.AgeAt
	registeredBirths demog.Point
	placed           placedNotes
}

const (
	// lookBack is the most years of the past that a calibration reads.
	lookBack = 40
	// stockTrendYears is the longest gap allowed before the last stocks.
	stockTrendYears = 20
	// migrationYears is how many years are averaged, as migration swings widely.
	migrationYears = 10
)

// Calibrate estimates marriage, divorce, net migration and their recent trends.
func Calibrate(ctx context.Context, data CalibrationData) (*Calibration, error) {
	c := &Calibration{data: data, migrationAgeAt: demog.AtEnd}
	var r remarks
	stocks, err := c.readTables(&r)
	if err != nil {
		return nil, err
	}
	known := calibrate.Data{Stocks: stocks, Mortality: c.mortality.At, AgeGroups: c.ageGroups}
	err = errors.Join(c.addBreaks(&known), c.addEvents(&r, &known), c.addDivorcing(&r, &known))
	if err := errors.Join(err, c.checkRates(&r), c.checkStocks(known), c.readCohabitants(&r, stocks)); err != nil {
		return nil, err
	}
	if err := c.estimateFromStocks(ctx, &r, &known); err != nil {
		return nil, err
	}
	c.doubtStocks(&r, known)
	c.noteBreaks(&r)
	c.noteAssumptions(&r, known)
	if data.Migration.File != "" {
		if err := c.takeMigration(&r); err != nil {
			return nil, err
		}
	}
	if err := c.estimateFromRates(ctx, &r); err != nil {
		return nil, err
	}
	c.limitDrift(&r)
	c.Notes = r.notes
	c.Warnings = append(r.warnings, c.Estimates.Warnings...)
	c.Inputs = r.inputs
	if err := c.estimateParities(ctx); err != nil {
		return nil, err
	}
	if err := c.estimateEntry(ctx); err != nil {
		return nil, err
	}
	return c, nil
}

// estimateFromStocks sets the Estimates. A table of marriages is judged against
// what the stocks alone imply, and then they are estimated again with its help.
func (c *Calibration) estimateFromStocks(ctx context.Context, r *remarks, known *calibrate.Data) error {
	var err error
	c.Estimates, err = calibrate.FromStocks(ctx, *known)
	if err != nil {
		return input.InFile(c.data.Population.name(), err)
	}
	if c.data.Marriages.File == "" {
		return nil
	}
	if err := c.addMarriages(ctx, r, known); err != nil {
		return err
	}
	c.Estimates, err = calibrate.FromStocks(ctx, *known)
	return err
}

// estimateFromRates sets the trends of death and birth rates.
func (c *Calibration) estimateFromRates(ctx context.Context, r *remarks) error {
	trends, err := calibrate.FromRates(ctx, calibrate.Rates{Mortality: c.mortality.Values, Fertility: c.Births})
	if err != nil {
		return err
	}
	c.Improvement = trends.Mortality.Improvement
	c.ImprovementByAge = trends.Mortality.ByAge
	c.MortalityDrift = trends.Mortality.Drift
	c.FertilityDrift = trends.FertilityDrift
	if trends.ImprovementAssumed {
		c.noteAssumedImprovement(r)
	}
	return nil
}

// takeMigration replaces the stocks' residual by the mean of a table's last years.
func (c *Calibration) takeMigration(r *remarks) error {
	latest := func(t *table.Table) (table.Series[demog.ByGroup], error) {
		return t.Counts(t.Latest(c.data.Year, migrationYears))
	}
	series, err := extract(r, c.data.Migration.withAgesAt(c.data.MigrationAgeAt), table.Migration, latest)
	if err != nil {
		return err
	}
	var mean [2]demog.ByAge
	var totals []float64
	for i := range series.Values {
		for _, sex := range demog.Sexes() {
			for age, n := range series.Values[i].AllStatuses(sex) {
				mean[sex][age] += n / float64(len(series.Values))
			}
		}
		totals = append(totals, series.Values[i].Sum())
	}
	implied := c.Migration
	c.Migration = mean
	c.MigrationTrend = trend.ReturnToMean(c.Start, totals, &mean)
	c.migrationAgeAt = c.data.MigrationAgeAt
	c.noteMigrants(r, "The table of net migrants is the yearly mean of %s in %s.",
		yearsUsed(series, 0), c.data.Migration.base())
	return c.checkMigration(r, implied)
}

// limitDrift keeps the noise of small counts from making a scenario that is refused.
func (c *Calibration) limitDrift(r *remarks) {
	limited := func(level int, sd float64) float64 {
		most := trend.MostDrift[level]
		if sd > most {
			r.warnf("%s varies so much from year to year (by %v) that uncertainty.drift.%[1]s is held at its "+
				"limit of %[3]v; if the counts are small or from a sample, treat every estimate as rough",
				trend.Names[level], write.Rounded(sd), most)
		}
		return min(sd, most)
	}
	c.Drift.Marriage = limited(trend.Marriage, c.Drift.Marriage)
	c.FertilityDrift = limited(trend.Fertility, c.FertilityDrift)
	c.MortalityDrift = limited(trend.Mortality, c.MortalityDrift)
	c.Drift.Migration = limited(trend.Migration, c.Drift.Migration)
}
