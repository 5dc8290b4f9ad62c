package estimate

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// covers checks that 95% intervals hold each true value in 92-98% of samples.
func covers(t *testing.T, model schedules.Model, method Method, want map[string]float64, draw func(world) Sample) {
	const samples = 400
	hits := map[string]float64{}
	for seed := range samples {
		f := fitted(t, model, draw(newWorld(seed)), Options{Method: method})
		for name, value := range want {
			if e := figure(f, name); math.Abs(e.Value-value) <= 1.96*e.SE {
				hits[name]++
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(want)) {
		t.Logf("%s: %.1f%%", name, 100*hits[name]/samples)
		testkit.Near(t, "coverage of "+name, hits[name]/samples, 0.95, 0.03)
	}
}

func TestIntervalsCover(t *testing.T) {
	joint := func(w world, exact, twoStage bool) Sample {
		return Joint{Survey{Women: w.women(300, 25, 35), EverMarried: true, Exact: exact}, StatusOf(w.women(1500, 25, 35)), twoStage}
	}
	for _, c := range []struct {
		name   string
		method Method
		draw   func(world) Sample
	}{
		{"status", MaximumLikelihood, func(w world) Sample { return StatusOf(w.women(3000, 15, 50)) }},
		{"status by least squares", LeastSquares, func(w world) Sample { return StatusOf(w.women(3000, 15, 50)) }},
		{"status, weighted", MaximumLikelihood, func(w world) Sample { return StatusOf(w.weighted(3000, 15, 50)) }},
		{"ever married, grouped", MaximumLikelihood, func(w world) Sample { return Survey{Women: w.women(800, 30, 35), EverMarried: true} }},
		{"ever married, exact", MaximumLikelihood, func(w world) Sample { return Survey{Women: w.women(200, 30, 45), EverMarried: true, Exact: true} }},
		{"all women, grouped", MaximumLikelihood, func(w world) Sample { return Survey{Women: w.women(800, 25, 30)} }},
		{"all women, exact", MaximumLikelihood, func(w world) Sample { return Survey{Women: w.women(250, 25, 45), Exact: true} }},
		{"joint", MaximumLikelihood, func(w world) Sample { return joint(w, false, false) }},
		{"two stages", MaximumLikelihood, func(w world) Sample { return joint(w, false, true) }},
		{"weighted, grouped", MaximumLikelihood, func(w world) Sample { return Survey{Women: w.weighted(800, 30, 35)} }},
		{"weighted, exact", MaximumLikelihood, func(w world) Sample { return Survey{Women: w.weighted(400, 30, 45), Exact: true} }},
		{"weighted, by least squares", LeastSquares, func(w world) Sample { return Survey{Women: w.weighted(800, 30, 35)} }},
		{"rates with exposure", MaximumLikelihood, func(w world) Sample { return w.rates(5000, true) }},
		{"rates with exposure, wls", WeightedLeastSquares, func(w world) Sample { return w.rates(5000, true) }},
		{"rates with exposure, chi2", MinimumChiSquare, func(w world) Sample { return w.rates(50000, true) }},
		{"rates alone", MaximumLikelihood, func(w world) Sample { return w.rates(5000, false) }},
		{"rates alone, ls", LeastSquares, func(w world) Sample { return w.rates(5000, false) }},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			want := map[string]float64{"mean": truth.Mean, "sd": truth.SD, "c": truth.C}
			if s, ok := c.draw(newWorld(0)).(Survey); ok && s.EverMarried {
				delete(want, "c")
			}
			covers(t, coaleMcNeil, c.method, want, c.draw)
		})
	}
}

func TestIntervalsCoverCompetingRisks(t *testing.T) {
	t.Parallel()
	want := map[string]float64{"schooled": 1.5, "u": 21, "c": 0.7}
	covers(t, schedules.GLGModel(), MaximumLikelihood, want, func(w world) Sample { return w.competing(1000, false) })
}

// recovers checks that a large sample gives each value to within three small standard errors.
func recovers(t *testing.T, f *Fit, want map[string]float64) {
	t.Helper()
	for name, value := range want {
		e := figure(f, name)
		testkit.Near(t, name, e.Value, value, 3*e.SE)
		testkit.Near(t, "SE of "+name, e.SE, 0, math.Abs(value)/4)
	}
}

func TestRegressionReturnsItsEffects(t *testing.T) {
	s := newWorld(1).withCovariates(8000)
	for _, s.Exact = range []bool{true, false} {
		f := fitted(t, schedules.GLGModel(), s, Options{})
		recovers(t, f, effects)
		recovers(t, f, map[string]float64{"c": 0.9, "u": 21, "b": 3.5, "lambda": -0.9})
		if region := f.Effects[4]; region.Covariate != "region" || region.DF != 2 || region.P > 1e-6 {
			t.Errorf("the test of region is %+v", region)
		}
	}
}

// In a large sample, Wald's test is close to the likelihood ratio.
func TestWaldTestOfCategories(t *testing.T) {
	s := newWorld(2).withCovariates(2000)
	full := fitted(t, schedules.GLGModel(), s, Options{})
	s.Covariates = s.Covariates[:4]
	ratio := 2 * (full.Likelihood.Log - fitted(t, schedules.GLGModel(), s, Options{}).Likelihood.Log)
	testkit.Near(t, "Wald", full.Effects[4].ChiSquare, ratio, 0.1*ratio)
}

func TestCompetingRisksReturnTheirEffects(t *testing.T) {
	for _, exact := range []bool{true, false} {
		s := newWorld(3).competing(8000, exact)
		recovers(t, fitted(t, schedules.GLGModel(), s, Options{}), map[string]float64{"schooled": 1.5, "c": 0.7, "u": 21, "b": 3.5, "lambda": -0.9})
		for i, w := range s.Women {
			s.Women[i].Rival = w.Married && !w.Rival
		}
		recovers(t, fitted(t, schedules.GLGModel(), s, Options{}), map[string]float64{"schooled": -2, "c": 0.5, "u": 23, "b": 3, "lambda": -0.6})
	}
}

// In a very large sample the estimate that assumes no curve must meet the true one.
func TestProductLimitMeetsTheTruth(t *testing.T) {
	w := newWorld(4)
	women, rivals := w.women(100_000, 20, 25), w.women(100_000, 30, 35)
	for i, woman := range rivals {
		if other := w.marriage(truth.GLG()); other < woman.Age && (!woman.Married || other < woman.AgeAtMarriage) {
			rivals[i] = Woman{Age: woman.Age, Married: true, AgeAtMarriage: other, Rival: true}
		}
	}
	for name, s := range map[string]Survey{
		"censored":                         {Women: women},
		"truncated":                        {Women: women, EverMarried: true},
		"censored, with the current age":   {Women: women, KeepCurrentAge: true},
		"truncated, with the current age":  {Women: women, EverMarried: true, KeepCurrentAge: true},
		"exact":                            {Women: women, Exact: true},
		"with a competing risk, and whole": {Women: rivals},
	} {
		_, distance := testkit.Must(s.history()).compare(truth)
		testkit.Near(t, name, distance, 0, 0.008)
	}
}
