package optimize

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// local is the quadratic model of the objective around one point.
type local struct {
	gradient []float64
	scoring  *mat.SymDense // Jacobian' × weights × Jacobian

	// columns holds the Jacobian, each cell times the root of its weight. A fixed parameter's is nil.
	columns [][]float64
	// slopes holds the derivative of each cell's loss, and roots the square root of its weight.
	slopes, roots []float64
}

// maxPull is the most that one cell may add to the gradient. A cell at the edge
// of underflow gives more, and has no usable derivative.
const maxPull = 1e100

func newLocal(p *Problem) *local {
	n := len(p.Lower)
	l := &local{
		gradient: make([]float64, n),
		scoring:  mat.NewSymDense(n, nil),
		columns:  make([][]float64, n),
		slopes:   make([]float64, p.Cells),
		roots:    make([]float64, p.Cells),
	}
	for i := range l.columns {
		if p.span(i) > 0 {
			l.columns[i] = make([]float64, p.Cells)
		}
	}
	return l
}

// update rebuilds the model at x, where the cells' values are predicted.
func (l *local) update(p *Problem, x, predicted []float64) {
	for cell, m := range predicted {
		_, slope, weight := p.Loss(cell, m)
		l.slopes[cell] = slope
		l.roots[cell] = math.Sqrt(weight)
	}
	for i, column := range l.columns {
		if column == nil {
			continue
		}
		p.derivativeTo(column, x, predicted, i)
		l.gradient[i] = 0
		for cell, d := range column {
			if g := d * l.slopes[cell]; math.Abs(g) < maxPull {
				l.gradient[i] += g
				column[cell] = d * l.roots[cell]
			} else {
				column[cell] = 0
			}
		}
		for j, other := range l.columns[:i+1] {
			if other != nil {
				l.scoring.SetSym(i, j, floats.Dot(column, other))
			}
		}
	}
}

// movable lists the parameters that are neither fixed, nor without effect, nor
// pressed against a bound.
func (l *local) movable(p *Problem, x []float64) []int {
	var free []int
	for i, g := range l.gradient {
		pressed := (x[i] <= p.Lower[i] && g > 0) || (x[i] >= p.Upper[i] && g < 0)
		if p.span(i) > 0 && !pressed && l.scoring.At(i, i) > 0 {
			free = append(free, i)
		}
	}
	return free
}

// step minimises the model with the given Hessian and damping. A parameter
// that would leave the box stops at its bound, and the rest are solved again.
// It returns nil if the damped Hessian is not positive definite.
func (l *local) step(p *Problem, x []float64, hessian *mat.SymDense, damping float64) []float64 {
	step := make([]float64, len(x))
	for free := l.movable(p, x); len(free) > 0; {
		for _, i := range free {
			step[i] = 0
		}
		// The system is scaled to a unit diagonal, so that one damping suits every parameter.
		system := mat.NewSymDense(len(free), nil)
		rhs := mat.NewVecDense(len(free), nil)
		scale := make([]float64, len(free))
		for a, i := range free {
			scale[a] = 1 / math.Sqrt(l.scoring.At(i, i))
			pull := l.gradient[i]
			for j, s := range step {
				pull += hessian.At(i, j) * s
			}
			rhs.SetVec(a, -pull*scale[a])
			for b, j := range free[:a+1] {
				system.SetSym(a, b, hessian.At(i, j)*scale[a]*scale[b])
			}
			system.SetSym(a, a, system.At(a, a)+damping)
		}
		var factor mat.Cholesky
		if !factor.Factorize(system) || factor.SolveVecTo(rhs, rhs) != nil {
			return nil
		}
		// first is the parameter that meets a bound soonest, and reach the share of its step that it can take.
		first, reach := -1, 1.0
		for a, i := range free {
			wanted := rhs.AtVec(a) * scale[a]
			step[i] = wanted
			if to := p.clamp(i, x[i]+wanted); to != x[i]+wanted {
				step[i] = to - x[i]
				if step[i]/wanted < reach {
					first, reach = a, step[i]/wanted
				}
			}
		}
		if first < 0 {
			break
		}
		free = append(free[:first], free[first+1:]...)
	}
	return step
}

// gain returns the fall in the objective that the model expects from a step.
func (l *local) gain(hessian *mat.SymDense, step []float64) float64 {
	s := mat.NewVecDense(len(step), step)
	return -floats.Dot(l.gradient, step) - mat.Inner(s, hessian, s)/2
}
