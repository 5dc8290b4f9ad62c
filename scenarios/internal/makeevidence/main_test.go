package main

import (
	"math"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/evidence"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// TestStudyEpisodes fits Austria's rush and Sweden's, and then each with the other's borrowing.
func TestStudyEpisodes(t *testing.T) {
	data := realdata.Path(t, ".")
	rushes := episodes[:2]
	var borrowed []float64
	for _, e := range rushes {
		fit := testkit.Must(e.fit(t.Context(), data, t.TempDir()))
		misses := missesOf(fit)
		t.Logf("%s: fitted over observed, in percent: %.1f\n%s", e.Name, misses, e.entry(fit).Keys)
		for i, limit := range []float64{3, 10, 10, 10} {
			testkit.Near(t, e.Name, misses[i], 0, limit)
		}
		if got, saved := e.entry(fit).Keys, testkit.Must(evidence.Find(e.Name)).Keys; got != saved {
			t.Errorf("the fit gives\n%sand the evidence has\n%srun go generate ./scenarios", got, saved)
		}
		borrowed = append(borrowed, fit.Policy.Borrowed)
	}
	if !realdata.Whole() {
		return
	}
	for i, e := range rushes {
		for _, held := range []float64{borrowed[1-i], 0} {
			fit := testkit.Must(e.fit(t.Context(), data, t.TempDir(), demog.Fixed{Name: "borrowed", Value: held}))
			t.Logf("%s with borrowed at %.2f: %.1f", e.Name, held, missesOf(fit))
		}
	}
}

func missesOf(fit *scenarios.PolicyFit) (percent []float64) {
	for _, y := range fit.Years {
		if y.Year >= fit.Policy.From {
			percent = append(percent, math.Round(1000*(y.Fitted/y.Observed-1))/10)
		}
	}
	return percent
}
