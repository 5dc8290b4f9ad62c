package schedules

import (
	_ "embed"
	"math"
	"sync"

	"github.com/marriagemkt/marriagemkt/internal/printed"
)

// Table A-1 of Kaneko (2003), Demographic Research 9(10).
//
//go:embed japan.csv
var japanTable string

// JapanAdjustment returns the adjustment that Kaneko found in Japanese women's
// first marriages.
func JapanAdjustment() *Adjustment { return japan() }

var japan = sync.OnceValue(func() *Adjustment {
	columns := printed.Columns(japanTable)
	a, _ := NewAdjustment(columns[0], columns[1])
	return a
})

// Adjusted is a schedule of first marriage with an adjustment added after its
// level, F = C·G + ξ, as in Kaneko's (21). Far in a tail, where ξ falls faster
// than C·G rises, the density bends towards 0 and the CDF is kept within 0 and 1.
type Adjusted struct {
	GLG        GLG
	Adjustment *Adjustment
}

// WithAdjustment returns a Coale-McNeil or generalized log gamma model with an
// adjustment added to its curves. It reports false for any other model.
func (m Model) WithAdjustment(a *Adjustment) (Model, bool) {
	plain := m.Curve
	start := m.Starts(1, 25, 5)[0] // any curve of the family shows its kind
	if _, ok := AsGLG(plain(start)); !ok {
		return m, false
	}
	m.Curve = func(x []float64) Schedule {
		g, _ := AsGLG(plain(x))
		return Adjusted{g, a}
	}
	return m, true
}

// AsGLG returns the generalized log gamma that a schedule is, if it is one.
func AsGLG(s Schedule) (GLG, bool) {
	if m, ok := s.(CoaleMcNeil); ok {
		return m.GLG(), true
	}
	g, ok := s.(GLG)
	return g, ok
}

// leastLevel keeps ξ/C finite while a search passes near a level of 0.
const leastLevel = 1e-3

// xi returns ξ at an age, as a share of those who marry.
func (a Adjusted) xi(age float64) float64 {
	return a.Adjustment.At(a.GLG.standardized(age)) / max(a.GLG.C, leastLevel)
}

// Level returns C.
func (a Adjusted) Level() float64 { return a.GLG.C }

// Density returns the density of age at marriage.
func (a Adjusted) Density(age float64) float64 {
	change := a.Adjustment.slope(a.GLG.standardized(age)) / a.GLG.B / max(a.GLG.C, leastLevel)
	return bend(a.GLG.Density(age), change)
}

// CDF returns the share of marriages that happen before an exact age.
func (a Adjusted) CDF(age float64) float64 { return min(bend(a.GLG.CDF(age), a.xi(age)), 1) }

// Survival returns 1 − CDF, without losing precision in the upper tail.
func (a Adjusted) Survival(age float64) float64 { return min(bend(a.GLG.Survival(age), -a.xi(age)), 1) }

// between is never 0 where the plain curve's is not.
func (a Adjusted) between(from, to float64) float64 {
	return bend(Between(a.GLG, from, to), a.GLG.C*(a.xi(to)-a.xi(from)))
}

// Moments returns the mean and standard deviation of age at marriage.
func (a Adjusted) Moments() (mean, sd float64) {
	mean, sd = a.GLG.Moments()
	if a.Adjustment == nil {
		return mean, sd
	}
	// By parts, ξ moves the mean by −∫ξ dx, and the mean square about the old mean by −2∫(x − mean)ξ dx.
	const step = 0.01 // in standardized age; far finer than an adjustment's table
	var moved, widened float64
	for z := a.Adjustment.lo; z < a.Adjustment.hi; z += step {
		age := a.GLG.U + z*a.GLG.B
		mass := a.xi(age) * step * a.GLG.B
		moved -= mass
		widened -= 2 * (age - mean) * mass
	}
	return mean + moved, math.Sqrt(max(sd*sd+widened-moved*moved, 0))
}
