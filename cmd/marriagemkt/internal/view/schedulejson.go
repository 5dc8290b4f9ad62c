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
	Criterion   *float64        `json:"criterion,omitempty"` // what the method minimised
	AIC         *float64        `json:"aic,omitempty"`
	BIC         *float64        `json:"bic,omitempty"`
	P           *float64        `json:"p,omitempty"`           // of the deviance
	Homogeneity *chiSquareJSON  `json:"homogeneity,omitempty"` // tests that the cohorts are alike
	Effects     []effectJSON    `json:"effects,omitempty"`
	Distance    *float64        `json:"distance,omitempty"` // the largest gap from the product-limit curve
	Censored    []censoredJSON  `json:"censored,omitempty"`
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
	j.Converged = f.Converged
	j.Method = f.Method.String()
	j.Assumptions = slices.Concat(r.Notes, f.Notes)
	j.Warnings = list(slices.Concat(r.Warnings, f.Warnings))
	if !f.Converged && len(r.Outcomes) > 1 {
		j.Warnings = append(j.Warnings, "did not converge, so its figures are no answer")
	}
	j.Parameters = describeParameters(f.Estimates)
	j.Derived = describeParameters(f.Derived)
	j.Women = maybe(f.Women, f.Women > 0)
	j.Criterion = maybe(f.Criterion, true)
	j.SSE = maybe(f.SSE, f.Cells != nil)
	j.Distance = maybe(f.Distance, f.ProductLimit != nil)
	if l := f.Likelihood; l != nil {
		j.LogLikelihood = maybe(l.Log, true)
		j.AIC = maybe(l.AIC, true)
		j.BIC = maybe(l.BIC, true)
	}
	if t := f.OfFit; t != nil {
		j.Deviance = maybe(t.Deviance, true)
		j.Pearson = maybe(t.Pearson, true)
		j.DF = &t.DF
		j.P = maybe(t.DevianceP, true)
	} else if f.Method == estimate.MinimumChiSquare {
		j.Pearson = j.Criterion
	}
	j.Homogeneity = (*chiSquareJSON)(f.Homogeneity)
	j.Censored = describeCensored(o.Censored)
	for _, e := range f.Effects {
		j.Effects = append(j.Effects, effectJSON(e))
	}
	return j
}
