package view

import (
	"fmt"
	"image/color"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
)

// The living arrangements.
const (
	married = iota
	cohabiting
	alone
	arrangements
)

var (
	arrangementNames   = [arrangements]string{"married", "cohabiting", "alone"}
	arrangementColours = [arrangements]color.NRGBA{chart.Blue, chart.Orange, chart.Sky}
)

// arrangementsOf divides one sex in a run's stock i.
func arrangementsOf(run *projection.Run, i int, sex demog.Sex) (people [arrangements]demog.ByAge) {
	people[married] = run.Stocks[i].People[sex][demog.Married]
	people[cohabiting] = run.Cohabiting[i][sex]
	for age, all := range run.Stocks[i].People.AllStatuses(sex) {
		people[alone][age] = max(all-people[married][age]-people[cohabiting][age], 0)
	}
	return people
}

var unionTables = []runTable{
	{name: "unions", columns: []string{"sex", "age", "arrangement", "count"}, large: true, rows: unionRows},
	{
		name:    "union_accounts",
		columns: []string{"start", "formed", "married", "separated", "bereaved", "net_migration", "end"},
		flows:   true,
		rows:    unionAccountRows,
	},
}

func unionRows(run *projection.Run, i int, add adder) {
	for _, sex := range demog.Sexes() {
		people := arrangementsOf(run, i, sex)
		for age := range demog.OpenAge + 1 {
			for k, name := range arrangementNames {
				add(sheet.Text(sex.String()), sheet.Int(age), sheet.Text(name), sheet.Number(people[k][age]))
			}
		}
	}
}

func unionAccountRows(run *projection.Run, i int, add adder) {
	u := run.Flows[i].Unions
	add(numberCells([]float64{
		run.Cohabiting[i][demog.Female].Sum(), u.Formed, -u.Married, -u.Separated, -u.Bereaved, u.NetMigration,
		run.Cohabiting[i+1][demog.Female].Sum(),
	})...)
}

// unionsSection shows who lives with a partner. It is empty without cohabitation.
func (a *Analysis) unionsSection() section {
	if len(a.Baseline.Cohabiting) == 0 {
		return section{}
	}
	s := section{
		blocks: []report.Block{a.aloneTable()},
		charts: lazily(func() []chart.Chart { return []chart.Chart{a.aloneChart()} }),
	}
	for _, t := range unionTables {
		s.sheets = append(s.sheets, t.sheetOf("run", runsOf(a.Result)))
	}
	return s
}

// partnerAges are the groups in which people with no partner are shown.
var partnerAges = []demog.AgeRange{{Min: 20, Max: 29}, {Min: 30, Max: 44}, {Min: 45, Max: 64}}

func sumOver(values *demog.ByAge, ages demog.AgeRange) (total float64) {
	for _, v := range values[ages.Min : ages.Max+1] {
		total += v
	}
	return total
}

// shareAlone is NaN where there is nobody.
func shareAlone(run *projection.Run, i int, sex demog.Sex, ages demog.AgeRange) float64 {
	all := run.Stocks[i].People.AllStatuses(sex)
	people := arrangementsOf(run, i, sex)
	return sumOver(&people[alone], ages) / sumOver(&all, ages)
}

func (a *Analysis) aloneTable() report.Table {
	run, with := a.shown()
	t := newYearTable("Partners"+with, a.Years, "", "")
	for _, sex := range demog.Sexes() {
		who := sexWords[sex] + " with no partner"
		for _, ages := range partnerAges {
			t.add(func(year int) string { return percentOrBlank(shareAlone(run, year-run.Start, sex, ages)) }, who, ages.String())
			who = ""
		}
	}
	t.add(func(year int) string {
		if year == run.End() {
			return ""
		}
		f := &run.Flows[year-run.Start]
		return percentOrBlank(f.Unions.Married / f.Marriages.Sum())
	}, "Marriages of cohabitants", "")
	return t.Table
}

func percentOrBlank(share float64) string {
	if maybe(share, true) == nil {
		return ""
	}
	return sheet.Percent(share, 1)
}

func (a *Analysis) aloneChart() chart.Chart {
	run, with := a.shown()
	lines := chart.Lines{Zero: true}
	for k, ages := range partnerAges {
		for _, sex := range demog.Sexes() {
			s := chart.Series{Label: fmt.Sprint(sexWords[sex], " ", ages), Colour: chart.Colour(k), Mark: chart.Mark(sex)}
			for i := range run.Stocks {
				if share := maybe(shareAlone(run, i, sex, ages), true); share != nil {
					s.Add(float64(run.Start+i), *share)
				}
			}
			lines.Series = append(lines.Series, s)
		}
	}
	return chart.Chart{
		Name:    "no-partner",
		Title:   "People with no partner" + with,
		Caption: "They are neither married nor cohabiting.",
		X:       yearAxis,
		Y:       chart.Axis{Label: "Share of their sex and age", Share: true},
		Body:    lines,
	}
}

// arrangementsSection charts one year's adults by whom they live with. It is empty without cohabitation.
func (a *Analysis) arrangementsSection(year int) section {
	if len(a.Baseline.Cohabiting) == 0 {
		return section{}
	}
	return section{charts: lazily(func() []chart.Chart { return []chart.Chart{a.arrangementsChart(year)} })}
}

func (a *Analysis) arrangementsChart(year int) chart.Chart {
	run, with := a.shown()
	p := chart.Pyramid{Sides: sexWords}
	for _, sex := range demog.Sexes() {
		people := arrangementsOf(run, year-run.Start, sex)
		for k, name := range arrangementNames {
			s := chart.Series{Label: capital(name), Colour: arrangementColours[k], Mark: chart.Area, Y: people[k][:]}
			p.Layers[sex] = append(p.Layers[sex], s)
		}
	}
	return chart.Chart{
		Name:    "arrangements",
		Title:   fmt.Sprintf("Living arrangements in %d%s", year, with),
		Caption: "Alone means with no spouse or partner, and so takes in children.",
		X:       chart.Axis{Label: "People of each age"},
		Y:       ageAxis,
		Body:    p,
	}
}

// addedMarriages returns the policies' in a step: those of couples who lived together already, and the others.
func (a *Analysis) addedMarriages(i int) (ofCohabitants, newCouples float64) {
	with, without := &a.Policy.Flows[i], &a.Baseline.Flows[i]
	ofCohabitants = with.Unions.Married - without.Unions.Married
	return ofCohabitants, with.Marriages.Sum() - without.Marriages.Sum() - ofCohabitants
}

// newCouplesSection says how many of the added marriages are new couples. It is empty without cohabitation.
func (a *Analysis) newCouplesSection() section {
	if len(a.Baseline.Cohabiting) == 0 {
		return section{}
	}
	t := newYearTable("Are the added marriages new couples?", flowYears(a.Baseline, a.Years), "")
	t.Header = append(t.Header, "all years")
	for k, label := range []string{"They lived together already", "New couples, who lived alone"} {
		count := func(i int) float64 {
			ofCohabitants, newCouples := a.addedMarriages(i)
			if k == 0 {
				return ofCohabitants
			}
			return newCouples
		}
		total := 0.0
		for i := range a.Baseline.Flows {
			total += count(i)
		}
		t.add(func(year int) string { return signedCount(count(year - a.Baseline.Start)) }, label)
		t.extend(signedCount(total))
	}
	rows := func(add adder) {
		for i := range a.Baseline.Flows {
			ofCohabitants, newCouples := a.addedMarriages(i)
			add(sheet.Int(a.Baseline.Start+i), sheet.Number(ofCohabitants), sheet.Number(newCouples))
		}
	}
	const caveat = "This split is no finding: it follows from cohabitation.marrying, or from a policy's from_cohabiting."
	s := section{
		blocks: []report.Block{t.Table, report.Paragraph(caveat)},
		sheets: []sheet.Sheet{{Name: "new_couples", Columns: []string{"year", "from_cohabiting", "new_couples"}, Rows: rows}},
	}
	if sources := a.Explanation.Sources; len(sources) > 0 {
		s.blocks = append(s.blocks, effectsTable("The effect if the added marriages come", a.Baseline.End(), sources))
		s.sheets = append(s.sheets, effectsSheet("sources", "source", sources))
	}
	return s
}
