package estimate

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/schedules"
)

func TestBadSamplesAreRefused(t *testing.T) {
	with := func(change func(*Survey)) Survey {
		s := newWorld(7).withCovariates(200)
		change(&s)
		return s
	}
	for reason, sample := range map[string]Sample{
		"woman 2: married at 31, after": Survey{Women: []Woman{{Age: 30}, {Age: 30, Married: true, AgeAtMarriage: 31}}},
		"woman 1: an age":               Survey{Women: []Woman{{Age: math.NaN()}}},
		"no marriages":                  Survey{Women: []Woman{{Age: 30}}},
		"has no marriages":              Status{{Age: 20.5, NeverMarried: 10}},
		"sample has no marriages":       Rates{},
		"2 cells cannot fit 3":          household(20, 21),
		"more than one rate":            Rates{Rows: []Rate{{Age: 20, Width: 5, Rate: 0.1}, {Age: 22, Rate: 0.1}}},
		"at every age or at none":       Rates{Rows: []Rate{{Age: 20, Rate: 0.1, Exposure: 5}, {Age: 22, Rate: 0.1}}},
		"sample of ever-married women":  Joint{Survey: allWomen(25, 29), Household: household(25, 29)},
		"twin follows from born": with(func(s *Survey) {
			s.Covariates = append(s.Covariates, Covariate{Name: "twin", Numbers: s.Covariates[1].Numbers})
		}),
		"urban does not vary":             with(func(s *Survey) { clear(s.Covariates[3].Numbers) }),
		"has the name of a parameter":     with(func(s *Survey) { s.Covariates[0].Name = "sd" }),
		"needs a value for each woman":    with(func(s *Survey) { s.Women = s.Women[1:] }),
		`has no category "east"`:          with(func(s *Survey) { s.Covariates[4].Reference = "east" }),
		"competing risks need a sample o": with(func(s *Survey) { s.EverMarried, s.Women[0].Rival = true, true }),
	} {
		_, err := Schedule(context.Background(), coaleMcNeil, sample, Options{})
		refused(t, reason, err, reason)
	}
}

// Tiny and lopsided samples must give a refusal or finite figures, and never a panic.
func TestScantSamples(t *testing.T) {
	models := []schedules.Model{coaleMcNeil, schedules.GLGModel(), modelNamed("feeney"), modelNamed("hernes")}
	for seed := range 240 {
		w := newWorld(seed)
		from := float64(15 + w.IntN(15))
		s := Survey{Women: w.women(1+w.IntN(12), from, from+3), EverMarried: w.IntN(2) == 0, Exact: w.IntN(3) == 0, KeepCurrentAge: w.IntN(2) == 0}
		f, err := Schedule(context.Background(), models[seed%4], []Sample{s, s, StatusOf(s.Women)}[seed%3], Options{Method: Method(w.IntN(4))})
		if err != nil {
			refused(t, "a scant sample", err, "")
			continue
		}
		for _, e := range slices.Concat(f.Estimates, f.Derived) {
			if sum := e.Value + e.SE + f.Criterion + f.Distance; math.IsNaN(sum) || math.IsInf(sum, 0) {
				t.Errorf("seed %d: %+v, criterion %v, distance %v", seed, e, f.Criterion, f.Distance)
			}
		}
	}
}

func TestEqualWeightsChangeNoEstimate(t *testing.T) {
	s := allWomen(30, 34)
	plain := fitted(t, coaleMcNeil, s, Options{})
	for i := range s.Women {
		s.Women[i].Weight = 1e6
	}
	f := fitted(t, coaleMcNeil, s, Options{})
	testkit.Near(t, "women", f.Women, plain.Women, 1e-6)
	for i, e := range plain.Estimates {
		testkit.Near(t, e.Name, f.Estimates[i].Value, e.Value, 1e-5)
		testkit.Near(t, "SE of "+e.Name, f.Estimates[i].SE, e.SE, 0.15*e.SE)
	}
}

func TestStatusTakesAMissingWeightAsOne(t *testing.T) {
	row := StatusOf([]Woman{{Age: 20, Married: true, Weight: 3}, {Age: 20}})[0]
	testkit.Near(t, "odds", row.EverMarried/row.NeverMarried, 3, 1e-12)
}

func TestSharesAreNotTakenQuietlyForCounts(t *testing.T) {
	s := household(15, 49)
	for i, r := range s {
		s[i].EverMarried = 100 * r.EverMarried / (r.EverMarried + r.NeverMarried)
		s[i].NeverMarried = 100 - s[i].EverMarried
	}
	if f := fitted(t, coaleMcNeil, s, Options{}); !strings.Contains(strings.Join(f.Warnings, ""), "as shares do") {
		t.Errorf("the warnings are %q", f.Warnings)
	}
}

func TestRatesByFiveYearGroups(t *testing.T) {
	var r Rates
	for age := 10; age < 50; age += 5 {
		r.Rows = append(r.Rows, Rate{Age: age, Width: 5, Rate: schedules.Between(truth, float64(age), float64(age+5)) / 5})
	}
	f := fitted(t, coaleMcNeil, r, Options{Method: LeastSquares})
	for i, want := range []float64{truth.Mean, truth.SD, truth.C} {
		testkit.Near(t, f.Estimates[i].Name, f.Estimates[i].Value, want, 1e-4)
	}
	testkit.Near(t, "the rate at 20-24", f.Cells[2].Fitted, r.Rows[2].Rate, 1e-6)
}

func TestOwnStandardIsTheMeanShape(t *testing.T) {
	var fits []*Fit
	for _, lambda := range []float64{-0.6, -1} {
		fits = append(fits, fitted(t, schedules.GLGModel(), everySample(schedules.GLG{C: 0.9, U: 24, B: 3, Lambda: lambda})["status"], Options{}))
	}
	standard, n := OwnStandard(append(fits, fitted(t, schedules.GLGModel(), household(15, 49), holding("lambda", -2))))
	testkit.Near(t, "cohorts", float64(n), 2, 0)
	testkit.Near(t, "lambda", standard.Lambda(), -0.8, 1e-4)
	own := everySample(schedules.GLG{C: 0.9, U: 27, B: 4, Lambda: -0.8})["status"]
	testkit.Near(t, "deviance on that standard", fitted(t, schedules.CoaleMcNeilModel(standard), own, Options{}).OfFit.Deviance, 0, 1e-3)
}

func TestCancelledFitStops(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := Schedule(ctx, coaleMcNeil, household(15, 49), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestOldWomensStatusTellsOnlyTheLevel(t *testing.T) {
	f := fitted(t, coaleMcNeil, household(40, 49), Options{})
	if mean, c := figure(f, "mean"), figure(f, "c"); !mean.Unidentified || mean.SE != 0 || c.Unidentified {
		t.Errorf("the mean is %+v, and c %+v", mean, c)
	}
}
