package tfr

import "math"

// Doubt sizes the yearly drift of total fertility around a [Rule]'s path, in logs.
type Doubt struct {
	// Low and High are the floors, at low and at high fertility.
	Low, High float64
	// Own multiplies the drift that the rule's misses in a country's own past imply.
	Own float64
}

// PooledDoubt is what TestStudyDoubt, in package pool, chooses on all countries.
var PooledDoubt = Doubt{Low: 0.051, High: 0.038, Own: 0.95}

// Record is what a country's past says of its forecast. The zero value is for a country with none.
type Record struct {
	// Highness is where the latest total fertility lies, between low (0) and high (1).
	Highness float64
	// Missed is the yearly step of a random walk that strays as far as the rule
	// did in the latest years. It is 0 if they are too few.
	Missed float64
}

// Drift returns the standard deviation of the yearly step.
func (d Doubt) Drift(r Record) float64 {
	return max(between(d.Low, d.High, r.Highness), d.Own*r.Missed)
}

// Record tries the rule on a country's past, which is as in [Rule.Path] but may be empty.
func (r Rule) Record(past []float64) Record {
	const ahead, latest = 5, 15 // years of each forecast, and how many are checked
	if len(past) == 0 {
		return Record{}
	}
	var squares, n float64
	for known := max(len(past)-ahead-latest, SlopeYears) + 1; known+ahead <= len(past); known++ {
		miss := math.Log(past[known+ahead-1] / r.Path(past[:known], ahead)[ahead-1])
		squares += miss * miss
		n++
	}
	return Record{Highness: r.highness(past[len(past)-1]), Missed: math.Sqrt(squares / (max(n, 1) * ahead))}
}
