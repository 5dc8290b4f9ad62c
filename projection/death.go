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
	for man := range s.Couples {
		row, his := &s.Couples[man], dying[demog.Male][man]
		husbands, wivesLost := 0.0, 0.0
		for woman, n := range row {
			lost := n * dying[demog.Female][woman]
			row[woman] = (n - lost) * (1 - his)
			husbands += n
			wivesLost += lost
			couples[demog.Female][woman] += n
			bereaved[demog.Female][woman] += n * his
		}
		couples[demog.Male][man], bereaved[demog.Male][man] = husbands, wivesLost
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
