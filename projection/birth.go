package projection

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
)

// birthRates are births per woman, by her age at the birth.
type birthRates struct {
	all, outside demog.ByOrder // the second are to the unmarried
	byStatus     [4]demog.ByAge
	cohabiting   demog.ByAge
}

// bear raises women's parities, and counts the births that come before their
// birthdays. The rest are counted on the women there at the end of the year,
// so that each age's births are its rate times its mean population.
func (s *step) bear() error {
	s.shareWomen()
	if s.planning {
		if err := s.plan(); err != nil {
			return err
		}
	}
	s.flows.mothers = s.plans.ages
	s.flows.factors = slices.Grow(s.flows.factors, len(s.layers)*len(s.plans.layers[0]))
	for g, l := range s.layers {
		var early birthRates
		l.lateBirths = birthRates{}
		for i := range s.plans.layers[g] {
			factors := s.bearCohort(l, s.plans.ages.Min+i, &s.plans.layers[g][i], &early)
			s.flows.factors = append(s.flows.factors, factors)
		}
		l.earlyBirths = early.all
		s.countBirths(l, &early, l.before, 0)
	}
	s.flows.UnmarriedRatio = s.plans.ratios.alone
	s.flows.Cuts.FirstBirths = s.plans.firstBirthsCut
	if s.flows.Unions != nil {
		s.flows.Unions.Fertility = s.plans.ratios.cohabiting
	}
	return nil
}

// shareWomen sets each layer's part of the women. An age with none goes by its cohort's shares.
func (s *step) shareWomen() {
	if !s.stratified() {
		return
	}
	all := s.before.People.AllStatuses(demog.Female)
	for g, l := range s.layers {
		for age, n := range l.before.AllStatuses(demog.Female) {
			if all[age] > 0 {
				l.womenShare[age] = n / all[age]
			} else {
				l.womenShare[age] = s.strata.CohortShares(demog.Female, s.year-age-1)[g]
			}
		}
	}
}

// bearCohort gives births to the women who start the year at an age. Their
// chance H is the plan's, times (w/w₀)^MarriageEffect, where w = m + κ(1 − m)
// is their fertility relative to wives' and w₀ is the same in the baseline.
func (s *step) bearCohort(l *layer, age int, plan *birthPlan, early *birthRates) (factors [demog.Orders]birthFactors) {
	mothers := l.mothers(age)
	ratio := s.plans.ratios.ofUnmarried(l.cohabiting[age])
	plannedRatio := s.plans.ratios.ofUnmarried(plan.cohabiting)
	var chances [4][demog.Orders]float64
	for order, chance := range plan.chance {
		if chance == 0 {
			continue
		}
		now := besideWives(mothers.married[order], ratio)
		then := besideWives(plan.married[order], plannedRatio)
		if now != then && then > 0 && s.rates.MarriageEffect > 0 {
			power := math.Exp(s.rates.MarriageEffect * math.Log(now/then)) // quicker than Pow
			chance = min(chance*power, 1)
		}
		factors[order] = birthFactors{
			marriageFactor: chance / plan.chance[order],
			parityFactor:   mothers.parity.atRisk(order),
		}
		wife, unmarried := byMarriage(chance, mothers.married[order], ratio)
		for _, status := range demog.Statuses() {
			own := unmarried
			if status == demog.Married {
				own = wife
			}
			lever := &l.levers.births[status][order]
			// These are her chances before and after her birthday, which together may not pass 1.
			before := own * (1 - plan.late[order]) * lever[age]
			after := own * plan.late[order] * lever[older(age)]
			chances[status][order] = min(before+after, 1)
			atRisk := mothers.status[status] * l.Parity[status][age].atRisk(order) / max(before+after, 1)
			early.add(status, order, age, atRisk*before)
			l.lateBirths.add(status, order, older(age), atRisk*after)
		}
	}
	for status := range chances {
		l.Parity[status][age].bear(&chances[status])
	}
	if part := s.plans.ratios.toCohabitants(l.cohabiting[age]); part > 0 {
		for order := range demog.Orders {
			early.cohabiting[age] += part * early.outside[order][age]
			l.lateBirths.cohabiting[older(age)] += part * l.lateBirths.outside[order][older(age)]
		}
	}
	return factors
}

// besideWives returns w, the fertility of some women over that of wives, given their married share and κ.
func besideWives(married, ratio float64) float64 { return married + ratio*(1-married) }

func (r *birthRates) add(status demog.Status, order, age int, rate float64) {
	r.all[order][age] += rate
	r.byStatus[status][age] += rate
	if status != demog.Married {
		r.outside[order][age] += rate
	}
}

// countBirths adds to the year's flows the births of a layer's women at some rates.
// The rates' ages are some years above the cohorts' at the start of the year.
func (s *step) countBirths(l *layer, rates *birthRates, people *demog.ByGroup, yearsOn int) {
	women := people.AllStatuses(demog.Female)
	for age := s.plans.ages.Min; age <= older(s.plans.ages.Max); age++ {
		share := l.womenShare[max(age-yearsOn, 0)]
		for order := range rates.all {
			births := rates.all[order][age] * women[age]
			outside := rates.outside[order][age] * women[age]
			s.flows.Fertility[order][age] += rates.all[order][age] * share
			s.flows.Births[order][age] += births
			s.flows.outside[order][age] += outside
			s.flows.BirthsOutsideMarriage += outside
			if l.own != nil {
				l.own.Births[order][age] += births
				l.own.outside[order][age] += outside
			}
		}
		for status := range rates.byStatus {
			s.flows.BirthsByStatus[status][age] += rates.byStatus[status][age] * women[age]
		}
		if s.flows.Unions != nil {
			s.flows.Unions.Births += rates.cohabiting[age] * women[age]
		}
	}
}

// addInfants puts the survivors of the year's births at age 0, in their cohort's shares of the layers.
func (s *step) addInfants() {
	for g, l := range s.layers {
		s.countBirths(l, &l.lateBirths, &l.People, 1)
		if len(s.flows.factors) > 0 {
			l.finishFactors(s.flows.factorsOf(g), s.plans.ages.Min, s.plans.layers[g])
		}
	}
	births := s.flows.Births.Sum()
	sexRatio := s.layers[0].levers.sexRatio // the same in every layer
	boys := births * sexRatio / (1 + sexRatio)
	for sex, all := range [2]float64{boys, births - boys} {
		for g, share := range cohortShares(s.strata, demog.Sex(sex), s.year) {
			l := s.layers[g]
			born := all * share
			dead := born * l.deaths[sex][demog.NeverMarried].newborn
			l.People[sex][demog.NeverMarried][0] += born - dead
			s.flows.Deaths[sex][0] += dead
			l.accounts[sex][demog.NeverMarried].Births += born
			l.accounts[sex][demog.NeverMarried].Deaths -= dead
		}
	}
}

// finishFactors adds the number of women to each cohort's factors, and as the
// lever's whatever it takes to make their product the births.
func (l *layer) finishFactors(factors [][demog.Orders]birthFactors, youngest int, plans []birthPlan) {
	atStart := l.before.AllStatuses(demog.Female)
	atEnd := l.People.AllStatuses(demog.Female)
	for i := range factors {
		age := youngest + i
		for order, late := range plans[i].late {
			f := &factors[i][order]
			if *f == (birthFactors{}) {
				continue
			}
			next := older(age)
			births := l.earlyBirths[order][age]*atStart[age] + l.lateBirths.all[order][next]*atEnd[next]
			f[leverFactor] = plans[i].chance[order]
			f[womenFactor] = (1-late)*atStart[age] + late*atEnd[next]
			if others := f[marriageFactor] * f[parityFactor] * f[womenFactor]; others > 0 {
				f[leverFactor] = births / others
			}
		}
	}
}
