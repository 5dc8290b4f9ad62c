// Package longevity forecasts the fall in death rates at each age, and says how far such forecasts err.
//
// As in Lee and Carter, each age's log rate falls at its own multiple of one pace. The sexes share
// the multiples. A country's own falls are smoothed over age, and blended with those that followed
// in other countries at the same life expectancy.
package longevity

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection"
)

// Lives lists the life expectancies at which countries are pooled. Lines join them, and the ends are held.
var Lives = [...]float64{50, 70, 80}

// Rule holds the constants of a forecast.
type Rule struct {
	// Falls holds, at each of [Lives], the yearly fall in log rates over the 20 years that followed.
	Falls [len(Lives)]ByBand
	// Recency is the weight of a country's recent falls, beside those of its whole history.
	Recency float64
	// Trust is the weight of a country's own falls in an endless history, and HalfYears gives half of it.
	Trust, HalfYears float64
	// Smoothing is the standard deviation, in years of age, of the kernel that smooths them.
	Smoothing float64
	// SexTrust is the part of the gap between the sexes' falls that is carried on at first.
	SexTrust float64
	// Floor holds the least drift at each of [Lives]. To its square are added those of
	// Unseen, as far as history is lacking, and of Swing times the country's own drift.
	Floor         [len(Lives)]float64
	Unseen, Swing float64
}

const (
	// OnePaceYears is how long the sexes' falls take to come to their mean.
	// Two paces kept for good would in time have men outlive women.
	OnePaceYears = 15
	// MostPace is the largest multiple that a scenario may give an age.
	MostPace = 10
	// A forecast fall is carried on for good, so no age stands still or outruns every long record.
	slowest, fastest = 0.002, 0.05
)

// Outlook is a forecast, in the terms of a scenario's keys.
type Outlook struct {
	// Improvement is each sex's yearly fall at first, and Pace each age's multiple of it.
	Improvement [2]float64
	Pace        demog.Path
}

// Forecast returns the falls to come. Improvement is the one fall that, at
// every age, would add as much to life expectancy as they do.
func (r *Rule) Forecast(past *Past) Outlook {
	var falls demog.Path
	for band, fall := range r.blend(past) {
		falls = append(falls, demog.Point{Year: middle(band), Value: min(max(fall, slowest), fastest)})
	}
	level := equivalent(falls, &past.Latest)
	var o Outlook
	for _, fall := range falls {
		o.Pace = append(o.Pace, demog.Point{Year: fall.Year, Value: min(fall.Value/level, MostPace)})
	}
	// Neither sex's rates may rise.
	menAhead := r.Recency*past.Recent.MenAhead + (1-r.Recency)*past.Whole.MenAhead
	lead := min(max(r.SexTrust*menAhead/2, -level/2), level/2)
	o.Improvement[demog.Male] = -math.Expm1(-level - lead)
	o.Improvement[demog.Female] = -math.Expm1(-level + lead)
	return o
}

// blend adds to the pooled falls a part of the country's smoothed departures from them.
func (r *Rule) blend(past *Past) ByBand {
	var pooled ByBand
	for i, share := range Shares(past.Life) {
		for band := range pooled {
			pooled[band] += share * r.Falls[i][band]
		}
	}
	var departures ByBand
	for band := range departures {
		recent := r.known(past.Recent.Years[band]) * (past.Recent.Both[band] - pooled[band])
		whole := r.known(past.Whole.Years[band]) * (past.Whole.Both[band] - pooled[band])
		departures[band] = r.Recency*recent + (1-r.Recency)*whole
	}
	blended := pooled
	for band := range blended {
		var departure, total float64
		for other := range departures {
			apart := float64(middle(band)-middle(other)) / r.Smoothing
			weight := math.Exp(-apart * apart / 2)
			departure += weight * departures[other]
			total += weight
		}
		blended[band] += r.Trust * departure / total
	}
	return blended
}

// known returns how much a history of some years tells, from 0 to 1.
func (r *Rule) known(years float64) float64 { return years / (years + r.HalfYears) }

// Drift returns the standard deviation of the yearly step in all log rates that
// covers a forecast's errors in life expectancy. Own is that of the country's past.
func (r *Rule) Drift(past *Past, own float64) float64 {
	floor := 0.0
	for i, share := range Shares(past.Life) {
		floor += share * r.Floor[i]
	}
	unseen := r.Unseen * (1 - r.known(slices.Max(past.Whole.Years[:])))
	return math.Hypot(math.Hypot(floor, unseen), r.Swing*own)
}

// Shares returns the weight of each of [Lives] at a life expectancy.
func Shares(life float64) (shares [len(Lives)]float64) {
	upper := 1
	for upper < len(Lives)-1 && life > Lives[upper] {
		upper++
	}
	along := (life - Lives[upper-1]) / (Lives[upper] - Lives[upper-1])
	shares[upper] = min(max(along, 0), 1)
	shares[upper-1] = 1 - shares[upper]
	return shares
}

// equivalent returns the mean of falls by age, weighted by what each adds to life expectancy.
func equivalent(falls demog.Path, rates *[2]demog.ByAge) float64 {
	const usual = 0.02 // a year's fall, over which life expectancy is nearly a line
	var byAge, even float64
	for sex := range rates {
		var own, same demog.ByAge
		for age, rate := range &rates[sex] {
			own[age] = rate * (1 - falls.At(age))
			same[age] = rate * (1 - usual)
		}
		life := projection.LifeExpectancy(&rates[sex])
		byAge += projection.LifeExpectancy(&own) - life
		even += projection.LifeExpectancy(&same) - life
	}
	if !(even > 0) {
		return usual // life is endless where the oldest never die; any level gives the same falls
	}
	return min(max(usual*byAge/even, slowest), fastest)
}
