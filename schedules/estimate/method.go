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

// String returns the name used on the command line.
func (m Method) String() string { return [...]string{"ml", "ls", "wls", "chi2"}[m] }

// tiny keeps the loss of an impossible cell finite.
const tiny = 1e-300

// loss returns the method's loss on a cell's chance.
func (m Method) loss(d *design) optimize.Loss {
	return func(i int, chance float64) (value, slope, weight float64) {
		c := &d.cells[i]
		if chance < tiny {
			chance = tiny
		}
		observed := c.count / c.size
		switch {
		case m == MaximumLikelihood && c.size == 0:
			return -c.count * math.Log(chance), -c.count / chance, c.count / chance / max(chance, 1e-150)
		case m == MaximumLikelihood:
			return c.size * deviance(observed, chance), c.size * (1 - observed/chance), c.size / chance
		case m == MinimumChiSquare:
			chance = max(chance, 1e-100)
			ratio := observed / chance
			return c.size * (observed - chance) * (ratio - 1) / 2, c.size * (1 - ratio*ratio) / 2, c.size / chance
		case d.isComplement(i):
			return 0 * chance, 0, 0 // still NaN where the curve is impossible
		case m == LeastSquares:
			return (observed - chance) * (observed - chance) / 2, chance - observed, 1
		}
		// Reweighting until the variances settle minimises the binomial deviance.
		rest := max(1-chance, 1e-12)
		return c.size * (deviance(observed, chance) + deviance(max(1-observed, 0), rest)), c.size * (chance - observed) / (chance * rest), c.size / (chance * rest)
	}
}

// deviance is half the Poisson deviance of one share.
func deviance(observed, fitted float64) float64 {
	if observed == 0 {
		return fitted
	}
	return fitted - observed + observed*math.Log(observed/fitted)
}
