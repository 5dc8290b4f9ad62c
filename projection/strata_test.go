package projection

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/market"
)

// sorted adds strata, of which the first grows over the cohorts, and faster among women.
func sorted(a *Assumptions, strata int, liking float64) *Assumptions {
	changed := *a
	changed.Strata = &Strata{Affinity: market.LikeForLike(strata, liking)}
	for g := range strata {
		own := Stratum{Name: fmt.Sprint("s", g), Shares: [2]demog.Path{demog.Constant(0.5), demog.Constant(0.5)}}
		if g == 0 {
			own.Shares[demog.Male] = demog.Path{{Year: 1930, Value: 0.2}, {Year: 1980, Value: 0.3}}
			own.Shares[demog.Female] = demog.Path{{Year: 1930, Value: 0.1}, {Year: 1980, Value: 0.6}}
		}
		changed.Strata.Each = append(changed.Strata.Each, own)
	}
	return &changed
}

func wildStrata(t *rapid.T) *Strata {
	n := drawNoise(t)
	strata := &Strata{Affinity: market.LikeForLike(rapid.IntRange(1, 3).Draw(t, "strata"), oneOf(t, "liking", 4, 0.01, 100))}
	for g := range strata.Affinity {
		own := Stratum{Name: fmt.Sprint("s", g)}
		for sex := range own.Shares {
			own.Shares[sex] = demog.Path{{Year: 1950, Value: oneOf(t, "share", 0.5, 0, 1)}, {Year: 1990, Value: 0.3}}
		}
		for _, table := range own.tables() {
			for age := range table {
				table[age] = math.Exp(n.NormFloat64())
			}
		}
		strata.Each = append(strata.Each, own)
	}
	return strata
}

func TestStrataThatNobodyCaresAboutGiveTheSameTotals(t *testing.T) {
	check(t, 10, func(t *rapid.T) {
		a := ordinary(8, migrating)
		a.UnmarriedShare = demog.Constant(0.3)
		var policies []Policy
		for _, lever := range []Lever{MarriageLever, DivorceLever, BirthsLever, MortalityLever} {
			policies = append(policies, Policy{Lever: lever, Value: demog.Constant(between(t, "multiply", 0.7, 1.3)), From: start + 1})
		}
		plainBaseline, plainPolicy := both(a, policies...)
		baseline, policy := both(sorted(a, rapid.IntRange(1, 4).Draw(t, "strata"), 1), policies...)
		for plain, r := range map[*Run]*Run{plainBaseline: baseline, plainPolicy: policy} {
			nearAll(t, "the last population", r.Final, plain.Final, 1e-7)
			for _, i := range Indicators() {
				if want, ok := plain.Indicator(i, start+7); ok {
					testkit.Near(t, i.String(), value(r, i, start+7), want, 1e-9*max(math.Abs(want), 1))
				}
			}
		}
	})
}

func TestEveryStratumIsAccountedFor(t *testing.T) {
	check(t, 50, func(t *rapid.T) {
		a := wildAssumptions(t)
		a.Strata = wildStrata(t)
		policies := drawPolicies(t, a, start)
		for i := range policies {
			policies[i].Strata = oneOf(t, "aimed at", nil, []string{"s0"})
		}
		baseline, policy := both(a, allowed(a, policies)...)
		for _, r := range []*Run{baseline, policy} {
			rounding := 1e-7
			for i := range r.Flows {
				rounding = max(rounding, 1e-11*max(r.Stocks[i+1].People.Sum(), r.Flows[i].Cuts.Emigrants))
				strataBalance(t, r, i, rounding)
			}
			marriedArePlaced(t, r.Final, rounding)
		}
	})
}

func strataBalance(t testkit.T, r *Run, i int, rounding float64) {
	var people, births float64
	for g, own := range r.Strata {
		f := &own.Flows[i]
		people += own.People[i+1].Sum()
		births += f.Births.Sum()
		for sex := range f.Accounts {
			for status, account := range f.Accounts[sex] {
				change := own.People[i+1][sex][status].Sum() - own.People[i][sex][status].Sum()
				testkit.Near(t, "the change in a status", change, account.Change(), rounding)
			}
		}
		brides := 0.0
		for _, other := range r.Strata {
			brides += other.Flows[i].Wives[g]
		}
		testkit.Near(t, "grooms", f.Accounts[demog.Male][demog.Married].Marriages, floats.Sum(f.Wives[:]), rounding)
		testkit.Near(t, "brides", f.Accounts[demog.Female][demog.Married].Marriages, brides, rounding)
		for _, n := range numbers(&own.People[i+1], &f.Births) {
			if !(n >= 0) {
				t.Fatalf("a count is %v", n)
			}
		}
	}
	testkit.Near(t, "people", people, r.Stocks[i+1].People.Sum(), rounding)
	testkit.Near(t, "births", births, r.Flows[i].Births.Sum(), rounding)
}

func TestBalancedStrataKeepTheAssumedRates(t *testing.T) {
	plain := ordinary(10, migrating)
	a := sorted(plain, 2, 4)
	first := &a.Strata.Each[0]
	for age := range ages {
		first.Births[age], first.Divorce[demog.Female][age] = 0.7, 0.5
		for sex := range first.Marriage {
			first.Marriage[sex][age], first.Mortality[sex][age] = 1.5, 0.6
		}
	}
	a.Strata = testkit.Must(a.BalancedStrata(nil))
	r, want := baselineOf(a), baselineOf(plain)
	for _, i := range []Indicator{Marriages, Divorces} {
		testkit.Near(t, i.String(), value(r, i, start)/value(want, i, start), 1, 1e-7)
	}
	nearAll(t, "deaths past infancy", r.Flows[0].Deaths[demog.Male][2:], want.Flows[0].Deaths[demog.Male][2:], 0.01)
	testkit.Near(t, "total fertility", value(r, TFR, start+9), value(want, TFR, start+9), 1e-9)
	testkit.Near(t, "life expectancy", value(r, LifeExpectancyMale, start+9), value(want, LifeExpectancyMale, start+9), 0.05)
	perWoman := func(g int) float64 {
		return r.Strata[g].Flows[0].Births[0][28] / r.Strata[g].People[0].AllStatuses(demog.Female)[28]
	}
	testkit.Near(t, "the first stratum's birth rate over the second's", perWoman(0)/perWoman(1), 0.7, 0.05)
}

func TestLikeForLikeSqueezesThoseWhoAreTooMany(t *testing.T) {
	brides := func(liking float64) float64 {
		return baselineOf(sorted(ordinary(1), 2, liking)).Strata[0].Flows[0].Accounts[demog.Female][demog.Married].Marriages
	}
	if ratio := brides(8) / brides(1); ratio > 0.95 || ratio < 0.75 {
		t.Errorf("women of the stratum in which they outnumber men marry %.2f times as often", ratio)
	}
}

func TestAPolicyForAStratumPaysForItsMarriagesAlone(t *testing.T) {
	grant := Policy{
		Lever: MarriageLever, Value: demog.Constant(1.2), From: start, Strata: []string{"s1"},
		Payment: Payment{Amount: demog.Constant(1)},
	}
	baseline, policy := both(sorted(ordinary(1), 2, 4), grant)
	cost, _ := CostOf(baseline, policy)
	neither := policy.Strata[0].Flows[0].Wives[0]
	testkit.Near(t, "the marriages paid for", cost.Undiscounted, policy.Flows[0].Marriages.Sum()-neither, 1e-6)
	if neither >= baseline.Strata[0].Flows[0].Wives[0] {
		t.Error("the other stratum's marriages with each other are not crowded out")
	}
}

func BenchmarkTenStrata(b *testing.B) {
	a := sorted(ordinary(50, migrating), MaxStrata, 3)
	b.ReportAllocs()
	for b.Loop() {
		baselineOf(a)
	}
}
