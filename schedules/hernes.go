package schedules

import "math"

// Hernes is Hernes's diffusion model: the share married, F, grows as
// A·b^x·F·(1 − F), with an ability to marry that decays with age. So
//
//	logit F(x) = logit C − b^(x − Location).
type Hernes struct {
	C float64 // the share who ever marry; between 0 and 1
	// Location is the age at which the log odds of having married are 1 short of their last value.
	Location float64
	Decay    float64 // b; between 0 and 1
}

var hernesModel = Model{
	Name: "hernes",
	Parameters: []Parameter{
		{"c", 0.001, 0.99999, Shape}, // its logit is in the formula, so it changes the shape and cannot be 1
		{"location", 5, 120, Location},
		{"decay", 0.3, 0.99, Shape},
	},
	Curve: func(x []float64) Schedule { return Hernes{C: x[0], Location: x[1], Decay: x[2]} },
	Starts: func(level, mean, sd float64) [][]float64 {
		// These give roughly that mean and spread at usual levels.
		location := mean + 0.7*sd
		decay := math.Exp(-0.85 / sd)
		return [][]float64{{min(level, 0.95), location, decay}}
	},
}

// Level returns C.
func (h Hernes) Level() float64 { return h.C }

// parts returns the shortfall in log odds, its exponential, and the divisor of the CDF.
func (h Hernes) parts(age float64) (shortfall, ratio, divisor float64) {
	const maxShortfall = 1e4 // the ratio is 0 long before, and an infinity times it would be NaN
	shortfall = min(math.Exp(math.Log(h.Decay)*(age-h.Location)), maxShortfall)
	ratio = math.Exp(-shortfall)
	return shortfall, ratio, 1 - h.C + h.C*ratio
}

// Density returns the density of age at marriage.
func (h Hernes) Density(age float64) float64 {
	shortfall, ratio, divisor := h.parts(age)
	return -math.Log(h.Decay) * shortfall * ratio * (1 - h.C) / (divisor * divisor)
}

// CDF returns the share of marriages that happen before an exact age.
func (h Hernes) CDF(age float64) float64 {
	_, ratio, divisor := h.parts(age)
	return ratio / divisor
}

// Survival returns 1 − CDF, without losing precision in the upper tail.
func (h Hernes) Survival(age float64) float64 {
	shortfall, _, divisor := h.parts(age)
	return -math.Expm1(-shortfall) * (1 - h.C) / divisor
}

// Moments returns the mean and standard deviation of age at marriage. They
// have no closed form; the trapezoid rule is exact enough for so smooth a curve.
func (h Hernes) Moments() (mean, sd float64) {
	// Each step takes 2% off the shortfall, from e⁵, when nobody has married, to e⁻⁴⁰, when all have who will.
	const logStep, firstStep, lastStep = 0.02, -250, 2000
	step := -logStep / math.Log(h.Decay)
	var first, second float64 // the moments about Location
	for i := firstStep; i < lastStep; i++ {
		x := float64(i) * step
		mass := h.Density(h.Location+x) * step
		first += mass * x
		second += mass * x * x
	}
	return h.Location + first, math.Sqrt(second - first*first)
}
