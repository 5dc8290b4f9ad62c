package scenarios

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/projection"
)

// Result is a study that has been run.
type Result struct {
	Study    *Study
	Baseline *projection.Run
	// Policy is nil if the study has no policies, and so are the next four.
	Policy *projection.Run
	// Selection and Causal are the policy run at a marriage_effect of 0 and of 1.
	Selection, Causal *projection.Run
	// SelectionBaseline and CausalBaseline are what to set those two against. They
	// differ from Baseline where a reference or a law on births lets marriage_effect move it.
	SelectionBaseline, CausalBaseline *projection.Run
	// Warnings holds the study's and those of the runs.
	Warnings []string
}

// baseline projects the assumptions, with the reference's chances of a birth if there is one.
func (s *Study) baseline(ctx context.Context) (*projection.Run, error) {
	if s.reference == nil {
		return s.Assumptions.Baseline(ctx)
	}
	reference, err := s.reference.Assumptions.Baseline(ctx)
	if err != nil {
		return nil, err
	}
	defer reference.Release()
	return s.Assumptions.Against(ctx, reference, nil)
}

// pair is a baseline and its policy run, which is the baseline again if there are no policies.
type pair struct{ baseline, policy *projection.Run }

func (s *Study) runPair(ctx context.Context) (p pair, err error) {
	if p.baseline, err = s.baseline(ctx); err == nil && len(s.Policies) > 0 {
		p.policy, err = s.Assumptions.Against(ctx, p.baseline, s.Policies)
	}
	p.policy = cmp.Or(p.policy, p.baseline)
	return p, s.scenario.place(err)
}

func (p pair) warnings(s *Study) []string {
	r := Result{Baseline: p.baseline}
	if p.policy != p.baseline {
		r.Policy = p.policy
	}
	return slices.Concat(s.Warnings, r.cutWarnings())
}

func (p pair) release() {
	p.baseline.Release()
	p.policy.Release()
}

// Effect is the difference that policies make over a whole projection.
type Effect struct {
	Marriages, Births float64
	// Population is the difference in the last year.
	Population float64
}

// EffectOf returns a policy run less its baseline.
func EffectOf(baseline, policy *projection.Run) Effect {
	e := Effect{Population: policy.Stocks[len(policy.Flows)].People.Sum() - baseline.Stocks[len(baseline.Flows)].People.Sum()}
	for i := range baseline.Flows {
		e.Marriages += policy.Flows[i].Marriages.Sum() - baseline.Flows[i].Marriages.Sum()
		e.Births += policy.Flows[i].Births.Sum() - baseline.Flows[i].Births.Sum()
	}
	return e
}

// Run projects the baseline and, if there are any, the policies.
func (s *Study) Run(ctx context.Context) (*Result, error) {
	r := &Result{Study: s}
	var err error
	if r.Baseline, err = s.baseline(ctx); err != nil {
		return nil, s.scenario.place(err)
	}
	if len(s.Policies) > 0 {
		group, ctx := errgroup.WithContext(ctx)
		group.Go(func() (err error) {
			r.Policy, err = s.Assumptions.Against(ctx, r.Baseline, s.Policies)
			return err
		})
		atEffect := func(effect float64, baseline, policy **projection.Run) {
			group.Go(func() (err error) {
				other := *s
				if other.Assumptions, *baseline = withMarriageEffect(s.Assumptions, effect), r.Baseline; s.reference != nil || len(s.Assumptions.Laws) > 0 {
					if *baseline, err = other.baseline(ctx); err != nil {
						return err
					}
				}
				*policy, err = other.Assumptions.Against(ctx, *baseline, s.Policies)
				return err
			})
		}
		atEffect(0, &r.SelectionBaseline, &r.Selection)
		atEffect(1, &r.CausalBaseline, &r.Causal)
		if err := group.Wait(); err != nil {
			return nil, s.scenario.place(err)
		}
	}
	r.Warnings = slices.Concat(s.Warnings, r.cutWarnings())
	return r, nil
}

func withMarriageEffect(a *projection.Assumptions, effect float64) *projection.Assumptions {
	changed := *a
	changed.Years = slices.Clone(a.Years)
	for i := range changed.Years {
		changed.Years[i].MarriageEffect = effect
	}
	return &changed
}

// cutWarnings gives one warning for each kind of event that had to be cut.
func (r *Result) cutWarnings() []string {
	var warnings []string
	for _, kind := range []struct {
		format string
		count  func(projection.Cuts) float64
	}{
		{"emigration was capped at the people there are, with a shortfall of %s", func(c projection.Cuts) float64 { return c.Emigrants }},
		{"the market asked for more people than some ages have; marriages were cut by %s", func(c projection.Cuts) float64 { return c.Marriages }},
		{"the rates ask for more first births than there are childless women; later orders took %s", func(c projection.Cuts) float64 { return c.FirstBirths }},
	} {
		var amounts []string
		for i, run := range []*projection.Run{r.Baseline, r.Policy} {
			total, years := 0.0, []int(nil)
			for j := 0; run != nil && j < len(run.Flows); j++ {
				if n := kind.count(run.Flows[j].Cuts); n > 1e-6 {
					total, years = total+n, append(years, run.Start+j)
				}
			}
			if total >= 0.5 {
				amounts = append(amounts, fmt.Sprintf("%.0f in the %s (%s)", total, [...]string{"baseline", "policy run"}[i], input.Spans(years)))
			}
		}
		if len(amounts) > 0 {
			warnings = append(warnings, fmt.Sprintf(kind.format, input.Join(amounts, "and")))
		}
	}
	return warnings
}
