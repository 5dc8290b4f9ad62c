package projection

import (
	"context"
	"math"
	"runtime"
	"slices"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func TestPolicyChangesNothingBeforeItsFirstYear(t *testing.T) {
	check(t, 50, func(t *rapid.T) {
		a := wildAssumptions(t)
		wait := rapid.IntRange(1, len(a.Years)-1).Draw(t, "wait")
		baseline, policy := both(a, drawPolicies(t, a, start+wait)...)
		sameBits(t, "stocks", baseline.Stocks[:wait+1], policy.Stocks[:wait+1])
		sameBits(t, "flows", baseline.Flows[:wait], policy.Flows[:wait])
	})
}

func TestNeutralPolicyChangesNothing(t *testing.T) {
	check(t, 50, func(t *rapid.T) {
		a := wildAssumptions(t)
		for i := range a.Years {
			a.Years[i].SexRatio = 1.05
		}
		policies := drawPolicies(t, a, start)
		for i, p := range policies {
			policies[i].Value = demog.Constant(map[string]float64{"multiply": 1, "add": 0, "set": 1.05, "shift": 0}[p.Lever.Verb()])
		}
		// A legal age that changes nothing is refused.
		policies = slices.DeleteFunc(policies, func(p Policy) bool { return p.Lever == MinimumAgeLever })
		baseline, policy := both(a, policies...)
		sameBits(t, "runs", outcomes(baseline), outcomes(policy))
	})
}

func TestOrderOfPoliciesIsIrrelevant(t *testing.T) {
	check(t, 60, func(t *rapid.T) {
		a := wildAssumptions(t)
		policies := drawPolicies(t, a, start)
		baseline, want := both(a, policies...)
		slices.Reverse(policies)
		sameBits(t, "runs", testkit.Must(a.Against(context.Background(), baseline, policies)), want)
	})
}

func TestSameBitsOnAnyNumberOfThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	check(t, 20, func(t *rapid.T) {
		a := wildAssumptions(t)
		policies, given := drawPolicies(t, a, start), numbers(a)
		runtime.GOMAXPROCS(1)
		baseline, want := both(a, policies...)
		runtime.GOMAXPROCS(4)
		var baselines, runs [4]*Run
		var group sync.WaitGroup
		for i := range runs {
			group.Go(func() {
				baselines[i], runs[i] = baselineOf(a), testkit.Must(a.Against(context.Background(), baseline, policies))
			})
		}
		group.Wait()
		for i := range runs {
			sameBits(t, "baselines", baselines[i], baseline)
			sameBits(t, "policy runs", runs[i], want)
		}
		sameBits(t, "assumptions after use", a, given)
	})
}

func TestRunGoesOnFromItsFinalState(t *testing.T) {
	a := ordinary(6, migrating)
	first := baselineOf(&Assumptions{Start: start, Base: a.Base, Years: a.Years[:2]})
	rest := baselineOf(&Assumptions{Start: first.End(), Base: first.Final, Years: a.Years[2:]})
	sameBits(t, "final states", rest.Final, baselineOf(a).Final)
}

func TestContrastEqualsBaselineThenAgainst(t *testing.T) {
	check(t, 50, func(t *rapid.T) {
		a := wildAssumptions(t)
		policies := drawPolicies(t, a, start+rapid.IntRange(0, len(a.Years)-1).Draw(t, "wait"))
		baseline, policy := both(a, policies...)
		quickBaseline, quickPolicy, err := a.Contrast(context.Background(), policies)
		if err != nil {
			t.Fatal(err)
		}
		for _, runs := range [][2]*Run{{baseline, quickBaseline}, {policy, quickPolicy}} {
			whole, quick := runs[0], runs[1]
			sameBits(t, "people", []any{whole.Stocks, whole.Final}, []any{quick.Stocks, quick.Final})
			for _, indicator := range Indicators() {
				for year := start; year <= a.End(); year++ {
					want, _ := whole.Indicator(indicator, year)
					got, _ := quick.Indicator(indicator, year)
					testkit.Near(t, indicator.String(), got, want, 1e-11*math.Abs(want))
				}
			}
		}
		cost, _ := CostOf(baseline, policy)
		quickCost, _ := CostOf(quickBaseline, quickPolicy)
		sameBits(t, "costs", cost, quickCost)
	})
}
