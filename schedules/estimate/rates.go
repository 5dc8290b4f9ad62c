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

func (r RatesAt) String() string { return [...]string{"usual", "interval", "midpoint"}[r] }

func (r Rates) design(method Method) (*design, error) {
	d := &design{layout: rated, sized: len(r.Rows) > 0 && r.Rows[0].Exposure > 0}
	midpoint := r.At == Midpoint || (r.At == AsUsual && (method == LeastSquares || method == WeightedLeastSquares))
	var curve []Step
	total, end := 0.0, 0
	for _, row := range slices.SortedFunc(slices.Values(r.Rows), func(a, b Rate) int { return a.Age - b.Age }) {
		width, size := max(row.Width, 1), cmp.Or(row.Exposure, 1)
		switch {
		case !validAge(float64(row.Age)) || !validCount(row.Rate) || !validCount(row.Exposure):
			return nil, input.Errorf("age %d: a rate or exposure is negative or not a number", row.Age)
		case row.Rate >= 1:
			return nil, input.Errorf("age %d: a rate of %v is too high; give marriages per woman, not per thousand", row.Age, row.Rate)
		case row.Age < end:
			return nil, input.Errorf("age %d has more than one rate; fit each cohort or group by itself, with --by", row.Age)
		case (row.Exposure > 0) != d.sized:
			return nil, input.Errorf("age %d: give the exposure at every age or at none", row.Age)
		}
		end, total = row.Age+width, total+row.Rate*float64(width)
		c := cell{outcome: between, given: none, count: row.Rate * size, size: size, cohort: none, age: int32(row.Age)}
		if midpoint && width == 1 {
			c.outcome, c.from, c.to = at, none, d.point(point{age: float64(row.Age) + 0.5, density: true})
		} else {
			c.from, c.to, c.size = d.edge(float64(row.Age), 0), d.edge(float64(end), 0), size/float64(width)
		}
		d.cells, d.women, curve = append(d.cells, c), d.women+row.Exposure, append(curve, Step{Age: float64(end), Observed: total})
	}
	if total == 0 {
		return nil, errNoMarriages()
	}
	if total > 1.6 {
		d.notes = append(d.notes, "the rates add up to far more than one marriage a woman; they should be per woman of any status, not per single woman")
	}
	if !d.sized && method == WeightedLeastSquares {
		d.notes = append(d.notes, "there is no exposure column, so the weights assume as many women at every age")
	}
	d.rough = roughly(curve)
	d.rough[0] = total
	return d, nil
}
