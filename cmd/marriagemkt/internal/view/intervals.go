package view

import (
	"fmt"
	"math"

	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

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

func intervalCells(i scenarios.Interval) []report.Cell {
	return []report.Cell{report.Number(i.Low), report.Number(i.Median), report.Number(i.High)}
}

func intervalsSheet(start int, in *scenarios.Intervals) report.Sheet {
	return report.Sheet{Name: "intervals", Columns: []string{"run", "year", "indicator", "p05", "p50", "p95"}, Rows: func(add adder) {
		for _, b := range bandsOf(in) {
			for year := range b.series[projection.TotalPopulation] {
				for _, i := range projection.Indicators() {
					if at := b.series[i][year]; !math.IsNaN(at.Median) {
						add(append([]report.Cell{report.Text(b.name), report.Int(start + year), report.Text(i.String())}, intervalCells(at)...)...)
					}
				}
			}
		}
	}}
}

// intervalsTable gives the last year's levels, and the whole effect.
func intervalsTable(run *projection.Run, in *scenarios.Intervals) report.Table {
	t := report.Table{Title: fmt.Sprintf("How sure: 90%% intervals from %s draws", report.Fixed(float64(in.Draws-in.Failed), 0)), Header: []string{"", "", "5%", "median", "95%"}, Labels: 2}
	row := func(group, label string, i scenarios.Interval, format func(float64) string) {
		t.Row(group, label, format(i.Low), format(i.Median), format(i.High))
	}
	group := "Baseline"
	for _, i := range mainIndicators {
		year := run.End()
		if i != projection.TotalPopulation {
			year--
		}
		row(group, fmt.Sprintf("%s in %d", styles[i].label, year), in.Baseline[i][year-run.Start], styles[i].format)
		group = ""
	}
	for i, total := range []scenarios.Interval{in.Marriages, in.Births, in.Population} {
		if in.Policy != nil {
			row([3]string{"Effect"}[i], effectHeader(run.End())[i], total, func(v float64) string { return report.Signed(v, 0) })
		}
	}
	return t
}

// totalsSheet holds the intervals of the whole effect.
func totalsSheet(in *scenarios.Intervals) report.Sheet {
	return report.Sheet{Name: "totals", Columns: []string{"indicator", "p05", "p50", "p95"}, Rows: func(add adder) {
		for i, total := range []scenarios.Interval{in.Marriages, in.Births, in.Population} {
			add(append([]report.Cell{report.Text([]string{"marriages", "births", "population"}[i])}, intervalCells(total)...)...)
		}
	}}
}

const influencesShown = 8

func influencesTable(in *scenarios.Intervals) report.Table {
	what, format := "the effect", report.Signed
	if in.Policy == nil {
		what, format = "the totals", report.Fixed
	}
	t := report.Table{
		Title:  fmt.Sprintf("What moves %s most: each assumption alone at its 5th and 95th percentile", what),
		Header: []string{"", "Births, all years", "Marriages, all years"}, Labels: 1,
	}
	for _, i := range in.Influences[:min(len(in.Influences), influencesShown)] {
		t.Row(i.Name, format(i.Low.Births, 0)+" to "+format(i.High.Births, 0), format(i.Low.Marriages, 0)+" to "+format(i.High.Marriages, 0))
	}
	return t
}

func influencesSheet(in *scenarios.Intervals) report.Sheet {
	return report.Sheet{Name: "influences", Columns: []string{"assumption", "percentile", "marriages", "births", "population"}, Rows: func(add adder) {
		for _, i := range in.Influences {
			add(append([]report.Cell{report.Text(i.Name), report.Int(5)}, effectCells(i.Low)...)...)
			add(append([]report.Cell{report.Text(i.Name), report.Int(95)}, effectCells(i.High)...)...)
		}
	}}
}
