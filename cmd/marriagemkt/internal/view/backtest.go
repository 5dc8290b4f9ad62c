package view

import (
	"fmt"
	"math"
	"strconv"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

type backtestJSON struct {
	Name        string             `json:"name"`
	Start       int                `json:"start"`
	Ages        string             `json:"ages"`
	Years       []backtestYearJSON `json:"years"`
	Coverage    *coverageJSON      `json:"coverage,omitempty"`
	Assumptions []string           `json:"assumptions"`
	Warnings    []string           `json:"warnings"`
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

// Backtest shows how a projection and two simple rules fared.
func Backtest(b *scenarios.Backtest) *View {
	ages, start := calibrate.ScoredAges(), b.Baseline.Start
	j := backtestJSON{b.Study.Name, start, ages.String(), nil, nil, b.Notes, list(b.Warnings)}
	if c := b.Coverage; c != nil {
		j.Coverage = &coverageJSON{c.Totals, c.Groups}
	}
	byYear := report.Table{Title: fmt.Sprintf("People aged %v in the wrong marital status", ages), Header: append(append([]string{"Year"}, forecastNames...), "Error in the total"), Labels: 1}
	for i, y := range b.Years {
		wrong := func(s *calibrate.Score) *float64 { return maybe(wrongStatus(s, ages), true) }
		own := backtestYearJSON{y.Year, wrong(y.Model), wrong(y.FixedShares), wrong(y.FixedFlows), b.Baseline.Stocks[y.Year-start].People.Sum(), y.Model.Observed.Sum()}
		if j.Years = append(j.Years, own); len(b.Years) <= 12 || (y.Year-start)%5 == 0 || i == len(b.Years)-1 {
			byYear.Row(append(scoreRow(y, ages, nil, strconv.Itoa(y.Year)), report.Change(own.Projected/own.Observed-1, 1))...)
		}
	}
	last := b.Years[len(b.Years)-1]
	byAge := report.Table{Title: fmt.Sprintf("The same in %d, by sex and age", last.Year), Header: append([]string{"", "Age"}, forecastNames...), Labels: 2}
	for _, sex := range demog.Sexes() {
		for first, who := ages.Min, sexWords[sex]; first < ages.Max; first, who = first+20, "" {
			group := demog.AgeRange{Min: first, Max: first + 19}
			byAge.Row(scoreRow(last, group, []demog.Sex{sex}, who, group.String())...)
		}
	}
	v := &View{JSON: j, Sheets: backtestSheets(b, j), Notes: b.Notes, Warnings: b.Warnings, inputs: b.Inputs, scenario: b.Study.Scenario()}
	v.Document.Title = b.Study.Name + ": a back-test"
	v.Document.Add(report.Brief{Block: report.Paragraph(verdict(b))}, byYear, byAge,
		report.Paragraph("Fixed shares keeps each age's shares by status as they were at the start. Fixed flows keeps the last four years' net flows between statuses, one sex at a time."))
	if c := b.Coverage; c != nil {
		v.seed = &c.Seed
		v.Document.Add(report.Paragraph(fmt.Sprintf("Inside their 90%% intervals: %s of the later totals, and %s of the counts by sex, status and ten-year age group.", report.Percent(c.Totals, 0), report.Percent(c.Groups, 0))))
	}
	v.Document.Add(assumptions(b.Notes))
	v.illustrate([]string{verdict(b)}, func() []chart.Chart { return backtestCharts(b) })
	return v
}

var sexWords = [2]string{"Men", "Women"}

func scoreRow(y scenarios.BacktestYear, ages demog.AgeRange, sexes []demog.Sex, labels ...string) []string {
	for _, s := range forecasts(y) {
		labels = append(labels, report.Percent(wrongStatus(s, ages, sexes...), 1))
	}
	return labels
}

func verdict(b *scenarios.Backtest) string {
	y := b.Years[len(b.Years)-1]
	total := b.Baseline.Stocks[y.Year-b.Baseline.Start].People.Sum()/y.Model.Observed.Sum() - 1
	ages := calibrate.ScoredAges()
	own, best, rule := y.Model.WrongStatus(ages), y.FixedShares.WrongStatus(ages), "fixed shares"
	if flows := wrongStatus(y.FixedFlows, ages); flows < best {
		best, rule = flows, "fixed flows"
	}
	outcome := "so the scenario does better on status"
	if own >= best {
		outcome = "so the simple rule does as well or better"
	}
	return fmt.Sprintf("By %d the scenario puts %s of people aged %v in the wrong status, and its total population is out by %s. The better simple rule, %s, puts %s in the wrong status, %s.", y.Year, report.Percent(own, 1), ages, report.Change(total, 1), rule, report.Percent(best, 1), outcome)
}

func backtestSheets(b *scenarios.Backtest, j backtestJSON) []report.Sheet {
	return []report.Sheet{
		{Name: "backtest", Columns: []string{"year", "model", "fixed_shares", "fixed_flows", "projected_population", "observed_population"}, Rows: func(add adder) {
			for _, y := range j.Years {
				add(report.Int(y.Year), cellOf(y.Model), cellOf(y.FixedShares), cellOf(y.FixedFlows), report.Number(y.Projected), report.Number(y.Observed))
			}
		}},
		{Name: "errors", Columns: []string{"year", "sex", "age", "status", "observed", "projected", "model", "fixed_shares", "fixed_flows"}, Rows: func(add adder) {
			for _, y := range b.Years {
				eachGroup(func(sex demog.Sex, status demog.Status, age int) {
					row := []report.Cell{report.Int(y.Year), report.Text(sex.String()), report.Int(age), report.Text(status.String()),
						report.Number(y.Model.Observed[sex][status][age]), report.Number(b.Baseline.Stocks[y.Year-j.Start].People[sex][status][age])}
					for _, s := range forecasts(y) {
						if row = append(row, report.Cell{}); s != nil {
							row[len(row)-1] = report.Number(s.Excess[sex][status][age])
						}
					}
					add(row...)
				})
			}
		}},
	}
}

func eachGroup(visit func(demog.Sex, demog.Status, int)) {
	for _, sex := range demog.Sexes() {
		for age := range demog.OpenAge + 1 {
			for _, status := range demog.Statuses() {
				visit(sex, status, age)
			}
		}
	}
}
