package projection

import (
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/migrants"
)

// migrate adds the year's net migrants to a population that has aged.
func (s *step) migrate() {
	arriving, leaving := s.movePeople()
	s.marriedLeave(&leaving, &s.residents)
	s.marriedArrive(&arriving)
}

// movePeople changes all but the couples, and returns the married migrants.
// Infants come between: their mothers include the migrants, and some of them leave.
func (s *step) movePeople() (arriving, leaving [2]demog.ByAge) {
	var net demog.ByGroup
	m := &s.rates.Migration
	all := [4]bool{true, true, true, true}
	for _, sex := range demog.Sexes() {
		s.admit(&net, sex, &m.BySex[sex], m.AgeAt, all)
		for _, status := range demog.Statuses() {
			var only [4]bool
			only[status] = true
			s.admit(&net, sex, &m.ByStatus[sex][status], m.AgeAt, only)
		}
	}
	if m.StatusRates != nil {
		s.exchange(&net, m.StatusRates)
	}
	for i := range s.policies {
		if p := &s.policies[i]; p.Lever == MigrationLever && p.acts(s.year) {
			migrants := p.migrants(s.year)
			for _, sex := range p.sexes() {
				s.admit(&net, sex, &migrants, demog.AtEvent, p.statusSet())
			}
		}
	}
	settle := func(first, last int) {
		for _, sex := range demog.Sexes() {
			for _, status := range demog.Statuses() {
				for age := first; age <= last; age++ {
					n := s.settle(sex, status, age, net[sex][status][age])
					if status == demog.Married {
						arriving[sex][age] = max(n, 0)
						leaving[sex][age] = max(-n, 0)
					}
				}
			}
		}
	}
	settle(1, open)
	s.addInfants()
	settle(0, 0)
	return arriving, leaving
}

// exchange adds to net the gains of one status that are the losses of another.
// They are shares of those who stay, so that they never ask for more people than there are.
func (s *step) exchange(net, rates *demog.ByGroup) {
	for _, sex := range demog.Sexes() {
		for age := range ages {
			married := max(s.People[sex][demog.Married][age]+min(net[sex][demog.Married][age], 0), 0)
			for _, status := range demog.Unmarried() {
				rate := rates[sex][status][age]
				gain := rate * married
				if rate < 0 {
					gain = rate * max(s.People[sex][status][age]+min(net[sex][status][age], 0), 0)
				} else {
					married -= gain
				}
				net[sex][status][age] += gain
				net[sex][demog.Married][age] -= gain
			}
		}
	}
}

// admit adds migrants of one sex to net, by their age at the end of the year
// and in the residents' mix of the allowed statuses.
func (s *step) admit(net *demog.ByGroup, sex demog.Sex, migrants *demog.ByAge, at demog.AgeAt, allowed [4]bool) {
	var atEnd demog.ByAge
	events := &s.flows.NetMigration[sex]
	for age, n := range migrants {
		if n == 0 {
			continue
		}
		switch at {
		case demog.AtStart:
			atEnd[older(age)] += n
			record(events, age, n, evenly)
		case demog.AtEnd:
			atEnd[age] += n
			recordByEnd(events, age, n)
		default:
			record(&atEnd, age, n, evenly)
			events[age] += n
		}
	}
	for age, n := range &atEnd {
		if n != 0 {
			for status, share := range s.statusMix(sex, age, allowed) {
				net[sex][status][age] += n * share
			}
		}
	}
}

// recordByEnd divides the events of those who end the year at an age.
func recordByEnd(events *demog.ByAge, age int, n float64) {
	events[max(age-1, 0)] += n / 2
	events[age] += n / 2
}

// statusMix returns the residents' shares of the allowed statuses, at the
// nearest younger age that has any.
func (s *step) statusMix(sex demog.Sex, age int, allowed [4]bool) (mix [4]float64) {
	for ; age >= 0; age-- {
		total := 0.0
		for status, ok := range allowed {
			if ok {
				mix[status] = s.People[sex][status][age]
				total += mix[status]
			}
		}
		if total > 0 {
			for status := range mix {
				mix[status] /= total
			}
			return mix
		}
	}
	for status, ok := range allowed {
		if ok {
			mix[status] = 1
			break
		}
	}
	return mix
}

// settle applies one cell's net migration, as far as there are people to leave.
func (s *step) settle(sex demog.Sex, status demog.Status, age int, n float64) float64 {
	people := &s.People[sex][status][age]
	if missing := -n - *people; missing > 0 {
		s.flows.Cuts.Emigrants += missing
		recordByEnd(&s.flows.NetMigration[sex], age, missing)
		n = -*people
	}
	*people += n
	s.flows.Accounts[sex][status].NetMigration += n
	return n
}

// migrants returns a migration policy's net migrants of each sex that it names.
func (p *Policy) migrants(year int) demog.ByAge {
	r := p.ages()
	if !p.statusSet()[demog.NeverMarried] {
		r.Min = max(r.Min, min(adultAge, r.Max))
	}
	all := p.lagged(year, func(year int) float64 { return p.Value.At(year) * p.strength(year) })
	return migrants.Spread(all/float64(len(p.sexes())), r)
}

// adultAge is the youngest age of added migrants who have been married.
const adultAge = 18

// TypicalMigrants spreads a number of migrants over the sexes and ages as the
// migration lever does.
func TypicalMigrants(n float64) [2]demog.ByAge {
	return migrants.Typical(n)
}
