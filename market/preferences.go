package market

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Preferences are the ex-ante wishes of both sexes. The two matrices cover the
// same ages, and each age's probabilities add to less than 1.
type Preferences struct {
	// Men holds β: the yearly probability that a never-married man would marry
	// a woman of each age in a neutral market.
	Men demog.Matrix
	// Women holds b, the same for a never-married woman.
	Women demog.Matrix
	// Remarriage holds r, by sex: how much more readily the divorced and
	// widowed marry than the never married of their age.
	Remarriage [2]demog.ByAge
}

func newPreferences(maleAges, femaleAges demog.AgeRange) *Preferences {
	return &Preferences{Men: demog.NewMatrix(maleAges, femaleAges), Women: demog.NewMatrix(maleAges, femaleAges)}
}

// Ages returns the ages at which a sex takes part in the market.
func (p *Preferences) Ages(sex demog.Sex) demog.AgeRange {
	return agesOf(p.Men, sex)
}

// agesOf returns one sex's ages in a matrix.
func agesOf(m demog.Matrix, sex demog.Sex) demog.AgeRange {
	if sex == demog.Male {
		return m.MaleAges
	}
	return m.FemaleAges
}

// validAges reports whether a range has some ages, all of them in a population.
func validAges(ages demog.AgeRange) bool {
	return ages.Min >= 0 && ages.Max <= demog.OpenAge && ages.Len() >= 1
}

// Shifted returns the preferences in which people aged x wish what those aged
// x + years wish in p. It interpolates with both spouses' ages moving
// together, which keeps the gap between them.
func (p *Preferences) Shifted(years float64) *Preferences {
	whole := int(math.Floor(years))
	part := years - float64(whole)
	q := &Preferences{Men: p.Men.Shifted(years), Women: p.Women.Shifted(years)}
	for _, sex := range demog.Sexes() {
		r := p.Ages(sex)
		ratio := func(age int) float64 { return p.Remarriage[sex][min(max(age, r.Min), r.Max)] }
		for age := q.Ages(sex).Min; age <= q.Ages(sex).Max; age++ {
			q.Remarriage[sex][age] = (1-part)*ratio(age+whole) + part*ratio(age+whole+1)
		}
	}
	return q
}

// SpouseShifted returns the preferences in which each age of one sex wishes for
// spouses older by some years.
func (p *Preferences) SpouseShifted(sex demog.Sex, years *demog.ByAge) Matcher {
	q := *p
	if sex == demog.Male {
		q.Men = spouseShifted(p.Men, sex, years)
	} else {
		q.Women = spouseShifted(p.Women, sex, years)
	}
	return &q
}

// spouseShifted moves each age's cells along the spouses' ages. Those that
// would leave the matrix stay at its edge.
func spouseShifted(m demog.Matrix, sex demog.Sex, years *demog.ByAge) demog.Matrix {
	out := demog.NewMatrix(m.MaleAges, m.FemaleAges)
	spouses := agesOf(m, sex.Other())
	for man := m.MaleAges.Min; man <= m.MaleAges.Max; man++ {
		for j, v := range m.Row(man) {
			pair := [2]int{man, m.FemaleAges.Min + j}
			spouse := pair[sex.Other()]
			// A shift by part of a year divides the cell between two ages.
			whole := math.Floor(years[pair[sex]])
			part := years[pair[sex]] - whole
			for step, share := range [2]float64{1 - part, part} {
				pair[sex.Other()] = min(max(spouse+int(whole)+step, spouses.Min), spouses.Max)
				out.Add(pair[demog.Male], pair[demog.Female], v*share)
			}
		}
	}
	return out
}

// checkShape reports matrices that cannot be indexed together.
func (p *Preferences) checkShape() error {
	men := p.Ages(demog.Male)
	women := p.Ages(demog.Female)
	cells := men.Len() * women.Len()
	sameAges := p.Women.MaleAges == men && p.Women.FemaleAges == women
	complete := len(p.Men.Cells) == cells && len(p.Women.Cells) == cells
	if !sameAges || !complete || !validAges(men) || !validAges(women) {
		return input.Errorf("men's and women's preferences must cover the same ages, within 0-%d", demog.OpenAge)
	}
	return nil
}
