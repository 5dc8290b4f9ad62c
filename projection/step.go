package projection

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/market"
)

// step carries a population through one year after another.
type step struct {
	*Population
	policies []Policy

	year   int
	rates  *Year
	before *Stock // the people at the start of the year
	flows  *Flows
	plans  *birthPlans

	// planning is true in a baseline, which makes the plans that others follow.
	planning       bool
	unmarriedShare demog.Path // of births, which κ is solved to give
	unmarriedRatio float64    // κ
	ratioSolved    bool

	levers  levers
	outcome market.Outcome
	// youngest is, by sex, the age below which nobody is married this year.
	youngest [2]int
	// These are each cohort's weight among the eligible, and the share of its
	// marriages that follow its birthday.
	weights, late demog.ByGroup
	residents     residents
	deaths        [2][4]deathChances
	// lateBirths are the rates that apply after this year's birthday.
	lateBirths  birthRates
	earlyBirths demog.ByOrder // and those before it
	// shifted keeps the last market in which spouses' ages were shifted.
	shifted struct {
		from, to market.Matcher
		years    [2]demog.ByAge
	}
}

func (s *step) take() error {
	s.levers.set(s.policies, s.year, s.rates)
	s.flows.Cuts.Unrepaid = unrepaidIn(s.policies, s.year)
	if err := s.marry(); err != nil {
		return fmt.Errorf("in %d: %w", s.year, err)
	}
	s.divorce()
	if err := s.bear(); err != nil {
		return err
	}
	s.die()
	s.age()
	s.migrate()
	return nil
}

// These pick a cause's entry from an account.
func byWedding(a *Account) *float64   { return &a.Marriages }
func byDivorce(a *Account) *float64   { return &a.Divorces }
func byWidowhood(a *Account) *float64 { return &a.Widowhoods }

// changeStatus moves people, and enters them under one cause in the accounts.
func (s *step) changeStatus(sex demog.Sex, from, to demog.Status, age int, n float64, cause func(*Account) *float64) {
	s.move(sex, from, to, age, n)
	*cause(&s.flows.Accounts[sex][from]) -= n
	*cause(&s.flows.Accounts[sex][to]) += n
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
