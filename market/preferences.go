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
	var ages [2]demog.AgeRange
	for _, sex := range demog.Sexes() {
		r := p.Ages(sex)
		ages[sex] = demog.AgeRange{
			Min: min(max(r.Min-int(math.Ceil(years)), 0), demog.OpenAge),
			Max: min(max(r.Max-whole, 0), demog.OpenAge),
		}
	}
	q := newPreferences(ages[demog.Male], ages[demog.Female])
	for man := ages[demog.Male].Min; man <= ages[demog.Male].Max; man++ {
		for woman := ages[demog.Female].Min; woman <= ages[demog.Female].Max; woman++ {
			i, j := man+whole, woman+whole
			q.Men.Add(man, woman, (1-part)*p.Men.At(i, j)+part*p.Men.At(i+1, j+1))
			q.Women.Add(man, woman, (1-part)*p.Women.At(i, j)+part*p.Women.At(i+1, j+1))
		}
	}
	for _, sex := range demog.Sexes() {
		r := p.Ages(sex)
		ratio := func(age int) float64 { return p.Remarriage[sex][min(max(age, r.Min), r.Max)] }
		for age := ages[sex].Min; age <= ages[sex].Max; age++ {
			q.Remarriage[sex][age] = (1-part)*ratio(age+whole) + part*ratio(age+whole+1)
		}
	}
	return q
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
