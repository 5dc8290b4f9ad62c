package schedules

import "math"

// Completed is a cohort's rates at consecutive ages, with the curve fitted to them.
type Completed struct {
	Curve    GLG
	FirstAge int
	Rates    []float64
}

// MinCompleted is the fewest cohorts from which an adjustment is worth learning.
const MinCompleted = 5

// LearnAdjustment averages the cohorts' errors in cumulative rates by
// standardized age, as in Kaneko's section 4.1. The result is 0 at both ends, so
// that it keeps the level, and has integral 0, so that it keeps the mean age.
//
// With relative, errors are shares of each cohort's level, as births need. It
// returns nil if there are fewer than [MinCompleted] cohorts.
func LearnAdjustment(cohorts []Completed, relative bool) *Adjustment {
	const (
		// The standardized ages run from −4 to 8, which holds nearly all of a curve skewed to late ages.
		first, step, points = -4.0, 0.2, 61
		// taper is the points over which the errors fade to 0 at each end.
		taper = 5.0
		// Values are rounded to eight decimals, so that a saved table is short.
		decimals = 1e8
	)
	if len(cohorts) < MinCompleted {
		return nil
	}
	z := make([]float64, points)
	xi := make([]float64, points)
	for i := range z {
		z[i] = math.Round((first+step*float64(i))*10) / 10
	}
	for _, c := range cohorts {
		errs := c.errors()
		for i := range z {
			e := errs.At(z[i]) / float64(len(cohorts))
			if relative && e != 0 {
				e /= c.Curve.C
			}
			xi[i] += e * min(float64(i), points-1-float64(i), taper) / taper
		}
	}
	// Each point gives up a part of the integral, in proportion to its size.
	var sum, size float64
	for _, v := range xi {
		sum += v
		size += math.Abs(v)
	}
	for i, v := range xi {
		if v != 0 {
			xi[i] = math.Round((v-math.Abs(v)*sum/size)*decimals) / decimals
		}
	}
	a, _ := NewAdjustment(z, xi) // nil if the curves fit so badly that ξ passes 1
	return a
}

// errors joins one cohort's errors, at the ends of its years of age.
func (c Completed) errors() *Adjustment {
	z := make([]float64, len(c.Rates)+1)
	xi := make([]float64, len(z))
	total := 0.0
	for i := range z {
		age := float64(c.FirstAge + i)
		z[i] = c.Curve.standardized(age)
		xi[i] = total - Between(c.Curve, float64(c.FirstAge), age)
		if i < len(c.Rates) {
			total += c.Rates[i]
		}
	}
	a, _ := NewAdjustment(z, xi)
	return a
}
