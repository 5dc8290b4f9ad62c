package projection

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
)

// yearPlans is the baseline's chances of a birth in one year.
type yearPlans struct {
	ratios         fertilityRatios
	firstBirthsCut float64 // see [Cuts]
	// Each layer has a plan for each of these ages, at the start of the year.
	ages   demog.AgeRange
	layers [][]birthPlan
}

// birthPlan is one cohort's part of yearPlans, by order.
type birthPlan struct {
	chance     [demog.Orders]float64 // H, for a woman at risk
	late       [demog.Orders]float64 // the share of births that follow her birthday
	married    [demog.Orders]float64 // m: the married share of those at risk
	cohabiting float64               // c: the cohabiting share of the unmarried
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
	s.plans.ages = demog.AgeRange{Min: max(fertile.Min-1, 0), Max: fertile.Max}
	s.gather()
	pooled := make([]birthPlan, max(s.plans.ages.Len(), 0))
	women := s.before.People.AllStatuses(demog.Female)
	for i := range pooled {
		age := s.plans.ages.Min + i
		m := s.mothers(age)
		plan, raised := planBirths(&s.rates.Fertility, age, &m.parity)
		plan.married = m.married
		plan.cohabiting = s.layers[0].cohabiting[age]
		pooled[i] = plan
		s.plans.firstBirthsCut += raised * women[age]
	}
	s.plans.layers = [][]birthPlan{pooled}
	divide := func(fertilityRatios) {}
	if s.stratified() {
		divide = s.planByStratum(pooled)
	}
	var err error
	// A constant share sets κ once, and a path sets it every year.
	if n := len(s.unmarriedShare); n > 1 || (n == 1 && !s.ratioSolved) {
		err = s.solveRatios(divide)
	}
	divide(s.ratios)
	s.plans.ratios = s.ratios
	return err
}

// planByStratum gives each layer plans of its own. The function that it returns sets
// their chances, in proportion to w and the stratum's factor, so that the pooled ones hold.
func (s *step) planByStratum(pooled []birthPlan) (divide func(fertilityRatios)) {
	s.plans.layers = make([][]birthPlan, len(s.layers))
	// atRisk is each layer's women at risk, as a share of the cohort.
	atRisk := make([][demog.Orders][MaxStrata]float64, len(pooled))
	for g, l := range s.layers {
		s.plans.layers[g] = slices.Clone(pooled)
		for i := range pooled {
			age := s.plans.ages.Min + i
			m := l.mothers(age)
			s.plans.layers[g][i].married = m.married
			s.plans.layers[g][i].cohabiting = l.cohabiting[age]
			for order := range demog.Orders {
				atRisk[i][order][g] = l.womenShare[age] * m.parity.atRisk(order)
			}
		}
	}
	return func(ratios fertilityRatios) {
		var room [MaxStrata]float64
		chances := room[:len(s.layers)]
		for i := range pooled {
			for order, mean := range pooled[i].chance {
				for g, l := range s.layers {
					own := &s.plans.layers[g][i]
					w := besideWives(own.married[order], ratios.ofUnmarried(own.cohabiting))
					chances[g] = w * l.stratum.Births[s.plans.ages.Min+i]
				}
				scaleToMean(chances, atRisk[i][order][:len(chances)], mean)
				for g, chance := range chances {
					s.plans.layers[g][i].chance[order] = chance
				}
			}
		}
	}
}

// scaleToMean scales chances, all alike as far as none passes 1, to have a weighted mean.
func scaleToMean(chances, weights []float64, mean float64) {
	wanted := mean * floats.Sum(weights)
	var full [MaxStrata]bool
	for range chances {
		left, unscaled := wanted, 0.0
		for g, weight := range weights {
			if full[g] {
				left -= weight
			} else {
				unscaled += weight * chances[g]
			}
		}
		filled := false
		for g := range chances {
			switch {
			case full[g]:
			case unscaled > 0:
				chances[g] *= max(left, 0) / unscaled
			default:
				chances[g] = mean
			}
			if !full[g] && chances[g] > 1 {
				chances[g] = 1
				full[g] = true
				filled = true
			}
		}
		if !filled {
			return
		}
	}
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
