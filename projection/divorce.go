package projection

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
)

// divorce splits couples by the wife's age. The newly wed, who are at risk for
// half the year, are added to the couples here.
func (s *step) divorce() {
	// A couple's rate is the product of the two sexes' parts: his is his lever alone.
	var rate, late [2]demog.ByAge
	for _, sex := range demog.Sexes() {
		lever := &s.levers.divorce[sex]
		for age := range ages {
			before, after := lever[age], lever[older(age)]
			if sex == demog.Female {
				before *= s.rates.Divorce[age]
				after *= s.rates.Divorce[older(age)]
			}
			rate[sex][age] = (before + after) / 2
			late[sex][age] = lateShare(before, after)
		}
	}
	var chance demog.ByAge // by wife's age, for one age of husbands
	var (
		couples     [2]demog.ByAge // at the start of the year
		parted      [2]demog.ByAge // divorces among those
		newlyParted [2]demog.ByAge // divorces among the newly wed
	)
	weddings := s.outcome.Marriages
	first := s.youngest[demog.Female]
	youngest := s.youngest[demog.Male]
	wives := couples[demog.Female][first:]
	partedWives := parted[demog.Female][first:]
	for man := youngest; man < ages; man++ {
		if man == youngest || rate[demog.Male][man] != rate[demog.Male][man-1] {
			for woman := range chance {
				chance[woman] = -math.Expm1(-rate[demog.Male][man] * rate[demog.Female][woman])
			}
		}
		row := &s.Couples[man]
		couples[demog.Male][man], parted[demog.Male][man] = part(row[first:], chance[first:], wives, partedWives)
		if weddings.MaleAges.Contains(man) {
			from := weddings.FemaleAges.Min
			partedBrides := newlyParted[demog.Female][from:]
			newlyParted[demog.Male][man] = wed(weddings.Row(man), row[from:], chance[from:], partedBrides)
		}
	}
	for _, sex := range demog.Sexes() {
		for age, alone := range &s.Elsewhere[sex] {
			// Those whose spouse is elsewhere divorce as the couples of their age do.
			if couples[sex][age] > 0 {
				alone *= min(parted[sex][age]/couples[sex][age], 1)
			} else if alone > 0 {
				alone *= -math.Expm1(-rate[sex][age] * rate[sex.Other()][typicalSpouse(sex, age)])
			}
			s.Elsewhere[sex][age] -= alone
			n := newlyParted[sex][age] + parted[sex][age] + alone
			s.changeStatus(sex, demog.Married, demog.Divorced, age, n, byDivorce)
			record(&s.flows.Divorces[sex], age, n, late[sex][age])
		}
	}
}

// part takes divorces from one age of husbands, and adds them and the couples
// there were to the wives' totals.
func part(row, chance, wives, parted []float64) (husbands, divorces float64) {
	// Equal lengths spare the loop its checks of bounds.
	chance = chance[:len(row)]
	wives = wives[:len(row)]
	parted = parted[:len(row)]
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
	const yearsAtRisk = 0.5 // weddings fall evenly through the year
	row = row[:len(weddings)]
	chance = chance[:len(weddings)]
	parted = parted[:len(weddings)]
	for j, n := range weddings {
		lost := n * chance[j] * yearsAtRisk
		row[j] += n - lost
		divorces += lost
		parted[j] += lost
	}
	return divorces
}
