package market

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/demog"
)

// equations are those of a [system], for any kinds of men in the rows and of
// women in the columns. Each pair of slices is by sex, and then by kind.
type equations struct {
	h        []float64    // row by row
	eligible [2][]float64 // M and F
	sums     [2][]float64 // Σh along each row and down each column
	left     [2][]float64 // u and v, the unknowns
	inverse  [2][]float64 // of the diagonal, or 0 where there is nobody
	taken    []float64    // Σhu down each column
}

// maxSweeps is about where a direct solution becomes the cheaper one.
const maxSweeps = 60

const (
	// sweepTolerance is the change in u and v, both near 1, that is little more than rounding.
	sweepTolerance = 1e-14
	// gaugeSweep is the first whose change, over the one before, is free of the start's effect.
	gaugeSweep = 2
	// The early sweeps converge faster than later ones, so their ratio is raised
	// by ratioMargin. maxRatio keeps the overshoot well below 2, where sweeps diverge.
	ratioMargin = 1.2
	maxRatio    = 0.9
)

func (e *equations) row(man int) []float64 {
	women := len(e.taken)
	return e.h[man*women : (man+1)*women]
}

// solve finds u and v by alternating sweeps. The system is symmetric and
// strictly diagonally dominant, so they converge, usually in a few rounds.
//
// The first rounds show how fast. The rest overshoot by Young's factor for that
// speed, which cuts what is left by four times as much in each.
func (e *equations) solve() error {
	for _, sex := range demog.Sexes() {
		for i, n := range e.eligible[sex] {
			e.left[sex][i] = 1
			e.inverse[sex][i] = 0
			if n > 0 {
				e.inverse[sex][i] = 1 / (n + e.sums[sex][i])
				// The start is as if spouses were left in the same share.
				e.left[sex][i] = n / (n + 2*e.sums[sex][i])
			}
		}
	}
	overshoot, last := 1.0, 0.0
	for sweep := range maxSweeps {
		change := e.sweep(overshoot)
		if change < sweepTolerance && sweep > 0 {
			return nil
		}
		if sweep == gaugeSweep {
			ratio := min(ratioMargin*change/last, maxRatio)
			overshoot = 2 / (1 + math.Sqrt(1-ratio))
		}
		last = change
	}
	return e.solveDirectly()
}

// sweep moves u and then v, and returns the largest change in v.
func (e *equations) sweep(overshoot float64) (change float64) {
	u, v := e.left[demog.Male], e.left[demog.Female]
	clear(e.taken)
	for man, inverse := range e.inverse[demog.Male] {
		if inverse > 0 {
			row := e.row(man)
			target := (e.eligible[demog.Male][man] - floats.Dot(row, v)) * inverse
			u[man] += overshoot * (target - u[man])
			floats.AddScaled(e.taken, u[man], row)
		}
	}
	for woman, inverse := range e.inverse[demog.Female] {
		if inverse > 0 {
			target := (e.eligible[demog.Female][woman] - e.taken[woman]) * inverse
			step := overshoot * (target - v[woman])
			v[woman] += step
			if !(math.Abs(step) <= change) { // true of NaN too
				change = math.Abs(step)
			}
		}
	}
	return change
}

// solveDirectly is the fallback for hazards near 1, where sweeps are slow.
func (e *equations) solveDirectly() error {
	men := len(e.eligible[demog.Male])
	n := men + len(e.eligible[demog.Female])
	// Scaling to a unit diagonal keeps ages of very different sizes precise.
	a := mat.NewSymDense(n, nil)
	x := mat.NewVecDense(n, nil)
	scale := make([]float64, n)
	for sex, counts := range e.eligible {
		for kind, eligible := range counts {
			i := sex*men + kind
			a.SetSym(i, i, 1)
			if diagonal := eligible + e.sums[sex][kind]; diagonal > 0 {
				scale[i] = 1 / math.Sqrt(diagonal)
				x.SetVec(i, eligible*scale[i])
			}
		}
	}
	for man := range men {
		for woman, h := range e.row(man) {
			a.SetSym(man, men+woman, h*scale[man]*scale[men+woman])
		}
	}
	var factor mat.Cholesky
	if !factor.Factorize(a) || factor.SolveVecTo(x, x) != nil {
		return errors.New("the market does not clear: some ex-ante chances are too close to 1")
	}
	for sex, left := range e.left {
		for kind := range left {
			if i := sex*men + kind; scale[i] > 0 {
				left[kind] = x.AtVec(i) * scale[i]
			}
		}
	}
	return nil
}
