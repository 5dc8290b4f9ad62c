package view

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// groupIntervalsSection holds the intervals by sex, age and status, if the draws kept them.
func (a *Analysis) groupIntervalsSection() section {
	if a.Intervals == nil || len(a.Intervals.Groups) == 0 {
		return section{}
	}
	groups := a.Intervals.Groups
	rowsOf := func(add adder, run string, series func(*scenarios.GroupIntervals) []scenarios.Interval) {
		for year := range series(&groups[0]) {
			for i := range groups {
				g := &groups[i]
				add(before(intervalCells(series(g)[year]), sheet.Text(run), sheet.Int(a.Baseline.Start+year),
					sheet.Text(g.Sex.String()), sheet.Text(groupAges(g.Ages)), sheet.Text(g.Status.String()))...)
			}
		}
	}
	columns := before(intervalColumns, "run", "year", "sex", "ages", "status")
	return section{sheets: []sheet.Sheet{{Name: "group_intervals", Columns: columns, Rows: func(add adder) {
		rowsOf(add, "baseline", func(g *scenarios.GroupIntervals) []scenarios.Interval { return g.Baseline })
		rowsOf(add, "policy", func(g *scenarios.GroupIntervals) []scenarios.Interval { return g.Policy })
		rowsOf(add, "effect", func(g *scenarios.GroupIntervals) []scenarios.Interval { return g.Effect })
	}}}}
}

// groupAges writes ages so that no spreadsheet takes them for a date.
func groupAges(ages demog.AgeRange) string {
	if ages.Min == demog.OpenAge {
		return fmt.Sprint(ages.Min, "+")
	}
	return fmt.Sprint(ages.Min, " to ", ages.Max)
}
