package estimate

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// describe reports the fit at the parameters x.
func (s *search) describe(x []float64, converged bool, estimates []demog.Estimate, covariance *mat.SymDense) *Fit {
	fit := &Fit{
		Model:     s.model.Name,
		Method:    s.method,
		Converged: converged,
		Curve:     s.model.Curve(x[:len(s.model.Parameters)]),
		Warnings:  s.notes,
	}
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
		fit.Notes = append(fit.Notes, s.covariateNotes()...)
	}
	fit.Estimates, fit.Covariance = estimates, covariance
	fit.Notes = append(fit.Notes, s.errorsNote())
	s.warn(fit)
	return fit
}

// covariateNotes says how to read a regression's figures.
func (s *search) covariateNotes() []string {
	where := "are too"
	if slices.ContainsFunc(s.terms(), func(t term) bool { return t.mean != 0 }) {
		where = "are at the covariates' means"
	}
	notes := []string{
		"Coefficients are years of delay. " +
			"The parameters are at covariates of 0, and the figures that follow from them " + where + ".",
	}
	for _, t := range s.terms() {
		note := fmt.Sprintf("The categories of %s are compared with %q.", t.covariate, t.reference)
		if t.reference != "" && !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	return notes
}

// ofTheMarried sets aside a level that is also part of the shape, as Hernes's is.
type ofTheMarried struct{ schedules.Schedule }

func (ofTheMarried) Level() float64 { return 1 }

func (s *search) errorsNote() string {
	switch {
	case !s.sized:
		return "The rates carry no sample size, so standard errors come from their scatter about the curve, " +
			"with errors assumed independent between ages."
	case s.weighted:
		return "Standard errors allow for the weights, and assume that women were sampled independently; " +
			"clusters would widen them."
	}
	return "Standard errors assume a simple random sample of women."
}

// The limits past which an estimate of the level, c, says little.
const (
	// With a larger standard error, the 95% interval is about as wide as all possible shares.
	maxLevelSE = 0.25
	// A level above 1 is already suspect, so less doubt is allowed it.
	maxLevelSEAboveOne = 0.15
	// A period's rates can add to more than 1 as marriages move earlier, but hardly to this.
	maxPlausibleLevel = 1.6
)

// isLoose reports whether the data leave an estimate of the level in doubt.
func (s *search) isLoose(level *demog.Estimate) bool {
	imprecise := level.SE > maxLevelSE || (level.Value > 1 && level.SE > maxLevelSEAboveOne)
	implausible := level.Value > maxPlausibleLevel && s.layout != rated
	return level.Unidentified || level.AtBound || imprecise || implausible
}

// warn marks a level that the data cannot support, and lists what else a reader must know.
func (s *search) warn(fit *Fit) {
	add := func(format string, args ...any) { fit.Warnings = append(fit.Warnings, fmt.Sprintf(format, args...)) }
	var atBound, unidentified []string
	tooLate := false
	for _, list := range [][]demog.Estimate{fit.Estimates, fit.Derived} {
		for i := range list {
			e := &list[i]
			isParameter := &list[0] == &fit.Estimates[0]
			switch {
			case e.Name == "c" && s.conditional && !e.Fixed:
				e.Unidentified, e.SE = true, 0
				fit.Notes = append(fit.Notes,
					"A sample of the ever married cannot tell c, the share who ever marry; add a household table for that.")
			case e.Name == "c" && !e.Fixed && s.isLoose(e) && (e.Value > 1 || !e.AtBound):
				e.Unidentified, e.SE = true, 0
				add("c is not identified: too little of the curve has been seen to tell how many will marry, " +
					"and so at what mean age; hold c at a value from elsewhere, such as c=0.9")
			case e.Name == "c" && e.Value > 1 && s.layout != rated:
				add("c is above 1, which no cohort can reach; consider holding it")
			case s.late && e.Name != "c" && !e.Fixed && s.free() > 1:
				e.Unidentified, e.SE = true, 0
				tooLate = true
			case e.AtBound:
				atBound = append(atBound, fmt.Sprintf("%s (%g)", e.Name, e.Value))
			case e.Unidentified && isParameter && i != s.untold:
				unidentified = append(unidentified, e.Name)
			}
		}
	}
	if tooLate {
		add("the table begins after nine in ten marriages, so the ages at marriage are not identified; " +
			"use younger ages too")
	}
	if len(atBound) > 0 {
		add("at a bound of the search, and so without a standard error: %s; "+
			"the other standard errors take that as known", input.Join(atBound, "and"))
	}
	if len(unidentified) > 0 {
		add("not identified by these data: %s; hold each at a value from elsewhere, or use a simpler model",
			input.Join(unidentified, "and"))
	}
}
