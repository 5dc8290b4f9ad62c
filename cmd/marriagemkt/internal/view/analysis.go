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
	// Explanation is nil unless the effect was explained.
	Explanation *scenarios.Explanation
	// Intervals is nil without draws.
	Intervals *scenarios.Intervals
	// ScreenOnly says that no file, JSON or chart will be made, so the draws need keep little.
	ScreenOnly bool
	// Years are those on screen.
	Years []int
	// Explain puts the explanation on screen too.
	Explain bool
	// Details keeps every digit, and puts every indicator and assumption on screen.
	Details bool

	awaitParts func() ([]projection.Parts, error) // nil unless they have been started
}

// Make runs a study and any draws. It explains the effect if that is to be
// shown, or if the analysis is to be full.
func (a *Analysis) Make(ctx context.Context, study *scenarios.Study, full bool, draws scenarios.DrawOptions) error {
	var err error
	a.Result, err = study.Run(ctx)
	if err != nil {
		return err
	}
	// Draws can be refused at once, so they go before the slow explanation, unless that will be.
	if draws.Draws > 0 && (a.Policy != nil || !a.Explain) {
		draws.ByGroup = full
		if a.ScreenOnly {
			draws.Only = mainIndicators
		}
		a.Intervals, err = study.Draw(ctx, draws)
		if err != nil {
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
	runs := []*projection.Run{a.Baseline, a.Policy, a.Selection, a.Causal, a.SelectionBaseline, a.CausalBaseline}
	for _, run := range runs {
		run.Release()
	}
}

// policyYear returns the first year in which a policy acts, or else the start.
func (a *Analysis) policyYear() int {
	return firstPolicyYear(a.Baseline.Start, a.Baseline.End()-1, a.Study.Policies)
}

// shown returns the policy run, or the baseline if there is none, and words for a title.
func (a *Analysis) shown() (*projection.Run, string) {
	if a.Policy == nil {
		return a.Baseline, ""
	}
	return a.Policy, ", with the policies"
}

// namedRun is a run under the name it has in outputs.
type namedRun struct {
	name string
	*projection.Run
}

func runsOf(r *scenarios.Result) []namedRun {
	if r.Policy == nil {
		return []namedRun{{"baseline", r.Baseline}}
	}
	return []namedRun{{"baseline", r.Baseline}, {"policy", r.Policy}}
}
