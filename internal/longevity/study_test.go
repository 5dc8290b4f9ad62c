package longevity_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/longevity"
	"github.com/marriagemkt/marriagemkt/internal/panel"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/trend"
	"github.com/marriagemkt/marriagemkt/projection"
)

// forecast is one sex's life expectancy, with its 90% interval, beside the real one.
type forecast struct {
	ahead                   int
	life, low, high, actual float64
	// ratesError is the mean absolute error in the log rates, at every fifth age to 95.
	ratesError float64
}

func (c *trial) forecasts(outlook longevity.Outlook, drift float64) []forecast {
	const z = 1.6449 // the normal's 95th percentile
	edge := trend.Drift{trend.Mortality: drift}.Edge(trend.Mortality, z, horizons[len(horizons)-1])
	var all []forecast
	for _, later := range c.later {
		for _, sex := range demog.Sexes() {
			rates := c.ratesAhead(outlook, sex, later.ahead)
			moved := func(by float64) float64 {
				scaled := *rates
				floats.Scale(math.Exp(by), scaled[:])
				return projection.LifeExpectancy(&scaled)
			}
			reach := edge[later.ahead-1][trend.Mortality]
			all = append(all, forecast{
				ahead: later.ahead, life: moved(0), low: moved(reach), high: moved(-reach), actual: later.life[sex],
				ratesError: logError(rates, &later.rates[sex][demog.Married]),
			})
		}
	}
	return all
}

func logError(rates, actual *demog.ByAge) float64 {
	var total, count float64
	for age := 0; age < demog.OpenAge; age += 5 {
		if rates[age] > 0 && actual[age] > 0 {
			total += math.Abs(math.Log(rates[age] / actual[age]))
			count++
		}
	}
	return total / count
}

// intervalScore is Gneiting and Raftery's, for 90%: the width, and 20 times any miss.
func intervalScore(low, high, actual float64) float64 {
	return high - low + 20*max(low-actual, actual-high, 0)
}

// score holds the means of some forecasts.
type score struct{ count, miss, bias, rates, inside, width, interval float64 }

func scoreOf(forecasts []forecast, ahead int) score {
	var s score
	for _, f := range forecasts {
		if ahead != 0 && f.ahead != ahead {
			continue
		}
		s.count++
		add := func(mean *float64, value float64) { *mean += (value - *mean) / s.count }
		inside := 0.0
		if f.low <= f.actual && f.actual <= f.high {
			inside = 1
		}
		add(&s.miss, math.Abs(f.life-f.actual))
		add(&s.bias, f.life-f.actual)
		add(&s.rates, f.ratesError)
		add(&s.inside, inside)
		add(&s.width, f.high-f.low)
		add(&s.interval, intervalScore(f.low, f.high, f.actual))
	}
	return s
}

// comparison holds forecasts by rules that never saw the country, and by its own single rate and drift.
type comparison struct{ blended, single []forecast }

func compare(trials []*trial, rules *[panel.Folds]*longevity.Rule) comparison {
	var all comparison
	for _, c := range trials {
		r := rules[c.fold]
		all.blended = append(all.blended, c.forecasts(r.Forecast(c.past), r.Drift(c.past, c.own.MortalityDrift))...)
		single := longevity.Outlook{Improvement: c.own.Improvement, Pace: demog.Constant(1)}
		all.single = append(all.single, c.forecasts(single, c.own.MortalityDrift)...)
	}
	return all
}

// log prints one horizon, or all together for 0, with the single rate's figures in brackets.
func (c comparison) log(t *testing.T, name string, ahead int) (blended, single score) {
	b := scoreOf(c.blended, ahead)
	s := scoreOf(c.single, ahead)
	t.Logf("%-14s %2d years, %5.0f forecasts: error %.2f (%.2f), bias %+.2f (%+.2f), in log rates %.3f (%.3f), "+
		"inside %.0f%% (%.0f%%), width %.1f (%.1f), interval score %.1f (%.1f)",
		name, ahead, b.count, b.miss, s.miss, b.bias, s.bias, b.rates, s.rates,
		100*b.inside, 100*s.inside, b.width, s.width, b.interval, s.interval)
	return b, s
}

func TestStudyLifeExpectancy(t *testing.T) {
	trials := readTrials(t)
	var rules [panel.Folds]*longevity.Rule
	for fold := range rules {
		rules[fold] = learn(t, only(trials, func(c *trial) bool { return c.fold != fold }))
	}
	for _, group := range []struct {
		name string
		has  func(*trial) bool
	}{
		{"world", func(c *trial) bool { return !c.yearly && !c.short }},
		{"yearly series", func(c *trial) bool { return c.yearly && !c.short }},
		{"world, short", func(c *trial) bool { return !c.yearly && c.short }},
		{"yearly, short", func(c *trial) bool { return c.yearly && c.short }},
	} {
		both := compare(only(trials, group.has), &rules)
		for _, ahead := range horizons {
			blended, single := both.log(t, group.name, ahead)
			if ahead >= 10 && blended.miss > single.miss {
				t.Errorf("%s, %d years on: a single rate errs less", group.name, ahead)
			}
		}
		blended, single := both.log(t, group.name, 0)
		if realdata.Whole() && blended.interval > single.interval { // a sample has too few yearly series to learn from
			t.Errorf("%s: the country's own drift has the better interval score", group.name)
		}
	}
	for _, country := range []string{"usa", "japan", "united-kingdom", "germany"} {
		own := only(trials, func(c *trial) bool { return c.yearly && !c.short && c.country == country })
		compare(own, &rules).log(t, country, 10)
	}
	all, single := compare(trials, &rules).log(t, "all", 0)
	if all.interval > single.interval {
		t.Error("the countries' own drifts have the better interval score")
	}
	if !realdata.Whole() {
		return
	}
	if all.inside < 0.85 || all.inside > 0.95 {
		t.Errorf("the 90%% intervals hold %.0f%%", 100*all.inside)
	}
	if r := learn(t, trials); *r != longevity.Pooled {
		t.Errorf("Pooled should be %#v", *r)
	}
}
