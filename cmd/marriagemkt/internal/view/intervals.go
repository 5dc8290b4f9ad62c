package view

import (
	"fmt"
	"math"

	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// intervalsSection shows how sure the results are, and what moves them most. It is empty without draws.
func (a *Analysis) intervalsSection() section {
	in := a.Intervals
	if in == nil {
		return section{}
	}
	s := section{
		blocks: []report.Block{intervalsTable(a.Baseline, in), influencesTable(in)},
		sheets: []sheet.Sheet{intervalsSheet(a.Baseline.Start, in), influencesSheet(in)},
	}
	if a.Policy != nil {
		s.sheets = append(s.sheets, totalsSheet(in))
	}
	if len(in.Influences) > 0 {
		s.charts = lazily(func() []chart.Chart { return []chart.Chart{influenceChart(in)} })
	}
	return s
}

// band is the intervals of one run, or of the effect.
type band struct {
	name   string
	series map[projection.Indicator][]scenarios.Interval
}

func bandsOf(in *scenarios.Intervals) []band {
	if in.Policy == nil {
		return []band{{"baseline", in.Baseline}}
	}
	return []band{{"baseline", in.Baseline}, {"policy", in.Policy}, {"effect", in.Effect}}
}

// intervalColumns name the cells of intervalCells.
var intervalColumns = []string{"p05", "p50", "p95"}

func intervalCells(i scenarios.Interval) []sheet.Cell {
	return []sheet.Cell{sheet.Number(i.Low), sheet.Number(i.Median), sheet.Number(i.High)}
}

func intervalsSheet(start int, in *scenarios.Intervals) sheet.Sheet {
	columns := before(intervalColumns, "run", "year", "indicator")
	return sheet.Sheet{Name: "intervals", Columns: columns, Rows: func(add adder) {
		for _, b := range bandsOf(in) {
			for year := range b.series[projection.TotalPopulation] {
				for _, i := range projection.Indicators() {
					at := b.series[i][year]
					if math.IsNaN(at.Median) {
						continue
					}
					add(before(intervalCells(at), sheet.Text(b.name), sheet.Int(start+year), sheet.Text(i.String()))...)
				}
			}
		}
	}}
}

// effectIntervals returns those of the whole effect, in the order of effectColumns.
func effectIntervals(in *scenarios.Intervals) []scenarios.Interval {
	return []scenarios.Interval{in.Marriages, in.Births, in.Population}
}

// intervalsTable gives the last year's levels, and the whole effect.
func intervalsTable(run *projection.Run, in *scenarios.Intervals) report.Table {
	t := report.Table{
		Title:  fmt.Sprintf("How sure: 90%% intervals from %s draws", sheet.Fixed(float64(in.Draws-in.Failed), 0)),
		Header: []string{"", "", "5%", "median", "95%"},
		Labels: 2,
	}
	row := func(group, label string, i scenarios.Interval, format func(float64) string) {
		t.Row(group, label, format(i.Low), format(i.Median), format(i.High))
	}
	group := "Baseline"
	for _, i := range mainIndicators {
		year := run.End()
		if i != projection.TotalPopulation {
			year-- // the last year has no events
		}
		row(group, fmt.Sprintf("%s in %d", styles[i].label, year), in.Baseline[i][year-run.Start], styles[i].format)
		group = ""
	}
	if in.Policy == nil {
		return t
	}
	group = "Effect"
	labels := effectHeader(run.End())
	for i, total := range effectIntervals(in) {
		row(group, labels[i], total, signedCount)
		group = ""
	}
	return t
}

// totalsSheet holds the intervals of the whole effect.
func totalsSheet(in *scenarios.Intervals) sheet.Sheet {
	return sheet.Sheet{Name: "totals", Columns: before(intervalColumns, "indicator"), Rows: func(add adder) {
		for i, total := range effectIntervals(in) {
			add(before(intervalCells(total), sheet.Text(effectColumns[i]))...)
		}
	}}
}

// The most influences that fit the screen's table, and the chart. The sheet has them all.
const (
	influencesShown   = 8
	influencesCharted = 7
)

func influencesTable(in *scenarios.Intervals) report.Table {
	what, format := "the effect", sheet.Signed
	if in.Policy == nil {
		what, format = "the totals", sheet.Fixed
	}
	t := report.Table{
		Title:  fmt.Sprintf("What moves %s most: each assumption alone at its 5th and 95th percentile", what),
		Header: []string{"", "Births, all years", "Marriages, all years"},
		Labels: 1,
	}
	span := func(low, high float64) string { return format(low, 0) + " to " + format(high, 0) }
	for _, i := range in.Influences[:min(len(in.Influences), influencesShown)] {
		t.Row(plainName(i.Name), span(i.Low.Births, i.High.Births), span(i.Low.Marriages, i.High.Marriages))
	}
	return t
}

func influencesSheet(in *scenarios.Intervals) sheet.Sheet {
	const lowPercentile, highPercentile = 5, 95
	columns := before(effectColumns, "assumption", "percentile")
	return sheet.Sheet{Name: "influences", Columns: columns, Rows: func(add adder) {
		for _, i := range in.Influences {
			add(before(effectCells(i.Low), sheet.Text(i.Name), sheet.Int(lowPercentile))...)
			add(before(effectCells(i.High), sheet.Text(i.Name), sheet.Int(highPercentile))...)
		}
	}}
}

// influenceChart is of births, or of marriages if nothing moves births.
func influenceChart(in *scenarios.Intervals) chart.Chart {
	of := "births"
	value := func(e scenarios.Effect) float64 { return e.Births }
	if largest := in.Influences[0]; math.Abs(largest.High.Births-largest.Low.Births) < negligible {
		of = "marriages"
		value = func(e scenarios.Effect) float64 { return e.Marriages }
	}
	if in.Policy != nil {
		of = "added " + of
	}
	var bars chart.Ranges
	for _, i := range in.Influences[:min(len(in.Influences), influencesCharted)] {
		bars = append(bars, chart.Range{Label: plainName(i.Name), From: value(i.Low), To: value(i.High)})
	}
	return chart.Chart{
		Name:    "influences",
		Title:   "Which assumptions matter most for " + of,
		Caption: "Each bar moves one assumption from its 5th to its 95th percentile, and holds the rest.",
		X:       chart.Axis{Label: capital(of) + " over all years"},
		Body:    bars,
	}
}
