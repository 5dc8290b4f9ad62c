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
			people := &s.People[sex][status]
			for age, n := range people {
				dead, early := n*chances.all[age], n*chances.early[age]
				people[age] -= dead
				s.flows.Deaths[sex][age] += early
				s.flows.Deaths[sex][older(age)] += max(dead-early, 0)
				s.flows.Accounts[sex][status].Deaths -= dead
			}
		}
		all := demog.OverStatuses(&rates, &s.before.People[sex])
		s.flows.lifeExpectancy[sex] = LifeExpectancy(&all)
	}
	s.widow()
}

func (s *step) widow() {
	dying := [2]*demog.ByAge{&s.deaths[demog.Male][demog.Married].all, &s.deaths[demog.Female][demog.Married].all}
	var couples, bereaved [2]demog.ByAge
	first := s.youngest[demog.Female]
	for man := s.youngest[demog.Male]; man < ages; man++ {
		couples[demog.Male][man], bereaved[demog.Male][man] = bereave(s.Couples[man][first:], dying[demog.Male][man], dying[demog.Female][first:], couples[demog.Female][first:], bereaved[demog.Female][first:])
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
			s.changeStatus(sex, demog.Married, demog.Widowed, age, n, func(a *Account) *float64 { return &a.Widowhoods })
			record(&s.flows.Widowhoods[sex], age, n, 0.5)
		}
	}
}

// bereave takes deaths from one age of husbands, and adds the couples there
// were and the husbands lost to the wives' totals.
func bereave(row []float64, his float64, hers, wives, widows []float64) (husbands, wivesLost float64) {
	hers, wives, widows = hers[:len(row)], wives[:len(row)], widows[:len(row)]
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
