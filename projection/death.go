package projection

import "github.com/marriagemkt/marriagemkt/demog"

// die removes the year's dead, and widows the spouses who outlive the year.
func (s *step) die() {
	for _, sex := range demog.Sexes() {
		var rates [4]demog.ByAge
		for _, status := range demog.Statuses() {
			for age := range ages {
				rates[status][age] = s.rates.Mortality[sex][status][age] * s.levers.mortality[sex][status][age]
			}
			chances := &s.deaths[sex][status]
			if status > 0 && rates[status] == rates[status-1] {
				*chances = s.deaths[sex][status-1]
			} else {
				chances.set(&rates[status])
			}
		}
		mix := &s.before.People[sex]
		if s.rates.RelativeMortality != nil {
			s.divideDeaths(sex, &rates)
			mix = &s.People[sex]
		}
		all := demog.OverStatuses(&rates, mix)
		s.flows.lifeExpectancy[sex] = LifeExpectancy(&all)
		s.removeDead(sex)
	}
	s.widow()
}

func (s *step) removeDead(sex demog.Sex) {
	for _, status := range demog.Statuses() {
		chances := &s.deaths[sex][status]
		people := &s.People[sex][status]
		for age, n := range people {
			dead := n * chances.all[age]
			early := n * chances.early[age]
			people[age] -= dead
			s.flows.Deaths[sex][age] += early
			s.flows.Deaths[sex][older(age)] += max(dead-early, 0)
			s.flows.Accounts[sex][status].Deaths -= dead
		}
	}
}

// divideDeaths multiplies each status's chances and rates by its relative
// mortality over the cohort's mean, so that the cohort's deaths stay as they are.
func (s *step) divideDeaths(sex demog.Sex, rates *[4]demog.ByAge) {
	relative := &s.rates.RelativeMortality[sex]
	chances := &s.deaths[sex]
	for age := range ages {
		var ratios [4]float64
		var people, weighted float64
		for status := range ratios {
			// A cohort spends half the year at each of two ages.
			ratios[status] = (relative[status][age] + relative[status][older(age)]) / 2
			people += s.People[sex][status][age]
			weighted += s.People[sex][status][age] * ratios[status]
		}
		if weighted <= 0 {
			continue
		}
		// Where a chance would pass 1, all the gaps narrow alike, which keeps the mean.
		kept := 1.0
		for status := range ratios {
			ratios[status] *= people / weighted
			chance := chances[status].all[age]
			if chance*ratios[status] > 1 {
				kept = min(kept, (1-chance)/(chance*(ratios[status]-1)))
			}
		}
		for status, ratio := range ratios {
			factor := 1 + kept*(ratio-1)
			chances[status].all[age] = min(chances[status].all[age]*factor, 1)
			chances[status].early[age] = min(chances[status].early[age]*factor, 1)
			rates[status][age] *= factor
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
// A spouse who is elsewhere dies as the resident spouses of that age's people do.
func (s *step) widow() {
	dying := [2]*demog.ByAge{&s.deaths[demog.Male][demog.Married].all, &s.deaths[demog.Female][demog.Married].all}
	var couples, bereaved [2]demog.ByAge
	first := s.youngest[demog.Female]
	hers := dying[demog.Female][first:]
	wives := couples[demog.Female][first:]
	widows := bereaved[demog.Female][first:]
	for man := s.youngest[demog.Male]; man < ages; man++ {
		husbands, wivesLost := bereave(s.Couples[man][first:], dying[demog.Male][man], hers, wives, widows)
		couples[demog.Male][man] = husbands
		bereaved[demog.Male][man] = wivesLost
	}
	for _, sex := range demog.Sexes() {
		for age, alone := range &s.Elsewhere[sex] {
			chance := dying[sex.Other()][typicalSpouse(sex, age)]
			if couples[sex][age] > 0 {
				chance = min(bereaved[sex][age]/couples[sex][age], 1)
			}
			living := 1 - dying[sex][age]
			n := (bereaved[sex][age] + alone*chance) * living
			s.Elsewhere[sex][age] = alone * (1 - chance) * living
			s.changeStatus(sex, demog.Married, demog.Widowed, age, n, byWidowhood)
			record(&s.flows.Widowhoods[sex], age, n, evenly)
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
