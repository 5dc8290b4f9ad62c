package view

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

type indicatorScoreJSON struct {
	Indicator string `json:"indicator"`
	// ModelError and FrozenError are mean absolute errors.
	ModelError  float64             `json:"model_error"`
	FrozenError *float64            `json:"frozen_error"`
	Years       []indicatorYearJSON `json:"years"`
}

type indicatorYearJSON struct {
	Year      int      `json:"year"`
	Observed  float64  `json:"observed"`
	Projected float64  `json:"projected"`
	Frozen    *float64 `json:"frozen"`
}

// scoredIndicators says how each indicator that a back-test can score is shown.
var scoredIndicators = map[projection.Indicator]struct {
	name, unit string
	decimals   int
}{
	projection.Marriages:            {"Marriages", "Couples", 0},
	projection.Divorces:             {"Divorces", "Couples", 0},
	projection.TFR:                  {"Total fertility", "Children per woman", 2},
	projection.LifeExpectancyMale:   {"Men's life expectancy", "Years", 1},
	projection.LifeExpectancyFemale: {"Women's life expectancy", "Years", 1},
}

func describeIndicatorScores(scores []scenarios.IndicatorScore) (all []indicatorScoreJSON) {
	for _, s := range scores {
		model, frozen := s.MeanErrors()
		hasRule := !math.IsNaN(frozen)
		j := indicatorScoreJSON{Indicator: s.Indicator.String(), ModelError: model, FrozenError: maybe(frozen, hasRule)}
		for _, y := range s.Years {
			j.Years = append(j.Years, indicatorYearJSON{
				Year: y.Year, Observed: y.Observed, Projected: y.Projected, Frozen: maybe(s.Frozen.Value, hasRule),
			})
		}
		all = append(all, j)
	}
	return all
}

// indicatorScoresSection is empty if only the stocks were observed.
func indicatorScoresSection(scores []scenarios.IndicatorScore) section {
	if len(scores) == 0 {
		return section{}
	}
	const key = "The frozen rule keeps the last value known at the start. " +
		"The mean error leaves out the sign, and is in each row's own unit."
	return section{
		blocks: []report.Block{lastIndicators(scores), meanIndicatorErrors(scores), report.Paragraph(key)},
		sheets: []sheet.Sheet{indicatorScoresSheet(scores)},
		charts: lazily(func() (charts []chart.Chart) {
			for _, s := range scores {
				charts = append(charts, indicatorScoreChart(s))
			}
			return charts
		}),
	}
}

func lastIndicators(scores []scenarios.IndicatorScore) report.Table {
	t := report.Table{
		Title:  "In the last year observed",
		Header: []string{"", "Year", "Observed", "This scenario", "Frozen"},
		Labels: 2,
	}
	for _, s := range scores {
		shown := scoredIndicators[s.Indicator]
		last := s.Years[len(s.Years)-1]
		frozen := orNaN(maybe(s.Frozen.Value, s.Frozen.Year != 0))
		t.Row(shown.name, strconv.Itoa(last.Year), sheet.Fixed(last.Observed, shown.decimals),
			sheet.Fixed(last.Projected, shown.decimals), sheet.Fixed(frozen, shown.decimals))
	}
	return t
}

func meanIndicatorErrors(scores []scenarios.IndicatorScore) report.Table {
	t := report.Table{
		Title:  "Mean error over the years observed",
		Header: []string{"", "Years", "This scenario", "Frozen"},
		Labels: 2,
	}
	for _, s := range scores {
		shown := scoredIndicators[s.Indicator]
		model, frozen := s.MeanErrors()
		years := fmt.Sprintf("%d-%d", s.Years[0].Year, s.Years[len(s.Years)-1].Year)
		t.Row(shown.name, years, sheet.Fixed(model, shown.decimals), sheet.Fixed(frozen, shown.decimals))
	}
	return t
}

func indicatorScoresSheet(scores []scenarios.IndicatorScore) sheet.Sheet {
	columns := []string{"indicator", "year", "observed", "projected", "frozen"}
	return sheet.Sheet{Name: "backtest_indicators", Columns: columns, Rows: func(add adder) {
		for _, s := range describeIndicatorScores(scores) {
			for _, y := range s.Years {
				add(sheet.Text(s.Indicator), sheet.Int(y.Year),
					sheet.Number(y.Observed), sheet.Number(y.Projected), cellOf(y.Frozen))
			}
		}
	}}
}

func indicatorScoreChart(s scenarios.IndicatorScore) chart.Chart {
	projected := chart.Series{Label: "This scenario", Colour: chart.Colour(0)}
	frozen := chart.Series{Label: "Frozen", Colour: chart.Colour(1), Mark: chart.Dashed}
	observed := chart.Series{Label: "Observed", Colour: chart.Colour(2), Mark: chart.Points}
	for _, y := range s.Years {
		projected.Add(float64(y.Year), y.Projected)
		frozen.Add(float64(y.Year), s.Frozen.Value)
		observed.Add(float64(y.Year), y.Observed)
	}
	lines := chart.Lines{Series: []chart.Series{projected, observed}}
	if s.Frozen.Year != 0 {
		lines.Series = append(lines.Series, frozen)
	}
	shown := scoredIndicators[s.Indicator]
	return chart.Chart{
		Name:  "observed-" + strings.ReplaceAll(s.Indicator.String(), "_", "-"),
		Title: shown.name + ", projected and observed",
		X:     yearAxis,
		Y:     chart.Axis{Label: shown.unit},
		Body:  lines,
	}
}
