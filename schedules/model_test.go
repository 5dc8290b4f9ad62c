package schedules

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func TestEveryModelIsADistribution(t *testing.T) {
	for _, model := range append(Models(Standard{}), CoaleMcNeilModel(NewStandard(-0.6))) {
		t.Run(model.Name, func(t *testing.T) {
			for _, x := range model.Starts(0.9, 24, 5) {
				// Quadrature needs a whole age where a density changes its formula.
				for i, p := range model.Parameters {
					if p.Role == Location {
						x[i] = math.Round(x[i])
					}
				}
				checkSchedule(t, model.Curve(x))
			}
		})
	}
}

// A search may go anywhere in a model's box, corners included.
func TestNoTailGivesNaN(t *testing.T) {
	ages := []float64{math.Inf(-1), -1e6, -300, 0, 10, 15, 20, 30, 50, 80, 130, 900, 1e6, math.Inf(1)}
	for _, model := range Models(Standard{}) {
		t.Run(model.Name, rapid.MakeCheck(func(t *rapid.T) {
			var x []float64
			for _, p := range model.Parameters {
				share := rapid.OneOf(rapid.SampledFrom([]float64{0, 1}), rapid.Float64Range(1e-9, 1)).Draw(t, p.Name)
				x = append(x, p.Min+share*(p.Max-p.Min))
			}
			s, before := model.Curve(x), 0.0
			if mean, sd := s.Moments(); math.IsNaN(mean) || !(sd > 0) {
				t.Fatalf("%v: mean %v, SD %v", x, mean, sd)
			}
			for _, age := range ages {
				density, cdf, survival := s.Density(age), s.CDF(age), s.Survival(age)
				if !(density >= 0 && density < math.MaxFloat64 && Hazard(s, age) >= 0 && cdf >= before-1e-12 && survival >= 0 && math.Abs(cdf+survival-1) < 1e-9) {
					t.Fatalf("%v at age %v: density %v, CDF %v after %v, survival %v", x, age, density, cdf, before, survival)
				}
				before = cdf
			}
		}))
	}
}

func TestReorderingKeepsTheCurve(t *testing.T) {
	for name, x := range map[string][]float64{
		"liang":                  {0.9, 0.3, 30, 3, -0.5, 20, 2, -1},
		"peristera-kostaki-mix1": {0.04, 30, 6, 0.07, 20, 3},
	} {
		models, moved := Models(Standard{}), slices.Clone(x)
		model := models[slices.IndexFunc(models, func(m Model) bool { return m.Name == name })]
		if !model.Reorder(moved) || slices.Index(moved, 20) > slices.Index(moved, 30) {
			t.Errorf("%s: the order is %v", name, moved)
		}
		testkit.Near(t, name, Between(model.Curve(moved), 18, 24), Between(model.Curve(x), 18, 24), 1e-12)
	}
}

// The curves as their authors write them.
func TestPublishedFormulas(t *testing.T) {
	lopsided, hernes, pool := PeristeraKostaki{0.08, 22, 4, 7}, Hernes{0.9, 26, 0.85}, Feeney{0.9, 18, 2.2, 5}
	testkit.Near(t, "before the peak", lopsided.Level()*lopsided.Density(19), 0.08*math.Exp(-9.0/16), 1e-15)
	testkit.Near(t, "after it", lopsided.Level()*lopsided.Density(25), 0.08*math.Exp(-9.0/49), 1e-15)
	ability := func(age float64) float64 { return Hazard(hernes, age) / (hernes.C * hernes.CDF(age)) }
	for _, age := range []float64{15, 21, 34} {
		testkit.Near(t, "Hernes's yearly decay", ability(age+1)/ability(age), 0.85, 1e-9)
		entered := func(x float64) float64 {
			return 0.9 * math.Exp(-(x-18)*(x-18)/(2*2.2*2.2)-(age-x)/5) / (2.2 * math.Sqrt(2*math.Pi))
		}
		testkit.Near(t, fmt.Sprint("in the pool at ", age), pool.InPool(age), integral(entered, -10, age), 1e-10)
	}
}
