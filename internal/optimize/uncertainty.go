package optimize

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/demog"
)

const (
	// nearBound is the share of its range within which a parameter counts as at a bound.
	nearBound = 1e-7
	// flatCurvature is the eigenvalue, of an information matrix scaled to a unit
	// diagonal, below which finite differences cannot tell it from 0.
	flatCurvature = 1e-9
	// leastPart is the component of a flat direction above which a parameter moves with it.
	leastPart = 0.01
)

// Information returns the scoring matrix at x: the expected information, if
// the objective is a negative log-likelihood.
func Information(p *Problem, x []float64) *mat.SymDense {
	predicted := make([]float64, p.Cells)
	p.Predict(x, predicted)
	l := newLocal(p)
	l.update(p, x, predicted)
	return l.scoring
}

// Estimates describes the parameters at a minimum x, and returns their
// covariance: scale times the inverse of the information, with rows of zeros
// for parameters that have no standard error.
//
// A parameter is not identified if the objective is flat along a direction
// that moves it, or if its standard error is over a quarter of its range.
func Estimates(
	p *Problem, x []float64, names []string, information *mat.SymDense, scale float64,
) ([]demog.Estimate, *mat.SymDense) {
	estimates := make([]demog.Estimate, len(x))
	var inner []int // the parameters that may have a standard error
	for i, v := range x {
		e := &estimates[i]
		e.Name = names[i]
		e.Value = v
		e.Fixed = p.span(i) == 0
		e.AtBound = !e.Fixed && min(v-p.Lower[i], p.Upper[i]-v) <= nearBound*p.span(i)
		e.Unidentified = !e.Fixed && !e.AtBound && !(information.At(i, i) > 0)
		if !e.Fixed && !e.AtBound && !e.Unidentified {
			inner = append(inner, i)
		}
	}
	covariance := mat.NewSymDense(len(x), nil)
	if len(inner) == 0 {
		return estimates, covariance
	}
	inverse, flat := pseudoInverse(information, inner)
	for a, i := range inner {
		se := math.Sqrt(scale * inverse.At(a, a))
		if flat[a] || !(se <= p.span(i)/4) {
			estimates[i].Unidentified = true
			continue
		}
		estimates[i].SE = se
		for b, j := range inner[:a+1] {
			if !estimates[j].Unidentified {
				covariance.SetSym(i, j, scale*inverse.At(a, b))
			}
		}
	}
	return estimates, covariance
}

// pseudoInverse inverts the given rows and columns of m, and says which of
// them take part in a direction without curvature.
func pseudoInverse(m *mat.SymDense, rows []int) (inverse *mat.SymDense, flat []bool) {
	n := len(rows)
	scaled := mat.NewSymDense(n, nil)
	scale := make([]float64, n)
	for a, i := range rows {
		scale[a] = 1 / math.Sqrt(m.At(i, i))
		for b, j := range rows[:a+1] {
			scaled.SetSym(a, b, m.At(i, j)*scale[a]*scale[b])
		}
	}
	inverse = mat.NewSymDense(n, nil)
	flat = make([]bool, n)
	var eigen mat.EigenSym
	if !eigen.Factorize(scaled, true) {
		for a := range flat {
			flat[a] = true
		}
		return inverse, flat
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for k, value := range eigen.Values(nil) {
		direction := mat.NewVecDense(n, nil)
		for a := range rows {
			direction.SetVec(a, vectors.At(a, k)*scale[a])
			if value < flatCurvature && math.Abs(vectors.At(a, k)) > leastPart {
				flat[a] = true
			}
		}
		if value >= flatCurvature {
			inverse.SymRankOne(inverse, 1/value, direction)
		}
	}
	return inverse, flat
}
