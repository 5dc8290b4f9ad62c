package view

import (
	"fmt"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// causesSection shows where the policies' effect comes from. Without an
// explanation it has only its charts, which are quick enough for a slider.
func (a *Analysis) causesSection() section {
	if a.Policy == nil {
		return section{}
	}
	s := section{charts: a.effectCharts}
	if a.Explanation == nil {
		return s
	}
	parts := a.partsSection()
	shares := a.sharesSection()
	cohorts := a.cohortsSection()
	gains := a.gainsSection()
	functions := a.functionsSection()
	couples := a.newCouplesSection()
	strata := a.strataGainsSection()
	details := slices.Concat(parts.blocks, couples.blocks, shares.blocks, cohorts.blocks, strata.blocks, gains.blocks)
	s.blocks = []report.Block{
		report.Details{Blocks: details, Shown: a.Explain},
		// Intervals hold the matching function fixed, so the others are shown beside them.
		report.Details{Blocks: functions.blocks, Shown: a.Explain || a.Intervals != nil},
	}
	s.sheets = slices.Concat(parts.sheets, cohorts.sheets, gains.sheets, shares.sheets, functions.sheets,
		couples.sheets, strata.sheets)
	return s
}

// sharesSection divides the effect among the policies. It is empty if that was not done.
func (a *Analysis) sharesSection() section {
	shares := a.Explanation.Policies
	if len(shares) == 0 {
		return section{}
	}
	return section{
		blocks: []report.Block{effectsTable("Each policy's share of the effect", a.Baseline.End(), shares)},
		sheets: []sheet.Sheet{effectsSheet("policies", "policy", shares)},
	}
}

// functionsSection shows how far the effect rests on the matching function.
func (a *Analysis) functionsSection() section {
	effects := a.Explanation.Functions
	return section{
		blocks: []report.Block{effectsTable("The effect under each matching function", a.Baseline.End(), effects)},
		sheets: []sheet.Sheet{effectsSheet("functions", "model", effects)},
	}
}

func effectsTable(title string, end int, effects []scenarios.NamedEffect) report.Table {
	t := report.Table{Title: title, Header: before(effectHeader(end), ""), Labels: 1}
	for _, e := range effects {
		t.Row(e.Name, signedCount(e.Marriages), signedCount(e.Births), signedCount(e.Population))
	}
	return t
}

// effectColumns, effectHeader and effectCells are in the same order.
var effectColumns = []string{"marriages", "births", "population"}

func effectHeader(end int) []string {
	return []string{"Marriages, all years", "Births, all years", fmt.Sprint("Population in ", end)}
}

func effectCells(e scenarios.Effect) []sheet.Cell {
	return []sheet.Cell{sheet.Number(e.Marriages), sheet.Number(e.Births), sheet.Number(e.Population)}
}

func effectsSheet(name, column string, effects []scenarios.NamedEffect) sheet.Sheet {
	return sheet.Sheet{Name: name, Columns: before(effectColumns, column), Rows: func(add adder) {
		for _, e := range effects {
			add(before(effectCells(e.Effect), sheet.Text(e.Name))...)
		}
	}}
}

// cohortEvent is one kind of event, followed through each cohort's life.
type cohortEvent struct {
	name, label string
	effects     []projection.CohortEffect
}

// cohortsSection tells the events that the policies add from those that only come earlier.
func (a *Analysis) cohortsSection() section {
	men := projection.FirstMarriageEffects(a.Baseline, a.Policy, demog.Male)
	women := projection.FirstMarriageEffects(a.Baseline, a.Policy, demog.Female)
	events := []cohortEvent{
		{"first_marriage_male", "Men's first marriages", men},
		{"first_marriage_female", "Women's first marriages", women},
		{"birth", "Births", projection.BirthEffects(a.Baseline, a.Policy)},
	}
	return section{blocks: cohortBlocks(events, a.timingCaveat()), sheets: []sheet.Sheet{cohortSheet(events)}}
}

// timingCaveat says that the split between extra and earlier was put in, and not found.
func (a *Analysis) timingCaveat() string {
	timed := func(p projection.Policy) bool {
		shifts := p.Lever == projection.MarriageTimingLever || p.Lever == projection.BirthTimingLever
		return shifts || p.Borrowed > 0 || p.CatchUp > 0
	}
	if slices.ContainsFunc(a.Study.Policies, timed) {
		return "This split is no finding: it follows from the borrowed, catch_up or shift that the policies assume."
	}
	return "This split is no finding: no policy has borrowed or catch_up, so it is assumed that nobody merely acts " +
		"sooner, and a lead is lost only as fewer are left to marry or to bear that child."
}

// chooseCohorts picks a few of the cohorts that are seen to age 50, or else of
// all, and says whether the youngest of them is so seen.
func chooseCohorts(all []projection.CohortEffect) (cohorts []int, complete bool) {
	const (
		most = 6 // the columns that fit a screen
		// fewComplete is the number of complete cohorts that is too few to fill a table.
		fewComplete = 20
		// The columns are a step apart for each span of cohorts, so that they cover most of them.
		step, span = 5, 40
	)
	last := len(all) - 1
	firstOpen := slices.IndexFunc(all, func(e projection.CohortEffect) bool { return !e.Complete })
	if firstOpen > fewComplete {
		last = firstOpen - 1
	}
	gap := step * max(last/span, 1)
	for i := last; i >= 0 && len(cohorts) < most; i -= gap {
		cohorts = append(cohorts, all[i].Cohort)
	}
	slices.Reverse(cohorts)
	return cohorts, all[last].Complete
}

func cohortBlocks(events []cohortEvent, caveat string) []report.Block {
	oldest := events[0].effects[0].Cohort
	cohorts, complete := chooseCohorts(events[0].effects)
	t := newYearTable("Extra, or only earlier? Events per 1,000 people born in each year, on the timing assumed", cohorts, "", "")
	perThousand := func(v float64) string { return sheet.Signed(1000*v, 1) }
	for _, event := range events {
		at := func(cohort int) projection.CohortEffect { return event.effects[cohort-oldest] }
		t.add(func(cohort int) string { return perThousand(at(cohort).Extra) }, event.label, "extra")
		t.add(func(cohort int) string { return perThousand(at(cohort).Earlier) }, "", "only earlier")
	}
	words := "Extra is what is left by age 50. Only earlier is the lead that a cohort had at some age and then lost; " +
		"it is negative for events put off and made up later."
	if !complete {
		words += " The projection ends before the younger cohorts are 50, so part of what shows as extra may yet be lost."
	}
	return []report.Block{t.Table, report.Paragraph(words + " " + caveat)}
}

func cohortSheet(events []cohortEvent) sheet.Sheet {
	columns := []string{"event", "cohort", "extra_per_person", "earlier_per_person", "complete"}
	return sheet.Sheet{Name: "cohorts", Columns: columns, Rows: func(add adder) {
		for _, event := range events {
			for _, e := range event.effects {
				add(sheet.Text(event.name), sheet.Int(e.Cohort),
					sheet.Number(e.Extra), sheet.Number(e.Earlier), sheet.Bool(e.Complete))
			}
		}
	}}
}

// gainsSection shows who marries more, and who is crowded out.
func (a *Analysis) gainsSection() section {
	s := section{sheets: []sheet.Sheet{gainsSheet(a.Result)}}
	start := a.Baseline.Start
	first := a.policyYear()
	// A policy on births, say, changes no marriage at first.
	if a.Baseline.Flows[first-start].Marrying != a.Policy.Flows[first-start].Marrying {
		title := fmt.Sprint("Who gains and who is crowded out: the change in people marrying in ", first)
		s.blocks = append(s.blocks, gainsTable(a.Result, title, first, first))
	}
	const title = "The change in people marrying over all years, as the numbers in each group change too"
	s.blocks = append(s.blocks, gainsTable(a.Result, title, start, a.Baseline.End()-1))
	return s
}

// gainGroups are the columns of a table of gains.
var gainGroups = []struct {
	label string
	ages  demog.AgeRange
}{
	{"under 20", demog.AgeRange{Max: 19}},
	{"20-24", demog.AgeRange{Min: 20, Max: 24}},
	{"25-29", demog.AgeRange{Min: 25, Max: 29}},
	{"30-34", demog.AgeRange{Min: 30, Max: 34}},
	{"35-49", demog.AgeRange{Min: 35, Max: 49}},
	{"50+", demog.AgeRange{Min: 50, Max: demog.OpenAge}},
}

// gainsTable covers the years from first to last.
func gainsTable(r *scenarios.Result, title string, first, last int) report.Table {
	gain := func(sex demog.Sex, status demog.Status, ages demog.AgeRange) (total float64) {
		for i := first - r.Baseline.Start; i <= last-r.Baseline.Start; i++ {
			with := &r.Policy.Flows[i].Marrying[sex][status]
			without := &r.Baseline.Flows[i].Marrying[sex][status]
			for age := ages.Min; age <= ages.Max; age++ {
				total += with[age] - without[age]
			}
		}
		return total
	}
	t := report.Table{Title: title, Header: []string{"", ""}, Labels: 2}
	for _, group := range gainGroups {
		t.Header = append(t.Header, group.label)
	}
	for _, sex := range demog.Sexes() {
		who := sexWords[sex]
		for _, status := range demog.Unmarried() {
			row := []string{who, statusWords(status)}
			for _, group := range gainGroups {
				row = append(row, signedCount(gain(sex, status, group.ages)))
			}
			t.Row(row...)
			who = ""
		}
	}
	return t
}

func gainsSheet(r *scenarios.Result) sheet.Sheet {
	columns := []string{"year", "sex", "age", "status", "baseline", "policy"}
	return sheet.Sheet{Name: "gains", Columns: columns, Large: true, Rows: func(add adder) {
		for i := range r.Baseline.Flows {
			eachGroup(func(sex demog.Sex, status demog.Status, age int) {
				without := r.Baseline.Flows[i].Marrying[sex][status][age]
				with := r.Policy.Flows[i].Marrying[sex][status][age]
				if without > 0 || with > 0 {
					add(sheet.Int(r.Baseline.Start+i), sheet.Text(sex.String()), sheet.Int(age),
						sheet.Text(status.String()), sheet.Number(without), sheet.Number(with))
				}
			})
		}
	}}
}
