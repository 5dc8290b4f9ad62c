package estimate

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

func (s *search) describe(x []float64, converged bool, estimates []demog.Estimate, covariance *mat.SymDense) *Fit {
	fit := &Fit{Model: s.model.Name, Method: s.method, Converged: converged, Curve: s.model.Curve(x[:len(s.model.Parameters)]), Warnings: s.notes}
	chances := make([]float64, len(s.cells))
	s.problem().Predict(x, chances)
	s.goodness(chances, fit)
	if s.regression != nil {
		fit.Effects = s.effects(estimates, covariance)
	} else if s.survey != nil {
		fit.ProductLimit, fit.Distance = s.survey.compare(fit.Curve)
	}
	if s.untold != none {
		estimates[s.untold].Fixed, estimates[s.untold].Unidentified = false, true
	}
	fit.Derived = s.derive(estimates, covariance)
	if s.regression != nil {
		covariance = s.inUsersUnits(estimates, covariance)
		where := "at their means"
		if !slices.ContainsFunc(s.terms(), func(t term) bool { return t.mean != 0 }) {
			where = "too"
		}
		fit.Notes = append(fit.Notes, "Coefficients are years of delay. The parameters are at covariates of 0, and the figures that follow from them "+where+".")
	}
	fit.Estimates, fit.Covariance = estimates, covariance
	fit.Notes = append(fit.Notes, s.errorsNote())
	s.warn(fit)
	return fit
}

func (s *search) errorsNote() string {
	switch {
	case !s.sized:
		return "The rates carry no sample size, so standard errors come from their scatter about the curve, with errors assumed independent between ages."
	case s.weighted:
		return "Standard errors allow for the weights, and assume that women were sampled independently; clusters would widen them."
	}
	return "Standard errors assume a simple random sample of women."
}

// warn marks a level that the data cannot support, and lists what else a reader must know.
func (s *search) warn(fit *Fit) {
	add := func(format string, args ...any) { fit.Warnings = append(fit.Warnings, fmt.Sprintf(format, args...)) }
	var atBound, unidentified []string
	for _, list := range [][]demog.Estimate{fit.Estimates, fit.Derived} {
		for i := range list {
			e := &list[i]
			loose := e.Unidentified || e.AtBound || e.SE > 0.25 || (e.Value > 1 && e.SE > 0.15) || (e.Value > 1.6 && s.layout != rated)
			switch {
			case e.Name == "c" && s.conditional && !e.Fixed:
				e.Unidentified, e.SE = true, 0
				fit.Notes = append(fit.Notes, "A sample of the ever married cannot tell c, the share who ever marry; add a household table for that.")
			case e.Name == "c" && !e.Fixed && loose && (e.Value > 1 || !e.AtBound):
				e.Unidentified, e.SE = true, 0
				add("c is not identified: too little of the curve has been seen to tell how many will marry, and so at what mean age; hold c at a value from elsewhere, such as c=0.9")
			case e.Name == "c" && e.Value > 1 && s.layout != rated:
				add("c is above 1, which no cohort can reach; consider holding it")
			case e.AtBound:
				atBound = append(atBound, fmt.Sprintf("%s (%g)", e.Name, e.Value))
			case e.Unidentified && &list[0] == &fit.Estimates[0] && i != s.untold:
				unidentified = append(unidentified, e.Name)
			}
		}
	}
	if len(atBound) > 0 {
		add("at a bound of the search, and so without a standard error: %s", input.Join(atBound, "and"))
	}
	if len(unidentified) > 0 {
		add("not identified by these data: %s; hold each at a value from elsewhere, or use a simpler model", input.Join(unidentified, "and"))
	}
}
