package schedules

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func integral(f func(float64) float64, from, to float64) float64 {
	sum := 0.0
	for x := from; x < to; x++ {
		sum += quad.Fixed(f, x, min(x+1, to), 20, nil, 0)
	}
	return sum
}

func checkSchedule(t *testing.T, s Schedule) {
	t.Helper()
	for _, age := range []float64{14, 20, 25.5, 33, 60} {
		testkit.Near(t, "integral of the density", integral(s.Density, -150, age), s.CDF(age), 1e-9)
		testkit.Near(t, "CDF + survival", s.CDF(age)+s.Survival(age), 1, 1e-12)
	}
	for _, p := range []float64{1e-6, 0.1, 0.5, 0.9, 1 - 1e-6} {
		testkit.Near(t, "CDF of the quantile", s.CDF(Quantile(s, p)), p, 1e-10)
	}
	mean, sd := s.Moments()
	testkit.Near(t, "mean", integral(func(x float64) float64 { return x * s.Density(x) }, -150, 400), mean, 1e-7)
	testkit.Near(t, "variance", integral(func(x float64) float64 { return (x - mean) * (x - mean) * s.Density(x) }, -150, 400), sd*sd, 1e-6)
	left := math.Exp(-integral(func(x float64) float64 { return Hazard(s, x) }, -150, 30))
	testkit.Near(t, "share left by the hazard", left, 1-Between(s, -150, 30), 1e-9)
	for _, age := range []float64{math.Inf(-1), -1e6, -300, 900, 1e6, math.Inf(1)} {
		for _, v := range []float64{s.Density(age), s.CDF(age), s.Survival(age), Hazard(s, age)} {
			if !(v >= 0) || math.IsInf(v, 0) {
				t.Errorf("%+v gives %v at age %v", s, v, age)
			}
		}
	}
}

func TestSchedules(t *testing.T) {
	checkSchedule(t, CoaleMcNeil{C: 0.9, Mean: 22, SD: 5})
	for _, lambda := range []float64{-2, -0.9, -0.0201, -0.0199, -1e-9, 0, 1e-4, 0.0199, 0.0201, 0.7} {
		checkSchedule(t, GLG{C: 0.85, U: 25, B: 3.5, Lambda: lambda})
	}
}

// Kaneko's (2) and (20).
func TestStandardsMatchKaneko(t *testing.T) {
	for _, c := range []struct{ lambda, alpha, beta, mu, constant, tolerance float64 }{
		{-0.9123, 1.3514, 1.1248, -0.2553, 1.2256, 1e-4},
		{CoaleMcNeil{SD: 1}.GLG().Lambda, 1.145, 1.896, -0.805, 1.2813, 1e-3},
	} {
		g := GLGFromMoments(1, 0, 1, c.lambda)
		alpha, beta, mu, _ := g.AlphaBetaMu()
		testkit.Near(t, "alpha", alpha, c.alpha, c.tolerance)
		testkit.Near(t, "beta", beta, c.beta, c.tolerance)
		testkit.Near(t, "mu", mu, c.mu, c.tolerance)
		testkit.Near(t, "constant", g.Density(mu)*math.E, c.constant, c.tolerance)
		testkit.Near(t, "mode after a round trip", GLGFromAlphaBetaMu(1, alpha, beta, mu).U, g.U, 1e-12)
	}
}

// Rodríguez and Trussell give the standard a mean of 11.36 and an SD of 6.583.
func TestOnsetAndScale(t *testing.T) {
	m := CoaleMcNeilFromOnset(1, 15, 0.5)
	testkit.Near(t, "mean", m.Mean, 15+0.5*11.36, 0.005)
	testkit.Near(t, "sd", m.SD, 0.5*6.583, 0.001)
	onset, scale := m.Onset()
	testkit.Near(t, "onset", onset, 15, 1e-12)
	testkit.Near(t, "scale", scale, 0.5, 1e-12)
}

func TestAdjustedRates(t *testing.T) {
	adjustment, err := NewAdjustment([]float64{-1, 0, 1, 5, 6}, []float64{0, 0.02, 0, 0, -0.05})
	if err != nil {
		t.Fatal(err)
	}
	g := GLG{C: 0.8, U: 25, B: 3, Lambda: -0.5}
	rates := make([]float64, 40)
	adjustment.RatesTo(rates, g, 15)
	testkit.Near(t, "rates from 22 to 24", rates[7]+rates[8]+rates[9], Between(g, 22, 25)+0.8*0.02, 1e-12)
	for i, rate := range rates {
		if !(rate > 0) {
			t.Errorf("age %d: rate %v", 15+i, rate)
		}
	}
	if _, err := NewAdjustment([]float64{1, 1}, []float64{0, 0}); err == nil {
		t.Error("repeated z was accepted")
	}
}
