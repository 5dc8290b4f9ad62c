package projection

import (
	"errors"
	"math"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// widowedAt returns relative mortality that sets only the widowed apart.
func widowedAt(ratio float64) *demog.ByGroup {
	var ratios demog.ByGroup
	for sex := range ratios {
		for age := range ages {
			for status := range ratios[sex] {
				ratios[sex][status][age] = 1
			}
			ratios[sex][demog.Widowed][age] = ratio
		}
	}
	return &ratios
}

func TestRelativeMortalityByHand(t *testing.T) {
	for _, c := range []struct{ chance, wives, widows float64 }{
		{chance: 0.2, wives: 900, widows: 700},
		{chance: 0.8, wives: 400, widows: 0}, // three times the wives' chance would pass 1
	} {
		y := stillYear()
		y.RelativeMortality = widowedAt(3)
		for status := range y.Mortality[demog.Female] {
			for age := range ages {
				y.Mortality[demog.Female][status][age] = -math.Log(1 - c.chance)
			}
		}
		var people demog.ByGroup
		people[demog.Female][demog.Married][75] = 1000
		people[demog.Female][demog.Widowed][75] = 1000
		left := &baselineOf(constantRates(&people, &y, 1)).Final.People[demog.Female]
		testkit.Near(t, "wives", left[demog.Married][76], c.wives, 1e-9)
		testkit.Near(t, "widows", 1+left[demog.Widowed][76], 1+c.widows, 1e-9)
	}
}

func TestRelativeMortalityKeepsEachAgesDeaths(t *testing.T) {
	const years = 30
	plain := baselineOf(ordinary(years))
	divided := baselineOf(ordinary(years, func(y *Year) { y.RelativeMortality = widowedAt(5) }))
	for _, sex := range demog.Sexes() {
		want := plain.Final.People.AllStatuses(sex)
		for age, n := range divided.Final.People.AllStatuses(sex) {
			testkit.Near(t, "people", n/want[age], 1, 1e-9)
		}
	}
	last := start + years - 1
	testkit.Near(t, "life expectancy", value(divided, LifeExpectancyMale, last), value(plain, LifeExpectancyMale, last), 1e-9)
	widows := func(r *Run) float64 { return r.Final.People[demog.Female][demog.Widowed].Sum() }
	if widows(divided) >= widows(plain) {
		t.Errorf("%v widows are left, and %v with one rate for all", widows(divided), widows(plain))
	}
}

func TestRelativeMortalityIsChecked(t *testing.T) {
	for name, edit := range map[string]func(*Year){
		"a ratio of 0": func(y *Year) { y.RelativeMortality = widowedAt(0) },
		"rates by status": func(y *Year) {
			y.RelativeMortality = widowedAt(2)
			y.Mortality[demog.Male][demog.Divorced][50] *= 2
		},
	} {
		if _, err := ordinary(1, edit).Baseline(t.Context()); !errors.Is(err, demog.ErrInput) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
