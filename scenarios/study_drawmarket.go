package scenarios

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/marriagemkt/marriagemkt/market"
)

// fitError is the sampling error of a fitted market: its parameters are taken to
// be normal about their estimates, with the fit's covariance.
type fitError struct {
	fit *MarketFit
	// covariance is the fit's, with the eigenvalues that rounding left below 0 set to 0.
	covariance *distmv.PositivePartEigenSym
}

// newFitError returns nil if the fit has no error to draw.
func newFitError(fit *MarketFit) *fitError {
	if !(mat.Trace(fit.Covariance) > 0) {
		return nil
	}
	// A held parameter has no variance, so the covariance may have no Cholesky factor.
	var eigen mat.EigenSym
	if !eigen.Factorize(fit.Covariance, true) {
		return nil
	}
	return &fitError{fit: fit, covariance: distmv.NewPositivePartEigenSym(&eigen)}
}

// maxRedraws ends the search for shifts within the bounds, which is long where
// several estimates lie at theirs. [MarketFit.shifted] then stops them there.
const maxRedraws = 100

// draw looks for shifts that keep every parameter within its bounds.
func (e *fitError) draw(random *rand.Rand) []float64 {
	parameters := e.fit.Model.Parameters()
	shifts := make([]float64, len(parameters))
	zeroMean := make([]float64, len(parameters))
	for range maxRedraws {
		distmv.NormalRandCov(shifts, zeroMean, e.covariance, random)
		if e.withinBounds(parameters, shifts) {
			break
		}
	}
	return shifts
}

func (e *fitError) withinBounds(parameters []market.Parameter, shifts []float64) bool {
	for i, p := range parameters {
		value := p.Value + shifts[i]
		if e.fit.Estimates[i].SE > 0 && (value < p.Min || value > p.Max) {
			return false
		}
	}
	return true
}

// along returns the shifts that put parameter i at z standard errors from its
// estimate, and each other j where it is then expected: z·cov(i, j)/SE(i).
func (e *fitError) along(i int, z float64) []float64 {
	shifts := mat.Col(nil, i, e.fit.Covariance)
	floats.Scale(z/e.fit.Estimates[i].SE, shifts)
	return shifts
}

// shifted returns the fitted model with its free parameters moved, and stopped at
// their bounds. A draw holds shifts, not values, since it may also change a held
// parameter, and so the fit.
func (f *MarketFit) shifted(shifts []float64) market.Model {
	model := f.Model
	if len(shifts) != len(f.Estimates) {
		return model
	}
	for i, p := range f.Model.Parameters() {
		if f.Estimates[i].SE > 0 {
			value := min(max(p.Value+shifts[i], p.Min), p.Max)
			model, _ = model.With(f.Estimates[i].Name, value) // fails only out of range
		}
	}
	return model
}
