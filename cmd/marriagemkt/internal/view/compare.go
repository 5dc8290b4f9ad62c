package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

type compareJSON struct {
	Scenarios   []string     `json:"scenarios"`
	Start       int          `json:"start"`
	End         int          `json:"end"`
	Indicators  report.Sheet `json:"indicators"`
	Differences report.Sheet `json:"differences"`
	Assumptions []string     `json:"assumptions"`
	Warnings    []string     `json:"warnings"`
}

// differencesShown is the most settings listed on screen.
const differencesShown = 16

// Compare shows scenarios side by side, with the given years on screen.
func Compare(c *scenarios.Comparison, years []int) *View {
	var runs []namedRun
	for i, run := range c.Runs {
		runs = append(runs, namedRun{c.Names[i], run})
	}
	sheets := runSheets(runs)
	indicators, groups := sheets[0], sheets[slices.IndexFunc(sheets, func(s report.Sheet) bool { return s.Name == "age_groups" })]
	indicators.Columns[0], groups.Columns[0] = "scenario", "scenario"
	differences := report.Sheet{Name: "differences", Columns: []string{"key", "scenario", "value"}, Rows: func(add adder) {
		for _, d := range c.Differences {
			for i, value := range d.Values {
				add(report.Text(d.Key), report.Text(c.Names[i]), report.Text(value))
			}
		}
	}}
	v := &View{Sheets: []report.Sheet{indicators, differences, groups}, Notes: c.Notes, Warnings: c.Warnings, inputs: c.Inputs}
	v.JSON = compareJSON{c.Names, c.Start, c.End, indicators, differences, list(c.Notes), list(c.Warnings)}
	v.Document.Title = fmt.Sprintf("%d scenarios side by side, from %d to %d", len(runs), c.Start, c.End)
	named := report.List{Title: "Scenarios"}
	for i, study := range c.Studies {
		named.Items = append(named.Items, c.Names[i]+": "+study.Name)
		if len(study.Policies) > 0 {
			named.Items[i] += " (shown with its policies)"
		}
	}
	v.Document.Add(named, sideBySide(runs, years), differencesBlock(c), assumptions(c.Notes))
	v.illustrate(compareFinding(c), func() []chart.Chart { return compareCharts(runs) })
	return v
}

// compared returns the main indicators, and those others that differ enough to show.
func compared(runs []namedRun) []projection.Indicator {
	return slices.Concat(mainIndicators, slices.DeleteFunc(slices.Clone(projectionIndicators), func(i projection.Indicator) bool {
		for _, run := range runs[1:] {
			for year := max(run.Start, runs[0].Start); year < min(run.End(), runs[0].End()); year++ {
				if level(run.Run, i)(year) != level(runs[0].Run, i)(year) {
					return false
				}
			}
		}
		return true
	}))
}

func sideBySide(runs []namedRun, years []int) report.Table {
	t := newYearTable("", years, "", "")
	for _, i := range compared(runs) {
		t.add(level(runs[0].Run, i), styles[i].label, runs[0].name)
		for _, run := range runs[1:] {
			t.add(level(run.Run, i), "", run.name)
			t.add(change(runs[0].Run, run.Run, i), "", "  less the first")
		}
	}
	return t.Table
}

func differencesBlock(c *scenarios.Comparison) report.Block {
	if len(c.Differences) == 0 {
		return report.Paragraph("Their settings are the same.")
	}
	t := report.Table{Title: "The settings that differ", Header: append([]string{""}, c.Names...), Labels: len(c.Names) + 1}
	if n := len(c.Differences); n > differencesShown {
		t.Title += fmt.Sprintf(": %d of %d; --out writes them all", differencesShown, n)
	}
	// A market's many parameters would crowd out the rest.
	shown := slices.Clone(c.Differences)
	slices.SortStableFunc(shown, func(a, b scenarios.Difference) int { return detailed(a.Key) - detailed(b.Key) })
	for _, d := range shown[:min(len(shown), differencesShown)] {
		row := []string{d.Key}
		for _, value := range d.Values {
			if runes, most := []rune(value), max(72/len(d.Values), 14); len(runes) > most {
				value = string(runes[:most-3]) + "..."
			}
			row = append(row, cmp.Or(value, "-"))
		}
		t.Row(row...)
	}
	return t
}

func detailed(key string) int {
	if strings.HasPrefix(key, "market.") || strings.Count(key, ".") > 1 && !strings.HasPrefix(key, "policy.") {
		return 1
	}
	return 0
}
