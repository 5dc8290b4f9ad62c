package scenarios

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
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
	// Indicators scores whichever of marriages, divorces, total fertility and life expectancy were observed.
	Indicators []IndicatorScore
}

// Observations names the tables that score a projection. All but Population may be left empty.
type Observations struct {
	Population Table
	// Events holds the registered marriages and divorces of each year.
	Events               Table
	Fertility, Mortality Table
}

// BacktestYear scores the projection and two simple rules in one year, in the observed table's age groups.
type BacktestYear struct {
	Year int
	// Model scores the baseline.
	// FixedShares holds each age's shares by status as they were at the start.
	// FixedFlows is [calibrate.FixedFlows], and is nil without earlier stocks.
	Model, FixedShares, FixedFlows *calibrate.Score
}

// fixedFlowsYears is how long before the start a stock may be, to serve the rule of fixed flows.
const fixedFlowsYears = 20

// Backtest projects the baseline, and scores it in each later year that a table
// of population has. The table's earlier years serve only the rule of fixed flows.
// With any draws, it also counts the observations inside their intervals.
func (s *Study) Backtest(ctx context.Context, population Table, draws DrawOptions) (*Backtest, error) {
	return s.BacktestAgainst(ctx, Observations{Population: population}, draws)
}

// BacktestAgainst is [Study.Backtest], and also scores the indicators that the other tables give.
func (s *Study) BacktestAgainst(ctx context.Context, observed Observations, draws DrawOptions) (*Backtest, error) {
	population := observed.Population
	start := s.Assumptions.Start
	end := s.Assumptions.End()
	r := remarks{notes: s.Notes, warnings: s.Warnings, inputs: s.Inputs}
	counted, err := extract(&r, population, table.Population, s.observedStocks)
	if err != nil {
		return nil, err
	}
	stocks := counted.stocks
	firstLater := slices.IndexFunc(stocks, func(stock calibrate.Stock) bool { return stock.Year > start })
	if firstLater < 0 {
		return nil, input.At(population.name(), 0,
			"has no year from %d to %d to score the projection against; add some, or change the scenario's years",
			start+1, end)
	}
	past := slices.Clone(stocks[:firstLater])
	later := stocks[firstLater:]

	b := &Backtest{Study: s}
	b.Baseline, err = s.baseline(ctx)
	if err != nil {
		return nil, s.scenario.place(err)
	}
	// The past ends at the start: with the table's own stock if it has one, or else the scenario's.
	if len(past) > 0 && past[len(past)-1].Year == start {
		err = samePeople(&r, population, past[len(past)-1], b.Baseline)
		questionLater(&r, population, past[len(past)-1], later[0], b.Baseline)
	} else {
		past = append(past, calibrate.Stock{Year: start, People: &s.Assumptions.Base.People})
		err = samePeople(&r, population, later[0], b.Baseline)
	}
	if err != nil {
		return nil, err
	}
	for _, stock := range later {
		b.Years = append(b.Years, b.scoreYear(past, stock, counted.ageGroups(stock.Year)))
	}
	b.Indicators, err = indicatorScorer{baseline: b.Baseline, known: start - counted.lag}.score(&r, observed)
	if err != nil {
		return nil, err
	}
	if counted.anyGrouped(later) {
		r.notef("Status is scored in the age groups of %s: errors within a group offset each other.", population.base())
	}
	if len(past) == 1 {
		r.warnf("%s has no year before %d, so the rule of fixed flows cannot be scored", population.name(), start)
	}
	if len(s.Policies) > 0 {
		r.notef("The baseline is scored, without the scenario's policies.")
	}
	if draws.Draws > 0 {
		b.Coverage, err = s.coverage(ctx, &r, later, draws)
		if err != nil {
			return nil, err
		}
	}
	b.Notes = r.notes
	b.Warnings = r.warnings
	b.Inputs = r.inputs
	return b, nil
}

func (b *Backtest) scoreYear(past []calibrate.Stock, observed calibrate.Stock, ageGroups []int) BacktestYear {
	score := func(forecast *demog.ByGroup) *calibrate.Score {
		return calibrate.NewScore(forecast, observed.People).InGroups(ageGroups)
	}
	year := BacktestYear{
		Year:        observed.Year,
		Model:       score(peopleIn(b.Baseline, observed.Year)),
		FixedShares: score(&b.Study.Assumptions.Base.People),
	}
	if len(past) > 1 {
		year.FixedFlows = score(calibrate.FixedFlows(past, observed.Year-b.Baseline.Start))
	}
	return year
}

// countedStocks is the populations that a backtest can use, and the table that they came from.
type countedStocks struct {
	stocks []calibrate.Stock
	table  *table.Table
	// lag is 1 if the table has each stock under the year before, as it has those of 31 December.
	lag int
}

func (c countedStocks) ageGroups(year int) []int { return c.table.AgeGroups(year - c.lag) }

// anyGrouped reports whether some stock lacks single years of the ages that are scored.
func (c countedStocks) anyGrouped(stocks []calibrate.Stock) bool {
	ages := calibrate.ScoredAges()
	return slices.ContainsFunc(stocks, func(stock calibrate.Stock) bool {
		firstAges := c.ageGroups(stock.Year)
		for age := ages.Min; age <= ages.Max+1; age++ {
			if len(firstAges) > 0 && !slices.Contains(firstAges, age) {
				return true
			}
		}
		return false
	})
}

func (s *Study) observedStocks(t *table.Table) (counted countedStocks, err error) {
	if s.yearEnd {
		t.Day = table.YearEnd
	}
	start := s.Assumptions.Start
	end := s.Assumptions.End()
	deathRates := func(year int) *demog.ByGroup {
		nearest := min(max(year, start), end-1)
		return &s.Assumptions.Years[nearest-start].Mortality
	}
	counted.table = t
	if t.Day == table.YearEnd {
		counted.lag = 1
	}
	counted.stocks, err = stocksOf(t, start-fixedFlowsYears, end, deathRates)
	return counted, err
}

func peopleIn(run *projection.Run, year int) *demog.ByGroup {
	return &run.Stocks[year-run.Start].People
}

// How far an observed population may be from the scenario's. A gap is the log of
// the ratio of their totals, and is allowed to widen with each year of projection.
const (
	// Past this ratio the table is of another country, or in another unit.
	refusedRatio      = 1.5
	refusedGapPerYear = 0.03
	// Past this gap it may count other people, such as citizens and not residents.
	doubtedGap        = 0.05
	doubtedGapPerYear = 0.005
	// doubtedStatusShare is the share of adults whose status may differ at the start.
	doubtedStatusShare = 0.05
)

// samePeople questions a table that is further from the scenario than some years
// of projection could explain.
func samePeople(r *remarks, file Table, observed calibrate.Stock, baseline *projection.Run) error {
	remedy := file.advise("check that it is of the scenario's country, and in persons "+
		"(if it is in thousands, add --unit thousands)", table.Population)
	own := peopleIn(baseline, observed.Year)
	years := float64(observed.Year - baseline.Start)
	gap, found := gapFrom(baseline, observed)
	switch {
	case gap > math.Log(refusedRatio)+refusedGapPerYear*years:
		return input.At(file.name(), 0, "%s, so it cannot score it; %s", found, remedy)
	case gap > doubtedGap+doubtedGapPerYear*years:
		r.warnf("%s %s; before trusting the scores, %s", file.name(), found, remedy)
	case years == 0:
		wrong := calibrate.NewScore(own, observed.People).WrongStatus(calibrate.ScoredAges())
		if wrong > doubtedStatusShare {
			r.warnf("%s differs from the scenario in the status of %s of adults already at the start; "+
				"check that it counts the same people in the same way", file.name(), sheet.Percent(wrong, 0))
		}
	}
	return nil
}

// questionLater is for a table that has the start year too, which settles its
// country and unit. A later gap is then the forecast's error, or a change in who is counted.
func questionLater(r *remarks, file Table, atStart, later calibrate.Stock, baseline *projection.Run) {
	years := float64(later.Year - baseline.Start)
	gapAtStart, _ := gapFrom(baseline, atStart)
	gap, found := gapFrom(baseline, later)
	if gapAtStart <= doubtedGap && gap > math.Log(refusedRatio)+refusedGapPerYear*years {
		r.warnf("%s %s, though they agree at the start; unless the table changes whom it counts, "+
			"that is the forecast's error", file.name(), found)
	}
}

// gapFrom returns a stock's gap from the projection, and says it in words.
func gapFrom(baseline *projection.Run, observed calibrate.Stock) (gap float64, words string) {
	own := peopleIn(baseline, observed.Year).Sum()
	words = fmt.Sprintf("has %s people in %d, where the scenario has %s",
		whole(observed.People.Sum()), observed.Year, whole(own))
	return math.Abs(math.Log(observed.People.Sum() / own)), words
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
