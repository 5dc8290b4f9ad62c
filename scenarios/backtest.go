package scenarios

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
)

// Backtest is a baseline set beside the stocks that were later observed.
type Backtest struct {
	Study    *Study
	Baseline *projection.Run
	Years    []BacktestYear
	// Coverage is nil without draws.
	Coverage *Coverage
	// Notes, Warnings and Inputs take in the study's.
	Notes, Warnings []string
	Inputs          []Input
}

// BacktestYear scores the projection and two simple rules in one year.
type BacktestYear struct {
	Year int
	// FixedShares holds each age's shares by status as they were at the start.
	// FixedFlows is [calibrate.FixedFlows], and is nil without earlier stocks.
	Model, FixedShares, FixedFlows *calibrate.Score
}

// Backtest projects the baseline, and scores it in each later year that a table
// of population has. The table's earlier years serve only the rule of fixed flows.
// With any draws, it also counts the observations inside their intervals.
func (s *Study) Backtest(ctx context.Context, population Table, draws DrawOptions) (*Backtest, error) {
	start, end := s.Assumptions.Start, s.Assumptions.End()
	r := remarks{s.Notes, s.Warnings, s.Inputs}
	stocks, err := extract(&r, population, table.Population, func(t *table.Table) ([]calibrate.Stock, error) {
		if s.yearEnd {
			t.Day = table.YearEnd
		}
		return stocksOf(t, start-20, end, func(year int) *demog.ByGroup {
			return &s.Assumptions.Years[min(max(year, start), end-1)-start].Mortality
		})
	})
	if err != nil {
		return nil, err
	}
	later := slices.IndexFunc(stocks, func(s calibrate.Stock) bool { return s.Year > start })
	if later < 0 {
		return nil, input.At(population.name(), 0, "has no year from %d to %d to score the projection against; add some, or change the scenario's years", start+1, end)
	}
	b := &Backtest{Study: s}
	if b.Baseline, err = s.baseline(ctx); err != nil {
		return nil, s.scenario.place(err)
	}
	for _, observed := range stocks[max(later-1, 0) : later+1] {
		if observed.Year >= start {
			if err := samePeople(&r, population, observed, &b.Baseline.Stocks[observed.Year-start].People, observed.Year-start); err != nil {
				return nil, err
			}
		}
	}
	base := calibrate.Stock{Year: start, People: &s.Assumptions.Base.People}
	past := append(slices.DeleteFunc(slices.Clone(stocks[:later]), func(s calibrate.Stock) bool { return s.Year == start }), base)
	if later > 0 && stocks[later-1].Year == start {
		past[len(past)-1] = stocks[later-1]
	}
	for _, observed := range stocks[later:] {
		year := BacktestYear{Year: observed.Year,
			Model: calibrate.NewScore(&b.Baseline.Stocks[observed.Year-start].People, observed.People), FixedShares: calibrate.NewScore(base.People, observed.People)}
		if len(past) > 1 {
			year.FixedFlows = calibrate.NewScore(calibrate.FixedFlows(past, observed.Year-start), observed.People)
		}
		b.Years = append(b.Years, year)
	}
	if len(past) == 1 {
		r.warnf("%s has no year before %d, so the rule of fixed flows cannot be scored", population.name(), start)
	}
	if len(s.Policies) > 0 {
		r.notef("The baseline is scored, without the scenario's policies.")
	}
	if draws.Draws > 0 {
		if b.Coverage, err = s.coverage(ctx, &r, stocks[later:], draws); err != nil {
			return nil, err
		}
	}
	b.Notes, b.Warnings, b.Inputs = r.notes, r.warnings, r.inputs
	return b, nil
}

// samePeople questions a table that is further from the scenario than some years
// of projection could explain.
func samePeople(r *remarks, file Table, observed calibrate.Stock, own *demog.ByGroup, years int) error {
	const remedy = "check that it is of the scenario's country, and in persons (if it is in thousands, add --unit thousands)"
	found := fmt.Sprintf("has %s people in %d, where the scenario has %s", whole(observed.People.Sum()), observed.Year, whole(own.Sum()))
	switch gap := math.Abs(math.Log(observed.People.Sum() / own.Sum())); {
	case gap > math.Log(1.5)+0.03*float64(years):
		return input.At(file.name(), 0, "%s, so it cannot score it; %s", found, remedy)
	case gap > 0.05+0.005*float64(years):
		r.warnf("%s %s; before trusting the scores, %s", file.name(), found, remedy)
	case years == 0:
		if wrong := calibrate.NewScore(own, observed.People).WrongStatus(calibrate.ScoredAges()); wrong > 0.05 {
			r.warnf("%s differs from the scenario in the status of %s of adults already at the start; check that it counts the same people in the same way", file.name(), report.Percent(wrong, 0))
		}
	}
	return nil
}

// stocksOf returns a table's populations from one year to another. Those of 31
// December count as the next year's.
func stocksOf(t *table.Table, first, last int, deathRates func(year int) *demog.ByGroup) ([]calibrate.Stock, error) {
	var stocks []calibrate.Stock
	for _, labelled := range t.Years() {
		year := labelled
		if t.Day == table.YearEnd {
			year++
		}
		if year < first || year > last {
			continue
		}
		people, err := t.PopulationUnder(labelled, func() *demog.ByGroup { return deathRates(year) })
		if err != nil {
			return nil, err
		}
		stocks = append(stocks, calibrate.Stock{Year: year, People: people})
	}
	return stocks, nil
}
