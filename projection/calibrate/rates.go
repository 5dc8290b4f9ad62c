package calibrate

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/longevity"
	"github.com/marriagemkt/marriagemkt/internal/trend"
)

// Rates holds the past death and birth rates that [FromRates] works from. Either may be left out.
type Rates struct {
	// Mortality holds the death rates of consecutive years, oldest first.
	Mortality []demog.ByGroup
	Fertility *demog.FertilityTable
}

// RateTrends says how death and birth rates have moved.
type RateTrends struct {
	_ [0]func() // forbids ==, so that fields of any type can be added

	// Improvement is the yearly fall in each sex's death rates; 0.01 is 1%.
	Improvement [2]float64
	// ImprovementAssumed says that there were too few years to measure it.
	ImprovementAssumed bool
	// MortalityDrift and FertilityDrift are as in [Drift].
	MortalityDrift, FertilityDrift float64
	// Mortality is the forecast of death rates. Improvement and MortalityDrift are of the country's past alone.
	Mortality MortalityForecast
}

// FromRates estimates the recent trends of death and birth rates, and how far
// their levels move in a year.
func FromRates(ctx context.Context, rates Rates) (*RateTrends, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	t := &RateTrends{}
	t.setMortality(rates.Mortality)
	t.Mortality = t.forecastMortality(rates.Mortality)
	if rates.Fertility != nil {
		t.FertilityDrift = fertilityDrift(rates.Fertility)
	}
	if math.IsNaN(t.Mortality.Drift) || math.IsNaN(t.FertilityDrift) {
		return nil, input.Errorf("a trend needs death and birth rates that are finite numbers")
	}
	return t, nil
}

const (
	// assumedImprovement stands in for a trend that cannot be measured.
	assumedImprovement = 0.012
	// fastestImprovement bounds a measured fall, since it is carried on for good.
	// For the same reason, a rise counts as no change.
	fastestImprovement = 0.03
)

// setMortality fits a line to each sex's latest levels. The drift is what the
// lines leave, over all the years, for the sex that strays further.
func (t *RateTrends) setMortality(rates []demog.ByGroup) {
	if len(rates) < longevity.FewestYears {
		t.Improvement = [2]float64{assumedImprovement, assumedImprovement}
		t.ImprovementAssumed = true
		return
	}
	from := max(len(rates)-trend.MortalityYears, 0)
	for _, sex := range demog.Sexes() {
		years := make([]float64, len(rates))
		levels := make([]float64, len(rates))
		for i := range rates {
			years[i] = float64(i)
			levels[i] = mortalityLevel(&rates[i][sex][demog.Married])
		}
		_, change := stat.LinearRegression(years[from:], levels[from:], nil, false)
		t.Improvement[sex] = min(max(-change, 0), fastestImprovement)
		for i := range levels {
			levels[i] += t.Improvement[sex] * years[i]
		}
		t.MortalityDrift = max(t.MortalityDrift, trend.RandomWalk(levels))
	}
}

// mortalityLevel returns the mean log death rate of the decades of age from 50
// to 89, where most die. Taking decades keeps a small country's zeros out of the logs.
func mortalityLevel(rates *demog.ByAge) float64 {
	const (
		youngest = 50
		width    = 10
		decades  = 4
		lowest   = 1e-6 // for a decade with no deaths
	)
	level := 0.0
	for decade := range decades {
		first := youngest + decade*width
		mean := stat.Mean(rates[first:first+width], nil)
		level += math.Log(max(mean, lowest)) / decades
	}
	return level
}
