package schedules

import "math"

// Feeney is the marriage-pool model, Feeney's (4) and (5): a normal age of
// entry to the pool, then an exponential wait in it.
type Feeney struct {
	C         float64 // the share who ever enter the pool, 1 − p; above 0
	EntryMean float64 // μ
	EntrySD   float64 // σ; above 0
	Wait      float64 // the mean years in the pool, 1/λ; above 0
}

var feeneyModel = Model{
	Name:       "feeney",
	Parameters: []Parameter{age("entry_mean"), {"entry_sd", 0.1, 20, Shape}, {"wait", 0.05, 60, Shape}, level("c")},
	Curve:      func(x []float64) Schedule { return Feeney{x[3], x[0], x[1], x[2]} },
	Starts: func(level, mean, sd float64) [][]float64 {
		return [][]float64{{mean - 0.85*sd, 0.5 * sd, 0.85 * sd, level}}
	},
}

// Level returns C.
func (f Feeney) Level() float64 { return f.C }

// InPool returns the share of a cohort who have entered the pool by an exact
// age and not yet married.
func (f Feeney) InPool(age float64) float64 { return f.C * f.waiting(age) }

func (f Feeney) waiting(age float64) float64 {
	z, k := (age-f.EntryMean)/f.EntrySD, f.EntrySD/f.Wait
	if t := k - z; t > 30 { // where the factors below overflow and underflow
		mills := (1 - (1-(3-15/(t*t))/(t*t))/(t*t)) / t
		return math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) * mills
	}
	return math.Exp(k*(k/2-z)) * normal(z-k)
}

func normal(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// Density returns the density of age at marriage.
func (f Feeney) Density(age float64) float64 { return f.waiting(age) / f.Wait }

// CDF returns the share of marriages that happen before an exact age.
func (f Feeney) CDF(age float64) float64 {
	return max(normal((age-f.EntryMean)/f.EntrySD)-f.waiting(age), 0)
}

// Survival returns 1 − CDF, without losing precision in the upper tail.
func (f Feeney) Survival(age float64) float64 {
	return min(normal((f.EntryMean-age)/f.EntrySD)+f.waiting(age), 1)
}

// Moments returns the mean and standard deviation of age at marriage.
func (f Feeney) Moments() (mean, sd float64) {
	return f.EntryMean + f.Wait, math.Hypot(f.EntrySD, f.Wait)
}
