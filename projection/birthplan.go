package projection

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
)

// birthPlans is the baseline's chances of a birth in one year.
type birthPlans struct {
	unmarriedRatio float64 // κ
	firstBirthsCut float64 // see [Cuts]
	// cohorts runs from the age first, at the start of the year.
	first   int
	cohorts []birthPlan
}

// birthPlan is one cohort's part of birthPlans, by order.
type birthPlan struct {
	chance  [demog.Orders]float64 // H, for a woman at risk
	late    [demog.Orders]float64 // the share of births that follow her birthday
	married [demog.Orders]float64 // m: the married share of those at risk
}

// planBirths turns rates per woman into chances for the cohort of one age.
// Births that would push a chance past 1 go to the next lower order, so that
// the total holds. It also returns the first births that had to go upwards.
func planBirths(rates *demog.ByOrder, age int, parity *ParityShares) (plan birthPlan, raised float64) {
	// The cohort spends half the year at each of two ages.
	var all, late [demog.Orders]float64
	for order := range all {
		late[order] = rates[order][older(age)] / 2
		all[order] = rates[order][age]/2 + late[order]
	}
	pass := func(from, to int, n float64) {
		if n > 0 {
			after := late[from] * n / all[from]
			all[from] -= n
			late[from] -= after
			all[to] += n
			late[to] += after
		}
	}
	for order := demog.Orders - 1; order > 0; order-- {
		pass(order, order-1, all[order]-parity.atRisk(order))
	}
	raised = max(all[0]-parity[0], 0)
	for order := 1; order < demog.Orders; order++ {
		pass(0, order, min(all[0]-parity[0], parity.atRisk(order)-all[order]))
	}
	for order, n := range all {
		if atRisk := parity.atRisk(order); n > 0 && atRisk > 0 {
			plan.chance[order] = min(n/atRisk, 1)
			plan.late[order] = min(max(late[order]/n, 0), 1)
		}
	}
	return plan, raised
}

// mothers describes the women of one age as the births see them.
type mothers struct {
	status  [4]float64            // the share of the women in each
	parity  ParityShares          // over all statuses
	married [demog.Orders]float64 // the married share of those at risk of each order
}

func (s *Stock) mothers(age int) mothers {
	var m mothers
	total := 0.0
	for status := range m.status {
		total += s.People[demog.Female][status][age]
	}
	for status := range m.status {
		if total > 0 {
			m.status[status] = s.People[demog.Female][status][age] / total
		} else if demog.Status(status) == demog.NeverMarried {
			m.status[status] = 1
		}
		for parity, share := range &s.Parity[status][age] {
			m.parity[parity] += m.status[status] * share
		}
	}
	for order := range m.married {
		if atRisk := m.parity.atRisk(order); atRisk > 0 {
			wivesAtRisk := m.status[demog.Married] * s.Parity[demog.Married][age].atRisk(order)
			m.married[order] = min(wivesAtRisk/atRisk, 1)
		}
	}
	return m
}

// byMarriage divides the chance of a birth between wives and the unmarried, in
// the ratio 1 to κ as far as neither passes 1.
func byMarriage(chance, married, ratio float64) (wife, unmarried float64) {
	if married == 0 || married == 1 {
		return chance, chance
	}
	wife = chance / (married + ratio*(1-married))
	unmarried = ratio * wife
	switch {
	case wife > 1:
		return 1, min((chance-married)/(1-married), 1)
	case unmarried > 1:
		return min((chance-(1-married))/married, 1), 1
	}
	return wife, unmarried
}

// plan makes the year's plans from the women as they now are.
func (s *step) plan() error {
	fertile := fertileAges(&s.rates.Fertility)
	s.plans.first = max(fertile.Min-1, 0)
	s.plans.cohorts = make([]birthPlan, max(fertile.Max+1-s.plans.first, 0))
	women := s.before.People.AllStatuses(demog.Female)
	for i := range s.plans.cohorts {
		age := s.plans.first + i
		m := s.mothers(age)
		plan, raised := planBirths(&s.rates.Fertility, age, &m.parity)
		plan.married = m.married
		s.plans.cohorts[i] = plan
		s.plans.firstBirthsCut += raised * women[age]
	}
	var err error
	// A constant share sets κ once, and a path sets it every year.
	if n := len(s.unmarriedShare); n > 1 || (n == 1 && !s.ratioSolved) {
		err = s.solveRatio(s.plannedBirths())
	}
	s.plans.unmarriedRatio = s.unmarriedRatio
	return err
}

// plannedBirths returns each cohort's births by order, as they will be counted:
// the late ones on the women there at the end of the year. Births do not change
// that number, so a trial of the rest of the step gives it.
func (s *step) plannedBirths() [][demog.Orders]float64 {
	people := *s.Population
	trial := *s
	trial.Population = &people
	trial.flows = new(Flows)
	trial.die()
	trial.age()
	trial.movePeople()
	atStart := s.before.People.AllStatuses(demog.Female)
	atEnd := people.People.AllStatuses(demog.Female)
	births := make([][demog.Orders]float64, len(s.plans.cohorts))
	for i, plan := range s.plans.cohorts {
		age := s.plans.first + i
		m := s.mothers(age)
		for order, late := range plan.late {
			women := (1-late)*atStart[age] + late*atEnd[older(age)]
			births[i][order] = m.parity.atRisk(order) * plan.chance[order] * women
		}
	}
	return births
}

// solveRatio finds the κ that gives the year its share of births outside marriage.
func (s *step) solveRatio(births [][demog.Orders]float64) error {
	const (
		// The search is over log κ, from practically 0 to about a thousand.
		lo, hi = -25, 7
		// slack lets a share of exactly 0 or 1 count as reached.
		slack = 1e-6
	)
	total := 0.0
	shareAt := func(logRatio float64) float64 {
		ratio := math.Exp(logRatio)
		outside := 0.0
		total = 0
		for i := range births {
			for order, n := range births[i] {
				if plan := &s.plans.cohorts[i]; n > 0 {
					_, unmarried := byMarriage(plan.chance[order], plan.married[order], ratio)
					outside += n * (1 - plan.married[order]) * unmarried / plan.chance[order]
					total += n
				}
			}
		}
		return outside / total
	}
	wanted := s.unmarriedShare.At(s.year)
	least := shareAt(lo)
	most := shareAt(hi)
	if total == 0 {
		return nil
	}
	if !(wanted >= least-slack && wanted <= most+slack) {
		// The limits are rounded inwards, so that those printed can be reached.
		const fourPlaces = 1e4
		return input.Keyf("fertility.unmarried_share",
			"%v cannot be reached in %d: with so many women married, the share must be from %.4f to %.4f",
			wanted, s.year, math.Ceil(least*fourPlaces)/fourPlaces, math.Floor(most*fourPlaces)/fourPlaces)
	}
	excess := func(logRatio float64) float64 { return shareAt(logRatio) - wanted }
	s.unmarriedRatio = math.Exp(optimize.Root(excess, lo, hi))
	s.ratioSolved = true
	return nil
}

// fertileAges returns the range with any births; it is empty if there are none.
func fertileAges(rates *demog.ByOrder) demog.AgeRange {
	r := demog.AgeRange{Min: ages, Max: -1}
	for order := range rates {
		for age, rate := range &rates[order] {
			if rate > 0 {
				r.Min = min(r.Min, age)
				r.Max = max(r.Max, age)
			}
		}
	}
	return r
}
