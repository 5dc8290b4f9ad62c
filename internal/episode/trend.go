package episode

import (
	"maps"
	"math"
	"slices"
)

// Series holds a total for each year that has one. All are above 0.
type Series map[int]float64

const (
	// TrendYears is how many years before an episode its trend is drawn through.
	TrendYears = 7
	// FewestTrendYears of those must have a total. With fewer, one odd year would tilt the line.
	FewestTrendYears = 5
	// slopeKept is the part of its slope that the trend keeps with each year ahead.
	slopeKept = 0.5
)

// YearsBefore returns those of the TrendYears before a start that have a total.
func (s Series) YearsBefore(start int) (years []int) {
	for year := start - TrendYears; year < start; year++ {
		if s[year] > 0 {
			years = append(years, year)
		}
	}
	return years
}

// Years returns all that have a total, in order.
func (s Series) Years() []int { return slices.Sorted(maps.Keys(s)) }

// Trend is where a series was heading. It is a Theil–Sen line through the logs,
// which an earlier rush does not tilt, and it flattens out after its last year.
type Trend struct {
	last         int
	level, slope float64 // of the log, in the last year
}

// trendBefore draws the line through the years before a start.
func (s Series) trendBefore(start int) Trend {
	years := s.YearsBefore(start)
	var slopes, levels []float64
	for i, later := range years {
		for _, earlier := range years[:i] {
			slopes = append(slopes, math.Log(s[later]/s[earlier])/float64(later-earlier))
		}
	}
	t := Trend{last: start - 1, slope: median(slopes)}
	for _, year := range years {
		levels = append(levels, math.Log(s[year])+t.slope*float64(t.last-year))
	}
	t.level = median(levels)
	return t
}

// At returns the trend's total in a year.
func (t Trend) At(year int) float64 {
	ahead := float64(year - t.last)
	if ahead > 0 { // the sum of the shrinking yearly steps
		ahead = slopeKept * (1 - math.Pow(slopeKept, ahead)) / (1 - slopeKept)
	}
	return math.Exp(t.level + t.slope*ahead)
}

// median takes the mean of the middle two of an even number, which no quantile in gonum does.
func median(values []float64) float64 {
	slices.Sort(values)
	n := len(values)
	return (values[(n-1)/2] + values[n/2]) / 2
}
