package projection

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/market"
)

// layer is one stratum's people during a step. Without strata there is one, and
// its people are the population's own. Every layer adds its events to the same flows.
type layer struct {
	*Stock
	elsewhere *[2]demog.ByAge
	// stratum and own are nil without strata.
	stratum *Stratum
	own     *StratumFlows
	// policies are those that reach it.
	policies []Policy

	before   *demog.ByGroup // the people at the start of the year
	accounts *[2][4]Account

	levers levers
	// These are each cohort's weight among the eligible, and the share of its
	// marriages that follow its birthday.
	weights, late demog.ByGroup
	marrying      *demog.ByGroup // by age at the start of the year
	deaths        [2][4]deathChances
	deathRates    demog.ByGroup
	// lateBirths are the rates that apply after this year's birthday.
	lateBirths  birthRates
	earlyBirths demog.ByOrder // and those before it
	// womenShare is its part of each cohort's women at the start of the year.
	womenShare demog.ByAge
	// cohabiting is c, the share of its unmarried women who live with a partner as they bear children.
	cohabiting demog.ByAge
	migrants   demog.ByGroup // net, by age at the end of the year
	divorcing  divorceRates
	ending     endings
}

// These pick a cause's entry from an account.
func byWedding(a *Account) *float64   { return &a.Marriages }
func byDivorce(a *Account) *float64   { return &a.Divorces }
func byWidowhood(a *Account) *float64 { return &a.Widowhoods }

// changeStatus moves people, and enters them under one cause in the accounts.
func (l *layer) changeStatus(sex demog.Sex, from, to demog.Status, age int, n float64, cause func(*Account) *float64) {
	l.move(sex, from, to, age, n)
	*cause(&l.accounts[sex][from]) -= n
	*cause(&l.accounts[sex][to]) += n
}

// newLayers gives each stratum of a run a layer, as yet without people.
func (r *Run) newLayers() []*layer {
	strata := r.assumptions.Strata
	if strata == nil {
		return []*layer{{policies: r.policies, womenShare: ones}}
	}
	var layers []*layer
	for g := range strata.Each {
		stratum := strata.Each[g].filled()
		passesBy := func(p Policy) bool { return !includes(p.Strata, stratum.Name) }
		layers = append(layers, &layer{stratum: stratum, policies: slices.DeleteFunc(slices.Clone(r.policies), passesBy)})
	}
	return layers
}

func (s *step) stratified() bool { return s.strata != nil }

// affinity is 1 without strata.
func (s *step) affinity() market.Affinity {
	if !s.stratified() {
		return indifference
	}
	return s.strata.Affinity
}

var indifference = market.LikeForLike(1, 1)

// divide shares the starting population among the layers. A stratum's women have the parities of their status.
func (s *step) divide(year int) {
	if !s.stratified() {
		s.layers[0].Stock = &s.Stock
		s.layers[0].elsewhere = &s.Elsewhere
		s.couples = couples{{(*coupleTable)(&s.Couples)}}
		return
	}
	for g, people := range s.strata.Divide(&s.People, year) {
		s.layers[g].Stock = &Stock{People: people, Parity: s.Parity}
		s.layers[g].elsewhere = new([2]demog.ByAge)
	}
	s.couples = newCouples(len(s.layers))
	s.couples.divide((*coupleTable)(&s.Couples), s.affinity(), s.marriedByLayer())
	s.placeMarried()
}

func (s *step) marriedByLayer() [][2]demog.ByAge {
	married := make([][2]demog.ByAge, len(s.layers))
	for g, l := range s.layers {
		married[g] = l.married()
	}
	return married
}

// placeMarried counts as elsewhere the married who are in no couple.
func (s *step) placeMarried() {
	married := s.marriedByLayer()
	placed := make([][2]demog.ByAge, len(s.layers))
	s.couples.confine(married, placed)
	for g, l := range s.layers {
		for sex := range l.elsewhere {
			for age, n := range &married[g][sex] {
				l.elsewhere[sex][age] = max(n-placed[g][sex][age], 0)
			}
		}
	}
}

// gather makes the population's people the sum of the layers'.
func (s *step) gather() {
	if !s.stratified() {
		return
	}
	s.Stock = *s.layers[0].Stock
	for _, l := range s.layers[1:] {
		for status := range l.Parity {
			women := &s.People[demog.Female][status]
			for age, n := range &l.People[demog.Female][status] {
				s.Parity[status][age].mix(women[age], &l.Parity[status][age], n)
			}
			add(&s.People[demog.Male][status], &l.People[demog.Male][status])
			add(women, &l.People[demog.Female][status])
		}
	}
}

// gatherCouples is gather, for the couples.
func (s *step) gatherCouples() {
	if !s.stratified() {
		return
	}
	s.couples.sum((*coupleTable)(&s.Couples))
	s.Elsewhere = [2]demog.ByAge{}
	for _, l := range s.layers {
		add(&s.Elsewhere[demog.Male], &l.elsewhere[demog.Male])
		add(&s.Elsewhere[demog.Female], &l.elsewhere[demog.Female])
	}
}

// gatherAccounts is gather, for the year's accounts.
func (s *step) gatherAccounts() {
	if !s.stratified() {
		return
	}
	for _, l := range s.layers {
		for sex := range l.accounts {
			for status, own := range l.accounts[sex] {
				all := &s.flows.Accounts[sex][status]
				all.Births += own.Births
				all.Deaths += own.Deaths
				all.NetMigration += own.NetMigration
				all.Marriages += own.Marriages
				all.Divorces += own.Divorces
				all.Widowhoods += own.Widowhoods
			}
		}
	}
}

func add(to, values *demog.ByAge) { floats.Add(to[:], values[:]) }
