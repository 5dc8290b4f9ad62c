package schedules

import (
	"fmt"
	"math"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// wave is 0 at both ends and has integral 0, as a learnt adjustment must.
func wave(z float64) float64 { return 0.02 * (z - 1) * math.Exp(-(z-1)*(z-1)) }

func wavyCohorts(n int, relative bool) (cohorts []Completed) {
	for i := range n {
		g := GLG{C: 0.6, U: 24 + 0.3*float64(i), B: 3.5, Lambda: -0.7}
		c, scale := Completed{Curve: g, FirstAge: 10}, 1.0
		if relative {
			scale = g.C
		}
		for age := 10.0; age < 55; age++ {
			c.Rates = append(c.Rates, Between(g, age, age+1)+scale*(wave((age+1-g.U)/g.B)-wave((age-g.U)/g.B)))
		}
		cohorts = append(cohorts, c)
	}
	return cohorts
}

func TestLearningFindsAKnownAdjustment(t *testing.T) {
	for _, relative := range []bool{false, true} {
		a := LearnAdjustment(wavyCohorts(MinCompleted, relative), relative)
		for z := -5.0; z < 9; z += 0.25 {
			testkit.Near(t, fmt.Sprint("ξ at ", z), a.At(z), wave(z), 2e-5)
		}
	}
	if LearnAdjustment(wavyCohorts(MinCompleted-1, false), false) != nil {
		t.Error("an adjustment was learnt from too few cohorts")
	}
}

func TestLearntAdjustmentKeepsLevelAndMean(t *testing.T) {
	cohorts := wavyCohorts(6, false)
	for _, c := range cohorts {
		c.Rates[12] += 0.01 // an error that never goes back to 0
	}
	a := LearnAdjustment(cohorts, false)
	z, xi := a.Table()
	testkit.Near(t, "ends", math.Abs(xi[0])+math.Abs(xi[len(xi)-1]), 0, 0)
	testkit.Near(t, "integral", integral(a.At, z[0], z[len(z)-1]), 0, 1e-5)
}

// Kaneko's (21), with three rows of his Table A-1.
func TestJapansMarriageAdjustment(t *testing.T) {
	g := GLG{C: 0.9, U: 24, B: 2.5, Lambda: -0.9}
	s := Adjusted{g, JapanAdjustment()}
	for z, xi := range map[float64]float64{-1.0: -0.00713, 0.4: 0.00756, 2.0: 0.01766} {
		age := g.U + z*g.B
		testkit.Near(t, fmt.Sprint("F at z = ", z), s.Level()*s.CDF(age), g.C*g.CDF(age)+xi, 1e-12)
	}
	// The tails bend, so that no rate is negative; the sums are then not quite exact.
	mean, sd := s.Moments()
	testkit.Near(t, "rates from 20 to 29", Between(s, 20, 30), g.C*integral(s.Density, 20, 30), 1e-5)
	testkit.Near(t, "total", integral(s.Density, 0, 120), 1, 1e-3)
	testkit.Near(t, "mean", integral(func(x float64) float64 { return (x - mean) * s.Density(x) }, 0, 120), 0, 0.01)
	testkit.Near(t, "SD", math.Sqrt(integral(func(x float64) float64 { return (x - mean) * (x - mean) * s.Density(x) }, 0, 120)), sd, 0.01)
	for age := 10.0; age < 70; age += 0.25 {
		if !(s.Density(age) >= 0 && Between(s, age, age+1) > 0) {
			t.Errorf("age %v: density %v, rate %v", age, s.Density(age), Between(s, age, age+1))
		}
	}
}
