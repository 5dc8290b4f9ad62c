package view

import (
	"fmt"
	"math"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

const scarcityWords = "Scarcity is positive where men are the scarce side, so that more women want those marriages than can have them, and negative where women are."

type solveJSON struct {
	Name        string      `json:"name"`
	Year        int         `json:"year"`
	Marriages   float64     `json:"marriages"`
	Squeeze     *float64    `json:"marriage_squeeze"`
	AgeGaps     ageGapsJSON `json:"age_gaps"`
	Ages        []ageJSON   `json:"ages"`
	Assumptions []string    `json:"assumptions"`
	Warnings    []string    `json:"warnings"`
}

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
	Sex      string   `json:"sex"`
	Age      int      `json:"age"`
	Eligible float64  `json:"eligible"`
	ExAnte   *float64 `json:"ex_ante"`
	ExPost   float64  `json:"ex_post"`
	Scarcity *float64 `json:"scarcity"`
}

func fares(o *market.Outcome, sex demog.Sex, ages demog.AgeRange) ageJSON {
	row, weighted, exAnte := ageJSON{Sex: sex.String(), Age: ages.Min}, 0.0, 0.0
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
	row.ExAnte = maybe(exAnte, len(o.Scarcity.Cells) > 0)
	row.Scarcity = maybe(weighted/row.ExPost, len(o.Scarcity.Cells) > 0)
	return row
}

// Solve shows one year's market.
func Solve(scenario *scenarios.Scenario, s *scenarios.Solution) *View {
	o := s.Outcome
	j := solveJSON{s.Name, s.Year, o.Marriages.Sum(), maybe(o.Squeeze()), describeGaps(s.AgeGaps), nil, s.Notes, list(s.Warnings)}
	table := report.Table{Header: []string{"", "Age", "Eligible", "Would marry", "Do marry", "Difference", "Scarcity"}, Labels: 2}
	gaps, key := gapWords(s.AgeGaps), `"Eligible" is the unmarried, weighted by how readily they marry. "Would marry" is ex ante, in a neutral market; "do marry" is ex post. `+scarcityWords
	wishes := len(o.Scarcity.Cells) > 0
	if !wishes {
		gaps, _, _ = strings.Cut(gaps, ";")
		gaps, key = gaps+".", "This matching function has no wishes, and so no scarcity."
		j.AgeGaps.MenWish, j.AgeGaps.WomenWish = nil, nil
	}
	for sex, ages := range [2]demog.AgeRange{o.Marriages.MaleAges, o.Marriages.FemaleAges} {
		for age := ages.Min; age <= ages.Max; age++ {
			j.Ages = append(j.Ages, fares(o, demog.Sex(sex), demog.AgeRange{Min: age, Max: age}))
		}
		who := sexWords[sex]
		for _, group := range append(ageGroups(ages), ages) {
			row := fares(o, demog.Sex(sex), group)
			table.Row(who, group.String(), report.Fixed(row.Eligible, 0), report.Fixed(orNaN(row.ExAnte), 0), report.Fixed(row.ExPost, 0), report.Change(row.ExPost/orNaN(row.ExAnte)-1, 1), report.Signed(orNaN(row.Scarcity), 3))
			who = ""
		}
	}
	v := &View{JSON: j, Notes: s.Notes, Warnings: s.Warnings, inputs: s.Inputs, scenario: scenario}
	v.Document.Title = fmt.Sprintf("%s: the market of %d", s.Name, s.Year)
	finding := fmt.Sprintf("%s marriages. %s", report.Fixed(j.Marriages, 0), gaps)
	v.Document.Add(report.Brief{Block: report.Paragraph(finding)}, table, report.Paragraph(key), assumptions(s.Notes))
	v.illustrate([]string{finding}, func() []chart.Chart { return marketCharts(o, fmt.Sprint(s.Year)) })
	v.Sheets = []report.Sheet{
		{Name: "market", Columns: []string{"groom_age", "bride_age", "count", "scarcity"}, Rows: func(add adder) { matrixRows(add, o.Marriages, o.Scarcity) }},
		{Name: "ages", Columns: []string{"sex", "age", "eligible", "ex_ante", "ex_post", "scarcity"}, Rows: func(add adder) {
			for _, a := range j.Ages {
				add(report.Text(a.Sex), report.Int(a.Age), report.Number(a.Eligible), cellOf(a.ExAnte), report.Number(a.ExPost), cellOf(a.Scarcity))
			}
		}},
	}
	return v
}

// orNaN makes a missing number blank in every form.
func orNaN(v *float64) float64 {
	if v == nil {
		return math.NaN()
	}
	return *v
}

func cellOf(v *float64) report.Cell { return report.Number(orNaN(v)) }

// ageGroups cuts a range into fives to age 40, and tens after.
func ageGroups(ages demog.AgeRange) []demog.AgeRange {
	var groups []demog.AgeRange
	for first := ages.Min; first <= ages.Max; first = groups[len(groups)-1].Max + 1 {
		width := 5
		if first >= 40 {
			width = 10
		}
		groups = append(groups, demog.AgeRange{Min: first, Max: min((first/width+1)*width-1, ages.Max)})
	}
	return groups
}

func gapWords(g market.AgeGaps) string {
	return fmt.Sprintf("Husband's age less wife's is %s years on average; men wish for %s and women for %s.",
		report.Signed(g.Actual, 1), report.Signed(g.MenWish, 1), report.Signed(g.WomenWish, 1))
}
