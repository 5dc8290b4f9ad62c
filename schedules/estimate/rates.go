package estimate

import (
	"cmp"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Rates is first marriages by age, per woman of any status.
type Rates struct {
	Rows []Rate
	At   RatesAt
}

// Rate is the rate over the completed ages from Age to Age + Width − 1.
type Rate struct {
	Age int
	// Width of 0 is one year. The rate of a wider group is its yearly mean.
	Width int
	Rate  float64
	// Exposure is the women at risk. Give it in every row or in none.
	Exposure float64
}

// RatesAt says what part of the curve a rate is compared with.
type RatesAt int

// The choices.
const (
	// AsUsual follows each method's paper: the midpoint for least squares,
	// and the interval for the others.
	AsUsual  RatesAt = iota
	Interval         // the area over the year of age
	Midpoint         // the height at the middle of it
)

var ratesAtNames = [...]string{AsUsual: "usual", Interval: "interval", Midpoint: "midpoint"}

// String returns the name used on the command line.
func (r RatesAt) String() string { return ratesAtNames[r] }

func (r Rates) design(method Method) (*design, error) {
	d := &design{layout: rated, sized: len(r.Rows) > 0 && r.Rows[0].Exposure > 0}
	midpoint := r.At == Midpoint || (r.At == AsUsual && (method == LeastSquares || method == WeightedLeastSquares))
	var cumulative []Step
	total := 0.0 // the total first-marriage rate so far
	end := 0     // the exact age that the rows have reached
	rows := slices.SortedFunc(slices.Values(r.Rows), func(a, b Rate) int { return a.Age - b.Age })
	for _, row := range rows {
		width := max(row.Width, 1)
		size := cmp.Or(row.Exposure, 1)
		switch {
		case !validAge(float64(row.Age)) || !validCount(row.Rate) || !validCount(row.Exposure):
			return nil, input.Errorf("age %d: a rate or exposure is negative or not a number", row.Age)
		case row.Rate >= 1:
			return nil, input.Errorf("age %d: a rate of %v is too high; give marriages per woman, not per thousand",
				row.Age, row.Rate)
		case row.Age < end:
			return nil, input.Errorf("age %d has more than one rate; fit each cohort or group by itself, with --by",
				row.Age)
		case (row.Exposure > 0) != d.sized:
			return nil, input.Errorf("age %d: give the exposure at every age or at none", row.Age)
		}
		end = row.Age + width
		total += row.Rate * float64(width)
		c := cell{outcome: between, given: none, count: row.Rate * size, size: size, cohort: none, age: int32(row.Age)}
		if midpoint && width == 1 {
			c.outcome = at
			c.from = none
			c.to = d.point(point{age: float64(row.Age) + 0.5, density: true})
		} else {
			c.from = d.edge(float64(row.Age), 0)
			c.to = d.edge(float64(end), 0)
			c.size = size / float64(width) // each woman is exposed in every year of the group
		}
		d.cells = append(d.cells, c)
		d.women += row.Exposure
		cumulative = append(cumulative, Step{Age: float64(end), Observed: total})
	}
	if total == 0 {
		return nil, errNoMarriages()
	}
	if total > maxPlausibleLevel {
		d.notes = append(d.notes, "the rates add up to far more than one marriage a woman; "+
			"they should be per woman of any status, not per single woman")
	}
	if !d.sized && method == WeightedLeastSquares {
		d.notes = append(d.notes, "there is no exposure column, so the weights assume as many women at every age")
	}
	d.rough = roughly(cumulative)
	d.rough.level = total
	return d, nil
}
