package projection

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Policy is a change in behaviour for some people in some years. How much
// behaviour changes is always the user's assumption.
type Policy struct {
	Name  string
	Lever Lever
	// Value is the factor, level or number that the lever takes.
	Value demog.Path
	// From and To are the first and last years. With no To, the policy lasts.
	From, To int
	// Ramp is the number of years taken to reach full strength.
	Ramp float64
	// These narrow the policy; one left empty takes in everyone. Ages are ages
	// at the event, and Orders count from 1.
	Sexes    []demog.Sex
	Statuses []demog.Status
	Ages     *demog.AgeRange
	Orders   []int
	// Strata names some of the assumptions' strata.
	Strata []string
	// Source says where the size of the response came from.
	Source string
	// Payment is what the policy costs. It has no effect on behaviour.
	Payment Payment
	// Borrowed is the share, from 0 to 1, of the added marriages, divorces or births that
	// would have happened anyway in the next BorrowedYears. Each cohort repays its own.
	Borrowed float64
	// BorrowedYears is [DefaultBorrowedYears] if it is 0.
	BorrowedYears float64
	// Lag is the years by which the response follows the policy and its payments.
	Lag float64
	// CatchUp is the share of the marriages that a legal age prevents which take
	// place in the BorrowedYears after both spouses have reached it.
	CatchUp float64
	// FromCohabiting, if not nil, is the share of the added marriages that are of couples who lived together already.
	FromCohabiting *float64

	// These are set in a run's own copy.
	isLaw   bool
	carried *carryOver
}

// strength returns how far the policy has come into force, from 0 to 1.
func (p *Policy) strength(year int) float64 {
	if year < p.From || (p.To != 0 && year > p.To) {
		return 0
	}
	return min(float64(year-p.From+1)/max(p.Ramp, 1), 1)
}

// lagged returns a part of the response, given what it would be without a lag.
// A lag of part of a year mixes two years.
func (p *Policy) lagged(year int, now func(year int) float64) float64 {
	whole, part := math.Modf(p.Lag)
	latest := now(year - int(whole))
	if part == 0 {
		return latest
	}
	return latest + part*(now(year-int(whole)-1)-latest)
}

// acts reports whether people respond to the policy in a year.
func (p *Policy) acts(year int) bool { return p.lagged(year, p.strength) > 0 }

// factor returns what a policy multiplies its group's rates by, before any repayment.
func (p *Policy) factor(year int) float64 { return p.toward(1, year) }

// factors is factor at the policy's ages, and 1 at the others.
func (p *Policy) factors(year int) demog.ByAge {
	all := ones
	factor := p.factor(year)
	r := p.ages()
	for age := r.Min; age <= r.Max; age++ {
		all[age] = factor
	}
	return all
}

// toward moves a value from its level without the policy to the policy's.
func (p *Policy) toward(without float64, year int) float64 {
	return p.lagged(year, func(year int) float64 { return p.towardNow(without, year) })
}

func (p *Policy) towardNow(without float64, year int) float64 {
	strength := p.strength(year)
	if strength == 1 {
		return p.Value.At(year)
	}
	return without + strength*(p.Value.At(year)-without)
}

func (p *Policy) ages() demog.AgeRange {
	if p.Ages == nil {
		return demog.AgeRange{Max: open}
	}
	return *p.Ages
}

func (p *Policy) sexes() []demog.Sex {
	all := demog.Sexes()
	return slices.DeleteFunc(all[:], func(sex demog.Sex) bool { return !includes(p.Sexes, sex) })
}

func (p *Policy) statusSet() (set [4]bool) {
	for _, status := range demog.Statuses() {
		set[status] = includes(p.Statuses, status)
	}
	return set
}

func includes[T comparable](chosen []T, value T) bool {
	return len(chosen) == 0 || slices.Contains(chosen, value)
}

// inFixedOrder sorts policies, so that the order in which they were written
// does not even change the rounding.
func inFixedOrder(policies []Policy) []Policy {
	effect := func(p Policy) string {
		return fmt.Sprint(p.Lever, p.Value, p.From, p.To, p.Ramp, p.sexes(), p.statusSet(), p.ages(), p.Orders,
			p.Borrowed, p.BorrowedYears, p.Lag, p.CatchUp, p.Strata)
	}
	if len(policies) < 2 {
		return policies
	}
	byEffect := func(a, b Policy) int { return cmp.Compare(effect(a), effect(b)) }
	return slices.SortedFunc(slices.Values(policies), byEffect)
}

// PolicyWeights returns what policies make of the market in one year, by age at the
// wedding: each group's weight among the eligible, and the years added to the
// age of spouse that each sex wishes for. Having no baseline, it leaves out repayments and catching up.
func (m *Market) PolicyWeights(policies []Policy, year int) (weights *demog.ByGroup, spouseAge *[2]demog.ByAge) {
	var l levers
	l.set(inFixedOrder(policies), year, &Year{Market: m})
	return &l.marriage, &l.spouseAge
}
