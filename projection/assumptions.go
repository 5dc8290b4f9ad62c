package projection

import (
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Assumptions is all that a projection needs.
type Assumptions struct {
	// Start is the year of Base, and of the first step.
	Start int
	Base  *Population
	// Years holds the rates of each step.
	Years []Year
	// UnmarriedShare is the share of births outside marriage. It sets κ, the
	// fertility of the unmarried over that of wives. A constant holds in the
	// start year, and κ is then kept; a longer path holds in every year. If it
	// is empty, κ is [DefaultUnmarriedRatio].
	UnmarriedShare demog.Path
	// Laws are the policies in force in every run, the baseline included.
	Laws []Policy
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
	Divorce   demog.ByAge
	Market    *Market
	Fertility demog.ByOrder
	Migration Migration
	// SexRatio is boys per girl at birth.
	SexRatio float64
	// MarriageEffect is how much of the gap between married and unmarried
	// fertility marriage itself causes, from 0 to 1.
	MarriageEffect float64
}

// Migration is a year's net migrants. The two tables add up.
type Migration struct {
	// BySex holds migrants who have the residents' mix of statuses.
	BySex    [2]demog.ByAge
	ByStatus demog.ByGroup
	AgeAt    demog.AgeAt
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
	return nil
}

func (y *Year) fault() string {
	within := func(lo, hi float64, tables ...demog.ByAge) bool {
		for i := range tables {
			for _, v := range &tables[i] {
				if !(v >= lo && v <= hi) {
					return false
				}
			}
		}
		return true
	}
	const many = 1e15
	switch m := &y.Migration; {
	case y.Market == nil || y.Market.Matcher == nil:
		return "there is no marriage market"
	case !within(0, many, y.Mortality[demog.Male][:]...) || !within(0, many, y.Mortality[demog.Female][:]...):
		return "a death rate is negative or not a number"
	case !within(0, many, y.Divorce):
		return "a divorce rate is negative or not a number"
	case !within(0, 1, y.Fertility[:]...):
		return "a birth rate is not between 0 and 1"
	case !within(-many, many, m.BySex[:]...) || !within(-many, many, m.ByStatus[demog.Male][:]...) || !within(-many, many, m.ByStatus[demog.Female][:]...):
		return "a count of migrants is not a number"
	case !(y.SexRatio > 0 && y.SexRatio < many):
		return "the sex ratio at birth must be above 0"
	case !(y.MarriageEffect >= 0 && y.MarriageEffect <= 1):
		return "the marriage effect must be between 0 and 1"
	}
	return ""
}
