package calibrate_test

import (
	"math"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
)

func forecastOf(t *testing.T, rates []demog.ByGroup) calibrate.MortalityForecast {
	t.Helper()
	trends, err := calibrate.FromRates(t.Context(), calibrate.Rates{Mortality: rates})
	if err != nil {
		t.Fatal(err)
	}
	return trends.Mortality
}

// endingAlike returns rates that fall by age as given, to the same last year.
func endingAlike(years int, fall demog.Path) []demog.ByGroup {
	rates := falling(years, [2]float64{})
	for year := range rates {
		for _, sex := range demog.Sexes() {
			for age := range rates[year][sex][demog.Married] {
				rates[year][sex][demog.Married][age] *= math.Exp(fall.At(age) * float64(years-1-year))
			}
		}
	}
	return rates
}

func TestMortalityForecastLeansOnALongerPast(t *testing.T) {
	past := demog.Path{{Year: 40, Value: 0}, {Year: 60, Value: 0.04}}
	fallAt := func(years, age int) float64 {
		f := forecastOf(t, endingAlike(years, past))
		return f.Improvement[demog.Female] * f.ByAge.At(age)
	}
	for _, age := range []int{15, 85} {
		pooled := fallAt(1, age)
		short := (fallAt(6, age) - pooled) / (past.At(age) - pooled)
		long := (fallAt(40, age) - pooled) / (past.At(age) - pooled)
		if !(0 < short && short < long && long < 1) {
			t.Errorf("at %d, the country's own fall has the weight %v after 6 years and %v after 40", age, short, long)
		}
	}
}

func TestMortalityForecastIsUsableOnAnyPast(t *testing.T) {
	for name, rates := range map[string][]demog.ByGroup{
		"one year":        falling(1, [2]float64{}),
		"no deaths":       make([]demog.ByGroup, 10),
		"rising rates":    falling(30, [2]float64{-0.05, -0.05}),
		"sexes that part": falling(30, [2]float64{0.2, -0.05}),
	} {
		f := forecastOf(t, rates)
		for _, fall := range f.Improvement {
			if !(fall > 0 && fall < 0.1 && f.Drift > 0) {
				t.Errorf("%s: a fall of %v, with a drift of %v", name, fall, f.Drift)
			}
		}
		for _, multiple := range f.ByAge {
			if !(multiple.Value > 0 && multiple.Value <= 10) {
				t.Errorf("%s: the multiple at %d is %v", name, multiple.Year, multiple.Value)
			}
		}
	}
}
