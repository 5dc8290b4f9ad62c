package projection

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
)

// divorce splits couples by the wife's age. The newly wed, who are at risk for
// half the year, are added to the couples here.
func (s *step) divorce() {
	var rate, late [2]demog.ByAge
	for age := range ages {
		his, hers := &s.levers.divorce[demog.Male], &s.levers.divorce[demog.Female]
		for sex, pair := range [2][2]float64{
			{his[age], his[older(age)]},
			{hers[age] * s.rates.Divorce[age], hers[older(age)] * s.rates.Divorce[older(age)]},
		} {
			rate[sex][age], late[sex][age] = (pair[0]+pair[1])/2, lateShare(pair[0], pair[1])
		}
	}
	var chance demog.ByAge
	var couples, parted, divorcing [2]demog.ByAge
	weddings := s.outcome.Marriages
	for man := range s.Couples {
		if man == 0 || rate[demog.Male][man] != rate[demog.Male][man-1] {
			for woman := range chance {
				chance[woman] = -math.Expm1(-rate[demog.Male][man] * rate[demog.Female][woman])
			}
		}
		row := &s.Couples[man]
		husbands, divorces := 0.0, 0.0
		for woman, n := range row {
			lost := n * chance[woman]
			row[woman] = n - lost
			husbands += n
			divorces += lost
			couples[demog.Female][woman] += n
			parted[demog.Female][woman] += lost
		}
		couples[demog.Male][man], parted[demog.Male][man] = husbands, divorces
		if !weddings.MaleAges.Contains(man) {
			continue
		}
		for j, n := range weddings.Row(man) {
			woman := weddings.FemaleAges.Min + j
			lost := n * chance[woman] / 2
			row[woman] += n - lost
			divorcing[demog.Male][man] += lost
			divorcing[demog.Female][woman] += lost
		}
	}
	for _, sex := range demog.Sexes() {
		for age, alone := range &s.Elsewhere[sex] {
			if couples[sex][age] > 0 {
				alone *= min(parted[sex][age]/couples[sex][age], 1)
			} else if alone > 0 {
				alone *= -math.Expm1(-rate[sex][age] * rate[sex.Other()][typicalSpouse(sex, age)])
			}
			s.Elsewhere[sex][age] -= alone
			n := divorcing[sex][age] + parted[sex][age] + alone
			s.changeStatus(sex, demog.Married, demog.Divorced, age, n, func(a *Account) *float64 { return &a.Divorces })
			record(&s.flows.Divorces[sex], age, n, late[sex][age])
		}
	}
}
