package table

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Matrix returns one year of a table by two ages. A cell with no row is 0.
func (t *Table) Matrix(year int) (demog.Matrix, error) {
	rows, err := t.in(year)
	if err != nil {
		return demog.Matrix{}, err
	}
	men, women := demog.AgeRange{Min: demog.OpenAge}, demog.AgeRange{Min: demog.OpenAge}
	for _, r := range rows {
		if math.IsNaN(r.Value) {
			return demog.Matrix{}, t.blank(r)
		}
		men = demog.AgeRange{Min: min(men.Min, r.Age), Max: min(max(men.Max, r.Age), demog.OpenAge)}
		women = demog.AgeRange{Min: min(women.Min, r.PartnerAge), Max: min(max(women.Max, r.PartnerAge), demog.OpenAge)}
	}
	m := demog.NewMatrix(men, women)
	for _, r := range rows {
		m.Add(min(r.Age, demog.OpenAge), min(r.PartnerAge, demog.OpenAge), r.Value)
	}
	return m, nil
}

// Covers reports the ages in two ranges that one year of a table by two ages
// seems to have lost: a fit would take them for ages at which nobody marries.
// A table that lists only its non-zero cells may skip an age with few.
func (t *Table) Covers(year int, ages [2]demog.AgeRange) error {
	const many = 20
	rows, err := t.in(year)
	if err != nil {
		return err
	}
	var margins [2]column
	zeros := false
	for _, r := range rows {
		for sex, age := range [2]int{r.Age, r.PartnerAge} {
			margins[sex].value[age] += r.Value
			margins[sex].line[age] = 1
		}
		zeros = zeros || r.Value == 0
	}
	var problems input.List
	for sex, d := range [2]Dimension{Age, PartnerAge} {
		c, span := &margins[sex], margins[sex].span()
		var lost []int
		for _, age := range c.missing(ages[sex]) {
			nearest := min(max(age, span.Min), span.Max)
			for !c.known(nearest) {
				nearest--
			}
			if zeros || c.value[nearest] >= many {
				lost = append(lost, age)
			}
		}
		if len(lost) > 0 {
			problems.Add(t.errorf(0, "has no %s %s in %d, and the market's %s ages are %v; add the rows, with 0 where nobody married, or narrow those ages",
				t.Kind.column(d), input.Spans(lost), year, demog.Sex(sex), ages[sex]))
		}
	}
	return problems.Err()
}
