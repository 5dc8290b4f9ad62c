package projection

import (
	"context"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// cohabiting has about a third of the unmarried around 30 live with a partner.
func cohabiting(a *Assumptions) *Assumptions {
	c := &Cohabitation{Fertility: 0.7}
	unmarried := a.Base.unmarried()
	for age := range ages {
		c.Separation[age], c.Marrying[age] = 0.17, 6.7
		for sex := range c.People {
			if age >= 17 && age < 90 {
				c.People[sex][age] = unmarried[sex][age] * (0.02 + 0.3*bell(float64(age+2*sex), 32, 7))
			}
		}
	}
	changed := *a
	changed.Cohabitation = c
	return &changed
}

func wildCohabitation(t *rapid.T, base *Population) *Cohabitation {
	n := drawNoise(t)
	c := &Cohabitation{Fertility: oneOf(t, "cohabitants' fertility", 0.7, 0, 3)}
	n.fill(c.Separation[:], 0, oneOf(t, "separation", 0.3, 5, 0))
	n.fill(c.Marrying[:], 0, oneOf(t, "marrying", 10.0, 100, 0))
	unmarried := base.unmarried()
	for sex := range c.People {
		n.fill(c.People[sex][:], 0, oneOf(t, "cohabiting", 0.4, 1, 0))
		multiply(&c.People[sex], &unmarried[sex])
	}
	if rapid.Bool().Draw(t, "entry given") {
		c.Entry = make([][2]demog.ByAge, 1)
		n.fill(c.Entry[0][demog.Female][:], 0, oneOf(t, "entry", 0.2, 5))
		n.fill(c.Entry[0][demog.Male][:], 0, oneOf(t, "men's entry", 0.2, 5, 0))
	}
	return c
}

func nearAll(t testkit.T, what string, got, want any, tolerance float64) {
	t.Helper()
	wanted := numbers(want)
	for i, v := range numbers(got) {
		if !(math.Abs(v-wanted[i]) <= tolerance) {
			t.Fatalf("%s: number %d is %v, want %v", what, i, v, wanted[i])
		}
	}
}

func TestCohabitationChangesNoBaseline(t *testing.T) {
	check(t, 20, func(t *rapid.T) {
		a := ordinary(12, migrating)
		a.UnmarriedShare = oneOf(t, "share", nil, demog.Constant(0.3), demog.Constant(0.02))
		without := baselineOf(a)
		a.Cohabitation = wildCohabitation(t, a.Base)
		with := baselineOf(a)
		for i := range a.Years {
			nearAll(t, "marriages", with.Flows[i].Marriages, without.Flows[i].Marriages, 1e-8)
			nearAll(t, "statuses", &with.Stocks[i+1].People, &without.Stocks[i+1].People, 1e-8)
			testkit.Near(t, "births", with.Flows[i].Births.Sum(), without.Flows[i].Births.Sum(), 1e-8)
		}
		if len(a.UnmarriedShare) > 0 {
			testkit.Near(t, "births outside marriage", value(with, BirthsOutsideMarriage, start), a.UnmarriedShare.At(start), 1e-8)
		}
	})
}

func TestCohabitantsAreAccountedFor(t *testing.T) {
	check(t, 60, func(t *rapid.T) {
		a := wildAssumptions(t)
		a.Cohabitation = wildCohabitation(t, a.Base)
		if rapid.Bool().Draw(t, "strata") {
			a.Strata = wildStrata(t)
		}
		policies := drawPolicies(t, a, start)
		for i := range policies {
			if policies[i].Lever == MarriageLever {
				policies[i].FromCohabiting = oneOf(t, "from cohabiting", nil, new(0.0), new(1.0))
			}
		}
		baseline, policy := both(a, policies...)
		for _, r := range []*Run{baseline, policy} {
			for i := range r.Flows {
				rounding := 1e-11 * max(r.Stocks[i].People.Sum(), r.Stocks[i+1].People.Sum(), 1)
				u, after := r.Flows[i].Unions, &r.Cohabiting[i+1]
				testkit.Near(t, "men less women", after[demog.Male].Sum(), after[demog.Female].Sum(), rounding)
				change := after[demog.Female].Sum() - r.Cohabiting[i][demog.Female].Sum()
				testkit.Near(t, "the change", change, u.Formed+u.NetMigration-u.Married-u.Separated-u.Bereaved, rounding)
				for _, n := range numbers(after, u.Formed, u.Married, u.Separated, u.Bereaved, u.Births, &u.Entry) {
					if !(n >= -rounding && n < math.Inf(1)) {
						t.Fatalf("a count is %v in %+v", n, u)
					}
				}
				if u.Married > r.Flows[i].Marriages.Sum()+rounding || u.Births > r.Flows[i].BirthsOutsideMarriage+rounding {
					t.Fatalf("cohabitants have more marriages or births than there are: %+v", u)
				}
				for sex, unmarried := range r.Stocks[i+1].unmarried() {
					for age, n := range unmarried {
						if after[sex][age] > n+rounding {
							t.Fatalf("%v cohabit of %v unmarried at %d", after[sex][age], n, age)
						}
					}
				}
			}
		}
	})
}

func TestSolvedEntryKeepsEachAgesShare(t *testing.T) {
	r := baselineOf(cohabiting(ordinary(5, migrating)))
	share := func(i, age int) float64 {
		return r.Cohabiting[i][demog.Female][age] / r.Stocks[i].unmarried()[demog.Female][age]
	}
	for _, age := range []int{22, 30, 40, 60} {
		testkit.Near(t, "the share over the start's", share(5, age)/share(0, age), 1, 0.05)
	}
}

// With one share of cohabitants at every age, the formula holds for the total.
func TestCohabitantsShareOfBridesByHand(t *testing.T) {
	a := cohabiting(ordinary(1))
	unmarried := a.Base.unmarried()
	for age := 16; age < 70; age++ {
		a.Cohabitation.People[demog.Female][age] = 0.3 * unmarried[demog.Female][age]
		a.Cohabitation.People[demog.Male][age] = 0.5 * unmarried[demog.Male][age]
		a.Cohabitation.Marrying[age] = 2
	}
	a.Cohabitation.Marrying[15] = 2
	r := baselineOf(a)
	testkit.Near(t, "the share", r.Flows[0].Unions.Married/r.Flows[0].Marriages.Sum(), 2*0.3/(2*0.3+0.7), 0.01)
}

func TestAGrantAddsFewerBirthsIfItsCouplesLivedTogetherAlready(t *testing.T) {
	a := cohabiting(ordinary(15))
	effect := func(from *float64) (births, newCouples float64) {
		baseline, policy := both(a, Policy{Lever: MarriageLever, Value: demog.Constant(1.05), From: start + 1, FromCohabiting: from})
		var marriages, fromUnions float64
		for i := range a.Years {
			births += policy.Flows[i].Births.Sum() - baseline.Flows[i].Births.Sum()
			marriages += policy.Flows[i].Marriages.Sum() - baseline.Flows[i].Marriages.Sum()
			fromUnions += policy.Flows[i].Unions.Married - baseline.Flows[i].Unions.Married
		}
		return births, 1 - fromUnions/marriages
	}
	few, noneNew := effect(new(1.0))
	usual, _ := effect(nil)
	many, allNew := effect(new(0.0))
	testkit.Near(t, "new couples at 1", noneNew, 0, 0.05)
	testkit.Near(t, "new couples at 0", allNew, 1, 0.05)
	if !(0 < few && few < usual && usual < many) {
		t.Errorf("the added births are %v, %v and %v", few, usual, many)
	}
}

func TestLeversOnCohabitation(t *testing.T) {
	a := cohabiting(ordinary(3))
	run := func(lever Lever, factor float64) (without, with *UnionFlows) {
		baseline, policy := both(a, Policy{Lever: lever, Value: demog.Constant(factor), From: start})
		return baseline.Flows[0].Unions, policy.Flows[0].Unions
	}
	without, with := run(CohabitationLever, 1.2)
	testkit.Near(t, "new couples", with.Formed/without.Formed, 1.2, 1e-9)
	without, with = run(SeparationLever, 2)
	testkit.Near(t, "separations", with.Separated/without.Separated, math.Expm1(-0.34)/math.Expm1(-0.17), 1e-9)

	baseline := baselineOf(a)
	same := testkit.Must(a.Against(context.Background(), baseline, nil))
	sameBits(t, "a run without policies", []any{same.Cohabiting, same.Stocks}, []any{baseline.Cohabiting, baseline.Stocks})
}
