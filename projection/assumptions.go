package projection

import (
	"errors"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Assumptions is all that a projection needs.
type Assumptions struct {
	// Start is the year of Base, and of the first step.
	Start int
	// Base is the population at the start.
	Base *Population
	// Years holds the rates of each step.
	Years []Year
	// UnmarriedShare is the share of births outside marriage. It sets κ, the
	// fertility of the unmarried over that of wives. A constant holds in the
	// start year, and κ is then kept; a longer path holds in every year. If it
	// is empty, κ is [DefaultUnmarriedRatio].
	UnmarriedShare demog.Path
	// Laws are the policies in force in every run, the baseline included.
	Laws []Policy
	// Strata and Cohabitation may each be nil.
	Strata       *Strata
	Cohabitation *Cohabitation
	// Adjustment, which may be empty, holds further net migrants for each step, by sex and
	// age at its end. They have the residents' statuses. See [Assumptions.Align].
	Adjustment [][2]demog.ByAge

	// targets holds, by step, those that are being met.
	targets [][]Target
}

// DefaultUnmarriedRatio is the assumed κ where nothing sets it.
const DefaultUnmarriedRatio = 0.2

// End returns the year of the last stock.
func (a *Assumptions) End() int { return a.Start + len(a.Years) }

// Year is the rates of one step.
type Year struct {
	// Mortality holds deaths per person-year. The open age has 1/e(100).
	Mortality demog.ByGroup
	// Divorce holds divorces per married woman.
	Divorce demog.ByAge
	// Market says who marries whom.
	Market *Market
	// Fertility holds births per woman of all parities and statuses.
	Fertility demog.ByOrder
	Migration Migration
	// SexRatio is boys per girl at birth.
	SexRatio float64
	// MarriageEffect is how much of the gap between married and unmarried
	// fertility marriage itself causes, from 0 to 1.
	MarriageEffect float64
	// RelativeMortality, if not nil, divides each age's deaths among the statuses: their
	// chances of dying are in proportion to it. The deaths of each sex and age stay
	// those of Mortality, which must not differ by status, in a policy's run too.
	RelativeMortality *demog.ByGroup
}

// Migration is a year's net migrants. The two tables add up.
type Migration struct {
	// BySex holds migrants who have the residents' mix of statuses.
	BySex [2]demog.ByAge
	// ByStatus holds migrants whose status is known.
	ByStatus demog.ByGroup
	// AgeAt says when the ages of both tables were measured.
	AgeAt demog.AgeAt
	// StatusRates, if not nil, is the part of net migration by status that leaves
	// each age's total as it is: people marry abroad or arrive married, and are
	// in no register of weddings. It is by sex, unmarried status and age at the end
	// of the year. Above 0 it is the share of the married who pass to that status,
	// and below 0 the share of that status who pass to the married.
	StatusRates *demog.ByGroup
}

func (a *Assumptions) check() error {
	if a.Base == nil || len(a.Years) == 0 {
		return input.Errorf("a projection needs a population and the rates of at least one year")
	}
	for i := range a.Years {
		if what := a.Years[i].fault(); what != "" {
			return input.Errorf("year %d: %s", a.Start+i, what)
		}
	}
	for i := range a.Adjustment {
		if !within(-maxInput, maxInput, a.Adjustment[i][:]...) {
			return input.Errorf("year %d: the adjustment is not a number", a.Start+i)
		}
	}
	return errors.Join(a.Strata.check(a.Years), a.Cohabitation.check(a.Base))
}

func within(lo, hi float64, tables ...demog.ByAge) bool {
	for i := range tables {
		for _, v := range &tables[i] {
			if !(v >= lo && v <= hi) {
				return false
			}
		}
	}
	return true
}

func groupsWithin(lo, hi float64, table *demog.ByGroup) bool {
	return within(lo, hi, table[demog.Male][:]...) && within(lo, hi, table[demog.Female][:]...)
}

// fault says what is wrong with the rates, or returns "" if nothing is.
func (y *Year) fault() string {
	switch m := &y.Migration; {
	case y.Market == nil || y.Market.Matcher == nil:
		return "there is no marriage market"
	case !groupsWithin(0, maxInput, &y.Mortality):
		return "a death rate is negative or not a number"
	case y.RelativeMortality != nil && !groupsWithin(1/maxInput, maxInput, y.RelativeMortality):
		return "a relative death rate is not a number above 0"
	case y.RelativeMortality != nil && differByStatus(&y.Mortality):
		return "relative death rates cannot be applied to rates that already differ by status"
	case !within(0, maxInput, y.Divorce):
		return "a divorce rate is negative or not a number"
	case !within(0, 1, y.Fertility[:]...):
		return "a birth rate is not between 0 and 1"
	case !within(-maxInput, maxInput, m.BySex[:]...) || !groupsWithin(-maxInput, maxInput, &m.ByStatus):
		return "a count of migrants is not a number"
	case m.StatusRates != nil && !groupsWithin(-1, 1, m.StatusRates):
		return "a rate of migration by status is not between -1 and 1"
	case !(y.SexRatio > 0 && y.SexRatio < maxInput):
		return "the sex ratio at birth must be above 0"
	case !(y.MarriageEffect >= 0 && y.MarriageEffect <= 1):
		return "the marriage effect must be between 0 and 1"
	}
	return ""
}
