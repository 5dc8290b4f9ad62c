package projection

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/market"
)

func pulling(lever Lever, value float64, from int) Policy {
	return Policy{Lever: lever, Value: demog.Constant(value), From: from}
}

// eachFunction runs a test on Sanderson's market and on each rival.
func eachFunction(t *testing.T, a *Assumptions, test func(*testing.T, *Assumptions)) {
	t.Run("own", func(t *testing.T) { test(t, a) })
	for _, rival := range market.Rivals() {
		t.Run(rival.String(), func(t *testing.T) { test(t, testkit.Must(a.WithRival(rival, nil))) })
	}
}

// familySize follows the women aged 9 at the start of a step to the end of the
// run, counting births and women and using no rate.
func familySize(r *Run, step int) (children float64) {
	for i, age := step, 9; i < len(r.Flows) && age < open; i, age = i+1, age+1 {
		for _, a := range []int{age, age + 1} {
			women := (r.Stocks[i].People.AllStatuses(demog.Female)[a] + r.Stocks[i+1].People.AllStatuses(demog.Female)[a]) / 2
			for order := range demog.Orders {
				children += r.Flows[i].Births[order][a] / women / 2
			}
		}
	}
	return children
}

func TestBirthTimingMovesPeriodsAndNotCohorts(t *testing.T) {
	const from = start + 15
	a := ordinary(75, migrating)
	baseline := baselineOf(a)
	for _, c := range []struct {
		shift, ramp float64
		orders      []int
		// lasts is the years that the shift takes, and during the factor on total fertility then.
		lasts  int
		during float64
	}{
		{2, 0, nil, 20, 0.9},
		{2, 4, nil, 4, 0.5},
		{-1.5, 10, nil, 10, 1.15},
		{1, 5, []int{2, 3, 4, 5}, 5, 1 - 0.2*0.58},
		{2, 10, []int{1}, 10, 1 - 0.2*0.42},
	} {
		t.Run(fmt.Sprint(c.shift, c.ramp, c.orders), func(t *testing.T) {
			p := pulling(BirthTimingLever, c.shift, from)
			p.Ramp, p.Orders = c.ramp, c.orders
			policy := testkit.Must(a.Against(t.Context(), baseline, []Policy{p}))
			for year := start; year < a.End(); year++ {
				want := 1.0
				if year >= from && year < from+c.lasts {
					want = c.during
				}
				testkit.Near(t, fmt.Sprint("total fertility in ", year), value(policy, TFR, year)/value(baseline, TFR, year), want, 0.002)
			}
			worst := 0.0
			for step := range 30 {
				worst = max(worst, math.Abs(familySize(policy, step)/familySize(baseline, step)-1))
			}
			t.Logf("completed fertility changes by at most %.3f%%", 100*worst)
			testkit.Near(t, "change in completed fertility", worst, 0, 0.01)
			if c.orders == nil {
				testkit.Near(t, "delay", value(policy, MeanAgeAtBirth, a.End()-1)-value(baseline, MeanAgeAtBirth, a.End()-1), c.shift, 0.01)
			}
		})
	}
}

func TestADelayThatEndsIsMadeUp(t *testing.T) {
	p := pulling(BirthTimingLever, 1, start+2)
	p.Ramp, p.To = 2, start+5
	baseline, policy := both(ordinary(10), p)
	for i, want := range []float64{1, 1, 0.5, 0.5, 1, 1, 1.5, 1.5, 1, 1} {
		testkit.Near(t, fmt.Sprint("total fertility in step ", i), value(policy, TFR, start+i)/value(baseline, TFR, start+i), want, 0.002)
	}
}

func TestMarriageTimingKeepsTheEventualLevel(t *testing.T) {
	const years = 70
	eachFunction(t, ordinary(years, func(y *Year) { y.MarriageEffect, y.Fertility = 0, birthRatesOf(2.1, 25) }), func(t *testing.T, a *Assumptions) {
		p := pulling(MarriageTimingLever, 2, start)
		p.Ramp = 10
		baseline, policy := both(a, p)
		for sex, age := range [2]Indicator{MeanAgeFirstMarriageMale, MeanAgeFirstMarriageFemale} {
			if demog.Sex(sex) == demog.Male && strings.HasSuffix(t.Name(), "female-dominant") {
				continue // men's wishes count for nothing there
			}
			everMarried := func(r *Run) float64 {
				people := &r.Stocks[years].People
				return 1 - people[sex][demog.NeverMarried][55]/people.AllStatuses(demog.Sex(sex))[55]
			}
			delay := value(policy, age, start+years-1) - value(baseline, age, start+years-1)
			t.Logf("%s: later by %.2f; ever married %.4f becomes %.4f", age, delay, everMarried(baseline), everMarried(policy))
			testkit.Near(t, "share ever married", everMarried(policy), everMarried(baseline), 0.01)
			testkit.Near(t, "delay", delay, 2, 0.3)
		}
		if ratio := value(policy, Marriages, start+5) / value(baseline, Marriages, start+5); !(ratio < 0.9) {
			t.Errorf("marriages are multiplied by %v while the delay grows", ratio)
		}
	})
}

func TestTooFastADelayIsRefused(t *testing.T) {
	a := ordinary(10)
	for _, lever := range []Lever{MarriageTimingLever, BirthTimingLever} {
		over := func(shift, ramp float64) Policy {
			return Policy{Lever: lever, Value: demog.Constant(shift), From: start + 1, Ramp: ramp}
		}
		ending := over(-3, 2)
		ending.To = start + 4
		for _, policies := range [][]Policy{{over(3, 2)}, {over(2, 3), over(2, 3)}, {over(-2, 2), over(3, 2)}, {ending}} {
			refused(t, a.Check(policies), "rates would be negative; phase it in over more years")
		}
		if err := a.Check([]Policy{over(2, 2), over(-3, 1)}); err != nil {
			t.Error(err)
		}
	}
}

func meanGap(m demog.Matrix) (gap float64) {
	for man := m.MaleAges.Min; man <= m.MaleAges.Max; man++ {
		for j, n := range m.Row(man) {
			gap += n * float64(man-m.FemaleAges.Min-j)
		}
	}
	return gap / m.Sum()
}

func TestSpouseAgeMovesTheGap(t *testing.T) {
	eachFunction(t, ordinary(1), func(t *testing.T, a *Assumptions) {
		for sex, sign := range [2]float64{-1, 1} { // an older wife narrows the gap
			for _, shift := range []float64{-2, 2} {
				p := pulling(SpouseAgeLever, shift, start)
				p.Sexes = []demog.Sex{demog.Sex(sex)}
				baseline, policy := both(a, p)
				if share := (meanGap(policy.Flows[0].Marriages) - meanGap(baseline.Flows[0].Marriages)) / (sign * shift); !(share > 0.1 && share <= 1) {
					t.Errorf("%v for %v moves the gap by %v of that", shift, p.Sexes, share)
				}
			}
		}
	})
}

// marryingAt counts one sex's weddings at each age, in both places that hold them.
func marryingAt(f *Flows, sex demog.Sex) (inTable, inFlows demog.ByAge) {
	return f.Marriages.Margins()[sex], f.Marrying.AllStatuses(sex)
}

func TestNobodyMarriesUnderTheLegalAge(t *testing.T) {
	eachFunction(t, ordinary(4, migrating), func(t *testing.T, a *Assumptions) {
		for _, sexes := range [][]demog.Sex{nil, men, women} {
			law := pulling(MinimumAgeLever, 21, start+1)
			law.Sexes = sexes
			// The others all push the young to marry.
			_, r := both(a, law, pulling(MarriageLever, 3, start), pulling(MarriageTimingLever, -2, start), pulling(SpouseAgeLever, -3, start))
			for i := range r.Flows {
				for _, sex := range demog.Sexes() {
					inTable, inFlows := marryingAt(&r.Flows[i], sex)
					for _, n := range []demog.ByAge{inTable, inFlows} {
						if bound := i > 0 && includes(sexes, sex); (slices.Max(n[:21]) == 0) != bound || n[21] == 0 {
							t.Errorf("law for %v, step %d: %v marry in numbers %v from age 15", sexes, i, sex, n[15:22])
						}
					}
				}
			}
		}
	})
}

func TestLegalAgeRisesWithItsRamp(t *testing.T) {
	law := pulling(MinimumAgeLever, 22, start)
	law.Ramp, law.To = 3, start+3
	_, r := both(ordinary(5), law)
	for i, want := range []int{18, 20, 22, 22, 16} {
		brides, _ := marryingAt(&r.Flows[i], demog.Female)
		if got := slices.IndexFunc(brides[:], func(n float64) bool { return n > 0 }); got != want {
			t.Errorf("the youngest bride in step %d is %d, want %d", i, got, want)
		}
	}
}

func TestALegalAgeThatChangesNothingIsRefused(t *testing.T) {
	a := ordinary(5)
	refused(t, a.Check([]Policy{pulling(MinimumAgeLever, 16, start)}), "nobody marries before 16")
	a.Laws = []Policy{pulling(MinimumAgeLever, 21, start+1), pulling(MinimumAgeLever, 19, start+1)}
	refused(t, a.Check([]Policy{pulling(MinimumAgeLever, 18, start+1)}), "a policy cannot lower it")
	for _, p := range []Policy{pulling(MinimumAgeLever, 18, start), pulling(MinimumAgeLever, 22, start+1)} {
		if _, err := a.Against(t.Context(), baselineOf(a), []Policy{p}); err != nil {
			t.Error(err)
		}
	}
}

func TestCurrentLawActsInBothRuns(t *testing.T) {
	for _, law := range []Policy{pulling(BirthsLever, 1.2, start+1), pulling(BirthTimingLever, 1, start+1), pulling(MinimumAgeLever, 21, start+1), pulling(MortalityLever, 2, start+1)} {
		t.Run(law.Lever.String(), func(t *testing.T) {
			// With no effect of marriage on births, a law is the same as a policy in both runs.
			plain := ordinary(5, migrating, func(y *Year) { y.MarriageEffect = 0 })
			lawful := *plain
			lawful.Laws = []Policy{law}
			baseline, policy := both(&lawful, grant(1.2))
			_, lawAlone := both(plain, law)
			lawless, lawAndGrant := both(plain, law, grant(1.2))
			for _, i := range []Indicator{Marriages, Births, Deaths} {
				for year := start; year < plain.End(); year++ {
					testkit.Near(t, "baseline", value(baseline, i, year)/value(lawAlone, i, year), 1, 1e-9)
					testkit.Near(t, "policy run", value(policy, i, year)/value(lawAndGrant, i, year), 1, 1e-9)
				}
			}
			if slices.Equal(numbers(baseline.Flows[1]), numbers(lawless.Flows[1])) {
				t.Error("the law did nothing")
			}
		})
	}
}
