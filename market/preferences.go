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
	if sex == demog.Male {
		return p.Men.MaleAges
	}
	return p.Men.FemaleAges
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
	for man := m.MaleAges.Min; man <= m.MaleAges.Max; man++ {
		for j, v := range m.Row(man) {
			pair := [2]int{man, m.FemaleAges.Min + j}
			spouses, spouse := [2]demog.AgeRange{m.FemaleAges, m.MaleAges}[sex], pair[sex.Other()]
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
	men, women := p.Ages(demog.Male), p.Ages(demog.Female)
	cells := men.Len() * women.Len()
	if p.Women.MaleAges != men || p.Women.FemaleAges != women || len(p.Men.Cells) != cells || len(p.Women.Cells) != cells ||
		min(men.Min, women.Min) < 0 || max(men.Max, women.Max) > demog.OpenAge || min(men.Len(), women.Len()) < 1 {
		return input.Errorf("men's and women's preferences must cover the same ages, within 0-%d", demog.OpenAge)
	}
	return nil
}
