package optimize

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// The finite-difference steps, as shares of a parameter's range.
const (
	// differenceStep is near the square root of the machine's precision, which balances rounding against curvature.
	differenceStep = 2e-8
	// hessianStep is longer, since the gradients that it divides are differences themselves.
	hessianStep = 1e-5
)

// derivativeTo fills dst with each cell's derivative by parameter i.
func (p *Problem) derivativeTo(dst, x, predicted []float64, i int) {
	if p.Differentiate != nil && p.Differentiate(x, predicted, i, dst) {
		return
	}
	h := differenceStep * p.span(i)
	if x[i]+h > p.Upper[i] {
		h = -h
	}
	moved := slices.Clone(x)
	moved[i] += h
	if p.PredictNear != nil {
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
	x = slices.Clone(x)
	predicted = make([]float64, p.Cells)
	columns = make([][]float64, len(x))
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
	l := newLocal(p)
	predicted := make([]float64, p.Cells)
	gradient := func(x []float64) []float64 {
		p.Predict(x, predicted)
		l.update(p, x, predicted)
		return slices.Clone(l.gradient)
	}
	here := gradient(x)
	hessian := mat.NewSymDense(len(x), nil)
	var free []int
	for i := range x {
		if p.span(i) == 0 {
			continue
		}
		free = append(free, i)
		h := hessianStep * p.span(i)
		if x[i]+h > p.Upper[i] {
			h = -h
		}
		moved := slices.Clone(x)
		moved[i] += h
		for j, g := range gradient(moved) {
			second := (g - here[j]) / h
			if j == i {
				hessian.SetSym(i, i, second)
			} else if p.span(j) > 0 { // the mean of the two ways to take a cross derivative
				hessian.SetSym(i, j, hessian.At(i, j)+second/2)
			}
		}
	}
	var part mat.SymDense
	var factor mat.Cholesky
	if len(free) > 0 {
		part.SubsetSym(hessian, free)
		if !factor.Factorize(&part) {
			return nil
		}
	}
	return hessian
}
