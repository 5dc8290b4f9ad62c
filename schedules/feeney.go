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
	Curve:      func(x []float64) Schedule { return Feeney{EntryMean: x[0], EntrySD: x[1], Wait: x[2], C: x[3]} },
	Starts: func(level, mean, sd float64) [][]float64 {
		// The wait takes about three quarters of the variance, and entry the rest.
		wait, entrySD := 0.85*sd, 0.5*sd
		return [][]float64{{mean - wait, entrySD, wait, level}}
	},
}

// Level returns C.
func (f Feeney) Level() float64 { return f.C }

// InPool returns the share of a cohort who have entered the pool by an exact
// age and not yet married.
func (f Feeney) InPool(age float64) float64 { return f.C * f.waiting(age) }

// waiting is [Feeney.InPool] among those who ever enter: exp(k²/2 − kz)·Φ(z − k),
// with z the standardized age and k = σλ.
func (f Feeney) waiting(age float64) float64 {
	const farTail = 30 // not far beyond this, those two factors overflow and underflow
	z := (age - f.EntryMean) / f.EntrySD
	k := f.EntrySD / f.Wait
	if t := k - z; t > farTail {
		mills := (1 - (1-(3-15/(t*t))/(t*t))/(t*t)) / t // the series for Mills's ratio, Φ(−t)/φ(t)
		return math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) * mills
	}
	return math.Exp(k*(k/2-z)) * normal(z-k)
}

// normal is the standard normal CDF, Φ.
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
