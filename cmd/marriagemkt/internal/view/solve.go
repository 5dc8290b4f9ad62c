package view

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

const scarcityWords = "Scarcity is positive where men are the scarce side, " +
	"so that more women want those marriages than can have them, and negative where women are."

type solveJSON struct {
	Name           string      `json:"name"`
	Year           int         `json:"year"`
	Marriages      float64     `json:"marriages"`
	Squeeze        *float64    `json:"marriage_squeeze"`
	AgeGaps        ageGapsJSON `json:"age_gaps"`
	Ages           []ageJSON   `json:"ages"`
	Assumptions    []string    `json:"assumptions"`
	Warnings       []string    `json:"warnings"`
	FirstMarriages sheet.Sheet `json:"first_marriages"`
}

// ageGapsJSON holds means of the husband's age less the wife's. A matching function may have no wishes.
type ageGapsJSON struct {
	MenWish   *float64 `json:"men_wish"`
	WomenWish *float64 `json:"women_wish"`
	Actual    float64  `json:"actual"`
}

func describeGaps(g market.AgeGaps) ageGapsJSON {
	return ageGapsJSON{&g.MenWish, &g.WomenWish, g.Actual}
}

// ageJSON is how one sex fares at one age, or at several added up.
type ageJSON struct {
	Sex string `json:"sex"`
	Age int    `json:"age"`
	// Eligible is the unmarried, weighted by how readily they marry, and so is no count of people.
	Eligible float64 `json:"eligible"`
	// ExAnte would marry in a neutral market, and ExPost do marry.
	ExAnte *float64 `json:"ex_ante"`
	ExPost float64  `json:"ex_post"`
	// Scarcity is the mean over their marriages.
	Scarcity  *float64 `json:"scarcity"`
	Unmarried float64  `json:"unmarried"`
}

// hasWishes says whether the matching function behind an outcome knows what each side wants.
func hasWishes(o *market.Outcome) bool { return len(o.Scarcity.Cells) > 0 }

// marryingAges returns the ages in the market, by sex.
func marryingAges(o *market.Outcome) [2]demog.AgeRange {
	return [2]demog.AgeRange{demog.Male: o.Marriages.MaleAges, demog.Female: o.Marriages.FemaleAges}
}

func fares(o *market.Outcome, sex demog.Sex, ages demog.AgeRange) ageJSON {
	row := ageJSON{Sex: sex.String(), Age: ages.Min}
	var weighted, exAnte float64
	for age := ages.Min; age <= ages.Max; age++ {
		row.Eligible += o.Eligible[sex][age]
		exAnte += o.ExAnte[sex][age]
		for spouse := range demog.OpenAge + 1 {
			man, woman := age, spouse
			if sex == demog.Female {
				man, woman = spouse, age
			}
			row.ExPost += o.Marriages.At(man, woman)
			weighted += o.Marriages.At(man, woman) * o.Scarcity.At(man, woman)
		}
	}
	row.ExAnte = maybe(exAnte, hasWishes(o))
	row.Scarcity = maybe(weighted/row.ExPost, hasWishes(o))
	return row
}

// faresOfUnmarried is fares with the count of people, which only a solution has.
func faresOfUnmarried(s *scenarios.Solution, sex demog.Sex, ages demog.AgeRange) ageJSON {
	row := fares(s.Outcome, sex, ages)
	row.Unmarried = floats.Sum(s.Unmarried[sex][ages.Min : ages.Max+1])
	return row
}

// Solve shows one year's market.
func Solve(scenario *scenarios.Scenario, s *scenarios.Solution) *View {
	j := describeSolution(s)
	gaps := gapWords(s.AgeGaps)
	if !hasWishes(s.Outcome) {
		actual, _, _ := strings.Cut(gaps, ";")
		gaps = actual + "."
	}
	finding := fmt.Sprintf("%s marriages. %s", sheet.Fixed(j.Marriages, 0), gaps)
	outcome := outcomeSection(s, j.Ages)

	first := firstMarriagesSection(s)
	j.FirstMarriages = first.sheets[0]

	v := &View{JSON: j, Notes: s.Notes, Warnings: s.Warnings, inputs: s.Inputs, scenario: scenario}
	v.Document.Title = fmt.Sprintf("%s: the market of %d", s.Name, s.Year)
	v.Document.Add(report.Brief{Block: report.Paragraph(finding)})
	v.add(outcome, first)
	v.Document.Add(assumptions(s.Notes))
	v.setReport([]string{finding}, outcome)
	return v
}

func describeSolution(s *scenarios.Solution) solveJSON {
	o := s.Outcome
	j := solveJSON{
		Name:        s.Name,
		Year:        s.Year,
		Marriages:   o.Marriages.Sum(),
		Squeeze:     maybe(o.Squeeze()),
		AgeGaps:     describeGaps(s.AgeGaps),
		Assumptions: s.Notes,
		Warnings:    list(s.Warnings),
	}
	if !hasWishes(o) {
		j.AgeGaps.MenWish, j.AgeGaps.WomenWish = nil, nil
	}
	for sex, ages := range marryingAges(o) {
		for age := ages.Min; age <= ages.Max; age++ {
			j.Ages = append(j.Ages, faresOfUnmarried(s, demog.Sex(sex), demog.AgeRange{Min: age, Max: age}))
		}
	}
	return j
}

// firstMarriagesSection is Sanderson's comparison of the first marriages wished for with those made.
func firstMarriagesSection(s *scenarios.Solution) section {
	t := report.Table{
		Title:  "First marriage, for a cohort that lived through this market",
		Header: []string{"", "Median age, ex ante", "ex post", "Ever marrying, ex ante", "ex post"},
		Labels: 1,
	}
	age := func(v float64) string {
		if maybe(v, true) == nil {
			return ""
		}
		return sheet.Fixed(v, 1)
	}
	for sex, wished := range s.ExAnte {
		done := s.ExPost[sex]
		t.Row(sexWords[sex], age(wished.MedianAge), age(done.MedianAge),
			percentOrBlank(wished.EverMarrying), percentOrBlank(done.EverMarrying))
	}
	rows := func(add adder) {
		for _, sex := range demog.Sexes() {
			wished, done := s.ExAnte[sex], s.ExPost[sex]
			name := sheet.Text(sex.String())
			add(name, sheet.Text("median_age"), sheet.Number(wished.MedianAge), sheet.Number(done.MedianAge))
			add(name, sheet.Text("ever_marrying"), sheet.Number(wished.EverMarrying), sheet.Number(done.EverMarrying))
		}
	}
	columns := []string{"sex", "measure", "ex_ante", "ex_post"}
	return section{blocks: []report.Block{t}, sheets: []sheet.Sheet{{Name: "first_marriages", Columns: columns, Rows: rows}}}
}

// outcomeSection shows who would marry, who does, and who is scarce.
func outcomeSection(s *scenarios.Solution, ages []ageJSON) section {
	o := s.Outcome
	key := `"Would marry" is ex ante, in a neutral market; "do marry" is ex post. ` + scarcityWords +
		" It is left blank at ages with hardly any marriages."
	if !hasWishes(o) {
		key = "This matching function has no wishes, and so no scarcity."
	}
	pairRows := func(add adder) { matrixRows(add, o.Marriages, o.Scarcity) }
	ageRows := func(add adder) {
		for _, a := range ages {
			add(sheet.Text(a.Sex), sheet.Int(a.Age), sheet.Number(a.Eligible),
				cellOf(a.ExAnte), sheet.Number(a.ExPost), cellOf(a.Scarcity), sheet.Number(a.Unmarried))
		}
	}
	ageColumns := []string{"sex", "age", "eligible", "ex_ante", "ex_post", "scarcity", "unmarried"}
	return section{
		blocks: []report.Block{outcomeTable(s), report.Paragraph(key)},
		sheets: []sheet.Sheet{
			{Name: "market", Columns: []string{"groom_age", "bride_age", "count", "scarcity"}, Rows: pairRows},
			{Name: "ages", Columns: ageColumns, Rows: ageRows},
		},
		charts: lazily(func() []chart.Chart { return marketCharts(o, fmt.Sprint(s.Year)) }),
	}
}

func outcomeTable(s *scenarios.Solution) report.Table {
	// Under this share of the marriages, an age's scarcity rests on the tails of the curves.
	const hardlyAny = 0.01
	o := s.Outcome
	fewest := hardlyAny * o.Marriages.Sum()
	t := report.Table{
		Header: []string{"", "Age", "Unmarried", "Would marry", "Do marry", "Difference", "Scarcity"},
		Labels: 2,
	}
	for sex, ages := range marryingAges(o) {
		who := sexWords[sex]
		for _, group := range append(ageGroups(ages), ages) {
			row := faresOfUnmarried(s, demog.Sex(sex), group)
			if row.ExPost < fewest {
				row.Scarcity = nil
			}
			exAnte := orNaN(row.ExAnte)
			t.Row(who, group.String(), sheet.Fixed(row.Unmarried, 0), sheet.Fixed(exAnte, 0),
				sheet.Fixed(row.ExPost, 0), sheet.Change(row.ExPost/exAnte-1, 1), sheet.Signed(orNaN(row.Scarcity), 3))
			who = ""
		}
	}
	return t
}

// ageGroups cuts a range into fives to age 40, and tens after.
func ageGroups(ages demog.AgeRange) []demog.AgeRange {
	var groups []demog.AgeRange
	for first := ages.Min; first <= ages.Max; {
		width := 5
		if first >= 40 {
			width = 10
		}
		next := (first/width + 1) * width
		groups = append(groups, demog.AgeRange{Min: first, Max: min(next-1, ages.Max)})
		first = next
	}
	return groups
}

func gapWords(g market.AgeGaps) string {
	return fmt.Sprintf("Husband's age less wife's is %s years on average; men wish for %s and women for %s.",
		sheet.Signed(g.Actual, 1), sheet.Signed(g.MenWish, 1), sheet.Signed(g.WomenWish, 1))
}
