package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// part is one cause of the effect on marriages or births.
type part struct {
	of          projection.Indicator
	name, label string
	value       func(projection.Parts) float64
}

var parts = []part{
	{projection.Marriages, "wish", "the wish to marry", func(p projection.Parts) float64 { return p.Marriages.Wish }},
	{projection.Marriages, "market", "the market's response", func(p projection.Parts) float64 { return p.Marriages.Market }},
	{projection.Marriages, "stock", "the stock of the unmarried", func(p projection.Parts) float64 { return p.Marriages.Stock }},
	{projection.Births, "lever", "the direct lever", func(p projection.Parts) float64 { return p.Births.Lever }},
	{projection.Births, "marriage", "the share married", func(p projection.Parts) float64 { return p.Births.Marriage }},
	{projection.Births, "parity", "children already born", func(p projection.Parts) float64 { return p.Births.Parity }},
	{projection.Births, "women", "the number of women", func(p projection.Parts) float64 { return p.Births.Women }},
}

// flowYears leaves out the last year, which has only stocks.
func flowYears(run *projection.Run, years []int) []int {
	return slices.DeleteFunc(slices.Clone(years), func(year int) bool { return year == run.End() })
}

func partsTable(r *scenarios.Result, e *scenarios.Explanation, years []int) report.Table {
	t := newYearTable("Where the effect comes from", flowYears(r.Baseline, years), "", "")
	t.Header = append(t.Header, "all years")
	for i, p := range parts {
		label, total := "", 0.0
		if i == 0 || parts[i-1].of != p.of {
			label = styles[p.of].label
		}
		for _, year := range e.Parts {
			total += p.value(year)
		}
		t.add(func(year int) string { return report.Signed(p.value(e.Parts[year-r.Baseline.Start]), 0) }, label, p.label)
		t.extend(report.Signed(total, 0))
	}
	return t.Table
}

func partsSheet(r *scenarios.Result, e *scenarios.Explanation) report.Sheet {
	return report.Sheet{Name: "parts", Columns: []string{"year", "indicator", "part", "count"}, Rows: func(add adder) {
		for i, year := range e.Parts {
			for _, p := range parts {
				add(report.Int(r.Baseline.Start+i), report.Text(p.of.String()), report.Text(p.name), report.Number(p.value(year)))
			}
		}
	}}
}

func effectsTable(title string, end int, effects []scenarios.NamedEffect) report.Table {
	t := report.Table{Title: title, Header: append([]string{""}, effectHeader(end)...), Labels: 1}
	for _, e := range effects {
		t.Row(append([]string{e.Name}, effectWords(e.Effect)...)...)
	}
	return t
}

func effectHeader(end int) []string {
	return []string{"Marriages, all years", "Births, all years", fmt.Sprint("Population in ", end)}
}

func effectWords(e scenarios.Effect) []string {
	return []string{report.Signed(e.Marriages, 0), report.Signed(e.Births, 0), report.Signed(e.Population, 0)}
}

func effectCells(e scenarios.Effect) []report.Cell {
	return []report.Cell{report.Number(e.Marriages), report.Number(e.Births), report.Number(e.Population)}
}

func effectsSheet(name, column string, effects []scenarios.NamedEffect) report.Sheet {
	return report.Sheet{Name: name, Columns: []string{column, "marriages", "births", "population"}, Rows: func(add adder) {
		for _, e := range effects {
			add(append([]report.Cell{report.Text(e.Name)}, effectCells(e.Effect)...)...)
		}
	}}
}

// cohortEvent is one kind of event, followed through each cohort's life.
type cohortEvent struct {
	name, label string
	effects     []projection.CohortEffect
}

func cohortEvents(r *scenarios.Result) []cohortEvent {
	return []cohortEvent{
		{"first_marriage_male", "Men's first marriages", projection.FirstMarriageEffects(r.Baseline, r.Policy, demog.Male)},
		{"first_marriage_female", "Women's first marriages", projection.FirstMarriageEffects(r.Baseline, r.Policy, demog.Female)},
		{"birth", "Births", projection.BirthEffects(r.Baseline, r.Policy)},
	}
}

// cohortBlocks shows up to six of the cohorts that are seen to age 50, or else of all.
func cohortBlocks(events []cohortEvent) []report.Block {
	all := events[0].effects
	last := len(all) - 1
	if i := slices.IndexFunc(all, func(e projection.CohortEffect) bool { return !e.Complete }); i > 20 {
		last = i - 1
	}
	var cohorts []int
	for i := last; i >= 0 && len(cohorts) < 6; i -= 5 * max(last/40, 1) {
		cohorts = slices.Insert(cohorts, 0, all[i].Cohort)
	}
	t := newYearTable("Extra, or only earlier? Events per 1,000 people born in each year", cohorts, "", "")
	for _, event := range events {
		at := func(cohort int) projection.CohortEffect { return event.effects[cohort-all[0].Cohort] }
		t.add(func(cohort int) string { return report.Signed(1000*at(cohort).Extra, 1) }, event.label, "extra")
		t.add(func(cohort int) string { return report.Signed(1000*at(cohort).Earlier, 1) }, "", "only earlier")
	}
	words := "Extra is what is left by age 50. Only earlier is the lead that a cohort had at some age and then lost; it is negative for events put off and made up later."
	if !all[last].Complete {
		words += " The projection ends before the younger cohorts are 50, so part of what shows as extra may yet be lost."
	}
	return []report.Block{t.Table, report.Paragraph(words)}
}

func cohortSheet(events []cohortEvent) report.Sheet {
	return report.Sheet{Name: "cohorts", Columns: []string{"event", "cohort", "extra_per_person", "earlier_per_person", "complete"}, Rows: func(add adder) {
		for _, event := range events {
			for _, e := range event.effects {
				add(report.Text(event.name), report.Int(e.Cohort), report.Number(e.Extra), report.Number(e.Earlier), report.Bool(e.Complete))
			}
		}
	}}
}

// gainsTable covers the years from first to last.
func gainsTable(r *scenarios.Result, title string, first, last int) report.Table {
	groups := []demog.AgeRange{{Max: 19}, {Min: 20, Max: 24}, {Min: 25, Max: 29}, {Min: 30, Max: 34}, {Min: 35, Max: 49}, {Min: 50, Max: demog.OpenAge}}
	t := report.Table{
		Title:  title,
		Header: []string{"", "", "under 20", "20-24", "25-29", "30-34", "35-49", "50+"}, Labels: 2,
	}
	for _, sex := range demog.Sexes() {
		who := sexWords[sex]
		for _, status := range demog.Unmarried() {
			row := []string{who, statusWords(status)}
			for _, group := range groups {
				gain := 0.0
				for i := first - r.Baseline.Start; i <= last-r.Baseline.Start; i++ {
					for age := group.Min; age <= group.Max; age++ {
						gain += r.Policy.Flows[i].Marrying[sex][status][age] - r.Baseline.Flows[i].Marrying[sex][status][age]
					}
				}
				row = append(row, report.Signed(gain, 0))
			}
			t.Row(row...)
			who = ""
		}
	}
	return t
}

func statusWords(s demog.Status) string { return strings.ReplaceAll(s.String(), "_", " ") }

func gainsSheet(r *scenarios.Result) report.Sheet {
	return report.Sheet{Name: "gains", Columns: []string{"year", "sex", "age", "status", "baseline", "policy"}, Rows: func(add adder) {
		for i := range r.Baseline.Flows {
			eachGroup(func(sex demog.Sex, status demog.Status, age int) {
				if without, with := r.Baseline.Flows[i].Marrying[sex][status][age], r.Policy.Flows[i].Marrying[sex][status][age]; without > 0 || with > 0 {
					add(report.Int(r.Baseline.Start+i), report.Text(sex.String()), report.Int(age), report.Text(status.String()), report.Number(without), report.Number(with))
				}
			})
		}
	}}
}

// explain returns the blocks that say where an effect comes from, and their sheets.
func explain(r *scenarios.Result, e *scenarios.Explanation, years []int) ([]report.Block, []report.Sheet) {
	events := cohortEvents(r)
	blocks := []report.Block{partsTable(r, e, years), report.Paragraph(
		"The wish is what the policies would add if the keener spouse always had their way. The market's response is what is lost or gained because the other must agree. The parts add up to the effect.")}
	sheets := []report.Sheet{partsSheet(r, e), cohortSheet(events), gainsSheet(r)}
	if len(e.Policies) > 0 {
		blocks = append(blocks, effectsTable("Each policy's share of the effect", r.Baseline.End(), e.Policies))
		sheets = append(sheets, effectsSheet("policies", "policy", e.Policies))
	}
	start, last := r.Baseline.Start, r.Baseline.End()-1
	first := firstPolicyYear(start, last, r.Study.Policies)
	blocks = append(blocks, cohortBlocks(events)...)
	// A policy on births, say, changes no marriage at first.
	if r.Baseline.Flows[first-start].Marrying != r.Policy.Flows[first-start].Marrying {
		blocks = append(blocks, gainsTable(r, fmt.Sprint("Who gains and who is crowded out: the change in people marrying in ", first), first, first))
	}
	return append(blocks, gainsTable(r, "The change in people marrying over all years, as the numbers in each group change too", start, last)), sheets
}
