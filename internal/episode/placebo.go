package episode

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// FewestPlacebos are needed for any errors to be given.
const FewestPlacebos = 4

// placebos returns each start whose trend and later years are clear of the
// policy, with how far the trend then missed the log of each year that is fitted.
func (e *Episode) placebos() (starts []int, misses [][]float64) {
	span := e.Years[len(e.Years)-1] - e.Start
	for _, start := range e.Observed.Years() {
		before := e.Observed.YearsBefore(start)
		if len(before) < FewestTrendYears || (start+span >= e.Start && before[0] <= e.LastTouched) {
			continue
		}
		trend := e.Observed.trendBefore(start)
		var miss []float64
		for _, fitted := range e.Years {
			year := start + fitted - e.Start
			if total := e.Observed[year]; total > 0 {
				miss = append(miss, math.Log(total/trend.At(year)))
			}
		}
		if len(miss) == len(e.Years) {
			starts = append(starts, start)
			misses = append(misses, miss)
		}
	}
	return starts, misses
}

// addErrors finds how far each placebo's misses would move the estimates, given
// the model's slope in each parameter. Errors from the counts themselves would be far too small.
func (e *Episode) addErrors(f *Fit, slopes [][]float64) {
	var misses [][]float64
	f.Placebos, misses = e.placebos()
	var free []int
	for i, fixed := range e.Fixed {
		if fixed == nil {
			free = append(free, i)
		}
	}
	if len(misses) < FewestPlacebos || len(free) == 0 {
		return
	}
	covariance := shiftsCovariance(slopes, free, misses)
	const upper = 0.95
	width := distuv.StudentsT{Sigma: 1, Nu: independent(len(misses), len(e.Years))}.Quantile(upper)
	for place, i := range free {
		p := &f.Parameters[i]
		sd := math.Sqrt(covariance.At(place, place))
		x := toSearch(i, p.Value)
		p.Low = max(fromSearch(i, x-width*sd), Lowest[i])
		p.High = min(fromSearch(i, x+width*sd), Highest[i])
		p.Spread = sd * width / distuv.UnitNormal.Quantile(upper)
		p.SE = sd
		if i == Multiply {
			p.SE *= p.Value
		}
	}
	if len(free) < parameters {
		return
	}
	if both := covariance.At(0, 0) * covariance.At(1, 1); both > 0 {
		f.Correlation = covariance.At(0, 1) / math.Sqrt(both)
	}
}

// shiftsCovariance returns the mean square of the least-squares shifts (JᵀJ)⁻¹Jᵀe over the misses e.
func shiftsCovariance(slopes [][]float64, free []int, misses [][]float64) *mat.SymDense {
	// A parameter that moves nothing gets a huge error, and not an infinite one.
	const ridge = 1e-12
	years := len(misses[0])
	jacobian := mat.NewDense(years+len(free), len(free), nil)
	for place, i := range free {
		for year, slope := range slopes[i] {
			jacobian.Set(year, place, slope)
		}
		jacobian.Set(years+place, place, math.Sqrt(ridge))
	}
	all := mat.NewDense(years+len(free), len(misses), nil)
	for placebo, miss := range misses {
		for year, m := range miss {
			all.Set(year, placebo, m)
		}
	}
	var shifts mat.Dense
	_ = shifts.Solve(jacobian, all) // with the ridge, it can only warn of a large condition number
	var covariance mat.SymDense
	covariance.SymOuterK(1/float64(len(misses)), &shifts)
	return &covariance
}

// independent returns how many separate placebos some overlapping ones are worth. Two
// of h years that start k apart are taken to have a correlation of 1 − k/h.
func independent(placebos, years int) float64 {
	const fewest = 2
	h := float64(years)
	return max(float64(placebos)/(2*h/3+1/(3*h)), fewest)
}
