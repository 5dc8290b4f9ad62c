package estimate

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// Options adjusts a fit. The zero value is maximum likelihood with nothing held.
type Options struct {
	Method Method
	Fixed  []demog.Fixed

	skipCount bool // of the cells, where nothing will be searched
}

// Fit is a model estimated from a sample.
type Fit struct {
	Model  string
	Method Method
	// Converged is false if the search gave up; the rest is then no answer.
	Converged bool
	// Curve is the fitted schedule. With covariates, it is that of the average
	// woman. If the sample cannot tell the level, that is 1.
	Curve schedules.Schedule
	// Estimates holds the model's parameters, then the years by which a unit of
	// each covariate delays marriage.
	Estimates []demog.Estimate
	// Covariance follows the order of Estimates.
	Covariance *mat.SymDense
	// Derived holds the mean, the standard deviation, the share who ever marry
	// and the model's other figures, where they are not parameters already.
	Derived []demog.Estimate
	Goodness
	// Effects tests, for each covariate, that it has none.
	Effects []Effect
	// Cells sets a table or rates beside the fit.
	Cells []Cell
	// ProductLimit sets a survey beside the fit, and Distance is the largest gap.
	ProductLimit []Step
	Distance     float64
	// Notes says what the figures assume.
	Notes, Warnings []string
}

// Schedule fits a model to a sample.
func Schedule(ctx context.Context, model schedules.Model, sample Sample, options Options) (*Fit, error) {
	if options.Method < 0 || options.Method > MinimumChiSquare {
		return nil, input.Errorf("%d is not a method", int(options.Method))
	}
	d, err := sample.design(options.Method)
	if err != nil {
		return nil, err
	}
	s, err := newSearch(model, d, options)
	if err != nil {
		return nil, err
	}
	if joint, ok := sample.(Joint); ok && joint.TwoStage {
		return s.inTwoStages(ctx, joint, options)
	}
	best, err := s.run(ctx)
	if err != nil {
		return nil, err
	}
	estimates, covariance := s.uncertainty(best.X)
	return s.describe(best.X, best.Converged, estimates, covariance), nil
}

// inTwoStages fits the survey, and then the level to the household table. The
// level's variance takes in what the first stage leaves uncertain.
func (s *search) inTwoStages(ctx context.Context, joint Joint, options Options) (*Fit, error) {
	heights := s.withRole(schedules.Height)
	if len(heights) != 1 || s.lower[heights[0]] == s.upper[heights[0]] {
		return nil, input.Errorf("two stages need a model with one free level, which %s does not have here; estimate jointly",
			s.model.Name)
	}
	c := heights[0]
	first, err := Schedule(ctx, s.model, joint.Survey, options)
	if err != nil {
		return nil, err
	}
	options.Fixed = nil
	for i, e := range first.Estimates {
		if i != c {
			options.Fixed = append(options.Fixed, demog.Fixed{Name: e.Name, Value: e.Value})
		}
	}
	second, err := Schedule(ctx, s.model, joint.Household, options)
	if err != nil {
		return nil, err
	}
	x := values(second.Estimates)
	estimates, covariance := first.Estimates, first.Covariance
	estimates[c] = second.Estimates[c]
	household, _ := joint.Household.design(options.Method)
	free, _ := newSearch(s.model, household, Options{Method: options.Method, skipCount: true})
	information := free.information(x)
	// response is how far the second stage's level moves with each of the first's parameters.
	response := mat.NewVecDense(len(x), nil)
	for i := range x {
		if i != c && information.At(c, c) > 0 {
			response.SetVec(i, -information.At(c, i)/information.At(c, c))
		}
	}
	var withLevel mat.VecDense // each parameter's covariance with the level
	withLevel.MulVec(covariance, response)
	for i := range x {
		covariance.SetSym(c, i, withLevel.AtVec(i))
	}
	covariance.SetSym(c, c, second.Covariance.At(c, c)+mat.Dot(response, &withLevel))
	if estimates[c].SE > 0 {
		estimates[c].SE = math.Sqrt(covariance.At(c, c))
	}
	fit := s.describe(x, first.Converged && second.Converged, estimates, covariance)
	fit.Notes = append(fit.Notes, "The level is from the second stage, and its standard error takes in the first's.")
	return fit, nil
}

func values(estimates []demog.Estimate) []float64 {
	x := make([]float64, len(estimates))
	for i, e := range estimates {
		x[i] = e.Value
	}
	return x
}

// Compare orders fits of one sample, best first: by AIC where there is a
// likelihood, and otherwise by the criterion. One that is nil or did not
// converge comes last.
func Compare(a, b *Fit) int {
	score := func(f *Fit) float64 {
		switch {
		case f == nil || !f.Converged:
			return math.Inf(1)
		case f.Likelihood != nil:
			return f.Likelihood.AIC
		}
		return f.Criterion
	}
	return cmp.Compare(score(a), score(b))
}
