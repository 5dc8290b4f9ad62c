package calibrate

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/multistate"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/projection"
)

// Estimates is a calibration's result, for the year of the last stock.
type Estimates struct {
	Market market.Flexible
	// Weights, by sex and status, are paths over age that bring the market to the
	// marriages that the stocks imply.
	Weights [2][4]demog.Path
	// Trends holds, by sex, a path over years for each of the market's Rates, as a multiple of it.
	Trends [2][7]demog.Path
	// Divorce is per married woman, and DivorceTrend a multiple of it over the years.
	Divorce      demog.ByAge
	DivorceTrend demog.Path
	// RelativeMortality holds, by sex and status, death rates over those of the married, as paths over age.
	RelativeMortality [2][4]demog.Path
	// Migration is the mean net migrants of the last years, by sex and age at the
	// end of the year, and MigrationTrend a multiple of it.
	Migration      [2]demog.ByAge
	MigrationTrend demog.Path
	// StatusRates is the change in status that the stocks show beyond the year's
	// marriages, divorces and deaths, as in [projection.Migration].
	StatusRates demog.ByGroup
	// Covariance is that of the errors in the logs of the start year's rates: men's
	// first marriage at each of [market.RateAges], then women's, and last divorce.
	Covariance *mat.SymDense
	// Drift is the standard deviation of the yearly changes in each level.
	Drift Drift
	// Errors holds the sizes of the other errors that such forecasts have made.
	Errors Errors
	// Remarriage is the rate assumed for divorced women aged 30, or 0 if the data gave it.
	Remarriage float64
	// Marriages and Divorces are the numbers that the estimates give in the start year.
	Marriages, Divorces float64
	// Breaks lists the years, given or found, across which nothing was estimated.
	Breaks   []int
	Warnings []string
}

// Drift holds the standard deviations of yearly changes: in the log of a rate,
// or for migration in net migrants as a share of the population. None is less
// than other countries' errors call for.
type Drift struct{ Marriage, Migration, Divorce float64 }

// Errors holds a standard deviation for each key of a scenario's [uncertainty.errors].
type Errors struct {
	// MarriageTrend and DivorceTrend are of the yearly change in a log rate.
	MarriageTrend, DivorceTrend float64
	// MarriageAges is of the yearly drift in first marriage's pattern by age.
	MarriageAges float64
	// Statuses is of a count's log odds of each status to the married.
	Statuses float64
	// NeverMarried, Divorced and Widowed are of the yearly error in those log odds.
	NeverMarried, Divorced, Widowed float64
	// Cohorts is of the yearly drift in a cohort's size, as a share of it.
	Cohorts float64
}

// calibration is the estimates, and what they are made from.
type calibration struct {
	*Estimates
	data    Data
	counts  multistate.Counts
	start   multistate.Count
	base    *projection.Population
	fit     *multistate.Fit
	outlook *multistate.Outlook
	rule    *multistate.Rule
}

// FromStocks estimates marriage, divorce and net migration, and their trends.
func FromStocks(ctx context.Context, data Data) (*Estimates, error) {
	c, err := fromOwnPast(ctx, data)
	if err != nil {
		return nil, err
	}
	c.setDoubt()
	return c.Estimates, nil
}

// fromOwnPast makes every estimate but those that other countries' errors settle.
func fromOwnPast(ctx context.Context, data Data) (*calibration, error) {
	if err := data.check(); err != nil {
		return nil, err
	}
	c := &calibration{Estimates: &Estimates{}, data: data, counts: countsOf(data.Stocks, data.AgeGroups)}
	c.start = c.counts.Last()
	var err error
	c.base, err = projection.NewPopulation(c.start.People)
	if err != nil {
		return nil, err
	}
	if err := c.setBreaks(); err != nil {
		return nil, err
	}
	if err := c.estimateRates(ctx); err != nil {
		return nil, err
	}
	c.setRelativeMortality()
	wanted := c.wantedEvents()
	if err := c.setMarket(ctx, wanted); err != nil {
		return nil, err
	}
	if err := c.setDivorce(ctx, wanted); err != nil {
		return nil, err
	}
	if err := c.setStatusRates(ctx); err != nil {
		return nil, err
	}
	c.setTrends()
	if err := c.setMigration(ctx); err != nil {
		return nil, err
	}
	c.Drift.Marriage = marriageDrift(c.unbroken(driftYears))
	return c, nil
}

func (c *calibration) estimateRates(ctx context.Context) (err error) {
	prior := multistate.PriorOf(ctx)
	data := &multistate.Data{Counts: c.counts, Breaks: c.Breaks, Mortality: c.data.Mortality, Tallies: c.data.tallies()}
	c.fit, err = multistate.Estimate(ctx, data, prior)
	if err == nil {
		c.Covariance, err = c.fit.Covariance(drawnRates())
	}
	if errors.Is(err, multistate.ErrUnsettled) {
		return input.Errorf("%v; check that every year has the same statuses, ages and unit", err)
	}
	if err != nil {
		return err
	}
	c.outlook = c.fit.Outlook()
	c.rule = &prior.Rule
	if len(data.Tallies) == 0 {
		const quotedAge = 30
		c.Remarriage = c.outlook.Chances(c.rule, demog.Female, quotedAge)[multistate.DivorcedMarry]
	}
	return nil
}

// drawnRates lists the rates of [Estimates.Covariance].
func drawnRates() []multistate.Point {
	const usualDivorceAge = 40
	var points []multistate.Point
	for _, sex := range demog.Sexes() {
		for _, age := range market.RateAges() {
			points = append(points, multistate.Point{Curve: multistate.FirstMarriage, Sex: sex, Age: float64(age)})
		}
	}
	return append(points, multistate.Point{Curve: multistate.Divorce, Sex: demog.Female, Age: usualDivorceAge})
}
