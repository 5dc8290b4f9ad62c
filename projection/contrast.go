package projection

import (
	"context"
	"slices"
)

// Contrast is [Assumptions.Baseline] and then [Assumptions.Against], made quicker for
// callers who need thousands. Each [Flows.Marriages] may be left empty; the indicators
// and [CostOf] are whole. Without policies, the second run is the first.
func (a *Assumptions) Contrast(ctx context.Context, policies []Policy) (baseline, policy *Run, err error) {
	if err := a.checkWith(policies); err != nil {
		return nil, nil, err
	}
	saving := thrift{noWeddingTable: !slices.ContainsFunc(slices.Concat(policies, a.Laws), needsWeddingTable)}
	if steps := a.sharedSteps(policies); steps > 0 {
		saving.fork = &fork{steps: steps}
	}
	baseline, err = a.baseline(ctx, saving)
	if err != nil || len(policies) == 0 {
		return baseline, baseline, err
	}
	policy, err = a.against(ctx, baseline, policies, saving)
	return baseline, policy, err
}

// thrift is the work that a run may leave out.
type thrift struct {
	noWeddingTable bool
	fork           *fork // or nil
}

func needsWeddingTable(p Policy) bool {
	return p.CatchUp > 0 || (len(p.Payment.Amount) > 0 && !p.Payment.PerBirth)
}

// fork is the point up to which a run with policies only repeats its baseline.
type fork struct {
	steps int
	// The baseline sets these as it passes.
	baseline   *Run
	population Population
}

// sharedSteps counts those before any policy starts. It is 0 wherever a step holds more than a [Population].
func (a *Assumptions) sharedSteps(policies []Policy) int {
	if len(policies) == 0 || len(a.Laws) > 0 || a.Strata != nil || a.Cohabitation != nil {
		return 0
	}
	first := a.End()
	for _, p := range policies {
		if p.Lever == BirthTimingLever { // it follows plans of its own
			return 0
		}
		first = min(first, p.From)
	}
	return max(first-a.Start, 0)
}

// keep notes a baseline's population, if it has come as far as the fork.
func (f *fork) keep(r *Run, steps int) {
	if f != nil && f.baseline == nil && steps == f.steps {
		f.baseline = r
		f.population = *r.Final
	}
}

// resume gives a new run the baseline's first steps, and returns how many they are.
func (f *fork) resume(r *Run) int {
	if f == nil || f.baseline == nil {
		return 0
	}
	*r.Final = f.population
	copy(r.Stocks, f.baseline.Stocks[:f.steps+1])
	for i := range f.steps {
		r.Flows[i].copyFrom(&f.baseline.Flows[i])
	}
	return f.steps
}

// copyFrom keeps its own storage, since each run is released alone.
func (f *Flows) copyFrom(other *Flows) {
	cells := append(f.Marriages.Cells[:0], other.Marriages.Cells...)
	factors := append(f.factors[:0], other.factors...)
	*f = *other
	f.Marriages.Cells = cells
	f.factors = factors
}
