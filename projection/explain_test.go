package projection

import (
	"context"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func TestPartsAddUpInAnyOrder(t *testing.T) {
	check(t, 60, func(t *rapid.T) {
		a := wildAssumptions(t)
		policies := drawPolicies(t, a, start)
		laws := min(rapid.IntRange(0, 3).Draw(t, "laws"), len(policies))
		a.Laws = policies[:laws]
		policies = slices.DeleteFunc(slices.Clone(policies[laws:]), func(p Policy) bool { return a.Check([]Policy{p}) != nil })
		baseline, policy := both(a, policies...)
		parts := testkit.Must(Explain(baseline, policy))
		for i, p := range parts {
			addsUp := func(indicator Indicator, sum float64) {
				without, with := value(baseline, indicator, start+i), value(policy, indicator, start+i)
				testkit.Near(t, indicator.String(), sum, with-without, 1e-9*(1+with+without))
			}
			addsUp(Marriages, p.Marriages.Wish+p.Marriages.Market+p.Marriages.Stock)
			addsUp(Births, p.Births.Lever+p.Births.Marriage+p.Births.Parity+p.Births.Women)
		}
		shuffled := rapid.Permutation(policies).Draw(t, "order")
		sameBits(t, "parts", testkit.Must(Explain(baseline, testkit.Must(a.Against(context.Background(), baseline, shuffled)))), parts)
	})
}

// In a policy's first year the people are the same, so each part is known.
func TestPartsInTheFirstYear(t *testing.T) {
	first := func(p Policy) (Parts, *Flows, *Flows) {
		baseline, policy := both(ordinary(1), p)
		return testkit.Must(Explain(baseline, policy))[0], &baseline.Flows[0], &policy.Flows[0]
	}
	keener := pulling(MarriageLever, 1.1, start)
	p, without, with := first(keener)
	testkit.Near(t, "wish", p.Marriages.Wish, 0.1*without.Marriages.Sum(), 1e-8)
	testkit.Near(t, "market, when both sexes agree", p.Marriages.Market, 0, 1e-8)
	testkit.Near(t, "stock", p.Marriages.Stock, 0, 0)
	testkit.Near(t, "births through marriage", p.Births.Marriage/(with.Births.Sum()-without.Births.Sum()), 1, 0.001)

	keener.Sexes = women
	p, without, with = first(keener)
	testkit.Near(t, "women's wish", p.Marriages.Wish, 0.1*without.Marriages.Sum(), 1e-8)
	testkit.Near(t, "market", p.Marriages.Market, with.Marriages.Sum()-1.1*without.Marriages.Sum(), 1e-8)

	p, without, _ = first(pulling(BirthsLever, 0.8, start))
	testkit.Near(t, "direct lever", p.Births.Lever, -0.2*without.Births.Sum(), 1e-8)
	testkit.Near(t, "other parts", math.Abs(p.Births.Marriage)+math.Abs(p.Births.Parity)+math.Abs(p.Births.Women), 0, 1e-8)

	p, without, with = first(pulling(MigrationLever, 5000, start))
	testkit.Near(t, "more women", p.Births.Women, with.Births.Sum()-without.Births.Sum(), 1e-8)
}

func TestCohortsTellEarlierFromExtra(t *testing.T) {
	const cohort = start - 10 // aged 9 at the start
	a := ordinary(45)
	of := func(effects []CohortEffect) CohortEffect {
		if last := effects[len(effects)-1]; last.Complete || !effects[0].Complete {
			t.Errorf("the cohorts run from %+v to %+v", effects[0], last)
		}
		return effects[cohort-effects[0].Cohort]
	}
	baseline, sooner := both(a, pulling(BirthTimingLever, -1, start))
	e := of(BirthEffects(baseline, sooner))
	testkit.Near(t, "extra births from timing", e.Extra, 0, 0.001)
	testkit.Near(t, "a year's births at the peak, brought forward", e.Earlier, 0.14, 0.01)

	_, more := both(a, pulling(BirthsLever, 1.1, start))
	testkit.Near(t, "extra births", of(BirthEffects(baseline, more)).Extra, familySize(more, 0)-familySize(baseline, 0), 0.001)

	_, keener := both(a, grant(1.5))
	married := func(r *Run, age int) float64 {
		people := &r.Stocks[age-9].People
		return 1 - people[demog.Female][demog.NeverMarried][age]/people.AllStatuses(demog.Female)[age]
	}
	lead := 0.0
	for age := 10; age <= 50; age++ {
		lead = max(lead, married(keener, age)-married(baseline, age))
	}
	e = of(FirstMarriageEffects(baseline, keener, demog.Female))
	testkit.Near(t, "extra marriages", e.Extra, married(keener, 50)-married(baseline, 50), 1e-12)
	testkit.Near(t, "earlier marriages", e.Earlier, lead-e.Extra, 1e-12)
}
