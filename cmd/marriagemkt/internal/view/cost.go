package view

import (
	"fmt"
	"math"

	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// costLine is one figure about what policies pay. Its value is NaN where no
// event is added, and its interval nil without draws.
type costLine struct {
	name, label string
	value       float64
	interval    *scenarios.Interval
	share       bool
}

func costLines(c projection.Cost, in *scenarios.Intervals) []costLine {
	lines := []costLine{
		{name: "undiscounted", label: "Paid over all years", value: c.Undiscounted},
		{name: "discounted", label: fmt.Sprint("The same, discounted to ", c.Year), value: c.Discounted},
		{name: "share_anyway", label: "Paid for what would have happened anyway", value: c.Anyway / c.Discounted, share: true},
		{name: "per_added_marriage", label: "Cost per added marriage", value: orNaN(maybe(c.PerAdded(c.AddedMarriages)))},
		{name: "per_added_birth", label: "Cost per added birth", value: orNaN(maybe(c.PerAdded(c.AddedBirths)))},
	}
	if in != nil {
		lines[1].interval, lines[3].interval, lines[4].interval = &in.Cost, &in.CostPerMarriage, &in.CostPerBirth
	}
	return lines
}

func (l costLine) format(v float64) string {
	switch {
	case l.share:
		return report.Percent(v, 1)
	case math.IsNaN(v) || math.IsInf(v, 0):
		return "none added"
	default:
		return report.Fixed(v, 0)
	}
}

func (a *Analysis) costTable(lines []costLine) report.Table {
	t := report.Table{Title: "What it costs, in the payment's currency; added events are discounted too", Header: []string{"", "as set"}, Labels: 1}
	if lines[1].interval != nil {
		t.Header = append(t.Header, "5%", "95%")
	}
	for _, l := range lines {
		if l.name == "per_added_marriage" && a.aimsAtBirths() { // those are only the added children's, decades on
			continue
		}
		row := []string{l.label, l.format(l.value)}
		if l.interval != nil {
			row = append(row, l.format(l.interval.Low), l.format(l.interval.High))
		}
		t.Row(row...)
	}
	return t
}

func costSheet(lines []costLine) report.Sheet {
	return report.Sheet{Name: "cost", Columns: []string{"measure", "value", "p05", "p50", "p95"}, Rows: func(add adder) {
		for _, l := range lines {
			cells := make([]report.Cell, 3)
			if l.interval != nil {
				cells = intervalCells(*l.interval)
			}
			add(append([]report.Cell{report.Text(l.name), report.Number(l.value)}, cells...)...)
		}
	}}
}
