// Package optimize is the one optimiser behind every fit.
//
// Each criterion in this field is a sum over cells of a loss that depends on
// the cell's predicted value. That structure gives a good Hessian from first
// derivatives alone (Fisher scoring), which general minimisers cannot use;
// nor do gonum's respect bounds.
package optimize

import "math"

// Loss returns a cell's part of the objective at a predicted value, its
// derivative, and a non-negative stand-in for its second derivative.
type Loss func(cell int, predicted float64) (value, slope, weight float64)

// Problem is a sum of losses to minimise inside a box.
type Problem struct {
	// Lower and Upper are finite bounds. Equal bounds fix a parameter.
	Lower, Upper []float64
	// Cells is the number of terms in the sum.
	Cells int
	// Predict fills dst with each cell's value at x.
	Predict func(x, dst []float64)
	// PredictNear, if not nil, is Predict to first order, for x very near from.
	PredictNear func(from, x, dst []float64)
	Loss        Loss
	// Differentiate, if not nil, may fill dst with each cell's derivative by
	// parameter i, and reports whether it did.
	Differentiate func(x, predicted []float64, i int, dst []float64) bool
}

// tiny keeps the logarithm of an impossible cell finite.
const tiny = 1e-300

// Poisson returns the loss whose sum is half the Poisson deviance.
func Poisson(observed []float64) Loss {
	logs := make([]float64, len(observed))
	for cell, y := range observed {
		logs[cell] = math.Log(y)
	}
	return func(cell int, mean float64) (value, slope, weight float64) {
		y := observed[cell]
		if mean < tiny {
			mean = tiny
		}
		if y == 0 {
			return mean, 1, 1 / mean
		}
		value = mean - y + y*(logs[cell]-math.Log(mean))
		return value, 1 - y/mean, 1 / mean
	}
}

// value predicts into dst and returns the objective, which is infinite where
// the model breaks down.
func (p *Problem) value(x, dst []float64) float64 {
	p.Predict(x, dst)
	sum := 0.0
	for cell, predicted := range dst {
		v, _, _ := p.Loss(cell, predicted)
		sum += v
	}
	if math.IsNaN(sum) {
		return math.Inf(1)
	}
	return sum
}

func (p *Problem) span(i int) float64 { return p.Upper[i] - p.Lower[i] }

func (p *Problem) clamp(i int, v float64) float64 { return min(max(v, p.Lower[i]), p.Upper[i]) }
