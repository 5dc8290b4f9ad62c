package projection

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Baseline projects the assumptions. Its births follow their rates exactly,
// unless one of the Laws acts on births or on cohabitation.
func (a *Assumptions) Baseline(ctx context.Context) (*Run, error) {
	if err := a.checkWith(nil); err != nil {
		return nil, err
	}
	return a.baseline(ctx, thrift{})
}

func (a *Assumptions) baseline(ctx context.Context, saving thrift) (*Run, error) {
	laws, err := a.lawsInForce(ctx)
	if err != nil {
		return nil, err
	}
	others := shapingPlans(laws)
	planned, err := a.project(ctx, others, guide{thrift: saving})
	if err != nil || len(others) == len(a.Laws) {
		return planned, err
	}
	return a.against(ctx, planned, nil, saving)
}

// shapingPlans returns the laws under which a baseline makes its plans. The plans
// would undo any on births or on cohabitation, so those act afterwards.
func shapingPlans(laws []Policy) []Policy {
	undone := []Lever{BirthsLever, BirthTimingLever, CohabitationLever, SeparationLever}
	return slices.DeleteFunc(slices.Clone(laws), func(p Policy) bool { return slices.Contains(undone, p.Lever) })
}

// Against projects the assumptions under policies. Each woman's chance of a
// birth is the baseline's, moved by the policies and by any difference in
// marriage between the two runs. The baseline may be of other assumptions.
func (a *Assumptions) Against(ctx context.Context, baseline *Run, policies []Policy) (*Run, error) {
	if err := a.checkWith(policies); err != nil {
		return nil, err
	}
	return a.against(ctx, baseline, policies, thrift{})
}

func (a *Assumptions) against(ctx context.Context, baseline *Run, policies []Policy, saving thrift) (*Run, error) {
	if !baseline.covers(a) {
		return nil, input.Errorf("the baseline must cover the years %d-%d", a.Start, a.End())
	}
	source := baseline.planned
	if !slices.Equal(a.Strata.Names(), source.Strata.Names()) || (a.Cohabitation == nil) != (source.Cohabitation == nil) {
		return nil, input.Keyf("fertility.reference", "must have the same strata, and cohabitation only if this has")
	}
	laws, err := a.lawsInForce(ctx)
	if err != nil {
		return nil, err
	}
	policies = inFixedOrder(slices.Concat(laws, a.withCarryOver(policies, baseline)))
	plans := source.plans
	if slices.ContainsFunc(policies, func(p Policy) bool { return p.Lever == BirthTimingLever }) {
		retimed, err := source.retimed(policies).project(ctx, source.laws, guide{ratios: source.plans})
		if err != nil {
			return nil, err
		}
		plans = retimed.planned.plans
		retimed.Release()
	}
	follow := guide{births: plans[a.Start-source.Start:], thrift: saving}
	if own := baseline.assumptions; own.Cohabitation == a.Cohabitation && own.Start == a.Start && own.End() >= a.End() {
		follow.unions = baseline.unionPlans
	}
	r, err := a.project(ctx, policies, follow)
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
	plans []yearPlans
}

func (a *Assumptions) checkWith(policies []Policy) error {
	if err := a.check(); err != nil {
		return err
	}
	return a.Check(slices.Concat(policies, a.Laws))
}

// guide is what a run takes from another. It makes for itself whatever is nil.
type guide struct {
	births []yearPlans
	// ratios gives only κ, to a run that makes its own plans of births.
	ratios []yearPlans
	unions []unionPlan
	thrift
}

func (a *Assumptions) project(ctx context.Context, policies []Policy, follow guide) (*Run, error) {
	r := newRun(a)
	r.policies = inFixedOrder(policies)
	r.unionPlans = follow.unions
	s := newStep(r)
	plans := follow.births
	if plans == nil {
		s.planning = true
		plans = make([]yearPlans, len(a.Years))
		r.planned = &planned{Assumptions: a, laws: policies, plans: plans}
	}
	s.thrift = follow.thrift
	for i := follow.fork.resume(r); i < len(a.Years); i++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s.begin(i)
		s.plans = &plans[i]
		if follow.ratios != nil {
			s.unmarriedShare = nil
			s.ratios = follow.ratios[i].ratios
		}
		if err := s.take(); err != nil {
			return nil, err
		}
		if !s.finite() {
			return nil, fmt.Errorf("the population grows past counting in %d; check the rates", s.year)
		}
		s.keepStocks(i + 1)
		follow.fork.keep(r, i+1)
	}
	s.gatherCouples()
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
	for _, name := range a.Strata.Names() {
		people := make([]demog.ByGroup, len(r.Stocks))
		r.Strata = append(r.Strata, StratumRun{Name: name, People: people, Flows: make([]StratumFlows, len(r.Flows))})
	}
	if a.Cohabitation != nil {
		r.Cohabiting = make([][2]demog.ByAge, len(r.Stocks))
	}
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
