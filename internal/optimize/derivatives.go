package optimize

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// differenceStep is the finite-difference step, as a share of a parameter's range.
const differenceStep = 2e-8

// derivativeTo fills dst with each cell's derivative by parameter i.
func (p *Problem) derivativeTo(dst, x, predicted []float64, i int) {
	if p.Differentiate != nil && p.Differentiate(x, predicted, i, dst) {
		return
	}
	at, h := x[i], differenceStep*p.span(i)
	if at+h > p.Upper[i] {
		h = -h
	}
	moved := slices.Clone(x)
	if moved[i] = at + h; p.PredictNear != nil {
		p.PredictNear(x, moved, dst)
	} else {
		p.Predict(moved, dst)
	}
	perUnit := 1 / h
	for cell, m := range predicted {
		dst[cell] = (dst[cell] - m) * perUnit
	}
}

// Jacobian returns the cells' values at x, and their derivatives by each
// parameter; those of a fixed one are nil.
func Jacobian(p *Problem, x []float64) (predicted []float64, columns [][]float64) {
	x, predicted, columns = slices.Clone(x), make([]float64, p.Cells), make([][]float64, len(x))
	p.Predict(x, predicted)
	for i := range x {
		if p.span(i) > 0 {
			columns[i] = make([]float64, p.Cells)
			p.derivativeTo(columns[i], x, predicted, i)
		}
	}
	return predicted, columns
}

// Hessian returns the objective's second derivatives at x: the observed
// information, if it is a negative log-likelihood. It returns nil unless they
// are positive definite.
func Hessian(p *Problem, x []float64) *mat.SymDense {
	l, predicted := newLocal(p), make([]float64, p.Cells)
	gradient := func(x []float64) []float64 {
		p.Predict(x, predicted)
		l.update(p, x, predicted)
		return slices.Clone(l.gradient)
	}
	here, hessian := gradient(x), mat.NewSymDense(len(x), nil)
	var free []int
	for i := range x {
		if p.span(i) == 0 {
			continue
		}
		moved, h := slices.Clone(x), 1e-5*p.span(i)
		if x[i]+h > p.Upper[i] {
			h = -h
		}
		moved[i], free = x[i]+h, append(free, i)
		for j, g := range gradient(moved) {
			if share := (g - here[j]) / h; j == i {
				hessian.SetSym(i, i, share)
			} else if p.span(j) > 0 {
				hessian.SetSym(i, j, hessian.At(i, j)+share/2)
			}
		}
	}
	var part mat.SymDense
	var factor mat.Cholesky
	if len(free) > 0 {
		if part.SubsetSym(hessian, free); !factor.Factorize(&part) {
			return nil
		}
	}
	return hessian
}
