package scenarios

import (
	"context"
	"fmt"
	"slices"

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
	// Sources holds the effect with the added marriages all from cohabitants, from them as the
	// baseline's are, and all from people alone. It is empty without cohabitation and a marriage policy.
	Sources  []NamedEffect
	Warnings []string
}

// NamedEffect is the effect of one policy, or under one matching function.
type NamedEffect struct {
	Name string
	Effect
}

// maxPackage is the most policies whose every combination is run: 1,024 runs.
const maxPackage = 10

// Explain splits the effect of the policies, of which there must be some.
func (r *Result) Explain(ctx context.Context) (*Explanation, error) {
	if r.Policy == nil {
		return nil, input.At(r.Study.scenario.source, 0,
			"has no policy, so there is no effect to explain; add a [[policy]]")
	}
	parts, err := projection.Explain(r.Baseline, r.Policy)
	if err != nil {
		return nil, err
	}
	e := &Explanation{Parts: parts}
	if n := len(r.Study.Policies); n > maxPackage {
		const tooMany = "the effect is not divided among the %d policies, since the limit for that is %d"
		e.Warnings = append(e.Warnings, fmt.Sprintf(tooMany, n, maxPackage))
	} else if n > 1 {
		e.Policies, err = r.dividePackage(ctx)
		if err != nil {
			return nil, err
		}
	}
	e.Sources, err = r.fromEachSource(ctx)
	if err != nil {
		return nil, err
	}
	return e, r.underEachFunction(ctx, e)
}

func (r *Result) fromEachSource(ctx context.Context) ([]NamedEffect, error) {
	s := r.Study
	onMarriage := func(p projection.Policy) bool { return p.Lever == projection.MarriageLever }
	if s.Assumptions.Cohabitation == nil || !slices.ContainsFunc(s.Policies, onMarriage) {
		return nil, nil
	}
	effects := []NamedEffect{{Name: "all from cohabitants"}, {Name: "as in the baseline"}, {Name: "all from people alone"}}
	shares := []*float64{new(1.0), nil, new(0.0)}
	return effects, inParallel(ctx, len(shares), func(ctx context.Context, i int) error {
		policies := slices.Clone(s.Policies)
		for j := range policies {
			if onMarriage(policies[j]) {
				policies[j].FromCohabiting = shares[i]
			}
		}
		run, err := s.Assumptions.Against(ctx, r.Baseline, policies)
		if err != nil {
			return err
		}
		defer run.Release()
		effects[i].Effect = EffectOf(r.Baseline, run)
		return nil
	})
}

// dividePackage gives each policy its Shapley value: what it adds to those before
// it, on average over every order in which they could be brought in.
func (r *Result) dividePackage(ctx context.Context) ([]NamedEffect, error) {
	policies := r.Study.Policies
	// Each set of policies has a number, whose bit i says that it holds policy i.
	sets := 1 << len(policies)
	marriages := make([]float64, sets)
	births := make([]float64, sets)
	population := make([]float64, sets)
	err := inParallel(ctx, sets, func(ctx context.Context, set int) error {
		var chosen []projection.Policy
		for i, p := range policies {
			if set&(1<<i) != 0 {
				chosen = append(chosen, p)
			}
		}
		run, err := r.Study.Assumptions.Against(ctx, r.Baseline, chosen)
		if err != nil {
			return err
		}
		defer run.Release()
		effect := EffectOf(r.Baseline, run)
		marriages[set] = effect.Marriages
		births[set] = effect.Births
		population[set] = effect.Population
		return nil
	})
	if err != nil {
		return nil, err
	}
	ofMarriages := shapley.Values(marriages)
	ofBirths := shapley.Values(births)
	ofPopulation := shapley.Values(population)
	shares := make([]NamedEffect, len(policies))
	for i, p := range policies {
		share := Effect{Marriages: ofMarriages[i], Births: ofBirths[i], Population: ofPopulation[i]}
		shares[i] = NamedEffect{Name: p.Name, Effect: share}
	}
	return shares, nil
}

// noRival stands for the scenario's model of the market, with no rival in its place.
const noRival market.Rival = ""

// underEachFunction fills in [Explanation.Functions].
func (r *Result) underEachFunction(ctx context.Context, e *Explanation) error {
	s := r.Study
	if own := s.scenario.own; own != nil {
		e.Functions = []NamedEffect{{Name: own.name, Effect: EffectOf(r.Baseline, r.Policy)}}
	}
	rivals := []market.Rival{s.market.rival} // the one in use comes first
	rivals = union(rivals, []market.Rival{noRival})
	if s.Assumptions.Strata == nil { // no rival takes strata
		rivals = union(rivals, market.Rivals())
	}

	effects := make([]Effect, len(rivals))
	failures := make([]error, len(rivals))
	err := inParallel(ctx, len(rivals), func(ctx context.Context, i int) error {
		effects[i], failures[i] = s.effectUnder(ctx, rivals[i])
		return nil
	})
	for i, rival := range rivals {
		name := s.market.model.String()
		if rival != noRival {
			name = rival.String()
		}
		if failures[i] != nil {
			warning := fmt.Sprintf("the effect could not be found under %s: %v", name, failures[i])
			e.Warnings = append(e.Warnings, warning)
			continue
		}
		e.Functions = append(e.Functions, NamedEffect{Name: name, Effect: effects[i]})
	}
	return err
}

// effectUnder returns the effect of the policies under one matching function.
func (s *Study) effectUnder(ctx context.Context, rival market.Rival) (Effect, error) {
	own := *s.Assumptions
	if s.ownMarkets != nil {
		own.Years = s.ownMarkets
	}
	other := *s
	other.Assumptions = &own
	if rival != noRival {
		replaced, err := own.WithRival(rival, s.market.anchorPeople())
		if err != nil {
			return Effect{}, err
		}
		other.Assumptions = replaced
	}
	p, err := other.runPair(ctx)
	if err != nil {
		return Effect{}, err
	}
	defer p.release()
	return EffectOf(p.baseline, p.policy), nil
}
