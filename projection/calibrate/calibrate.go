package calibrate

import (
	"context"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
	"github.com/marriagemkt/marriagemkt/market"
)

// Data is what a calibration works from. It should hold nothing later than the last stock.
type Data struct {
	// Stocks holds two years or more, oldest first. They need not be consecutive.
	Stocks []Stock
	// Mortality returns a year's death rates, or the nearest year's.
	Mortality func(year int) *demog.ByGroup
	// Liking, if not nil, gives the liking for each gap in age, and is otherwise assumed.
	Liking *market.Flexible
	// Marrying, if not nil, counts the people who married in a recent year, by sex
	// and age at the wedding. With ByStatus it is by their status before, and
	// otherwise all are under the first.
	Marrying *demog.ByGroup
	ByStatus bool
}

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
	// Migration is the mean net migrants of the last years, by sex and age at the
	// end of the year, and MigrationTrend a multiple of it.
	Migration      [2]demog.ByAge
	MigrationTrend demog.Path
	// Drift is the standard deviation of the yearly changes in each level.
	Drift Drift
	// Remarriage is the rate assumed for divorced women aged 30, or 0 if the data gave it.
	Remarriage float64
	// Marriages is the yearly number that the estimates give among the recent stocks.
	Marriages float64
	Warnings  []string
}

// Drift holds the standard deviations of yearly changes: in the log of a rate,
// or for migration in net migrants as a share of the population. One is 0 where
// there are too few years to tell.
type Drift struct{ Marriage, Migration float64 }

// The years looked back on for levels, and for trends.
const (
	levelYears = 6
	trendYears = 20
)

// FromStocks estimates marriage, divorce and net migration, and their recent trends.
func FromStocks(ctx context.Context, data Data) (*Estimates, error) {
	if len(data.Stocks) < 2 || data.Mortality == nil || !slices.IsSortedFunc(data.Stocks, func(a, b Stock) int { return a.Year - b.Year }) {
		return nil, input.Errorf("a calibration needs death rates, and the population by marital status in two years or more, oldest first")
	}
	e, recent := &Estimates{}, data.yearly(levelYears)
	e.setMarket(data.Liking, recent)
	e.reconcile(recent[len(recent)-1])
	s, err := newSolver(e, data, recent)
	if err != nil {
		return nil, err
	}
	if err := s.solve(ctx); err != nil {
		return nil, err
	}
	e.setTrends(data, s)
	return e, e.setMigration(ctx, data)
}

// setMarket reads the ages at which people marry, and the rates, from the stocks.
func (e *Estimates) setMarket(liking *market.Flexible, recent []*demog.ByGroup) {
	const oldest, someMarried = 89, 0.001
	if e.Market = market.TypicalFlexible(); liking != nil {
		e.Market = *liking
	}
	e.Market.Rush = 0
	now := shares(recent[len(recent)-1])
	for sex, side := range [2]*market.FlexibleSide{&e.Market.Men, &e.Market.Women} {
		side.Ages, side.RemarriageRatio = demog.AgeRange{Min: 12, Max: oldest}, 1
		for side.Ages.Min < 18 && now[sex][demog.NeverMarried][side.Ages.Min] > 1-someMarried {
			side.Ages.Min++
		}
		first := firstMarriages(demog.Sex(sex), recent...)
		for i, age := range market.RateAges() {
			side.Rates[i] = max(first.near(age, 1+float64(age-16)/5), 1e-4)
			if age > 40 { // few are left single, so the stocks are noisy
				side.Rates[i] = min(max(side.Rates[i], side.Rates[i-1]/4), side.Rates[i-1])
			}
			side.Rates[i] = min(side.Rates[i], 1)
		}
	}
}

// reconcile sets the discord at which the sexes wish for the same mean gap in
// age. One that suits ages up to 65 pulls their wishes far apart on ages up to 89.
func (e *Estimates) reconcile(people *demog.ByGroup) {
	e.Market.Discord = optimize.Root(func(discord float64) float64 {
		m := e.Market
		m.Discord = discord
		preferences, err := m.Preferences()
		if err != nil {
			return 0 // the solver reports it
		}
		outcome, err := preferences.Clear(people, nil)
		if err != nil {
			return 0
		}
		gaps := preferences.AgeGaps(outcome)
		return gaps.MenWish - gaps.WomenWish
	}, -0.2, 0.2)
}
