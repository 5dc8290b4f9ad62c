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
	before *Stock
	flows  *Flows
	plans  *birthPlans

	// planning is true in a baseline, which makes the plans that others follow.
	planning       bool
	unmarriedShare demog.Path
	unmarriedRatio float64
	ratioSolved    bool

	levers  levers
	outcome market.Outcome
	// youngest is, by sex, the age below which nobody is married this year.
	youngest      [2]int
	weights, late demog.ByGroup
	residents     residents
	deaths        [2][4]deathChances
	// lateBirths are the rates that apply after this year's birthday.
	lateBirths  birthRates
	earlyBirths demog.ByOrder
	// shifted keeps the last market in which spouses' ages were shifted.
	shifted struct {
		from, to market.Matcher
		years    [2]demog.ByAge
	}
}

func (s *step) take() error {
	s.levers.set(s.policies, s.year, s.rates)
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

// changeStatus moves people, and enters them under one cause in the accounts.
func (s *step) changeStatus(sex demog.Sex, from, to demog.Status, age int, n float64, cause func(*Account) *float64) {
	s.move(sex, from, to, age, n)
	*cause(&s.flows.Accounts[sex][from]) -= n
	*cause(&s.flows.Accounts[sex][to]) += n
}

// record divides a cohort's events between its two ages.
func record(events *demog.ByAge, age int, n, lateShare float64) {
	events[age] += n * (1 - lateShare)
	events[older(age)] += n * lateShare
}

// lateShare returns the part of a cohort's events that follow its birthday,
// given the rates before and after.
func lateShare(early, late float64) float64 {
	if early+late == 0 {
		return 0.5
	}
	return late / (early + late)
}
