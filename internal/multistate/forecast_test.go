package multistate

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// wrongAfter returns the share whom a rule puts in the wrong status some years on.
func wrongAfter(outlook *Outlook, rule *Rule, truth country, years int) float64 {
	trial := Trial{
		Outlook: outlook,
		Later:   map[int]Count{years: truth.count(lastMadeUp + years)},
		Weight:  map[int]float64{years: 1},
	}
	return floats.Norm(trial.misses(nil, rule), 1) / 2
}

func TestASteadyCountryIsForecastToStayAsItIs(t *testing.T) {
	outlook := estimate(t, country{}.data(8, 1)).Outlook()
	testkit.Near(t, "share wrong in ten years", wrongAfter(outlook, &Rule{}, country{}, 10), 0, 0.003)
}

func TestARuleLearnsThatATrendGoesOn(t *testing.T) {
	const years = 10
	truth := country{fall: 0.02}
	outlook := estimate(t, truth.data(12, 1)).Outlook()
	trial := Trial{
		Outlook: outlook,
		Later:   map[int]Count{years: truth.count(lastMadeUp + years)},
		Weight:  map[int]float64{years: 1},
	}
	rule, err := LearnRule(t.Context(), []Trial{trial})
	testkit.NoError(t, err)
	learnt := wrongAfter(outlook, &rule, truth, years)
	frozen := wrongAfter(outlook, &Rule{}, truth, years)
	if learnt > frozen/3 {
		t.Errorf("the learnt rule puts %.4f wrong, and frozen rates %.4f", learnt, frozen)
	}
}

func TestEveryPooledTrendFades(t *testing.T) {
	outlook := estimate(t, country{fall: 0.03}.data(3, 10)).Outlook()
	rule := &pooled().Rule
	for c := range moving {
		century := outlook.Change(rule, c, demog.Female, 25, 100)
		testkit.Near(t, c.String(), outlook.Change(rule, c, demog.Female, 25, 200), century, 0.01)
	}
}

func TestAYearBetweenCensusesIsNearTheTruth(t *testing.T) {
	truth := country{fall: 0.02}
	filled := truth.data(2, 10).Counts.At(lastMadeUp-5, nil)
	excess := truth.count(lastMadeUp-5).Excess(nil, Shares(filled))
	testkit.Near(t, "share wrong", floats.Norm(excess, 1)/2, 0, 0.003)
}
