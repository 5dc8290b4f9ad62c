package projection

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
)

// fertilityRatios are the birth rates of the unmarried beside wives'. Without cohabitation everyone
// unmarried counts as alone, and that ratio is κ.
type fertilityRatios struct{ alone, cohabiting float64 }

// ofUnmarried returns κ, for women of whom a share cohabit.
func (r fertilityRatios) ofUnmarried(cohabiting float64) float64 {
	return r.alone + cohabiting*(r.cohabiting-r.alone)
}

// toCohabitants returns their part of those women's births.
func (r fertilityRatios) toCohabitants(cohabiting float64) float64 {
	if cohabiting == 0 || r.ofUnmarried(cohabiting) == 0 {
		return 0
	}
	return cohabiting * r.cohabiting / r.ofUnmarried(cohabiting)
}

// startingRatios are those that hold unless a share of births sets them. The receiver may be nil.
func (c *Cohabitation) startingRatios() fertilityRatios {
	if c == nil {
		return fertilityRatios{alone: DefaultUnmarriedRatio}
	}
	return fertilityRatios{alone: min(DefaultUnmarriedRatio, c.Fertility), cohabiting: c.Fertility}
}

// exposureToPlans is one layer's and cohort's women, by order: the share at risk, and the number
// on whom the births will be counted.
type exposureToPlans struct{ atRisk, women [demog.Orders]float64 }

// exposures follows the plans' layout. Late births are counted on the women there at the
// end of the year. Births do not change that number, so a trial of the rest of the step gives it.
func (s *step) exposures() [][]exposureToPlans {
	trial := s.trial()
	trial.removeDead()
	for _, l := range trial.layers {
		l.age()
	}
	trial.movePeople()
	all := make([][]exposureToPlans, len(s.layers))
	for g, l := range s.layers {
		atStart := l.before.AllStatuses(demog.Female)
		atEnd := trial.layers[g].People.AllStatuses(demog.Female)
		all[g] = make([]exposureToPlans, len(s.plans.layers[g]))
		for i, plan := range s.plans.layers[g] {
			age := s.plans.ages.Min + i
			m := l.mothers(age)
			for order, late := range plan.late {
				all[g][i].atRisk[order] = m.parity.atRisk(order)
				all[g][i].women[order] = (1-late)*atStart[age] + late*atEnd[older(age)]
			}
		}
	}
	return all
}

// shareOutside returns the share of the planned births that would be outside marriage. It is NaN if there are none.
func (p *yearPlans) shareOutside(exposures [][]exposureToPlans, ratios fertilityRatios) float64 {
	var outside, total float64
	for g := range p.layers {
		for i := range p.layers[g] {
			plan, e := &p.layers[g][i], &exposures[g][i]
			ratio := ratios.ofUnmarried(plan.cohabiting)
			for order, chance := range plan.chance {
				if n := e.atRisk[order] * chance * e.women[order]; n > 0 {
					_, unmarried := byMarriage(chance, plan.married[order], ratio)
					outside += n * (1 - plan.married[order]) * unmarried / chance
					total += n
				}
			}
		}
	}
	return outside / total
}

// solveRatios finds the κ that gives the year its share of births outside marriage. With
// cohabitation it is that of women alone, from 0 up to cohabitants'; past either end, theirs moves too.
func (s *step) solveRatios(divide func(fertilityRatios)) error {
	const (
		// The search is over log κ, from practically 0 to about a thousand.
		lo, hi = -25, 7
		// slack lets a share of exactly 0 or 1 count as reached.
		slack = 1e-6
	)
	exposures := s.exposures()
	shareAt := func(ratios fertilityRatios) float64 {
		divide(ratios)
		return s.plans.shareOutside(exposures, ratios)
	}
	wanted := s.unmarriedShare.At(s.year)
	alike := func(ratio float64) fertilityRatios { return fertilityRatios{alone: ratio, cohabiting: ratio} }
	least := shareAt(alike(math.Exp(lo)))
	most := shareAt(alike(math.Exp(hi)))
	if math.IsNaN(most) {
		return nil
	}
	if !(wanted >= least-slack && wanted <= most+slack) {
		// The limits are rounded inwards, so that those printed can be reached.
		const fourPlaces = 1e4
		return input.Keyf("fertility.unmarried_share",
			"%v cannot be reached in %d: with so many women married, the share must be from %.4f to %.4f",
			wanted, s.year, math.Ceil(least*fourPlaces)/fourPlaces, math.Floor(most*fourPlaces)/fourPlaces)
	}
	family := alike
	if c := s.run.assumptions.Cohabitation; c != nil && wanted < shareAt(alike(c.Fertility)) {
		family = func(ratio float64) fertilityRatios {
			return fertilityRatios{alone: min(ratio, c.Fertility), cohabiting: c.Fertility}
		}
		if wanted < shareAt(family(math.Exp(lo))) {
			family = func(ratio float64) fertilityRatios { return fertilityRatios{alone: math.Exp(lo), cohabiting: ratio} }
		}
	}
	excess := func(logRatio float64) float64 { return shareAt(family(math.Exp(logRatio))) - wanted }
	s.ratios = family(math.Exp(optimize.Root(excess, lo, hi)))
	s.ratioSolved = true
	return nil
}
