// Package trend holds the small rules for yearly series and paths that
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
	if len(levels) < 4 {
		return 0
	}
	span, squares := min(5, len(levels)/2), 0.0
	for i := span; i < len(levels); i++ {
		squares += (levels[i] - levels[i-span]) * (levels[i] - levels[i-span])
	}
	return math.Sqrt(squares / float64((len(levels)-span)*span))
}

// ReturnToMean returns a multiple of mean migration that starts at the level of
// the last three of its yearly totals, and is 1 ten years on: migration swings
// more than it trends. It is empty where gains and losses largely cancel.
func ReturnToMean(start int, totals []float64, mean *[2]demog.ByAge) demog.Path {
	const recent = 3
	net, gross := stat.Mean(totals, nil), floats.Norm(mean[demog.Male][:], 1)+floats.Norm(mean[demog.Female][:], 1)
	if len(totals) <= recent || math.Abs(net) <= gross/2 {
		return nil
	}
	return demog.Path{{Year: start, Value: min(max(stat.Mean(totals[len(totals)-recent:], nil)/net, 0), 2)}, {Year: start + 10, Value: 1}}
}

// WeightsByAge returns weights that are paths over age at every age. An empty path is 1.
func WeightsByAge(paths *[2][4]demog.Path) *demog.ByGroup {
	var weights demog.ByGroup
	for sex := range weights {
		for status, path := range paths[sex] {
			for age := range weights[sex][status] {
				if weights[sex][status][age] = path.At(age); len(path) == 0 {
					weights[sex][status][age] = 1
				}
			}
		}
	}
	return &weights
}
