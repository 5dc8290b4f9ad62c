package scenarios_test

import (
	"flag"
	"math"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// TestMain fixes the seed. -rapid.seed=0 -rapid.checks=500 searches further.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1979", "rapid.nofailfile": "true", "rapid.checks": "8"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

func TestAPackageIsDividedAsEveryOrderWouldHaveIt(outer *testing.T) {
	all := prepare(outer, short(outer, grant+policy("Bonus", "births", "multiply = 1.4; orders = 1")+policy("Later", "birth_timing", "shift = 2; ramp = 4")+
		policy("Age", "minimum_age", "set = 22")+policy("Arrivals", "migration", "add = 90000")+policy("Older", "spouse_age", "shift = 3; sex = 'female'")), "projection.end=1982")
	rapid.Check(outer, func(t *rapid.T) {
		chosen := rapid.Permutation(all.Policies).Draw(t, "policies")[:3]
		resultOf := func(policies ...projection.Policy) *scenarios.Result {
			study := *all
			study.Policies = policies
			r, err := study.Run(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			return r
		}
		parts := func(e scenarios.Effect) [3]float64 { return [3]float64{e.Marriages, e.Births, e.Population} }
		effect := func(policies ...projection.Policy) [3]float64 {
			r := resultOf(policies...)
			return parts(scenarios.EffectOf(r.Baseline, r.Policy))
		}
		shares, whole := explained(outer, resultOf(chosen...)).Policies, effect(chosen...)
		var sum [3]float64
		for i, own := range chosen {
			// Of the six orders, it is first in two, last in two, and follows each other one once.
			a, b := chosen[(i+1)%3], chosen[(i+2)%3]
			alone, withA, withB, onlyA, onlyB, without := effect(own), effect(own, a), effect(own, b), effect(a), effect(b), effect(a, b)
			for k, got := range parts(shares[i].Effect) {
				want := (2*alone[k] + withA[k] - onlyA[k] + withB[k] - onlyB[k] + 2*(whole[k]-without[k])) / 6
				if sum[k] += got; shares[i].Name != own.Name || !(math.Abs(got-want) < 1e-6) {
					t.Fatalf("%s has %v, want %v", own.Name, shares[i], want)
				}
			}
		}
		if !slices.EqualFunc(sum[:], whole[:], func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
			t.Fatalf("the shares add up to %v, want %v", sum, whole)
		}
	})
}
