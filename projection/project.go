package projection

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Baseline projects the assumptions. Its births follow their rates exactly,
// unless one of the Laws acts on births.
func (a *Assumptions) Baseline(ctx context.Context) (*Run, error) {
	if err := a.checkWith(nil); err != nil {
		return nil, err
	}
	laws, err := a.lawsInForce(ctx)
	if err != nil {
		return nil, err
	}
	others := withoutBirths(laws)
	planned, err := a.project(ctx, others, nil, nil)
	if err != nil || len(others) == len(a.Laws) {
		return planned, err
	}
	return a.Against(ctx, planned, nil)
}

// withoutBirths returns the policies that do not act on births.
func withoutBirths(policies []Policy) []Policy {
	actsOnBirths := func(p Policy) bool { return p.Lever == BirthsLever || p.Lever == BirthTimingLever }
	return slices.DeleteFunc(slices.Clone(policies), actsOnBirths)
}

// Against projects the assumptions under policies. Each woman's chance of a
// birth is the baseline's, moved by the policies and by any difference in
// marriage between the two runs. The baseline may be of other assumptions.
func (a *Assumptions) Against(ctx context.Context, baseline *Run, policies []Policy) (*Run, error) {
	if err := a.checkWith(policies); err != nil {
		return nil, err
	}
	if !baseline.covers(a) {
		return nil, input.Errorf("the baseline must cover the years %d-%d", a.Start, a.End())
	}
	laws, err := a.lawsInForce(ctx)
	if err != nil {
		return nil, err
	}
	policies = inFixedOrder(slices.Concat(laws, a.withCarryOver(policies, baseline)))
	source := baseline.planned
	plans := source.plans
	if slices.ContainsFunc(policies, func(p Policy) bool { return p.Lever == BirthTimingLever }) {
		retimed, err := source.retimed(policies).project(ctx, source.laws, nil, source.plans)
		if err != nil {
			return nil, err
		}
		plans = retimed.planned.plans
		retimed.Release()
	}
	r, err := a.project(ctx, policies, plans[a.Start-source.Start:], nil)
	if err == nil {
		r.planned = source
	}
	return r, err
}

// covers reports whether a run, which may be nil, has plans for every year of some assumptions.
func (r *Run) covers(a *Assumptions) bool {
	return r != nil && r.planned != nil && r.planned.Start <= a.Start && r.planned.End() >= a.End()
}

// planned is the chances of a birth that a baseline found, and what it found them from.
type planned struct {
	*Assumptions
	laws  []Policy
	plans []birthPlans
}

func (a *Assumptions) checkWith(policies []Policy) error {
	if err := a.check(); err != nil {
		return err
	}
	return a.Check(slices.Concat(policies, a.Laws))
}

// project follows the plans. With none it makes its own, taking κ from ratios if it has any.
func (a *Assumptions) project(ctx context.Context, policies []Policy, plans, ratios []birthPlans) (*Run, error) {
	r := newRun(a)
	r.policies = inFixedOrder(policies)
	s := &step{
		Population:     r.Final,
		policies:       r.policies,
		planning:       plans == nil,
		unmarriedShare: a.UnmarriedShare,
		unmarriedRatio: DefaultUnmarriedRatio,
	}
	if s.planning {
		plans = make([]birthPlans, len(a.Years))
		r.planned = &planned{Assumptions: a, laws: policies, plans: plans}
	}
	r.Stocks[0] = s.Stock
	for i := range a.Years {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s.year = a.Start + i
		s.rates = &a.Years[i]
		s.before = &r.Stocks[i]
		s.flows = &r.Flows[i]
		s.plans = &plans[i]
		if ratios != nil {
			s.unmarriedShare = nil
			s.unmarriedRatio = ratios[i].unmarriedRatio
		}
		if err := s.take(); err != nil {
			return nil, err
		}
		if !s.finite() {
			return nil, fmt.Errorf("the population grows past counting in %d; check the rates", s.year)
		}
		r.Stocks[i+1] = s.Stock
	}
	return r, nil
}

var released sync.Pool

// Release lets a later run reuse the storage of one that is no longer needed.
// It saves time where there are thousands; the run must not be used again.
func (r *Run) Release() {
	if r != nil && r.assumptions != nil {
		released.Put(&Run{Stocks: r.Stocks, Flows: r.Flows, Final: r.Final})
		*r = Run{}
	}
}

func newRun(a *Assumptions) *Run {
	r, ok := released.Get().(*Run)
	if ok && len(r.Flows) == len(a.Years) {
		for i := range r.Flows {
			r.Flows[i].reset()
		}
	} else {
		r = &Run{Stocks: make([]Stock, len(a.Years)+1), Flows: make([]Flows, len(a.Years)), Final: new(Population)}
	}
	r.Start = a.Start
	r.assumptions = a
	*r.Final = *a.Base
	return r
}

// reset empties the flows, and keeps their storage.
func (f *Flows) reset() {
	cells := f.Marriages.Cells[:0]
	factors := f.factors[:0]
	*f = Flows{}
	f.Marriages.Cells = cells
	f.factors = factors
}
