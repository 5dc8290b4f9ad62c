package view

import (
	"fmt"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
)

var strataTables = []runTable{
	{name: "strata", columns: []string{"stratum", "sex", "age", "status", "count"}, large: true, rows: strataRows},
	{name: "pairings", columns: []string{"groom_stratum", "bride_stratum", "count"}, flows: true, rows: pairingRows},
	{name: "strata_accounts", columns: before(accountColumns, "stratum"), flows: true, rows: strataAccountRows},
	{name: "strata_births", columns: []string{"stratum", "count"}, flows: true, rows: strataBirthRows},
}

func strataRows(run *projection.Run, i int, add adder) {
	for _, own := range run.Strata {
		peopleRows(&own.People[i], func(cells ...sheet.Cell) { add(before(cells, sheet.Text(own.Name))...) })
	}
}

func pairingRows(run *projection.Run, i int, add adder) {
	for _, grooms := range run.Strata {
		for h, brides := range run.Strata {
			add(sheet.Text(grooms.Name), sheet.Text(brides.Name), sheet.Number(grooms.Flows[i].Wives[h]))
		}
	}
}

func strataAccountRows(run *projection.Run, i int, add adder) {
	for _, own := range run.Strata {
		named := func(cells ...sheet.Cell) { add(before(cells, sheet.Text(own.Name))...) }
		accountsRows(&own.Flows[i].Accounts, &own.People[i], &own.People[i+1], named)
	}
}

func strataBirthRows(run *projection.Run, i int, add adder) {
	for _, own := range run.Strata {
		add(sheet.Text(own.Name), sheet.Number(own.Flows[i].Births.Sum()))
	}
}

// strataSection shows who marries whom, and who never marries. It is empty without strata.
func (a *Analysis) strataSection() section {
	if len(a.Baseline.Strata) == 0 {
		return section{}
	}
	run, with := a.shown()
	s := section{
		blocks: []report.Block{pairingsTable(run, with, flowYears(run, a.Years)), neverMarriedTable(run, with, a.Years)},
		charts: lazily(func() []chart.Chart {
			return []chart.Chart{
				pairingsChart(run, with), neverMarriedChart(run, with, demog.Male), neverMarriedChart(run, with, demog.Female),
			}
		}),
	}
	for _, t := range strataTables {
		s.sheets = append(s.sheets, t.sheetOf("run", runsOf(a.Result)))
	}
	return s
}

// shortName keeps a stratum's name from swamping a table or a legend.
func shortName(own projection.StratumRun) string {
	const longest = 30
	return sheet.Shorten(own.Name, longest)
}

func pairingsTable(run *projection.Run, with string, years []int) report.Table {
	t := newYearTable("Who marries whom, as shares of the year's marriages"+with, years, "Groom", "Bride")
	for _, grooms := range run.Strata {
		name := shortName(grooms)
		for h, brides := range run.Strata {
			t.add(func(year int) string {
				i := year - run.Start
				return percentOrBlank(grooms.Flows[i].Wives[h] / run.Flows[i].Marriages.Sum())
			}, name, shortName(brides))
			name = ""
		}
	}
	return t.Table
}

// neverMarriedAges are late enough for most to have married, and early enough to show the projection's own marriages.
var neverMarriedAges = demog.AgeRange{Min: 40, Max: 44}

// neverMarriedShare is NaN where there is nobody.
func neverMarriedShare(people *demog.ByGroup, sex demog.Sex) float64 {
	all := people.AllStatuses(sex)
	return sumOver(&people[sex][demog.NeverMarried], neverMarriedAges) / sumOver(&all, neverMarriedAges)
}

func neverMarriedTable(run *projection.Run, with string, years []int) report.Table {
	t := newYearTable(fmt.Sprint("Never married at ", neverMarriedAges, with), years, "", "")
	for _, sex := range demog.Sexes() {
		who := sexWords[sex]
		for _, own := range run.Strata {
			t.add(func(year int) string {
				return percentOrBlank(neverMarriedShare(&own.People[year-run.Start], sex))
			}, who, shortName(own))
			who = ""
		}
	}
	return t.Table
}

// stratumSeries gives each of ten strata a colour and a mark of its own.
func stratumSeries(run *projection.Run, g int) chart.Series {
	return chart.Series{Label: shortName(run.Strata[g]), Colour: chart.Colour(g), Mark: chart.Mark(g / charted % 2)}
}

func neverMarriedChart(run *projection.Run, with string, sex demog.Sex) chart.Chart {
	lines := chart.Lines{Zero: true}
	for g, own := range run.Strata {
		s := stratumSeries(run, g)
		for i := range own.People {
			if share := maybe(neverMarriedShare(&own.People[i], sex), true); share != nil {
				s.Add(float64(run.Start+i), *share)
			}
		}
		lines.Series = append(lines.Series, s)
	}
	return chart.Chart{
		Name:    "never-married-" + sex.String(),
		Title:   fmt.Sprintf("%s never married at %v, by stratum%s", sexWords[sex], neverMarriedAges, with),
		Caption: "Unless the table of strata has statuses, all start alike, and differ only as they marry.",
		X:       yearAxis,
		Y:       chart.Axis{Label: "Share of the stratum", Share: true},
		Body:    lines,
	}
}

func pairingsChart(run *projection.Run, with string) chart.Chart {
	lines := chart.Lines{Zero: true}
	for g, own := range run.Strata {
		for _, sex := range demog.Sexes() {
			s := chart.Series{Reading: shortName(own) + ", brides", Colour: chart.Colour(g), Mark: chart.Mark(sex)}
			if sex == demog.Male { // the legend names each colour once
				s.Label = shortName(own)
			}
			for i := range own.Flows {
				if share := maybe(own.Flows[i].Wives[g]/own.Flows[i].Accounts[sex][demog.Married].Marriages, true); share != nil {
					s.Add(float64(run.Start+i), *share)
				}
			}
			lines.Series = append(lines.Series, s)
		}
	}
	return chart.Chart{
		Name:    "pairings",
		Title:   "Who marries within their own stratum" + with,
		Caption: "Solid lines are grooms, and dashed ones brides. The sex that is the more numerous marries out more.",
		X:       yearAxis,
		Y:       chart.Axis{Label: "Share of those who marry", Share: true},
		Body:    lines,
	}
}

// strataGainsSection shows which strata marry more, and which are crowded out. It is empty without strata.
func (a *Analysis) strataGainsSection() section {
	if len(a.Baseline.Strata) == 0 {
		return section{}
	}
	t := newYearTable("Which strata gain, and which are crowded out", flowYears(a.Baseline, a.Years), "", "")
	t.Header = append(t.Header, "all years")
	events := []struct {
		name, label string
		count       func(*projection.StratumFlows) float64
	}{
		{"grooms", "men marrying", func(f *projection.StratumFlows) float64 { return marryingOf(f, demog.Male) }},
		{"brides", "women marrying", func(f *projection.StratumFlows) float64 { return marryingOf(f, demog.Female) }},
		{"births", "births", func(f *projection.StratumFlows) float64 { return f.Births.Sum() }},
	}
	for g, without := range a.Baseline.Strata {
		name := shortName(without)
		for _, event := range events {
			gain := func(i int) float64 { return event.count(&a.Policy.Strata[g].Flows[i]) - event.count(&without.Flows[i]) }
			total := 0.0
			for i := range without.Flows {
				total += gain(i)
			}
			t.add(func(year int) string { return signedCount(gain(year - a.Baseline.Start)) }, name, event.label)
			t.extend(signedCount(total))
			name = ""
		}
	}
	rows := func(add adder) {
		for i := range a.Baseline.Flows {
			for g, without := range a.Baseline.Strata {
				for _, event := range events {
					add(sheet.Int(a.Baseline.Start+i), sheet.Text(without.Name), sheet.Text(event.name),
						sheet.Number(event.count(&without.Flows[i])), sheet.Number(event.count(&a.Policy.Strata[g].Flows[i])))
				}
			}
		}
	}
	columns := []string{"year", "stratum", "event", "baseline", "policy"}
	return section{blocks: []report.Block{t.Table}, sheets: []sheet.Sheet{{Name: "strata_gains", Columns: columns, Rows: rows}}}
}

func marryingOf(f *projection.StratumFlows, sex demog.Sex) float64 {
	return f.Accounts[sex][demog.Married].Marriages
}

// comparedStrataSection shows who never marries in each scenario that has strata.
func comparedStrataSection(runs []namedRun, years []int) (s section) {
	runs = slices.DeleteFunc(slices.Clone(runs), func(run namedRun) bool { return len(run.Strata) == 0 })
	for _, run := range runs {
		s.blocks = append(s.blocks, neverMarriedTable(run.Run, ", in "+run.name, years))
	}
	for _, t := range strataTables {
		if len(runs) > 0 {
			s.sheets = append(s.sheets, t.sheetOf("scenario", runs))
		}
	}
	return s
}
