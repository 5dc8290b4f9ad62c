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
	s.flows.firstMother, s.flows.factors = s.plans.first, slices.Grow(s.flows.factors, len(s.plans.cohorts))
	for i := range s.plans.cohorts {
		s.flows.factors = append(s.flows.factors, s.bearCohort(s.plans.first+i, &s.plans.cohorts[i], &early))
	}
	s.earlyBirths = early.all
	s.flows.UnmarriedRatio, s.flows.Cuts.FirstBirths = s.plans.unmarriedRatio, s.plans.firstBirthsCut
	s.countBirths(&early, s.before)
	return nil
}

func (s *step) bearCohort(age int, plan *birthPlan, early *birthRates) (factors [demog.Orders]birthFactors) {
	m, ratio := s.mothers(age), s.plans.unmarriedRatio
	var chances [4][demog.Orders]float64
	for order, chance := range plan.chance {
		if chance == 0 {
			continue
		}
		weight := func(married float64) float64 { return married + ratio*(1-married) }
		if now, then := weight(m.married[order]), weight(plan.married[order]); now != then && then > 0 {
			chance = min(chance*math.Pow(now/then, s.rates.MarriageEffect), 1)
		}
		factors[order] = birthFactors{1: chance / plan.chance[order], 2: m.parity.atRisk(order)}
		wife, unmarried := byMarriage(chance, m.married[order], ratio)
		for _, status := range demog.Statuses() {
			own := unmarried
			if status == demog.Married {
				own = wife
			}
			lever := &s.levers.births[status][order]
			before, after := own*(1-plan.late[order])*lever[age], own*plan.late[order]*lever[older(age)]
			chances[status][order] = min(before+after, 1)
			atRisk := m.status[status] * s.Parity[status][age].atRisk(order) / max(before+after, 1)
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
	atStart, atEnd := s.before.People.AllStatuses(demog.Female), s.People.AllStatuses(demog.Female)
	for i := range s.flows.factors {
		age := s.plans.first + i
		for order, late := range s.plans.cohorts[i].late {
			f := &s.flows.factors[i][order]
			if *f == (birthFactors{}) {
				continue
			}
			births := s.earlyBirths[order][age]*atStart[age] + s.lateBirths.all[order][older(age)]*atEnd[older(age)]
			f[0], f[3] = s.plans.cohorts[i].chance[order], (1-late)*atStart[age]+late*atEnd[older(age)]
			if others := f[1] * f[2] * f[3]; others > 0 {
				f[0] = births / others
			}
		}
	}
}
