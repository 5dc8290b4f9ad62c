package view

import (
	"cmp"
	"fmt"
	"math"

	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

const (
	costSheetName          = "cost"
	firstGenerationMeasure = "per_added_birth_first_generation"
)

// costSection shows what the policies pay. It is empty if they pay nothing.
func (a *Analysis) costSection() section {
	cost, paid := a.cost()
	if !paid {
		return section{}
	}
	return section{
		blocks: []report.Block{a.costTable(cost), report.Paragraph(cost.generationWords())},
		sheets: []sheet.Sheet{costSheet(cost)},
	}
}

// costs are the figures about what policies pay.
type costs struct {
	undiscounted, discounted costLine
	// anyway is the share paid for events that the baseline has too.
	anyway                costLine
	perMarriage, perBirth costLine
	// firstGeneration is the headline cost per added birth, and generation says whose births those are.
	firstGeneration costLine
	generation      projection.GenerationCost
}

// costLine is one of those figures.
type costLine struct {
	// name is for programs, and label for people.
	name, label string
	// value is NaN where no event is added.
	value float64
	// interval is nil without draws.
	interval *scenarios.Interval
	// share says that it is no sum of money.
	share bool
}

func (a *Analysis) cost() (c costs, paid bool) {
	if a.Policy == nil {
		return c, false
	}
	cost, paid := projection.CostOf(a.Baseline, a.Policy)
	if !paid {
		return c, false
	}
	per := func(added float64) float64 { return orNaN(maybe(cost.PerAdded(added))) }
	c = costs{
		undiscounted: costLine{name: "undiscounted", label: "Paid over all years", value: cost.Undiscounted},
		discounted: costLine{
			name: "discounted", label: fmt.Sprint("The same, discounted to ", cost.Year), value: cost.Discounted,
		},
		anyway: costLine{
			name: "share_anyway", label: "Paid for what would have happened anyway",
			value: cost.Anyway / cost.Discounted, share: true,
		},
		perMarriage: costLine{name: "per_added_marriage", label: "Cost per added marriage", value: per(cost.AddedMarriages)},
		perBirth:    costLine{name: "per_added_birth", label: "  and with later generations", value: per(cost.AddedBirths)},
		firstGeneration: costLine{
			name: firstGenerationMeasure, label: "Cost per added birth, first generation",
			value: orNaN(maybe(cost.FirstGeneration.PerAddedBirth())),
		},
		generation: cost.FirstGeneration,
	}
	if in := a.Intervals; in != nil {
		c.discounted.interval = &in.Cost
		c.perMarriage.interval = &in.CostPerMarriage
		c.perBirth.interval = &in.CostPerBirth
		c.firstGeneration.interval = &in.FirstGenerationCostPerBirth
	}
	return c, true
}

// generationWords says who the first generation are, and whether their births are all seen.
func (c costs) generationWords() string {
	const lifeOfBirths = 50 // years
	year := c.generation.Year
	words := fmt.Sprintf("The first generation is the women alive in %d. Their daughters' births would make a policy "+
		"look cheaper the longer the projection runs.", year)
	if !c.generation.Complete {
		words += fmt.Sprintf(" It is not complete: to see them all to age %d, set projection.end to %d.",
			lifeOfBirths, year+lifeOfBirths)
	}
	return words
}

// headline is the cost in one sentence.
func (c costs) headline() string {
	if math.IsNaN(c.firstGeneration.value) {
		return "The payments come to " + about(c.discounted.value) + ", discounted, and add no birth to the first generation."
	}
	words := "Each birth added to the first generation costs " + about(c.firstGeneration.value)
	if interval := c.firstGeneration.interval; interval != nil {
		words += within(*interval, costOrNone)
	}
	return words + "."
}

func costOrNone(v float64) string { return cmp.Or(about(v), "no birth added") }

// sentence is the cost's part of the finding.
func (c costs) sentence() string {
	words := fmt.Sprintf("The payments come to %s, discounted, of which %s is for what would have happened anyway.",
		about(c.discounted.value), sheet.Percent(c.anyway.value, 0))
	if math.IsNaN(c.firstGeneration.value) {
		return words + " The first generation has no more births."
	}
	words += " With births discounted in the same way, each one added to the first generation costs " +
		about(c.firstGeneration.value)
	if interval := c.firstGeneration.interval; interval != nil {
		words += within(*interval, costOrNone)
	}
	if !c.generation.Complete {
		words += ", though some of those women are not yet 50 at the end"
	}
	if !math.IsNaN(c.perBirth.value) {
		words += ". With later generations it is " + about(c.perBirth.value)
	}
	return words + "."
}

func (l costLine) format(v float64) string {
	switch {
	case l.share:
		return sheet.Percent(v, 1)
	case math.IsNaN(v) || math.IsInf(v, 0):
		return "none added"
	default:
		return sheet.Fixed(v, 0)
	}
}

func (a *Analysis) costTable(c costs) report.Table {
	t := report.Table{
		Title:  "What it costs, in the payment's currency; added events are discounted too",
		Header: []string{"", "as set"},
		Labels: 1,
	}
	if a.Intervals != nil {
		t.Header = append(t.Header, "5%", "95%")
	}
	for _, l := range []costLine{c.undiscounted, c.discounted, c.anyway, c.perMarriage, c.firstGeneration, c.perBirth} {
		if l.name == c.perMarriage.name && a.aimsAtBirths() { // those are only the added children's, decades on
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

func costSheet(c costs) sheet.Sheet {
	rows := func(add adder) {
		for _, l := range []costLine{c.undiscounted, c.discounted, c.anyway, c.perMarriage, c.perBirth, c.firstGeneration} {
			interval := make([]sheet.Cell, len(intervalColumns))
			if l.interval != nil {
				interval = intervalCells(*l.interval)
			}
			add(before(interval, sheet.Text(l.name), sheet.Number(l.value))...)
		}
	}
	return sheet.Sheet{Name: costSheetName, Columns: before(intervalColumns, "measure", "value"), Rows: rows}
}
