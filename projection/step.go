package projection

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/market"
)

// step carries a population through one year after another, phase by phase over all its layers.
type step struct {
	// Population is the totals. With strata, they are up to date only once gathered.
	*Population
	run     *Run
	strata  *Strata // or nil
	layers  []*layer
	couples couples // the married
	unions  *unions // nil without cohabitation

	year   int
	rates  *Year
	before *Stock // the people at the start of the year
	flows  *Flows
	plans  *yearPlans

	// planning is true in a baseline, which makes the plans that others follow.
	planning       bool
	unmarriedShare demog.Path // of births, which κ is solved to give
	ratios         fertilityRatios
	ratioSolved    bool

	thrift

	outcome       *market.Outcome
	strataOutcome market.StrataOutcome
	// weddings is by the two layers, and by age at the start of the year.
	weddings [][]demog.Matrix
	// youngest is, by sex, the age below which nobody is married this year.
	youngest [2]int
	rake     rake
	spare    *coupleTable // room to work in
	// shifted keeps the last market in which spouses' ages were shifted.
	shifted struct {
		from, to market.Matcher
		years    [2]demog.ByAge
	}
}

// newMarketStep returns a step that can only clear a run's markets.
func newMarketStep(r *Run) *step {
	s := &step{run: r, strata: r.assumptions.Strata, layers: r.newLayers()}
	s.outcome = &s.strataOutcome.Total
	s.weddings = [][]demog.Matrix{{{}}}
	return s
}

// newStep returns one that is ready for a run's first year.
func newStep(r *Run) *step {
	a := r.assumptions
	s := newMarketStep(r)
	s.Population = r.Final
	s.unmarriedShare = a.UnmarriedShare
	s.ratios = a.Cohabitation.startingRatios()
	s.divide(a.Start)
	if a.Cohabitation != nil {
		s.unions = newUnions(s)
	}
	s.keepStocks(0)
	return s
}

// setYear takes the rates and the levers of the run's step i.
func (s *step) setYear(i int) {
	s.year = s.run.Start + i
	s.rates = &s.run.assumptions.Years[i]
	for _, l := range s.layers {
		l.levers.set(l.policies, s.year, s.rates)
	}
}

// begin is setYear, and says where the year's events go.
func (s *step) begin(i int) {
	s.setYear(i)
	s.before = &s.run.Stocks[i]
	s.flows = &s.run.Flows[i]
	s.flows.Cuts.Unrepaid = unrepaidIn(s.run.policies, s.year)
	for g, l := range s.layers {
		l.before = s.run.peopleOf(g, i)
		l.accounts = &s.flows.Accounts
		if s.stratified() {
			l.own = &s.run.Strata[g].Flows[i]
			l.accounts = &l.own.Accounts
		}
	}
}

func (s *step) take() error {
	if err := s.marry(); err != nil {
		return fmt.Errorf("in %d: %w", s.year, err)
	}
	s.divorce()
	s.unions.turnOver()
	if err := s.bear(); err != nil {
		return err
	}
	s.removeDead()
	s.unions.bereave()
	s.widow()
	s.age()
	s.unions.age()
	s.migrate()
	s.unions.migrate()
	s.gather()
	s.gatherAccounts()
	return nil
}

// age moves everyone up a year, and leaves age 0 empty.
func (s *step) age() {
	for _, l := range s.layers {
		l.age()
		shift(&l.elsewhere[demog.Male])
		shift(&l.elsewhere[demog.Female])
	}
	s.couples.age()
}

// keepStocks records the people as the run's stock i.
func (s *step) keepStocks(i int) {
	s.run.Stocks[i] = s.Stock
	for g := range s.run.Strata {
		s.run.Strata[g].People[i] = s.layers[g].People
	}
	if s.unions != nil {
		s.run.Cohabiting[i] = s.unions.total()
	}
}

// trial returns a copy in which people can die and move without a trace. It shares the couples.
func (s *step) trial() *step {
	t := *s
	t.flows = new(Flows)
	t.layers = nil
	for _, l := range s.layers {
		own := new(*l)
		own.Stock = new(*l.Stock)
		own.elsewhere = new(*l.elsewhere)
		own.accounts = &t.flows.Accounts
		own.own = nil
		t.layers = append(t.layers, own)
	}
	return &t
}

// evenly is the late share of events that are as likely before a birthday as after.
const evenly = 0.5

// record divides a cohort's events between its two ages.
func record(events *demog.ByAge, age int, n, lateShare float64) {
	events[age] += n * (1 - lateShare)
	events[older(age)] += n * lateShare
}

// lateShare returns the part of a cohort's events that follow its birthday,
// given the rates before and after.
func lateShare(early, late float64) float64 {
	if early+late == 0 {
		return evenly
	}
	return late / (early + late)
}
