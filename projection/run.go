package projection

import (
	"github.com/marriagemkt/marriagemkt/demog"
)

// Run is a finished projection.
type Run struct {
	// Start is the year of the first stock.
	Start int
	// Stocks holds the start year and the end of every step.
	Stocks []Stock
	// Flows holds every step.
	Flows []Flows
	// Final is the state at the end, from which a run without strata or cohabitation can go on.
	Final *Population
	// Strata is empty if the assumptions have none.
	Strata []StratumRun
	// Cohabiting holds, for each of Stocks, the unmarried who live with a partner, by
	// sex and age. It is empty if the assumptions have no cohabitation.
	Cohabiting [][2]demog.ByAge

	assumptions *Assumptions
	policies    []Policy
	// planned is what a run with policies takes from its baseline.
	planned    *planned
	unionPlans []unionPlan
}

// peopleOf returns one layer's part of a stock.
func (r *Run) peopleOf(layer, stock int) *demog.ByGroup {
	if len(r.Strata) == 0 {
		return &r.Stocks[stock].People
	}
	return &r.Strata[layer].People[stock]
}

// End returns the year of the last stock.
func (r *Run) End() int { return r.Start + len(r.Flows) }

// Flows is what happens during one step, by age at the event.
type Flows struct {
	// Marriages counts weddings by the groom's age and the bride's.
	Marriages demog.Matrix
	// Marrying counts the people who marry, by their status before.
	Marrying demog.ByGroup
	// These are by sex. Widowhoods leave out couples of whom both die.
	Divorces, Widowhoods, Deaths, NetMigration [2]demog.ByAge
	// Births counts children of both sexes, by order and mother's age.
	Births demog.ByOrder
	// BirthsByStatus counts the same by her status and age.
	BirthsByStatus [4]demog.ByAge
	// Fertility holds births per woman.
	Fertility demog.ByOrder
	// BirthsOutsideMarriage is a count, not a share.
	BirthsOutsideMarriage float64
	// UnmarriedRatio is κ, the fertility of the unmarried over that of wives.
	// With cohabitation, it is that of women who live alone.
	UnmarriedRatio float64
	// Accounts explains the change in each sex and status.
	Accounts [2][4]Account
	Cuts     Cuts
	// Unions is nil without cohabitation.
	Unions *UnionFlows

	squeeze        optional       // see [MarriageSqueeze]
	meanDeathRates [2]demog.ByAge // over the statuses
	deathRates     demog.ByGroup
	// gaps is what was added to meet the year's targets, if it has any.
	gaps *[2]demog.ByAge
	// outside holds the births to the unmarried.
	outside demog.ByOrder
	// factors runs over the mothers' ages at the start of the year, for each layer in turn.
	factors [][demog.Orders]birthFactors
	mothers demog.AgeRange
}

// Account is the additions to one sex and status during a step, by cause.
// Losses are negative.
type Account struct {
	Births, Deaths, NetMigration, Marriages, Divorces, Widowhoods float64
}

// Change returns the sum of the causes.
func (a Account) Change() float64 {
	return a.Births + a.Deaths + a.NetMigration + a.Marriages + a.Divorces + a.Widowhoods
}

// Cuts counts the events that the rates asked for and the people could not supply.
type Cuts struct {
	// Emigrants were more than the residents of their sex, age and status.
	Emigrants float64
	// Marriages were more than the unmarried of some age and status.
	Marriages float64
	// FirstBirths were more than the childless women, and became later births.
	// A run with policies repeats its baseline's figure.
	FirstBirths float64
	// Unrepaid were borrowed by a policy, from a year that had fewer than that to give.
	Unrepaid float64
	// Cohabitations are the couples too many or too few for each age's share of the
	// unmarried to be kept, if they are over a hundredth of all.
	Cohabitations float64
}
