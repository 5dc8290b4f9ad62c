// Package tfr forecasts total fertility by a rule pooled over countries, and says
// how far such forecasts have missed.
package tfr

import "math"

// Pace is how total fertility moves at one level.
type Pace struct {
	// Kept is the part of the recent slope that goes on, and Damping the part of that left each year.
	Kept, Damping float64
	// Pull is the part of the gap to the common level that closes each year, in logs.
	Pull float64
}

// Rule carries total fertility on. Low fertility barely trends, while the fall of high fertility lasts.
type Rule struct {
	Low, High Pace
	// HighFrom is the total fertility from which High applies in full.
	HighFrom float64
	// Common is the total fertility that every country is drawn toward.
	Common float64
}

// Pooled is the rule that TestStudyRule, in package pool, chooses on all countries.
var Pooled = Rule{
	Low:      Pace{Kept: 0.75, Damping: 0.34, Pull: 0.036},
	High:     Pace{Kept: 0.75, Damping: 0.98, Pull: 0.006},
	HighFrom: 4.25,
	Common:   1.45,
}

const (
	// SlopeYears is the span of the recent slope.
	SlopeYears = 3
	// lowTo is the total fertility up to which the low pace applies in full.
	lowTo = 2
	// steepest keeps a shock, such as a war, from being taken for a trend.
	steepest = 0.08
)

// highness returns where a total fertility lies between low (0) and high (1).
func (r Rule) highness(total float64) float64 {
	return min(max((total-lowTo)/(r.HighFrom-lowTo), 0), 1)
}

func between(low, high, part float64) float64 { return low + (high-low)*part }

// Path returns total fertility in each of some years after those of past, whose
// totals are positive, yearly and oldest first.
func (r Rule) Path(past []float64, years int) []float64 {
	last := len(past) - 1
	total := past[last]
	slope := math.Log(total/past[max(last-SlopeYears, 0)]) / SlopeYears
	slope = min(max(slope, -steepest), steepest) * between(r.Low.Kept, r.High.Kept, r.highness(total))
	path := make([]float64, years)
	for i := range path {
		high := r.highness(total)
		total *= math.Exp(slope - between(r.Low.Pull, r.High.Pull, high)*math.Log(total/r.Common))
		path[i] = total
		if slope > 0 {
			high = 0 // a rise does not last at any level
		}
		slope *= between(r.Low.Damping, r.High.Damping, high)
	}
	return path
}
