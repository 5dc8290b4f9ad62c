package projection

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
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
	m, all := &s.rates.Migration, [4]bool{true, true, true, true}
	for _, sex := range demog.Sexes() {
		s.admit(&net, sex, &m.BySex[sex], m.AgeAt, all)
		for _, status := range demog.Statuses() {
			var only [4]bool
			only[status] = true
			s.admit(&net, sex, &m.ByStatus[sex][status], m.AgeAt, only)
		}
	}
	for i := range s.policies {
		if p := &s.policies[i]; p.Lever == MigrationLever && p.strength(s.year) > 0 {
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
					if n := s.settle(sex, status, age, net[sex][status][age]); status == demog.Married {
						arriving[sex][age], leaving[sex][age] = max(n, 0), max(-n, 0)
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
			record(events, age, n, 0.5)
		case demog.AtEnd:
			atEnd[age] += n
			recordByEnd(events, age, n)
		default:
			record(&atEnd, age, n, 0.5)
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

// migrantProfile is the assumed age pattern of the migrants whom a policy
// adds: a Rogers-Castro curve, with a peak at 22 and children who come along.
func migrantProfile(age int) float64 {
	x := float64(age) + 0.5
	return 0.02*math.Exp(-0.1*x) + 0.06*math.Exp(-0.1*(x-20)-math.Exp(-0.4*(x-20))) + 0.001*math.Exp(-0.05*max(x-60, 0))
}

// migrants returns a migration policy's net migrants of each sex that it names.
func (p *Policy) migrants(year int) demog.ByAge {
	var migrants demog.ByAge
	r := p.ages()
	if !p.statusSet()[demog.NeverMarried] {
		r.Min = max(r.Min, min(adultAge, r.Max))
	}
	for age := r.Min; age <= r.Max; age++ {
		migrants[age] = migrantProfile(age)
	}
	scale := p.Value.At(year) * p.strength(year) / migrants.Sum() / float64(len(p.sexes()))
	for age := range migrants {
		migrants[age] *= scale
	}
	return migrants
}

// adultAge is the youngest age of added migrants who have been married.
const adultAge = 18

// TypicalMigrants spreads a number of migrants over the sexes and ages as the
// migration lever does.
func TypicalMigrants(n float64) [2]demog.ByAge {
	each := (&Policy{Value: demog.Constant(n)}).migrants(0)
	return [2]demog.ByAge{each, each}
}
