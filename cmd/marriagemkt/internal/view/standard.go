package view

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
)

// standardTables are those that a statistical office publishes beside the counts.
var standardTables = []runTable{
	{name: "status_groups", columns: []string{"sex", "ages", "status", "count"}, rows: statusGroupRows},
	{name: "rates", columns: []string{"sex", "age", "event", "rate"}, flows: true, large: true, rows: rateRows},
	{
		name: "births_by_status", columns: []string{"age", "status", "count"},
		flows: true, large: true, rows: birthsByStatusRows,
	},
	{name: "life_tables", columns: []string{"sex", "status", "years"}, flows: true, rows: lifeTableRows},
}

// standardSection has the standard tables, and in the report the indicators that the screen leaves out.
func (a *Analysis) standardSection() section {
	run, with := a.shown()
	indicators := newYearTable("Marriage and divorce"+with, a.Years, "")
	for _, i := range nuptialityIndicators {
		indicators.add(level(run, i), styles[i].label)
	}
	blocks := []report.Block{indicators.Table, lifeTable(run, with, flowYears(run, a.Years))}
	s := section{blocks: []report.Block{report.Details{Blocks: blocks, Shown: a.Details}}}
	for _, t := range standardTables {
		s.sheets = append(s.sheets, t.sheetOf("run", runsOf(a.Result)))
	}
	if adjustment := a.Study.Assumptions.Adjustment; len(adjustment) > 0 {
		s.sheets = append(s.sheets, alignmentSheet(a.Baseline.Start, adjustment))
	}
	return s
}

func statusGroupRows(run *projection.Run, i int, add adder) {
	for _, sex := range demog.Sexes() {
		eachAgeGroup(func(label string, ages demog.AgeRange) {
			for _, status := range demog.Statuses() {
				count := sumOver(&run.Stocks[i].People[sex][status], ages)
				add(sheet.Text(sex.String()), sheet.Text(label), sheet.Text(status.String()), sheet.Number(count))
			}
		})
	}
}

func rateRows(run *projection.Run, i int, add adder) {
	for _, sex := range demog.Sexes() {
		rates, _ := run.Rates(sex, run.Start+i)
		for age := range demog.OpenAge + 1 {
			event := func(name string, rate float64) {
				add(sheet.Text(sex.String()), sheet.Int(age), sheet.Text(name), sheet.Number(rate))
			}
			event("first_marriage", rates.FirstMarriage[age])
			event("remarriage", rates.Remarriage[age])
			event("divorce", rates.Divorce[age])
		}
	}
}

func birthsByStatusRows(run *projection.Run, i int, add adder) {
	f := &run.Flows[i]
	for _, age := range mothersAges(f) {
		for _, status := range demog.Statuses() {
			add(sheet.Int(age), sheet.Text(status.String()), sheet.Number(f.BirthsByStatus[status][age]))
		}
	}
}

func lifeTableRows(run *projection.Run, i int, add adder) {
	for _, sex := range demog.Sexes() {
		years, ok := run.YearsByStatus(sex, run.Start+i)
		for _, status := range demog.Statuses() {
			add(sheet.Text(sex.String()), sheet.Text(status.String()), sheet.Maybe(years[status], ok))
		}
	}
}

func lifeTable(run *projection.Run, with string, years []int) report.Table {
	const most = 3 // each takes a while, and a slider waits for them
	if len(years) > most {
		years = []int{years[0], years[len(years)/2], years[len(years)-1]}
	}
	t := newYearTable("The years that a person aged 15 can expect in each status, at the year's rates"+with, years, "", "")
	for _, sex := range demog.Sexes() {
		expected := map[int][4]float64{}
		for _, year := range years {
			if own, ok := run.YearsByStatus(sex, year); ok {
				expected[year] = own
			}
		}
		who := sexWords[sex]
		for _, status := range demog.Statuses() {
			t.add(func(year int) string {
				if own, ok := expected[year]; ok {
					return fmt.Sprintf("%.1f", own[status])
				}
				return ""
			}, who, statusWords(status))
			who = ""
		}
	}
	return t.Table
}

func alignmentSheet(start int, adjustment [][2]demog.ByAge) sheet.Sheet {
	columns := []string{"year", "sex", "age", "count"}
	return sheet.Sheet{Name: "alignment", Columns: columns, Rows: func(add adder) {
		for i := range adjustment {
			for _, sex := range demog.Sexes() {
				for age, n := range &adjustment[i][sex] {
					add(sheet.Int(start+i), sheet.Text(sex.String()), sheet.Int(age), sheet.Number(n))
				}
			}
		}
	}}
}
