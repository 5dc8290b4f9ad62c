package schedules

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Adjustment is Kaneko's ξ: the amount by which a country's cumulative
// schedules depart from the generalized log gamma, as a function of the
// standardized age z = (x − u)/b. A nil *Adjustment is 0 everywhere.
type Adjustment struct {
	lo, hi float64   // ξ is 0 outside these standardized ages
	z, xi  []float64 // the table that the spline joins
	spline interp.NaturalCubic
}

// NewAdjustment joins the values xi at the rising points z by a cubic spline.
// It falls to 0 one step beyond each end, so that the likelihood has no jump.
func NewAdjustment(z, xi []float64) (*Adjustment, error) {
	n := len(z)
	if n < 2 || len(xi) != n {
		return nil, input.Errorf("an adjustment needs a value at each of two or more standardized ages")
	}
	const maxZ = 1e3 // far beyond any human age, so only a mistake reaches it
	for i := range z {
		if !(math.Abs(xi[i]) < 1) || !(math.Abs(z[i]) < maxZ) || (i > 0 && z[i] <= z[i-1]) {
			return nil, input.Errorf("an adjustment needs rising standardized ages and values between -1 and 1; "+
				"see z = %v", z[i])
		}
	}
	a := &Adjustment{lo: 2*z[0] - z[1], hi: 2*z[n-1] - z[n-2], z: slices.Clone(z), xi: slices.Clone(xi)}
	knots := slices.Concat([]float64{a.lo}, z, []float64{a.hi})
	values := slices.Concat([]float64{0}, xi, []float64{0})
	if err := a.spline.Fit(knots, values); err != nil {
		return nil, input.Errorf("the adjustment cannot be interpolated: %v", err)
	}
	return a, nil
}

// At returns ξ(z).
func (a *Adjustment) At(z float64) float64 {
	if a == nil || !(z > a.lo && z < a.hi) {
		return 0
	}
	return a.spline.Predict(z)
}

// RatesTo fills dst with the rates of the adjusted schedule F = C·(G + ξ) at the
// completed ages from first upwards.
func (a *Adjustment) RatesTo(dst []float64, g GLG, first int) {
	// Each age's tail is the smaller one, so differences keep their precision.
	tail := func(x float64) float64 {
		if x < g.U {
			return g.CDF(x)
		}
		return -g.Survival(x)
	}
	x := float64(first)
	below := tail(x)
	xiBelow := a.At(g.standardized(x))
	for i := range dst {
		above := tail(x + 1)
		xiAbove := a.At(g.standardized(x + 1))
		plain := above - below
		if x < g.U && x+1 >= g.U { // the tails change sides here, and −Survival is CDF − 1
			plain++
		}
		dst[i] = g.C * bend(max(plain, 0), xiAbove-xiBelow)
		x++
		below, xiBelow = above, xiAbove
	}
}

// bend adds a change to a plain rate. Far in a tail ξ can fall faster than G
// rises. Where it would take away more than four fifths, the rate bends
// smoothly towards 0 instead, so that none is negative and no event is impossible.
func bend(plain, change float64) float64 {
	const knee = 0.2
	if rate := plain + change; rate >= knee*plain {
		return rate
	}
	return knee * knee * plain * plain / (2*knee*plain - plain - change)
}

// slope returns ξ′(z).
func (a *Adjustment) slope(z float64) float64 {
	if a == nil || !(z > a.lo && z < a.hi) {
		return 0
	}
	return a.spline.PredictDerivative(z)
}

// Table returns the points that the adjustment was made from.
func (a *Adjustment) Table() (z, xi []float64) {
	if a == nil {
		return nil, nil
	}
	return slices.Clone(a.z), slices.Clone(a.xi)
}
