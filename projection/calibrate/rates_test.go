package calibrate_test

import (
	"math"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
)

// falling returns death rates that fall by the same share each year.
func falling(years int, fall [2]float64) []demog.ByGroup {
	rates := make([]demog.ByGroup, years)
	for year := range rates {
		for _, sex := range demog.Sexes() {
			for _, status := range demog.Statuses() {
				for age := range rates[year][sex][status] {
					rates[year][sex][status][age] = 1e-4 * math.Exp(0.08*float64(age)-fall[sex]*float64(year))
				}
			}
		}
	}
	return rates
}

func TestFromRatesRecoversKnownTrends(t *testing.T) {
	rates := calibrate.Rates{Mortality: falling(30, [2]float64{0.02, 0.01})}
	got, err := calibrate.FromRates(t.Context(), rates)
	if err != nil {
		t.Fatal(err)
	}
	for name, miss := range map[string]float64{
		"men's fall":      got.Improvement[demog.Male] - 0.02,
		"women's fall":    got.Improvement[demog.Female] - 0.01,
		"mortality drift": got.MortalityDrift,
	} {
		if !(math.Abs(miss) < 1e-12) {
			t.Errorf("%s is out by %v", name, miss)
		}
	}
	if got.ImprovementAssumed {
		t.Error("a measured fall is called assumed")
	}
}

func TestFromRatesWithPoorData(t *testing.T) {
	got, err := calibrate.FromRates(t.Context(), calibrate.Rates{})
	if err != nil || !got.ImprovementAssumed {
		t.Errorf("no rates give %+v, %v; want an assumed fall", got, err)
	}
	rates := calibrate.Rates{Mortality: falling(10, [2]float64{math.NaN(), 0})}
	if _, err := calibrate.FromRates(t.Context(), rates); err == nil {
		t.Error("rates that are not numbers give no error")
	}
}
