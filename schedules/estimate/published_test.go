package estimate

import (
	"slices"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// The figures here come from separate fits of the same data, not from a paper.

func TestRegressionOnResidence(t *testing.T) {
	women, residence := exactWomen(t, 30, 99)
	urban := Covariate{Name: "urban", Numbers: make([]float64, len(women))}
	for i, place := range residence {
		if place == "urban" {
			urban.Numbers[i] = 1
		}
	}
	f := fitted(t, schedules.GLGModel(), Survey{Women: women, Exact: true, Covariates: []Covariate{urban}}, Options{})
	for name, want := range map[string]float64{"u": 17.800, "urban": 0.436, "b": 3.892, "lambda": -1.186, "c": 0.910} {
		testkit.Near(t, name, figure(f, name).Value, want, 0.001)
	}
	testkit.Near(t, "SE", figure(f, "urban").SE, 0.190, 0.001)
	testkit.Near(t, "log-likelihood", f.Likelihood.Log, -6079.85, 0.01)
	testkit.Near(t, "Wald", f.Effects[0].ChiSquare, 0.436*0.436/(0.190*0.190), 0.05)
}

func TestHernesInColombia(t *testing.T) {
	testkit.Near(t, "c", fitted(t, modelNamed("hernes"), allWomen(35, 39), Options{}).Curve.Level(), 0.887, 0.001)
}

func TestLeastSquaresInSpain(t *testing.T) {
	var rates Rates
	for _, row := range rows(realdata.Path(t, "spain/first-marriage-shares.csv")) {
		rates.Rows = append(rates.Rows, Rate{Age: int(number(row[0])), Rate: number(row[1])})
	}
	var fits []*Fit
	for name, want := range map[string]float64{
		"coale-mcneil": 142.2, "glg": 130.5, "peristera-kostaki": 260.7, "peristera-kostaki-mix1": 80.2, "peristera-kostaki-mix2": 43.2,
	} {
		f := fitted(t, modelNamed(name), rates, Options{Method: LeastSquares})
		testkit.Near(t, name, 1e6*f.SSE, want, 0.1)
		if fits = append(fits, f); len(f.Estimates) > 4 && figure(f, "mu1").Value > figure(f, "mu2").Value {
			t.Errorf("%s: the humps are out of order: %+v", name, f.Estimates)
		}
	}
	if slices.SortFunc(fits, Compare); fits[0].Model != "peristera-kostaki-mix2" || fits[4].Model != "peristera-kostaki" {
		t.Errorf("%s is ranked first, and %s last", fits[0].Model, fits[4].Model)
	}
}
