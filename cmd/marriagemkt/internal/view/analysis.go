package view

import (
	"context"
	"slices"

	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// Analysis is a result and whatever else was found out about it.
type Analysis struct {
	*scenarios.Result
	// These two may be nil.
	Explanation *scenarios.Explanation
	Intervals   *scenarios.Intervals
	// Years are those on screen. Explain puts the explanation there too.
	Years   []int
	Explain bool
}

// Make runs a study and any draws. It explains the effect if that is to be
// shown, or if the analysis is to be full.
func (a *Analysis) Make(ctx context.Context, study *scenarios.Study, full bool, draws scenarios.DrawOptions) (err error) {
	if a.Result, err = study.Run(ctx); err != nil {
		return err
	}
	// Draws can be refused at once, so they go before the slow explanation, unless that will be.
	if draws.Draws > 0 && (a.Policy != nil || !a.Explain) {
		if a.Intervals, err = study.Draw(ctx, draws); err != nil {
			return err
		}
	}
	if a.Explain || (a.Policy != nil && (full || draws.Draws > 0)) {
		a.Explanation, err = a.Result.Explain(ctx)
	}
	return err
}

// aimsAtBirths says that every policy acts on births, so that those come first.
func (a *Analysis) aimsAtBirths() bool {
	return !slices.ContainsFunc(a.Study.Policies, func(p projection.Policy) bool {
		return p.Lever != projection.BirthsLever && p.Lever != projection.BirthTimingLever
	})
}

// Release lets later runs use the memory of these, which must not be used again.
func (a *Analysis) Release() {
	for _, run := range []*projection.Run{a.Baseline, a.Policy, a.Selection, a.Causal, a.SelectionBaseline, a.CausalBaseline} {
		run.Release()
	}
}
