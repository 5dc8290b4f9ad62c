package projection

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/migrants"
)

// migrate adds the year's net migrants to a population that has aged. Married
// migrants are paired over all strata together, and the strata's tables then follow.
func (s *step) migrate() {
	arriving, leaving := s.movePeople()
	var was *coupleTable
	if s.stratified() {
		if arriving == [2]demog.ByAge{} && leaving == arriving {
			return
		}
		s.gatherCouples()
		if s.spare == nil {
			s.spare = new(coupleTable)
		}
		was = s.spare
		*was = s.Couples
	}
	s.marriedLeave(&s.rake, &leaving)
	s.marriedArrive(&s.rake, &arriving)
	if was != nil {
		s.couples.follow(was, (*coupleTable)(&s.Couples), s.marriedByLayer())
		s.placeMarried()
	}
}

// movePeople changes all but the couples, and returns the married migrants.
// Infants come between: their mothers include the migrants, and some of them leave.
func (s *step) movePeople() (arriving, leaving [2]demog.ByAge) {
	s.planMigrants()
	var married [2]demog.ByAge
	settle := func(reached demog.AgeRange) {
		for _, l := range s.layers {
			for _, sex := range demog.Sexes() {
				for _, status := range demog.Statuses() {
					for age := reached.Min; age <= reached.Max; age++ {
						n := l.settle(sex, status, age, s.flows)
						if status == demog.Married {
							married[sex][age] += n
						}
					}
				}
			}
		}
	}
	infants, others := demog.AgeRange{}, demog.AgeRange{Min: 1, Max: open}
	settle(others)
	s.adjust(others, settle)
	s.addInfants()
	settle(infants)
	s.adjust(infants, settle)
	for sex := range married {
		for age, n := range &married[sex] {
			arriving[sex][age] = max(n, 0)
			leaving[sex][age] = max(-n, 0)
		}
	}
	return arriving, leaving
}

// intake says which groups some migrants may join.
type intake struct {
	layers   []*layer
	statuses [4]bool
}

var everyStatus = [4]bool{true, true, true, true}

// planMigrants finds each layer's net migrants.
func (s *step) planMigrants() {
	for _, l := range s.layers {
		l.migrants = demog.ByGroup{}
	}
	m := &s.rates.Migration
	for _, sex := range demog.Sexes() {
		s.admit(intake{s.layers, everyStatus}, sex, &m.BySex[sex], m.AgeAt)
		for _, status := range demog.Statuses() {
			only := intake{layers: s.layers}
			only.statuses[status] = true
			s.admit(only, sex, &m.ByStatus[sex][status], m.AgeAt)
		}
	}
	for _, l := range s.layers {
		if m.StatusRates != nil {
			l.exchange(&l.migrants, m.StatusRates)
		}
	}
	for i := range s.run.policies {
		if p := &s.run.policies[i]; p.Lever == MigrationLever && p.acts(s.year) {
			passedBy := func(l *layer) bool { return l.stratum != nil && !includes(p.Strata, l.stratum.Name) }
			to := intake{slices.DeleteFunc(slices.Clone(s.layers), passedBy), p.statusSet()}
			migrants := p.migrants(s.year)
			for _, sex := range p.sexes() {
				s.admit(to, sex, &migrants, demog.AtEvent)
			}
		}
	}
}

// exchange adds to net the gains of one status that are the losses of another.
// They are shares of those who stay, so that they never ask for more people than there are.
func (l *layer) exchange(net, rates *demog.ByGroup) {
	for _, sex := range demog.Sexes() {
		for age := range ages {
			married := max(l.People[sex][demog.Married][age]+min(net[sex][demog.Married][age], 0), 0)
			for _, status := range demog.Unmarried() {
				rate := rates[sex][status][age]
				gain := rate * married
				if rate < 0 {
					gain = rate * max(l.People[sex][status][age]+min(net[sex][status][age], 0), 0)
				} else {
					married -= gain
				}
				net[sex][status][age] += gain
				net[sex][demog.Married][age] -= gain
			}
		}
	}
}

// admit adds migrants of one sex to the layers', by their age at the end of the year.
func (s *step) admit(to intake, sex demog.Sex, migrants *demog.ByAge, at demog.AgeAt) {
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
		if n != 0 && !to.joinResidents(sex, age, n) {
			s.joinNobody(to, sex, age, n)
		}
	}
}

// recordByEnd divides the events of those who end the year at an age.
func recordByEnd(events *demog.ByAge, age int, n float64) {
	events[max(age-1, 0)] += n / 2
	events[age] += n / 2
}

// joinResidents gives migrants the residents' mix of layers and statuses, at the
// nearest younger age that has any. It reports false if none has.
func (to intake) joinResidents(sex demog.Sex, age int, n float64) bool {
	for like := age; like >= 0; like-- {
		total := 0.0
		for _, l := range to.layers {
			for status, allowed := range to.statuses {
				if allowed {
					total += l.People[sex][status][like]
				}
			}
		}
		if total <= 0 {
			continue
		}
		for _, l := range to.layers {
			for status, allowed := range to.statuses {
				if allowed {
					l.migrants[sex][status][age] += n * (l.People[sex][status][like] / total)
				}
			}
		}
		return true
	}
	return false
}

// joinNobody gives migrants the first status allowed, and their cohort's shares.
func (s *step) joinNobody(to intake, sex demog.Sex, age int, n float64) {
	status := slices.Index(to.statuses[:], true)
	var strata Strata
	for _, l := range to.layers {
		if l.stratum != nil {
			strata.Each = append(strata.Each, Stratum{Shares: l.stratum.Shares})
		}
	}
	for g, share := range cohortShares(&strata, sex, s.year-age) {
		to.layers[g].migrants[sex][status][age] += n * share
	}
}

// settle applies one cell's net migration, as far as there are people to leave.
func (l *layer) settle(sex demog.Sex, status demog.Status, age int, flows *Flows) float64 {
	n := l.migrants[sex][status][age]
	if n == 0 {
		return 0
	}
	people := &l.People[sex][status][age]
	if missing := -n - *people; missing > 0 {
		flows.Cuts.Emigrants += missing
		recordByEnd(&flows.NetMigration[sex], age, missing)
		n = -*people
	}
	*people += n
	l.accounts[sex][status].NetMigration += n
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
