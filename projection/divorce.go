package projection

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
)

// divorceRates is a layer's part in divorce, by sex. A couple's rate is the
// product of the two spouses' parts: the wife's holds the common rate.
type divorceRates struct{ rate, late [2]demog.ByAge }

func (d *divorceRates) set(l *layer, common *demog.ByAge) {
	for _, sex := range demog.Sexes() {
		lever := &l.levers.divorce[sex]
		for age := range ages {
			before, after := lever[age], lever[older(age)]
			if sex == demog.Female {
				before *= common[age]
				after *= common[older(age)]
			}
			d.rate[sex][age] = (before + after) / 2
			d.late[sex][age] = lateShare(before, after)
		}
		if l.stratum != nil {
			multiply(&d.rate[sex], &l.stratum.Divorce[sex])
		}
	}
}

// divorce splits couples by the wife's age. The newly wed, who are at risk for
// half the year, are added to the couples here.
func (s *step) divorce() {
	for _, l := range s.layers {
		l.divorcing.set(l, &s.rates.Divorce)
		l.ending = endings{}
	}
	s.couples.each(func(g, h int, table *coupleTable) {
		s.divorceAmong(table, s.weddings[g][h], s.layers[g], s.layers[h])
	})
	for _, l := range s.layers {
		l.settleDivorces(s.flows)
	}
}

// divorceAmong sweeps one table of couples.
func (s *step) divorceAmong(table *coupleTable, weddings demog.Matrix, men, women *layer) {
	var chance demog.ByAge // by wife's age, for one age of husbands
	his, hers := &men.divorcing.rate[demog.Male], &women.divorcing.rate[demog.Female]
	first := s.youngest[demog.Female]
	youngest := s.youngest[demog.Male]
	wives := women.ending.couples[demog.Female][first:]
	partedWives := women.ending.ended[demog.Female][first:]
	for man := youngest; man < ages; man++ {
		if man == youngest || his[man] != his[man-1] {
			for woman := range chance {
				chance[woman] = -math.Expm1(-his[man] * hers[woman])
			}
		}
		row := &table[man]
		husbands, divorces := part(row[first:], chance[first:], wives, partedWives)
		men.ending.couples[demog.Male][man] += husbands
		men.ending.ended[demog.Male][man] += divorces
		if weddings.MaleAges.Contains(man) {
			from := weddings.FemaleAges.Min
			partedBrides := women.ending.newlyEnded[demog.Female][from:]
			men.ending.newlyEnded[demog.Male][man] += wed(weddings.Row(man), row[from:], chance[from:], partedBrides)
		}
	}
}

// settleDivorces changes the status of a layer's divorced.
func (l *layer) settleDivorces(flows *Flows) {
	e, rate := &l.ending, &l.divorcing.rate
	for _, sex := range demog.Sexes() {
		for age, alone := range &l.elsewhere[sex] {
			// Those whose spouse is elsewhere divorce as the couples of their age do.
			if e.couples[sex][age] > 0 {
				alone *= min(e.ended[sex][age]/e.couples[sex][age], 1)
			} else if alone > 0 {
				alone *= -math.Expm1(-rate[sex][age] * rate[sex.Other()][typicalSpouse(sex, age)])
			}
			l.elsewhere[sex][age] -= alone
			n := e.newlyEnded[sex][age] + e.ended[sex][age] + alone
			l.changeStatus(sex, demog.Married, demog.Divorced, age, n, byDivorce)
			record(&flows.Divorces[sex], age, n, l.divorcing.late[sex][age])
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
