package calibrate

import (
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/longevity"
)

// MortalityForecast blends a country's own fall in death rates with those of other countries.
type MortalityForecast struct {
	// Improvement is each sex's yearly fall at first; 0.01 is 1%.
	Improvement [2]float64
	// ByAge is a path over ages of the multiple of that fall, in logs, for both sexes.
	ByAge demog.Path
	// Drift is as in [Drift], and is sized by the errors of such forecasts in life expectancy.
	Drift float64
}

// forecastMortality needs the country's own trend to have been set.
func (t *RateTrends) forecastMortality(rates []demog.ByGroup) MortalityForecast {
	if len(rates) == 0 {
		return MortalityForecast{Improvement: t.Improvement, ByAge: demog.Constant(1)}
	}
	past := longevity.Measure(rates)
	outlook := longevity.Pooled.Forecast(past)
	return MortalityForecast{
		Improvement: outlook.Improvement,
		ByAge:       outlook.Pace,
		Drift:       longevity.Pooled.Drift(past, t.MortalityDrift),
	}
}
