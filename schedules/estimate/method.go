package estimate

import (
	"math"

	"github.com/marriagemkt/marriagemkt/internal/optimize"
)

// Method is what a fit minimises.
type Method int

// The methods.
const (
	// MaximumLikelihood takes rates as Poisson, which is Kaneko's (24).
	MaximumLikelihood Method = iota
	// LeastSquares takes the squared errors in rates or shares.
	LeastSquares
	// WeightedLeastSquares divides each by its variance q(1 − q)/E at the fitted
	// rate, as Peristera and Kostaki do.
	WeightedLeastSquares
	// MinimumChiSquare divides each by the fitted rate, as Feeney does.
	MinimumChiSquare
)

// Methods returns every method.
func Methods() []Method {
	return []Method{MaximumLikelihood, LeastSquares, WeightedLeastSquares, MinimumChiSquare}
}

var methodNames = [...]string{
	MaximumLikelihood:    "ml",
	LeastSquares:         "ls",
	WeightedLeastSquares: "wls",
	MinimumChiSquare:     "chi2",
}

// String returns the name used on the command line.
func (m Method) String() string { return methodNames[m] }

// Floors under a cell's chance, each as low as its use allows without overflow.
const (
	// tiny keeps the loss of an impossible cell finite.
	tiny = 1e-300
	// negligible is for a chance whose inverse is squared.
	negligible = 1e-100
	// leastSecondDivisor is for a chance that divides a number which it has divided once already.
	leastSecondDivisor = 1e-150
	// leastComplement is for 1 − chance, which is mostly rounding below this.
	leastComplement = 1e-12
)

// loss returns the method's loss on a cell's chance.
func (m Method) loss(d *design) optimize.Loss {
	return func(i int, chance float64) (value, slope, weight float64) {
		c := &d.cells[i]
		if chance < tiny {
			chance = tiny
		}
		observed := c.count / c.size
		switch {
		case m == MaximumLikelihood && c.size == 0: // individuals: minus the log-likelihood
			value = -c.count * math.Log(chance)
			slope = -c.count / chance
			weight = c.count / chance / max(chance, leastSecondDivisor)
		case m == MaximumLikelihood:
			value = c.size * deviance(observed, chance)
			slope = c.size * (1 - observed/chance)
			weight = c.size / chance
		case m == MinimumChiSquare:
			chance = max(chance, negligible)
			ratio := observed / chance
			value = c.size * (observed - chance) * (ratio - 1) / 2
			slope = c.size * (1 - ratio*ratio) / 2
			weight = c.size / chance
		case d.isComplement(i):
			value = 0 * chance // still NaN where the curve is impossible
		case m == LeastSquares:
			value = (observed - chance) * (observed - chance) / 2
			slope = chance - observed
			weight = 1
		default:
			// Reweighting until the variances settle minimises the binomial deviance.
			rest := max(1-chance, leastComplement)
			value = c.size * (deviance(observed, chance) + deviance(max(1-observed, 0), rest))
			slope = c.size * (chance - observed) / (chance * rest)
			weight = c.size / (chance * rest)
		}
		return value, slope, weight
	}
}

// deviance is half the Poisson deviance of one share.
func deviance(observed, fitted float64) float64 {
	if observed == 0 {
		return fitted
	}
	return fitted - observed + observed*math.Log(observed/fitted)
}
