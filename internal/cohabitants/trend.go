package cohabitants

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/marriagemkt/marriagemkt/demog"
)

// The trend's constants are assumptions, and were not fitted to any country.
const (
	// TrendYears is how far back counts are used.
	TrendYears = 12
	// countError is the error of one count, and usualPace the usual size of a yearly change, both in log odds.
	countError, usualPace = 0.05, 0.03
	// bandwidth is the standard deviation, in years of age, over which paces are averaged.
	bandwidth = 5
	// paceKept is the part of its pace that the trend keeps each year.
	paceKept = 0.9
)

// Trend is the yearly change in the log odds that someone unmarried cohabits.
type Trend struct {
	// ByAge is by sex, and Overall its mean over the cohabitants.
	ByAge   [2]demog.ByAge
	Overall float64
}

func logOdds(share float64) float64 {
	const least = 1e-4
	share = min(max(share, least), 1-least)
	return math.Log(share / (1 - share))
}

// Measure fits a line to each age's log odds, and shrinks it towards no change as far as the
// counts are few or close together. One count gives no trend. The latest comes last.
func Measure(years []float64, counts []Smoothed) (t Trend) {
	if len(counts) < 2 {
		return t
	}
	spread := stat.Variance(years, nil) * float64(len(years)-1)
	const noise = countError / usualPace
	trusted := spread / (spread + noise*noise)
	latest := &counts[len(counts)-1]
	odds := make([]float64, len(counts))
	for _, sex := range demog.Sexes() {
		var paces demog.ByAge
		for age := range paces {
			for i := range counts {
				odds[i] = logOdds(counts[i].Shares[sex][age])
			}
			_, paces[age] = stat.LinearRegression(years, odds, nil, false)
		}
		for age := range paces {
			t.ByAge[sex][age] = trusted * meanNear(&paces, &latest.People[sex], age)
			t.Overall += t.ByAge[sex][age] * latest.People[sex][age] / (2 * latest.People[sex].Sum())
		}
	}
	return t
}

func meanNear(values, weights *demog.ByAge, age int) float64 {
	var sum, total float64
	for other, weight := range weights {
		z := float64(other-age) / bandwidth
		weight *= math.Exp(-z * z / 2)
		sum += weight * values[other]
		total += weight
	}
	if total == 0 {
		return 0
	}
	return sum / total
}

// damped returns how many years' change there is in some years, as the pace slows.
func damped(years int) float64 { return (1 - math.Pow(paceKept, float64(years))) / (1 - paceKept) }

// After returns shares as they are some years on.
func (t *Trend) After(shares [2]demog.ByAge, years int) [2]demog.ByAge {
	for sex := range shares {
		for age, share := range &shares[sex] {
			grown := share * math.Exp(t.ByAge[sex][age]*damped(years))
			shares[sex][age] = grown / (grown + 1 - share)
		}
	}
	return shares
}

// EntryScale returns the factor on the rates of entry, from a start. Where the odds
// of cohabiting are steady they are in proportion to entry, so the two grow alike.
func (t *Trend) EntryScale(start int) (path demog.Path) {
	for _, years := range []int{0, 5, 10, 20, 40} {
		path = append(path, demog.Point{Year: start + years, Value: math.Exp(t.Overall * damped(years))})
	}
	return path
}
