package longevity

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection"
)

// bands are the ages whose falls are measured together, which keeps a small country's zeros out of the logs.
var bands = [...]demog.AgeRange{
	{Min: 0, Max: 0}, {Min: 1, Max: 9}, {Min: 10, Max: 20}, {Min: 21, Max: 34}, {Min: 35, Max: 49},
	{Min: 50, Max: 59}, {Min: 60, Max: 69}, {Min: 70, Max: 79}, {Min: 80, Max: 89}, {Min: 90, Max: 99},
}

// ByBand holds a figure for each band of ages.
type ByBand [len(bands)]float64

// middle returns the age for which a band stands.
func middle(band int) int { return (bands[band].Min + bands[band].Max + 1) / 2 }

// FewestYears is the shortest run in which a trend is told from a bad winter.
const FewestYears = 5

// A war, a famine or an epidemic takes a measured fall past these, and says nothing of the decades after.
const slowestSeen, fastestSeen = -0.02, 0.07

// recentYears is how many of the latest years give the recent fall.
const recentYears = 10

// Past is what a forecast needs of a country's death rates.
type Past struct {
	// Latest holds each sex's rates in the last year, and Life the mean of their life expectancies.
	Latest [2]demog.ByAge
	Life   float64
	// Whole is of all the years, and Recent of the latest.
	Whole, Recent Falls
}

// Falls says how fast log death rates fell, a year.
type Falls struct {
	// Both is of the two sexes together, and Years says how many years gave each figure.
	Both, Years ByBand
	// MenAhead is by how much men's rates fell faster than women's.
	MenAhead float64
}

// Measure sums up the rates of one or more consecutive years, oldest first.
func Measure(rates []demog.ByGroup) *Past {
	p := &Past{Whole: FallsOf(rates), Recent: FallsOf(rates[max(len(rates)-recentYears, 0):])}
	for _, sex := range demog.Sexes() {
		p.Latest[sex] = rates[len(rates)-1][sex][demog.Married]
		p.Life += projection.LifeExpectancy(&p.Latest[sex]) / 2
	}
	return p
}

// FallsOf measures the falls over some consecutive years.
func FallsOf(rates []demog.ByGroup) Falls {
	var f Falls
	for band, ages := range bands {
		f.Both[band], f.Years[band] = fallOf(rates, ages, demog.Male, demog.Female)
	}
	// The sexes are compared where adults lose most years of life.
	adults := demog.AgeRange{Min: 45, Max: 79}
	men, _ := fallOf(rates, adults, demog.Male)
	women, _ := fallOf(rates, adults, demog.Female)
	f.MenAhead = men - women
	return f
}

// fallOf returns the median fall in the log of the mean rate between any two years that have deaths:
// Theil and Sen's slope, which an epidemic at the end hardly moves. With too few years it returns zeros.
func fallOf(rates []demog.ByGroup, ages demog.AgeRange, sexes ...demog.Sex) (fall, count float64) {
	var levels demog.Path
	for year := range rates {
		total := 0.0
		for _, sex := range sexes {
			total += stat.Mean(rates[year][sex][demog.Married][ages.Min:ages.Max+1], nil)
		}
		if total != 0 {
			levels = append(levels, demog.Point{Year: year, Value: math.Log(total)})
		}
	}
	if len(levels) < FewestYears {
		return 0, 0
	}
	var falls []float64
	for i, later := range levels {
		for _, earlier := range levels[:i] {
			falls = append(falls, (earlier.Value-later.Value)/float64(later.Year-earlier.Year))
		}
	}
	slices.Sort(falls)
	return min(max(falls[len(falls)/2], slowestSeen), fastestSeen), float64(len(levels))
}
