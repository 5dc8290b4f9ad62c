package projection

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
)

// removeDead takes the year's dead from every layer. Nobody can be widowed until all are known.
func (s *step) removeDead() {
	for _, sex := range demog.Sexes() {
		s.setDeathChances(sex)
		divided := s.rates.RelativeMortality != nil || s.strataDieUnalike(sex)
		if divided {
			s.divideDeaths(sex)
		}
		s.recordDeathRates(sex, divided)
		for _, l := range s.layers {
			l.removeDead(sex, s.flows)
		}
	}
}

// setDeathChances works out each life table once, as most groups share theirs with the one before.
func (s *step) setDeathChances(sex demog.Sex) {
	var lastRates *demog.ByAge
	var last *deathChances
	for _, l := range s.layers {
		for _, status := range demog.Statuses() {
			rates, chances := &l.deathRates[sex][status], &l.deaths[sex][status]
			floats.MulTo(rates[:], s.rates.Mortality[sex][status][:], l.levers.mortality[sex][status][:])
			if last != nil && *rates == *lastRates {
				*chances = *last
			} else {
				chances.set(rates)
			}
			lastRates, last = rates, chances
		}
	}
}

func (s *step) strataDieUnalike(sex demog.Sex) bool {
	return slices.ContainsFunc(s.layers, func(l *layer) bool { return l.stratum != nil && l.stratum.Mortality[sex] != ones })
}

// recordDeathRates weights the groups' rates by their people: as they now are, if deaths were divided among those.
func (s *step) recordDeathRates(sex demog.Sex, divided bool) {
	var rates, people [4]demog.ByAge
	for g, l := range s.layers {
		own := &l.before[sex]
		if divided {
			own = &l.People[sex]
		}
		if g == 0 {
			rates, people = l.deathRates[sex], *own
			continue
		}
		for status := range own {
			for age, n := range &own[status] {
				people[status][age] += n
				if n > 0 {
					rates[status][age] += (l.deathRates[sex][status][age] - rates[status][age]) * n / people[status][age]
				}
			}
		}
	}
	s.flows.deathRates[sex] = rates
	s.flows.meanDeathRates[sex] = demog.OverStatuses(&rates, &people)
}

func (l *layer) removeDead(sex demog.Sex, flows *Flows) {
	for _, status := range demog.Statuses() {
		chances := &l.deaths[sex][status]
		people := &l.People[sex][status]
		for age, n := range people {
			dead := n * chances.all[age]
			early := n * chances.early[age]
			people[age] -= dead
			flows.Deaths[sex][age] += early
			flows.Deaths[sex][older(age)] += max(dead-early, 0)
			l.accounts[sex][status].Deaths -= dead
		}
	}
}

// divideDeaths multiplies the chances and rates of each layer and status by its relative
// mortality over the cohort's mean, so that the cohort's deaths stay as they are.
func (s *step) divideDeaths(sex demog.Sex) {
	relative := &cmp.Or(s.rates.RelativeMortality, &neutral.mortality)[sex]
	var ratios [MaxStrata][4]float64
	for age := range ages {
		var people, weighted float64
		for g, l := range s.layers {
			for status := range ratios[g] {
				// A cohort spends half the year at each of two ages.
				ratio := (relative[status][age] + relative[status][older(age)]) / 2
				if l.stratum != nil {
					ratio *= l.stratum.Mortality[sex][age]
				}
				ratios[g][status] = ratio
				people += l.People[sex][status][age]
				weighted += l.People[sex][status][age] * ratio
			}
		}
		if weighted > 0 {
			s.scaleDeaths(sex, age, ratios[:len(s.layers)], people/weighted)
		}
	}
}

// scaleDeaths multiplies one cohort's chances by its ratios times a scale.
func (s *step) scaleDeaths(sex demog.Sex, age int, ratios [][4]float64, scale float64) {
	// Where a chance would pass 1, all the gaps narrow alike, which keeps the mean.
	kept := 1.0
	for g, l := range s.layers {
		for status := range ratios[g] {
			ratios[g][status] *= scale
			chance := l.deaths[sex][status].all[age]
			if chance*ratios[g][status] > 1 {
				kept = min(kept, (1-chance)/(chance*(ratios[g][status]-1)))
			}
		}
	}
	for g, l := range s.layers {
		for status, ratio := range ratios[g] {
			factor := 1 + kept*(ratio-1)
			chances := &l.deaths[sex][status]
			chances.all[age] = min(chances.all[age]*factor, 1)
			chances.early[age] = min(chances.early[age]*factor, 1)
			l.deathRates[sex][status][age] *= factor
		}
	}
}

func differByStatus(rates *demog.ByGroup) bool {
	for sex := range rates {
		for _, status := range demog.Unmarried() {
			if rates[sex][status] != rates[sex][demog.Married] {
				return true
			}
		}
	}
	return false
}

// widow ends the couples in which a spouse dies, the two deaths being independent.
func (s *step) widow() {
	for _, l := range s.layers {
		l.ending = endings{}
	}
	first := s.youngest[demog.Female]
	s.couples.each(func(g, h int, table *coupleTable) {
		men, women := s.layers[g], s.layers[h]
		his := &men.deaths[demog.Male][demog.Married].all
		hers := women.deaths[demog.Female][demog.Married].all[first:]
		wives := women.ending.couples[demog.Female][first:]
		widows := women.ending.ended[demog.Female][first:]
		for man := s.youngest[demog.Male]; man < ages; man++ {
			husbands, wivesLost := bereave(table[man][first:], his[man], hers, wives, widows)
			men.ending.couples[demog.Male][man] += husbands
			men.ending.ended[demog.Male][man] += wivesLost
		}
	})
	for _, l := range s.layers {
		l.settleWidowhoods(s.flows)
	}
}

// settleWidowhoods changes the status of a layer's bereaved. A spouse who is
// elsewhere dies as the resident spouses of that age's people do.
func (l *layer) settleWidowhoods(flows *Flows) {
	dying := [2]*demog.ByAge{&l.deaths[demog.Male][demog.Married].all, &l.deaths[demog.Female][demog.Married].all}
	e := &l.ending
	for _, sex := range demog.Sexes() {
		for age, alone := range &l.elsewhere[sex] {
			chance := dying[sex.Other()][typicalSpouse(sex, age)]
			if e.couples[sex][age] > 0 {
				chance = min(e.ended[sex][age]/e.couples[sex][age], 1)
			}
			living := 1 - dying[sex][age]
			n := (e.ended[sex][age] + alone*chance) * living
			l.elsewhere[sex][age] = alone * (1 - chance) * living
			l.changeStatus(sex, demog.Married, demog.Widowed, age, n, byWidowhood)
			record(&flows.Widowhoods[sex], age, n, evenly)
		}
	}
}

// bereave takes deaths from one age of husbands, and adds the couples there
// were and the husbands lost to the wives' totals.
func bereave(row []float64, his float64, hers, wives, widows []float64) (husbands, wivesLost float64) {
	// Equal lengths spare the loop its checks of bounds.
	hers = hers[:len(row)]
	wives = wives[:len(row)]
	widows = widows[:len(row)]
	living := 1 - his
	for j, n := range row {
		lost := n * hers[j]
		row[j] = (n - lost) * living
		husbands += n
		wivesLost += lost
		wives[j] += n
		widows[j] += n * his
	}
	return husbands, wivesLost
}
