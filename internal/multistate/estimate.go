package multistate

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Fit is the rates that are likeliest, given a country's data and a prior.
type Fit struct {
	Rates Rates
	Prior *Prior

	last   Count
	habits *demog.ByGroup
	deaths [2]demog.ByAge
	// information is the factored inverse of the rates' covariance.
	information *mat.Cholesky
}

// noise holds the size of each source's errors, by status, beyond those of chance.
type noise [sources][dead]float64

// usualNoise is what each source is expected to miss by before it is seen: an
// angle for the counts, which is twice the error of a share near a half, years for
// the gap in age, and a log for the rest.
var usualNoise = [sources]float64{
	yearly: 0.003, census: 0.02, opening: 0.06, registered: 0.05, balance: 0.1, lateMarriage: 0.1,
}

const (
	// usualWeight is the number of observations that usualNoise counts for.
	usualWeight = 20
	// learningSteps is the steps during which the noise is estimated afresh.
	learningSteps = 5
	mostSteps     = 200
	// settled is the gain in log likelihood under which a step ends the search.
	settled = 0.1
	// longestStride keeps a step within the range over which a log rate acts in a line.
	longestStride = 1.5
)

// ErrUnsettled reports a search that did not converge.
var ErrUnsettled = errors.New("no rates of marriage and divorce could be found that lead from each count to the next")

type search struct {
	*likelihood
	prior *Prior
	noise noise
	// normal and gradient are the equations of a step.
	normal   *mat.SymDense
	gradient []float64
}

// Estimate maximises the penalised likelihood by Gauss-Newton steps. The shared
// optimiser would not do: these derivatives are exact and sparse, and there are hundreds of parameters.
func Estimate(ctx context.Context, data *Data, prior *Prior) (*Fit, error) {
	rates := slices.Clone(prior.expected())
	s := &search{likelihood: newLikelihood(data, rates), prior: prior}
	s.normal = mat.NewSymDense(parameters, nil)
	s.gradient = make([]float64, parameters)
	fit := &Fit{Prior: prior, last: data.last(), deaths: s.deaths[0], information: new(mat.Cholesky)}
	for step := range mostSteps {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		observations := s.observe(rates, true)
		if step < learningSteps {
			s.learnNoise(observations)
		}
		s.setEquations(rates, observations)
		move := mat.NewVecDense(parameters, nil)
		if !fit.information.Factorize(s.normal) {
			break
		}
		if fit.information.SolveVecTo(move, mat.NewVecDense(parameters, s.gradient)) != nil {
			break
		}
		gain := s.advance(rates, move.RawVector().Data, s.loss(rates, observations))
		if step >= learningSteps-1 && gain < settled {
			s.observe(rates, false)
			fit.Rates = rates
			fit.habits = s.habits()
			return fit, nil
		}
	}
	return nil, ErrUnsettled
}

// learnNoise sizes the errors of the counts by how far the rates still miss them.
func (s *search) learnNoise(observations []observation) {
	var misses [sources][dead][]float64
	for _, o := range observations {
		misses[o.source][o.status] = append(misses[o.source][o.status], math.Abs(o.miss))
	}
	for source, usual := range usualNoise {
		for status, own := range misses[source] {
			s.noise[source][status] = usual
			if source <= int(census) {
				// The mean absolute error, which outliers move little, is 0.8 of a normal's
				// deviation. The fit has bent toward the counts, which hides a part of it.
				const meanAbsolute, hidden = 0.8, 1.3
				sum := usualWeight*usual + hidden*floats.Sum(own)/meanAbsolute
				s.noise[source][status] = sum / float64(usualWeight+len(own))
			}
		}
	}
}

func (s *search) variance(o *observation) float64 {
	sd := s.noise[o.source][o.status]
	return sd*sd + o.chance
}

// tails returns the degrees of freedom of Student's t, which the errors are taken
// to follow, so that one odd count does not bend the curves. Late marriage has all but
// normal errors: a long series would otherwise outvote it with the same small fault every year.
func (o *observation) tails() float64 {
	const heavy, light = 5, 1000
	if o.source == lateMarriage {
		return light
	}
	return heavy
}

// loss is the negative log of the likelihood times the prior.
func (s *search) loss(rates Rates, observations []observation) float64 {
	sum := s.prior.penalty(rates, nil)
	for i := range observations {
		o := &observations[i]
		sum += (o.tails() + 1) / 2 * math.Log1p(o.miss*o.miss/s.variance(o)/o.tails())
	}
	return sum
}

func (s *search) setEquations(rates Rates, observations []observation) {
	s.normal.CopySym(s.prior.precision())
	s.prior.penalty(rates, s.gradient)
	upper := s.normal.RawSymmetric()
	for i := range observations {
		o := &observations[i]
		weight := (o.tails() + 1) / (o.tails()*s.variance(o) + o.miss*o.miss)
		for j, parameter := range o.by {
			weighted := weight * o.slopes[j]
			s.gradient[parameter] += weighted * o.miss
			row := upper.Data[parameter*upper.Stride:][:parameters]
			slopes := o.slopes[j:]
			for k, other := range o.by[j:] {
				row[other] += weighted * slopes[k]
			}
		}
	}
}

// advance takes as much of a move as lowers the loss, and returns the gain.
func (s *search) advance(rates Rates, move []float64, loss float64) float64 {
	const mostHalvings = 12
	part := min(longestStride/floats.Norm(move, math.Inf(1)), 1)
	tried := make(Rates, parameters)
	for range mostHalvings {
		floats.AddScaledTo(tried, rates, part, move)
		if gain := loss - s.loss(tried, s.observe(tried, false)); gain > 0 {
			copy(rates, tried)
			return gain
		}
		part /= 2
	}
	return 0
}
