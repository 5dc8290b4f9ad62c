package projection

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
)

// DefaultBorrowedYears is the [Policy.BorrowedYears] of a policy that gives none.
const DefaultBorrowedYears = 3

// carryOver is what a policy adds to its factors for events that it has moved
// from one year to another. Both fields run over the years of a projection.
type carryOver struct {
	start   int
	changes map[group][]demog.ByAge
	// unrepaid counts the borrowed events that a year had too few of its own to repay.
	unrepaid []float64
}

// at returns the change in a group's factors, or nil if there is none. The receiver may be nil.
func (c *carryOver) at(g group, year int) *demog.ByAge {
	if c == nil {
		return nil
	}
	return &c.changes[g][year-c.start]
}

func (p *Policy) movesEvents() bool { return p.Borrowed > 0 || p.CatchUp > 0 }

// withCarryOver returns the policies, each knowing what it moves of the baseline's events.
func (a *Assumptions) withCarryOver(policies []Policy, baseline *Run) []Policy {
	policies = slices.Clone(policies)
	for i := range policies {
		p := &policies[i]
		switch {
		case p.Borrowed > 0:
			p.carried = a.repayments(p, baseline)
		case p.CatchUp > 0:
			p.carried = a.catchingUp(p, baseline)
		}
	}
	return policies
}

// lawsInForce returns current law ready to act. A law cannot take its rates from
// the baseline, which it shapes, so it takes them from a run without such laws.
func (a *Assumptions) lawsInForce(ctx context.Context) ([]Policy, error) {
	laws := slices.Clone(a.Laws)
	for i := range laws {
		laws[i].isLaw = true
	}
	others := slices.DeleteFunc(slices.Clone(laws), func(p Policy) bool { return p.movesEvents() })
	if len(others) == len(laws) {
		return laws, nil
	}
	without, err := a.project(ctx, shapingPlans(others), guide{})
	if err != nil {
		return nil, err
	}
	defer without.Release()
	return a.withCarryOver(laws, without), nil
}

// repaymentShares returns w, the share of what is moved that falls to each later
// year. They fall in a line: for a whole K, w(k) = 2(K + 1 − k) / K(K + 1).
func (p *Policy) repaymentShares() []float64 {
	years := cmp.Or(p.BorrowedYears, DefaultBorrowedYears)
	shares := make([]float64, int(math.Ceil(years)))
	for i := range shares {
		shares[i] = years - float64(i)
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return shares
}

// maxRateRatio caps a cohort's earlier rate over its present one. Only the
// oldest ages reach it, where there is little left to repay with.
const maxRateRatio = 3

// repayments makes each cohort repay its own borrowing. With u the policy's
// factor less 1, and r the baseline's rate, the factor in year t at age x changes by
//
//	−β Σ w(k) · u(t − k, x − k) · r(t − k, x − k) / r(t, x)
func (a *Assumptions) repayments(p *Policy, baseline *Run) *carryOver {
	c := &carryOver{start: a.Start, changes: map[group][]demog.ByAge{}, unrepaid: make([]float64, len(a.Years))}
	shares := p.repaymentShares()
	reached := p.ages()
	first := a.Start - len(shares) // a policy from before the start owes from then too
	for _, g := range p.groups() {
		history := make([]experience, a.End()-first)
		for i := range history {
			history[i] = baseline.experienceOf(p.Lever, g, first+i)
		}
		changes := make([]demog.ByAge, len(a.Years))
		for i := range changes {
			year := a.Start + i
			now := &history[year-first]
			for k, share := range shares {
				wait := k + 1
				owed := p.Borrowed * share * (p.factor(year-wait) - 1)
				if owed != 0 {
					repay(&changes[i], owed, reached, wait, &history[year-wait-first], now)
				}
			}
			c.unrepaid[i] += holdAtZero(&changes[i], p, year, now)
		}
		c.changes[g] = changes
	}
	return c
}

// repay lowers the factors of those who were of the reached ages some years ago.
func repay(changes *demog.ByAge, owed float64, reached demog.AgeRange, wait int, then, now *experience) {
	for age := reached.Min + wait; age <= min(reached.Max+wait, open); age++ {
		if rate := now.rate(age); rate > 0 {
			changes[age] -= owed * min(then.rate(age-wait)/rate, maxRateRatio)
		}
	}
}

// holdAtZero keeps a year's factors from going below 0, and returns the events that this leaves unrepaid.
func holdAtZero(changes *demog.ByAge, p *Policy, year int, now *experience) (unrepaid float64) {
	own := p.factors(year)
	for age, factor := range &own {
		if short := -changes[age] - factor; short > 0 {
			changes[age] = -factor
			unrepaid += short * now.events[age]
		}
	}
	if p.Lever == MarriageLever {
		unrepaid /= float64(len(p.sexes())) // a marriage may be in both spouses' groups
	}
	return unrepaid
}

// unrepaidIn adds up what the policies leave unrepaid in a year.
func unrepaidIn(policies []Policy, year int) (events float64) {
	for i := range policies {
		if c := policies[i].carried; c != nil && c.unrepaid != nil {
			events += c.unrepaid[year-c.start]
		}
	}
	return events
}
