package view

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/survey"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

type scheduleJSON struct {
	Group *string `json:"group,omitempty"`
	fitJSON
	// Error says why there is no fit.
	Error       string          `json:"error,omitempty"`
	Method      string          `json:"method,omitempty"`
	Derived     []parameterJSON `json:"derived,omitempty"`
	Women       *float64        `json:"women,omitempty"`
	Criterion   *float64        `json:"criterion,omitempty"`
	AIC         *float64        `json:"aic,omitempty"`
	BIC         *float64        `json:"bic,omitempty"`
	P           *float64        `json:"p,omitempty"`
	Homogeneity *chiSquareJSON  `json:"homogeneity,omitempty"`
	Effects     []effectJSON    `json:"effects,omitempty"`
	Distance    *float64        `json:"distance,omitempty"`
	Assumptions []string        `json:"assumptions"`
}

type chiSquareJSON struct {
	Deviance  float64 `json:"deviance"`
	Pearson   float64 `json:"pearson"`
	DF        int     `json:"df"`
	DevianceP float64 `json:"p"`
	PearsonP  float64 `json:"pearson_p"`
}

type effectJSON struct {
	Covariate string  `json:"covariate"`
	ChiSquare float64 `json:"chi_square"`
	DF        int     `json:"df"`
	P         float64 `json:"p"`
}

func describeSchedule(r *survey.Result, o survey.Outcome) scheduleJSON {
	j := scheduleJSON{fitJSON: fitJSON{Model: o.Model, Parameters: []parameterJSON{}}, Assumptions: list(r.Notes)}
	if r.Grouped {
		j.Group = &o.Group
	}
	f := o.Fit
	if f == nil {
		j.Error = o.Err.Error()
		j.Warnings = append(slices.Clone(r.Warnings), "not fitted: "+j.Error)
		return j
	}
	j.Converged, j.Method, j.Warnings, j.Assumptions = f.Converged, f.Method.String(), list(slices.Concat(r.Warnings, f.Warnings)), slices.Concat(r.Notes, f.Notes)
	if !f.Converged && len(r.Outcomes) > 1 {
		j.Warnings = append(j.Warnings, "did not converge, so its figures are no answer")
	}
	j.Parameters, j.Derived = describeParameters(f.Estimates), describeParameters(f.Derived)
	j.Women, j.Criterion, j.SSE, j.Distance = maybe(f.Women, f.Women > 0), maybe(f.Criterion, true), maybe(f.SSE, f.Cells != nil), maybe(f.Distance, f.ProductLimit != nil)
	if l := f.Likelihood; l != nil {
		j.LogLikelihood, j.AIC, j.BIC = maybe(l.Log, true), maybe(l.AIC, true), maybe(l.BIC, true)
	}
	if t := f.OfFit; t != nil {
		j.Deviance, j.Pearson, j.DF, j.P = maybe(t.Deviance, true), maybe(t.Pearson, true), &t.DF, maybe(t.DevianceP, true)
	} else if f.Method == estimate.MinimumChiSquare {
		j.Pearson = j.Criterion
	}
	j.Homogeneity = (*chiSquareJSON)(f.Homogeneity)
	for _, e := range f.Effects {
		j.Effects = append(j.Effects, effectJSON(e))
	}
	return j
}
