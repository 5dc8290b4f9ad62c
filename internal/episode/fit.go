// Package episode estimates what a policy did to a yearly total of events.
//
// The series' own trend stands for what would have happened anyway. A model
// gives only the ratio of events with the policy to events without it, so an
// error in the model's level does no harm.
package episode

import (
	"context"
	"math"
	"sync"

	"github.com/marriagemkt/marriagemkt/internal/optimize"
)

// The places of the parameters.
const (
	Multiply = iota
	Borrowed
	parameters
)

// Names are the parameters' keys in a scenario.
var Names = [parameters]string{"multiply", "borrowed"}

// Lowest and Highest bound the search.
var (
	Lowest  = [parameters]float64{0.02, 0}
	Highest = [parameters]float64{50, 1}
)

// Episode is a series with a policy in it.
type Episode struct {
	Observed Series
	// Start is the policy's first year. The series needs FewestTrendYears before it.
	Start int
	// Years are those to fit. Each has a total.
	Years []int
	// LastTouched is the last year in which the policy's effect is still changing.
	LastTouched int
	// Ratios runs the model. It returns events with the policy over events without it, in each of Years.
	Ratios func(multiply, borrowed float64) ([]float64, error)
	// Fixed holds the value of each parameter that is not to be estimated.
	Fixed [parameters]*float64
}

// Parameter is one estimate.
type Parameter struct {
	Value float64
	// SE is the standard error, and Low and High bound a 90% interval. Spread is the
	// standard deviation of the normal curve with that interval: of the log, for Multiply.
	// All are 0 for a fixed parameter, or with too few placebos.
	SE, Low, High, Spread float64
	AtBound               bool
}

// Fit is the answer.
type Fit struct {
	Parameters [parameters]Parameter
	// Correlation is that of the two estimates' errors.
	Correlation float64
	Trend       Trend
	// Placebos are the starts, in years without the policy, from which the errors come.
	Placebos  []int
	Converged bool
}

// Fit finds the parameters with the least squared error in the logs.
func (e *Episode) Fit(ctx context.Context) (*Fit, error) {
	trend := e.Observed.trendBefore(e.Start)
	excess := make([]float64, len(e.Years)) // of the log over its trend
	for i, year := range e.Years {
		excess[i] = math.Log(e.Observed[year] / trend.At(year))
	}
	var failure firstError
	problem := e.problem(excess, &failure)
	best, err := optimize.Minimize(ctx, problem, e.guess(problem, excess))
	if failure.err != nil {
		return nil, failure.err
	}
	if err != nil {
		return nil, err
	}
	f := &Fit{Trend: trend, Converged: best.Converged}
	const nearBound = 1e-6
	for i, x := range best.X {
		f.Parameters[i].Value = fromSearch(i, x)
		if e.Fixed[i] != nil {
			f.Parameters[i].Value = *e.Fixed[i]
			continue
		}
		f.Parameters[i].AtBound = min(x-problem.Lower[i], problem.Upper[i]-x) < nearBound
	}
	_, slopes := optimize.Jacobian(problem, best.X)
	e.addErrors(f, slopes)
	return f, failure.err
}

// The search is over the log of Multiply, in which the model is nearly a line.
func toSearch(parameter int, value float64) float64 {
	if parameter == Multiply {
		return math.Log(value)
	}
	return value
}

func fromSearch(parameter int, x float64) float64 {
	if parameter == Multiply {
		return math.Exp(x)
	}
	return x
}

// firstError keeps a failure of the model, which the search has no way to return.
type firstError struct {
	once sync.Once
	err  error
}

func (e *Episode) problem(excess []float64, failure *firstError) *optimize.Problem {
	const leastRatio = 1e-6 // keeps the log of a year without events finite
	p := &optimize.Problem{Cells: len(excess)}
	for i, fixed := range e.Fixed {
		low, high := Lowest[i], Highest[i]
		if fixed != nil {
			low, high = *fixed, *fixed
		}
		p.Lower = append(p.Lower, toSearch(i, low))
		p.Upper = append(p.Upper, toSearch(i, high))
	}
	p.Predict = func(x, dst []float64) {
		borrowed := min(max(x[Borrowed], Lowest[Borrowed]), Highest[Borrowed])
		ratios, err := e.Ratios(fromSearch(Multiply, x[Multiply]), borrowed)
		if err != nil {
			failure.once.Do(func() { failure.err = err })
		}
		for i, ratio := range ratios {
			dst[i] = math.Log(max(ratio, leastRatio))
		}
	}
	p.Loss = func(cell int, predicted float64) (value, slope, weight float64) {
		// In percent, so that the search's tolerance is a small part of any real miss.
		const weightOfLog = 100 * 100
		miss := predicted - excess[cell]
		return weightOfLog * miss * miss / 2, weightOfLog * miss, weightOfLog
	}
	return p
}

// guess starts from the year that is furthest from the trend, and a little borrowing.
func (e *Episode) guess(p *optimize.Problem, excess []float64) []float64 {
	const borrowed = 0.25
	x := []float64{excess[0], borrowed}
	for _, own := range excess[:min(len(excess), 2)] { // a lag may put the peak in the second year
		if math.Abs(own) > math.Abs(x[Multiply]) {
			x[Multiply] = own
		}
	}
	for i := range x {
		x[i] = min(max(x[i], p.Lower[i]), p.Upper[i])
	}
	return x
}
