package calibrate

import (
	"context"
	"slices"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/multistate"
	"github.com/marriagemkt/marriagemkt/internal/panel"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/trend"
)

// panelTrials forecasts from every census and every third year of the yearly
// series. In the whole study no country's own data are in its prior.
func panelTrials(t *testing.T) []trial {
	const yearsApart, everyCountry = 3, 21
	all, err := panel.All(realdata.Path(t, "."))
	if err != nil {
		t.Fatal(err)
	}
	all = realdata.Sample(all, everyCountry)
	histories, err := panel.Read(all)
	if err != nil {
		t.Fatal(err)
	}
	folds := panel.Fold(all)
	var contexts [panel.Folds]context.Context
	for fold := range contexts {
		contexts[fold] = withoutFold(t, histories, folds, fold)
	}
	var trials []trial
	for i, h := range histories {
		var starts []panel.Start
		for k, start := range h.Starts() {
			if !h.Yearly || k%yearsApart == 1 {
				starts = append(starts, start)
			}
		}
		own, err := panel.Map(realdata.Sample(starts, len(starts)+1), func(start panel.Start) (trial, error) {
			made, err := trialOf(contexts[folds[i]], h, start)
			made.Fold = folds[i]
			return made, err
		})
		if err != nil {
			t.Fatalf("%s: %v", h.Country, err)
		}
		trials = append(trials, own...)
	}
	return trials
}

func withoutFold(t *testing.T, histories []*panel.History, folds []int, fold int) context.Context {
	if !realdata.Whole() {
		return t.Context()
	}
	var others []*panel.History
	for i, h := range histories {
		if folds[i] != fold {
			others = append(others, h)
		}
	}
	prior, err := panel.Learn(t.Context(), others)
	if err != nil {
		t.Fatal(err)
	}
	return multistate.WithPrior(t.Context(), prior)
}

func only(trials []trial, keep func(trial) bool) []trial {
	return slices.DeleteFunc(slices.Clone(trials), func(t trial) bool { return !keep(t) })
}

// crossValidated gives each trial the spread that is fitted without its fold.
func crossValidated(trials []trial, fit func([]trial) spread) spread {
	spreads := map[int]spread{}
	for _, held := range trials {
		if spreads[held.Fold] == nil {
			spreads[held.Fold] = fit(only(trials, func(t trial) bool { return t.Fold != held.Fold }))
		}
	}
	return func(t *trial) func(*outcome) float64 { return spreads[t.Fold](t) }
}

// The whole study prints the sizes for internal/trend/pooled.go, and the figures of docs/accuracy.md.
func TestStudyErrorSizes(t *testing.T) {
	trials := panelTrials(t)
	if realdata.Whole() {
		studySizes(t, trials)
		return
	}
	stored := func(t *trial) func(*outcome) float64 { return pooled(trend.SizesOf(t.Yearly))(t) }
	held := meanOf(trials, false, stored, inside)
	t.Logf("%d starts: %.0f%% of the groups are inside", len(trials), 100*held)
	const least = 0.8 // as one start's groups err together
	if held < least || meanOf(trials, false, stored, intervalScore) > meanOf(trials, false, ownDrift, intervalScore) {
		t.Error("the intervals hold too seldom, or score worse than those of drift alone")
	}
}

func studySizes(t *testing.T, all []trial) {
	for _, yearly := range []bool{false, true} {
		trials := only(all, func(t trial) bool { return t.Yearly == yearly })
		if yearly { // the countries are few, so each is a fold
			for i := range trials {
				trials[i].Fold = slices.IndexFunc(trials, func(t trial) bool { return t.Country == trials[i].Country })
			}
		}
		sizes := fitSizes(trials)
		t.Logf("yearly %t, %d starts; fitted to all: %+.2g", yearly, len(trials), *sizes)
		drawn := crossValidated(trials, func(others []trial) spread { return pooled(fitSizes(others)) })
		for _, totals := range []bool{false, true} {
			plain := crossValidated(trials, func(others []trial) spread { return fitOneWidth(others, totals) })
			names := []string{"the draws", "own drift", "one width", "as stored"}
			for i, s := range []spread{drawn, ownDrift, plain, pooled(trend.SizesOf(yearly))} {
				t.Logf("  totals %-5t %s: %.1f%% inside, score %.3f", totals, names[i],
					100*meanOf(trials, totals, s, inside), meanOf(trials, totals, s, intervalScore))
			}
		}
		for i, first := range trials {
			if yearly && first.Fold == i {
				own := only(trials, func(t trial) bool { return t.Fold == i })
				t.Logf("  %s: %.0f%% of groups, %.0f%% of totals", first.Country,
					100*meanOf(own, false, drawn, inside), 100*meanOf(own, true, drawn, inside))
			}
		}
		for _, s := range []spread{drawn, pooled(trend.SizesOf(yearly))} {
			if held := meanOf(trials, false, s, inside); held < 0.85 || held > 0.95 {
				t.Errorf("yearly %t: %.1f%% of the groups are inside, not 85-95%%", yearly, 100*held)
			}
		}
	}
}
