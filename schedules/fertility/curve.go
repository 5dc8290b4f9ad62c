package fertility

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// CurveFit is the curve fitted to one birth order's rates.
type CurveFit struct {
	Cohort int
	Curve  schedules.GLG
	// Estimates follows [ParameterNames]. Rates carry no sample size, so there
	// are no standard errors.
	Estimates []demog.Estimate
	// RMSE is the root mean square error in the rates at ages 15-49.
	RMSE      float64
	Converged bool
}

// curveProblem is one order's rates from some age upwards.
type curveProblem struct {
	rates      []float64
	firstAge   int
	adjustment *schedules.Adjustment
	maxLevel   float64
	// holdShape keeps λ at the starting value.
	holdShape bool
}

// maxLevel bounds C: a share of women, except at the open order.
func maxLevel(order int) float64 {
	if order == demog.Orders-1 {
		return 10 // births a woman, more than any population has had
	}
	return 1
}

// The places of the level and the shape among a curve's parameters.
const (
	levelAt = 0
	shapeAt = 3
)

func curveOf(x []float64) schedules.GLG {
	return schedules.GLG{C: x[0], U: x[1], B: x[2], Lambda: x[3]}
}

func parametersOf(g schedules.GLG) []float64 { return []float64{g.C, g.U, g.B, g.Lambda} }

// guess matches the moments of the rates.
func (c curveProblem) guess() schedules.GLG {
	const (
		leastSD = 1.5  // years; a young cohort's few ages would give too narrow a start
		shape   = -0.3 // births are less skewed than first marriages
	)
	total := floats.Sum(c.rates)
	if total == 0 {
		return schedules.GLG{U: 30, B: 4} // with no births, any usual timing will do
	}
	ages := make([]float64, len(c.rates))
	for i := range ages {
		ages[i] = float64(c.firstAge+i) + 0.5
	}
	mean, variance := stat.PopMeanVariance(ages, c.rates)
	return schedules.GLGFromMoments(total, mean, max(math.Sqrt(variance), leastSD), shape)
}

// fit maximises Kaneko's likelihood (24), in the Poisson form. That has the
// same maximum, and stays defined where C is above 1.
func (c curveProblem) fit(ctx context.Context, starts ...schedules.GLG) (CurveFit, error) {
	const (
		leastStart = 1e-3 // at a level of 0, the other parameters have no effect to follow
		nearBound  = 1e-7 // of a parameter's range, as in [optimize.Estimates]
	)
	p := &optimize.Problem{
		// The box is wide for any order of birth, and keeps the mode within the fertile ages.
		Lower:   parametersOf(schedules.GLG{C: 0, U: 15, B: 1, Lambda: -3}),
		Upper:   parametersOf(schedules.GLG{C: c.maxLevel, U: 45, B: 12, Lambda: 2}),
		Cells:   len(c.rates),
		Loss:    optimize.Poisson(c.rates),
		Predict: func(x, dst []float64) { c.adjustment.RatesTo(dst, curveOf(x), c.firstAge) },
	}
	if c.holdShape {
		p.Lower[shapeAt] = starts[0].Lambda
		p.Upper[shapeAt] = starts[0].Lambda
	}
	best := optimize.Result{X: parametersOf(starts[0]), Value: math.Inf(1)}
	if floats.Sum(c.rates) == 0 {
		// With no births, there is nothing to search for.
		best.X[levelAt] = 0
		best.Converged = true
		starts = nil
	}
	for _, start := range starts {
		start.C = max(start.C, leastStart)
		result, err := optimize.Minimize(ctx, p, parametersOf(start))
		if err != nil {
			return CurveFit{}, err
		}
		if (result.Converged && !best.Converged) || (result.Converged == best.Converged && result.Value < best.Value) {
			best = result
		}
	}
	fit := CurveFit{Curve: curveOf(best.X), Converged: best.Converged}
	for i, name := range ParameterNames() {
		span := p.Upper[i] - p.Lower[i]
		fit.Estimates = append(fit.Estimates, demog.Estimate{
			Name:         name,
			Value:        best.X[i],
			Fixed:        span == 0,
			AtBound:      span > 0 && min(best.X[i]-p.Lower[i], p.Upper[i]-best.X[i]) <= nearBound*span,
			Unidentified: span > 0 && i != levelAt && best.X[levelAt] == 0,
		})
	}
	fitted := make([]float64, len(c.rates))
	p.Predict(best.X, fitted)
	fit.RMSE = rootMeanSquare(c.rates, fitted, c.firstAge)
	return fit, nil
}
