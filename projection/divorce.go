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
	first, youngest := s.youngest[demog.Female], s.youngest[demog.Male]
	for man := youngest; man < ages; man++ {
		if man == youngest || rate[demog.Male][man] != rate[demog.Male][man-1] {
			for woman := range chance {
				chance[woman] = -math.Expm1(-rate[demog.Male][man] * rate[demog.Female][woman])
			}
		}
		couples[demog.Male][man], parted[demog.Male][man] = part(s.Couples[man][first:], chance[first:], couples[demog.Female][first:], parted[demog.Female][first:])
		if from := weddings.FemaleAges.Min; weddings.MaleAges.Contains(man) {
			divorcing[demog.Male][man] = wed(weddings.Row(man), s.Couples[man][from:], chance[from:], divorcing[demog.Female][from:])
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

// part takes divorces from one age of husbands, and adds them and the couples
// there were to the wives' totals.
func part(row, chance, wives, parted []float64) (husbands, divorces float64) {
	chance, wives, parted = chance[:len(row)], wives[:len(row)], parted[:len(row)]
	for j, n := range row {
		lost := n * chance[j]
		row[j] = n - lost
		husbands += n
		divorces += lost
		wives[j] += n
		parted[j] += lost
	}
	return husbands, divorces
}

// wed adds one age of grooms to their row, less those who divorce within the year.
func wed(weddings, row, chance, parted []float64) (divorces float64) {
	row, chance, parted = row[:len(weddings)], chance[:len(weddings)], parted[:len(weddings)]
	for j, n := range weddings {
		lost := n * chance[j] * 0.5
		row[j] += n - lost
		divorces += lost
		parted[j] += lost
	}
	return divorces
}
