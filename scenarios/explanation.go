package scenarios

import (
	"context"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/shapley"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/projection"
)

// Explanation says where a result's effect comes from.
type Explanation struct {
	// Parts splits each year's effect by cause.
	Parts []projection.Parts
	// Policies divides the whole effect among them, by Shapley values. It is
	// empty if there is only one, or too many.
	Policies []NamedEffect
	// Functions holds the effect under each matching function, the scenario's own first.
	Functions []NamedEffect
	Warnings  []string
}

// NamedEffect is the effect of one policy, or under one matching function.
type NamedEffect struct {
	Name string
	Effect
}

// maxPackage is the most policies whose every combination is run.
const maxPackage = 10

// Explain splits the effect of the policies, of which there must be some.
func (r *Result) Explain(ctx context.Context) (*Explanation, error) {
	if r.Policy == nil {
		return nil, input.At(r.Study.scenario.source, 0, "has no policy, so there is no effect to explain; add a [[policy]]")
	}
	e := &Explanation{}
	var err error
	if e.Parts, err = projection.Explain(r.Baseline, r.Policy); err != nil {
		return nil, err
	}
	if n := len(r.Study.Policies); n > maxPackage {
		e.Warnings = append(e.Warnings, fmt.Sprintf("the effect is not divided among the %d policies, since the limit for that is %d", n, maxPackage))
	} else if n > 1 {
		if e.Policies, err = r.dividePackage(ctx); err != nil {
			return nil, err
		}
	}
	return e, r.underEachFunction(ctx, e)
}

// inParallel does n pieces of work on all cores, and stops at the first error.
func inParallel(ctx context.Context, n int, work func(ctx context.Context, i int) error) error {
	group, inner := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := 0; i < n && inner.Err() == nil; i++ {
		group.Go(func() error { return work(inner, i) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

func (r *Result) dividePackage(ctx context.Context) ([]NamedEffect, error) {
	policies := r.Study.Policies
	var values [3][]float64
	for i := range values {
		values[i] = make([]float64, 1<<len(policies))
	}
	err := inParallel(ctx, 1<<len(policies), func(ctx context.Context, set int) error {
		var chosen []projection.Policy
		for i, p := range policies {
			if set>>i&1 == 1 {
				chosen = append(chosen, p)
			}
		}
		run, err := r.Study.Assumptions.Against(ctx, r.Baseline, chosen)
		if err == nil {
			e := EffectOf(r.Baseline, run)
			values[0][set], values[1][set], values[2][set] = e.Marriages, e.Births, e.Population
			run.Release()
		}
		return err
	})
	marriages, births, population := shapley.Values(values[0]), shapley.Values(values[1]), shapley.Values(values[2])
	shares := make([]NamedEffect, len(policies))
	for i, p := range policies {
		shares[i] = NamedEffect{p.Name, Effect{marriages[i], births[i], population[i]}}
	}
	return shares, err
}

func (r *Result) underEachFunction(ctx context.Context, e *Explanation) error {
	s := r.Study
	own := *s.Assumptions
	if s.ownMarkets != nil {
		own.Years = s.ownMarkets
	}
	rivals := append([]market.Rival{""}, market.Rivals()...)
	i := slices.Index(rivals, s.market.rival)
	rivals = slices.Concat(rivals[i:i+1], rivals[:i], rivals[i+1:])
	if own := s.scenario.own; own != nil {
		e.Functions = []NamedEffect{{own.name, EffectOf(r.Baseline, r.Policy)}}
	}
	effects, failures := make([]NamedEffect, len(rivals)), make([]error, len(rivals))
	err := inParallel(ctx, len(rivals), func(ctx context.Context, i int) (err error) {
		other := *s
		if other.Assumptions, effects[i].Name = &own, s.market.model.String(); rivals[i] != "" {
			effects[i].Name = rivals[i].String()
			other.Assumptions, failures[i] = own.WithRival(rivals[i], s.market.anchorPeople())
		}
		var p pair
		if failures[i] == nil {
			p, failures[i] = other.runPair(ctx)
		}
		if failures[i] == nil {
			effects[i].Effect = EffectOf(p.baseline, p.policy)
			p.release()
		}
		return nil
	})
	for i, failure := range failures {
		if failure == nil {
			e.Functions = append(e.Functions, effects[i])
		} else {
			e.Warnings = append(e.Warnings, fmt.Sprintf("the effect could not be found under %s: %v", effects[i].Name, failure))
		}
	}
	return err
}
