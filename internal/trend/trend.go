// Package trend holds the process by which levels drift, both as it is estimated
// ([RandomWalk]) and as it is drawn ([Drift]), and the small rules for paths that
// calibration and scenarios share.
package trend

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/marriagemkt/marriagemkt/demog"
)

// RandomWalk returns the yearly standard deviation of the random walk that moves
// as far in five years as some yearly levels do. Five-year changes see swings
// that smoothed data hide from yearly ones. It is 0 for fewer than four levels.
func RandomWalk(levels []float64) float64 {
	const fewest, longestSpan = 4, 5
	if len(levels) < fewest {
		return 0
	}
	span := min(longestSpan, len(levels)/2)
	squares := 0.0
	for i := span; i < len(levels); i++ {
		change := levels[i] - levels[i-span]
		squares += change * change
	}
	// A random walk's variance grows in step with the span.
	changes := len(levels) - span
	return math.Sqrt(squares / float64(changes*span))
}

// WalkUnderNoise is like [RandomWalk], for levels that are measured with error.
// That adds as much to the changes over two years as over six, so only their
// difference counts. It is 0 for fewer than twelve levels.
func WalkUnderNoise(levels []float64) float64 {
	const short, long = 2, 6 // levels a year apart share a count, and so its error
	if len(levels) < 2*long {
		return 0
	}
	meanSquare := func(span int) float64 {
		distance := floats.Distance(levels[span:], levels[:len(levels)-span], 2)
		return distance * distance / float64(len(levels)-span)
	}
	return math.Sqrt(max(meanSquare(long)-meanSquare(short), 0) / (long - short))
}

// ReturnToMean returns a multiple of mean migration that starts at the level of
// the last three of its yearly totals, and is 1 ten years on: migration swings
// more than it trends. It is empty where gains and losses largely cancel.
func ReturnToMean(start int, totals []float64, mean *[2]demog.ByAge) demog.Path {
	const (
		recent    = 3  // years that give the present level
		returning = 10 // years that it takes to reach the mean
		highest   = 2  // so that one wave of migrants is not taken for the rule
	)
	net := stat.Mean(totals, nil)
	gross := floats.Norm(mean[demog.Male][:], 1) + floats.Norm(mean[demog.Female][:], 1)
	if len(totals) <= recent || math.Abs(net) <= gross/2 {
		return nil
	}
	present := stat.Mean(totals[len(totals)-recent:], nil) / net
	return demog.Path{
		{Year: start, Value: min(max(present, 0), highest)},
		{Year: start + returning, Value: 1},
	}
}

// WeightsByAge returns weights that are paths over age at every age. An empty path is 1.
func WeightsByAge(paths *[2][4]demog.Path) *demog.ByGroup {
	var weights demog.ByGroup
	for sex := range weights {
		for status, path := range paths[sex] {
			if len(path) == 0 {
				path = demog.Constant(1)
			}
			for age := range weights[sex][status] {
				weights[sex][status][age] = path.At(age)
			}
		}
	}
	return &weights
}
