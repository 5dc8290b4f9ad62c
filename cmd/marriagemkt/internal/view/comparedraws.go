package view

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// chancesSection shows how often each scenario is ahead of another. It is empty without draws.
func chancesSection(c *scenarios.Comparison, d *scenarios.ComparisonDraws) section {
	if d == nil {
		return section{}
	}
	return section{
		blocks: []report.Block{chancesTable(c, d)},
		sheets: []sheet.Sheet{chancesSheet(c, d), comparedIntervalsSheet(c, d)},
	}
}

// namedGap has a name for programs, and a label for people.
type namedGap struct {
	name, label string
	scenarios.Gap
}

func gapsOf(contrast scenarios.Contrast, end int) (gaps []namedGap) {
	labels := effectHeader(end)
	for i, gap := range []scenarios.Gap{contrast.Marriages, contrast.Births, contrast.Population} {
		gaps = append(gaps, namedGap{effectColumns[i], labels[i], gap})
	}
	if !math.IsNaN(contrast.CostPerBirth.Median) {
		gaps = append(gaps, namedGap{firstGenerationMeasure, "Cost per added birth", contrast.CostPerBirth})
	}
	return gaps
}

func chancesTable(c *scenarios.Comparison, d *scenarios.ComparisonDraws) report.Table {
	t := report.Table{
		Title: fmt.Sprintf("How sure: one scenario less another, in the same %s draws",
			sheet.Fixed(float64(d.Draws-d.Failed), 0)),
		Header: []string{"", "", "5%", "median", "95%", "Chance of more", "of less"},
		Labels: 2,
	}
	format := func(v float64) string {
		if math.IsInf(v, 0) {
			return "one adds none"
		}
		return signedCount(v)
	}
	for _, contrast := range d.Contrasts {
		pair := c.Names[contrast.Scenario] + " less " + c.Names[contrast.Other]
		for _, g := range gapsOf(contrast, c.End) {
			t.Row(pair, g.label, format(g.Low), format(g.Median), format(g.High),
				sheet.Percent(g.ChanceMore, 0), sheet.Percent(g.ChanceLess, 0))
			pair = ""
		}
	}
	return t
}

func chancesSheet(c *scenarios.Comparison, d *scenarios.ComparisonDraws) sheet.Sheet {
	columns := []string{"scenario", "other", "measure", "p05", "p50", "p95", "chance_more", "chance_less"}
	return sheet.Sheet{Name: "chances", Columns: columns, Rows: func(add adder) {
		for _, contrast := range d.Contrasts {
			for _, g := range gapsOf(contrast, c.End) {
				row := before(intervalCells(g.Interval),
					sheet.Text(c.Names[contrast.Scenario]), sheet.Text(c.Names[contrast.Other]), sheet.Text(g.name))
				add(append(row, sheet.Number(g.ChanceMore), sheet.Number(g.ChanceLess))...)
			}
		}
	}}
}

func comparedIntervalsSheet(c *scenarios.Comparison, d *scenarios.ComparisonDraws) sheet.Sheet {
	columns := []string{
		"scenario", "year", "indicator", "p05", "p50", "p95", "less_first_p05", "less_first_p50", "less_first_p95",
	}
	return sheet.Sheet{Name: "intervals", Columns: columns, Rows: func(add adder) {
		for n, name := range c.Names {
			for year := c.Start; year <= c.End; year++ {
				for _, i := range projection.Indicators() {
					level := d.Levels[n][i][year-c.Start]
					if math.IsNaN(level.Median) {
						continue
					}
					row := before(intervalCells(level), sheet.Text(name), sheet.Int(year), sheet.Text(i.String()))
					add(append(row, intervalCells(d.LessFirst[n][i][year-c.Start])...)...)
				}
			}
		}
	}}
}

// chanceSentence says how often a scenario is ahead of the first.
func chanceSentence(d *scenarios.ComparisonDraws, scenario int, asSet scenarios.Effect) string {
	for _, contrast := range d.Contrasts {
		if contrast.Scenario == scenario && contrast.Other == 0 {
			chances := fmt.Sprintf(" It has more marriages in %s of the draws, and more births in %s.",
				sheet.Percent(contrast.Marriages.ChanceMore, 0), sheet.Percent(contrast.Births.ChanceMore, 0))
			return strings.Join(slices.Concat([]string{chances},
				offCentre("marriages", asSet.Marriages, contrast.Marriages.Interval),
				offCentre("births", asSet.Births, contrast.Births.Interval),
			), " ")
		}
	}
	return ""
}
