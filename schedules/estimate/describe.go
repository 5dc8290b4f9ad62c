package estimate

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/schedules"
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
	if c := slices.Index(s.names, "c"); s.conditional && s.untold == none && c >= 0 && !s.isFixed(c) {
		fit.Curve = ofTheMarried{fit.Curve}
	}
	if s.untold != none {
		estimates[s.untold].Fixed, estimates[s.untold].Unidentified = false, true
	}
	fit.Derived = s.derive(estimates, covariance)
	if s.regression != nil {
		covariance = s.inUsersUnits(estimates, covariance)
		where := "are at the covariates' means"
		if !slices.ContainsFunc(s.terms(), func(t term) bool { return t.mean != 0 }) {
			where = "are too"
		}
		fit.Notes = append(fit.Notes, "Coefficients are years of delay. The parameters are at covariates of 0, and the figures that follow from them "+where+".")
		for _, t := range s.terms() {
			if note := fmt.Sprintf("The categories of %s are compared with %q.", t.covariate, t.reference); t.reference != "" && !slices.Contains(fit.Notes, note) {
				fit.Notes = append(fit.Notes, note)
			}
		}
	}
	fit.Estimates, fit.Covariance = estimates, covariance
	fit.Notes = append(fit.Notes, s.errorsNote())
	s.warn(fit)
	return fit
}

// ofTheMarried sets aside a level that is also part of the shape, as Hernes's is.
type ofTheMarried struct{ schedules.Schedule }

func (ofTheMarried) Level() float64 { return 1 }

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
	tooLate := false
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
			case s.late && e.Name != "c" && !e.Fixed && s.free() > 1:
				e.Unidentified, e.SE, tooLate = true, 0, true
			case e.AtBound:
				atBound = append(atBound, fmt.Sprintf("%s (%g)", e.Name, e.Value))
			case e.Unidentified && &list[0] == &fit.Estimates[0] && i != s.untold:
				unidentified = append(unidentified, e.Name)
			}
		}
	}
	if tooLate {
		add("the table begins after nine in ten marriages, so the ages at marriage are not identified; use younger ages too")
	}
	if len(atBound) > 0 {
		add("at a bound of the search, and so without a standard error: %s; the other standard errors take that as known", input.Join(atBound, "and"))
	}
	if len(unidentified) > 0 {
		add("not identified by these data: %s; hold each at a value from elsewhere, or use a simpler model", input.Join(unidentified, "and"))
	}
}
