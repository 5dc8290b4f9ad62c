package projection

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
)

// birthRates are births per woman, by her age at the birth.
type birthRates struct {
	all, outside demog.ByOrder // the second are to the unmarried
}

// bear raises women's parities, and counts the births that come before their
// birthdays. The rest are counted on the women there at the end of the year,
// so that each age's births are its rate times its mean population.
func (s *step) bear() error {
	if s.planning {
		if err := s.plan(); err != nil {
			return err
		}
	}
	var early birthRates
	s.lateBirths = birthRates{}
	s.flows.firstMother = s.plans.first
	s.flows.factors = slices.Grow(s.flows.factors, len(s.plans.cohorts))
	for i := range s.plans.cohorts {
		factors := s.bearCohort(s.plans.first+i, &s.plans.cohorts[i], &early)
		s.flows.factors = append(s.flows.factors, factors)
	}
	s.earlyBirths = early.all
	s.flows.UnmarriedRatio = s.plans.unmarriedRatio
	s.flows.Cuts.FirstBirths = s.plans.firstBirthsCut
	s.countBirths(&early, s.before)
	return nil
}

// bearCohort gives births to the women who start the year at an age. Their
// chance H is the plan's, times (w/w₀)^MarriageEffect, where w = m + κ(1 − m)
// is their fertility relative to wives' and w₀ is the same in the baseline.
func (s *step) bearCohort(age int, plan *birthPlan, early *birthRates) (factors [demog.Orders]birthFactors) {
	mothers := s.mothers(age)
	ratio := s.plans.unmarriedRatio
	var chances [4][demog.Orders]float64
	for order, chance := range plan.chance {
		if chance == 0 {
			continue
		}
		weight := func(married float64) float64 { return married + ratio*(1-married) }
		now := weight(mothers.married[order])
		then := weight(plan.married[order])
		if now != then && then > 0 {
			chance = min(chance*math.Pow(now/then, s.rates.MarriageEffect), 1)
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
			lever := &s.levers.births[status][order]
			// These are her chances before and after her birthday, which together may not pass 1.
			before := own * (1 - plan.late[order]) * lever[age]
			after := own * plan.late[order] * lever[older(age)]
			chances[status][order] = min(before+after, 1)
			atRisk := mothers.status[status] * s.Parity[status][age].atRisk(order) / max(before+after, 1)
			early.add(status, order, age, atRisk*before)
			s.lateBirths.add(status, order, older(age), atRisk*after)
		}
	}
	for status := range chances {
		s.Parity[status][age].bear(&chances[status])
	}
	return factors
}

func (r *birthRates) add(status demog.Status, order, age int, rate float64) {
	r.all[order][age] += rate
	if status != demog.Married {
		r.outside[order][age] += rate
	}
}

// countBirths adds to the year's flows the births of a stock's women at some rates.
func (s *step) countBirths(rates *birthRates, stock *Stock) {
	women := stock.People.AllStatuses(demog.Female)
	for age := s.plans.first; age <= min(s.plans.first+len(s.plans.cohorts), open); age++ {
		for order := range rates.all {
			s.flows.Fertility[order][age] += rates.all[order][age]
			s.flows.Births[order][age] += rates.all[order][age] * women[age]
			s.flows.outside[order][age] += rates.outside[order][age] * women[age]
			s.flows.BirthsOutsideMarriage += rates.outside[order][age] * women[age]
		}
	}
}

// addInfants puts the survivors of the year's births at age 0.
func (s *step) addInfants() {
	s.countBirths(&s.lateBirths, &s.Stock)
	s.finishFactors()
	births := s.flows.Births.Sum()
	boys := births * s.levers.sexRatio / (1 + s.levers.sexRatio)
	for sex, born := range [2]float64{boys, births - boys} {
		dead := born * s.deaths[sex][demog.NeverMarried].newborn
		s.People[sex][demog.NeverMarried][0] += born - dead
		s.flows.Deaths[sex][0] += dead
		s.flows.Accounts[sex][demog.NeverMarried].Births += born
		s.flows.Accounts[sex][demog.NeverMarried].Deaths -= dead
	}
}

// finishFactors adds the number of women to each cohort's factors, and as the
// lever's whatever it takes to make their product the births.
func (s *step) finishFactors() {
	atStart := s.before.People.AllStatuses(demog.Female)
	atEnd := s.People.AllStatuses(demog.Female)
	for i := range s.flows.factors {
		age := s.plans.first + i
		for order, late := range s.plans.cohorts[i].late {
			f := &s.flows.factors[i][order]
			if *f == (birthFactors{}) {
				continue
			}
			next := older(age)
			births := s.earlyBirths[order][age]*atStart[age] + s.lateBirths.all[order][next]*atEnd[next]
			f[leverFactor] = s.plans.cohorts[i].chance[order]
			f[womenFactor] = (1-late)*atStart[age] + late*atEnd[next]
			if others := f[marriageFactor] * f[parityFactor] * f[womenFactor]; others > 0 {
				f[leverFactor] = births / others
			}
		}
	}
}
