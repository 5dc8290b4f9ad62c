package view

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

type backtestJSON struct {
	Name        string               `json:"name"`
	Start       int                  `json:"start"`
	Ages        string               `json:"ages"`
	Years       []backtestYearJSON   `json:"years"`
	Coverage    *coverageJSON        `json:"coverage,omitempty"`
	Assumptions []string             `json:"assumptions"`
	Warnings    []string             `json:"warnings"`
	Indicators  []indicatorScoreJSON `json:"indicators,omitempty"`
}

// coverageJSON holds the shares of observations inside their 90% intervals.
type coverageJSON struct {
	Totals float64 `json:"totals"`
	Groups float64 `json:"groups"`
}

// backtestYearJSON holds the shares in the wrong status, and the totals.
type backtestYearJSON struct {
	Year        int      `json:"year"`
	Model       *float64 `json:"model"`
	FixedShares *float64 `json:"fixed_shares"`
	FixedFlows  *float64 `json:"fixed_flows"`
	Projected   float64  `json:"projected_population"`
	Observed    float64  `json:"observed_population"`
}

// forecastNames are in the order of forecasts.
var forecastNames = []string{"This scenario", "Fixed shares", "Fixed flows"}

func forecasts(y scenarios.BacktestYear) []*calibrate.Score {
	return []*calibrate.Score{y.Model, y.FixedShares, y.FixedFlows}
}

// wrongStatus is NaN for a rule that could not be scored.
func wrongStatus(s *calibrate.Score, ages demog.AgeRange, sexes ...demog.Sex) float64 {
	if s == nil {
		return math.NaN()
	}
	return s.WrongStatus(ages, sexes...)
}

// projectedPeople returns the back-test's projection for a year.
func projectedPeople(b *scenarios.Backtest, year int) *demog.ByGroup {
	return &b.Baseline.Stocks[year-b.Baseline.Start].People
}

// totalError returns the relative error in a year's total population.
func totalError(b *scenarios.Backtest, y scenarios.BacktestYear) float64 {
	return projectedPeople(b, y.Year).Sum()/y.Model.Observed.Sum() - 1
}

// Backtest shows how a projection and two simple rules fared.
func Backtest(b *scenarios.Backtest) *View {
	j := describeBacktest(b)
	finding := verdict(b)
	scores := scoresSection(b, j.Years)
	indicators := indicatorScoresSection(b.Indicators)

	v := &View{JSON: j, Notes: b.Notes, Warnings: b.Warnings, inputs: b.Inputs, scenario: b.Study.Scenario()}
	if b.Coverage != nil {
		v.seed = &b.Coverage.Seed
	}
	v.Document.Title = b.Study.Name + ": a back-test"
	v.Document.Add(report.Brief{Block: report.Paragraph(finding)})
	v.add(scores, indicators, coverageSection(b))
	v.Document.Add(assumptions(b.Notes))
	v.setReport([]string{finding}, scores, indicators)
	return v
}

func describeBacktest(b *scenarios.Backtest) backtestJSON {
	ages := calibrate.ScoredAges()
	j := backtestJSON{
		Name:        b.Study.Name,
		Start:       b.Baseline.Start,
		Ages:        ages.String(),
		Assumptions: b.Notes,
		Warnings:    list(b.Warnings),
		Indicators:  describeIndicatorScores(b.Indicators),
	}
	if c := b.Coverage; c != nil {
		j.Coverage = &coverageJSON{Totals: c.Totals, Groups: c.Groups}
	}
	wrong := func(s *calibrate.Score) *float64 { return maybe(wrongStatus(s, ages), true) }
	for _, y := range b.Years {
		j.Years = append(j.Years, backtestYearJSON{
			Year:        y.Year,
			Model:       wrong(y.Model),
			FixedShares: wrong(y.FixedShares),
			FixedFlows:  wrong(y.FixedFlows),
			Projected:   projectedPeople(b, y.Year).Sum(),
			Observed:    y.Model.Observed.Sum(),
		})
	}
	return j
}

// scoresSection shows the people whom each forecast puts in the wrong status.
func scoresSection(b *scenarios.Backtest, years []backtestYearJSON) section {
	const key = "Fixed shares keeps each age's shares by status as they were at the start. " +
		"Fixed flows keeps the last four years' net flows between statuses, one sex at a time."
	return section{
		blocks: []report.Block{scoresByYear(b), scoresByAge(b.Years[len(b.Years)-1]), report.Paragraph(key)},
		sheets: []sheet.Sheet{scoresSheet(years), errorsSheet(b)},
		charts: lazily(func() []chart.Chart { return backtestCharts(b) }),
	}
}

// coverageSection says how often the intervals held. It is empty without draws.
func coverageSection(b *scenarios.Backtest) section {
	if b.Coverage == nil {
		return section{}
	}
	words := fmt.Sprintf("Inside their 90%% intervals: %s of the later totals, "+
		"and %s of the counts by sex, status and ten-year age group.",
		sheet.Percent(b.Coverage.Totals, 0), sheet.Percent(b.Coverage.Groups, 0))
	return section{blocks: []report.Block{report.Paragraph(words)}}
}

func scoresByYear(b *scenarios.Backtest) report.Table {
	// With more years than fit a screen, only every fifth and the last are shown.
	const mostRows, step = 12, 5
	ages := calibrate.ScoredAges()
	t := report.Table{
		Title:  fmt.Sprintf("People aged %v in the wrong marital status", ages),
		Header: slices.Concat([]string{"Year"}, forecastNames, []string{"Error in the total"}),
		Labels: 1,
	}
	for i, y := range b.Years {
		if len(b.Years) <= mostRows || (y.Year-b.Baseline.Start)%step == 0 || i == len(b.Years)-1 {
			row := scoreRow(y, ages, nil, strconv.Itoa(y.Year))
			row = append(row, sheet.Change(totalError(b, y), 1))
			t.Row(row...)
		}
	}
	return t
}

func scoresByAge(y scenarios.BacktestYear) report.Table {
	const width = 20
	ages := calibrate.ScoredAges()
	t := report.Table{
		Title:  fmt.Sprintf("The same in %d, by sex and age", y.Year),
		Header: before(forecastNames, "", "Age"),
		Labels: 2,
	}
	for _, sex := range demog.Sexes() {
		who := sexWords[sex]
		for first := ages.Min; first < ages.Max; first += width {
			group := demog.AgeRange{Min: first, Max: first + width - 1}
			t.Row(scoreRow(y, group, []demog.Sex{sex}, who, group.String())...)
			who = ""
		}
	}
	return t
}

func scoreRow(y scenarios.BacktestYear, ages demog.AgeRange, sexes []demog.Sex, labels ...string) []string {
	for _, s := range forecasts(y) {
		labels = append(labels, sheet.Percent(wrongStatus(s, ages, sexes...), 1))
	}
	return labels
}

func verdict(b *scenarios.Backtest) string {
	y := b.Years[len(b.Years)-1]
	ages := calibrate.ScoredAges()
	own := y.Model.WrongStatus(ages)
	best := y.FixedShares.WrongStatus(ages)
	rule := "fixed shares"
	if flows := wrongStatus(y.FixedFlows, ages); flows < best {
		best, rule = flows, "fixed flows"
	}
	outcome := "so the scenario does better on status"
	if own >= best {
		outcome = "so the simple rule does as well or better"
	}
	return fmt.Sprintf("By %d the scenario puts %s of people aged %v in the wrong status, "+
		"and its total population is out by %s. The better simple rule, %s, puts %s in the wrong status, %s.",
		y.Year, sheet.Percent(own, 1), ages, sheet.Change(totalError(b, y), 1), rule, sheet.Percent(best, 1), outcome)
}

func scoresSheet(years []backtestYearJSON) sheet.Sheet {
	columns := []string{"year", "model", "fixed_shares", "fixed_flows", "projected_population", "observed_population"}
	return sheet.Sheet{Name: "backtest", Columns: columns, Rows: func(add adder) {
		for _, y := range years {
			add(sheet.Int(y.Year), cellOf(y.Model), cellOf(y.FixedShares), cellOf(y.FixedFlows),
				sheet.Number(y.Projected), sheet.Number(y.Observed))
		}
	}}
}

// errorsSheet holds each forecast's excess of people in every group.
func errorsSheet(b *scenarios.Backtest) sheet.Sheet {
	columns := []string{"year", "sex", "age", "status", "observed", "projected", "model", "fixed_shares", "fixed_flows"}
	return sheet.Sheet{Name: "errors", Columns: columns, Rows: func(add adder) {
		for _, y := range b.Years {
			projected := projectedPeople(b, y.Year)
			eachGroup(func(sex demog.Sex, status demog.Status, age int) {
				row := []sheet.Cell{
					sheet.Int(y.Year), sheet.Text(sex.String()), sheet.Int(age), sheet.Text(status.String()),
					sheet.Number(y.Model.Observed[sex][status][age]), sheet.Number(projected[sex][status][age]),
				}
				for _, s := range forecasts(y) {
					var excess sheet.Cell
					if s != nil {
						excess = sheet.Number(s.Excess[sex][status][age])
					}
					row = append(row, excess)
				}
				add(row...)
			})
		}
	}}
}
