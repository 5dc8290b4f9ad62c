package survey

import (
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/scenarios"
	"github.com/marriagemkt/marriagemkt/schedules"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

// Request is the options of fit schedule.
type Request struct {
	// Data is the sample. Household, if it has a path, is marital status by age.
	Data, Household table.Source
	Sample          Kind
	// Ages is nil for all.
	Ages *demog.AgeRange
	// By names the column of groups, and Type that of competing types of marriage.
	By, Type string
	// Covariates are NAME, NAME=VALUE or NAME:REFERENCE.
	Covariates []string
	// Model is a name, several with commas between, or "all".
	Model string
	// Method is nil for the one that is usual for the sample and model.
	Method  *estimate.Method
	RatesAt estimate.RatesAt
	Fixed   []demog.Fixed
	// Grouped uses completed years, though the file has exact ages.
	Grouped bool
	// KeepCurrentAge uses the marriages at each woman's present completed age too.
	KeepCurrentAge bool
	// TwoStage takes only the level from the household table.
	TwoStage bool
	// Standard is a file or a lambda. Adjustment is learn, japan, none or a file.
	Standard, Adjustment string
	// Parameters names a schedule.toml whose values are held.
	Parameters string
	// Cuts are the ways to censor the sample, each for a further fit.
	Cuts []Cut
}

// AllModels is the name that asks for every model.
const AllModels = "all"

// models returns those named, or else the default: glg in a regression, and otherwise coale-mcneil.
func (r *Request) models(standard schedules.Standard) ([]schedules.Model, error) {
	all := schedules.Models(standard)
	switch {
	case r.Model == AllModels:
		return all, nil
	case r.Model == "" && (len(r.Covariates) > 0 || r.Type != "" || r.adjusts()) && r.Standard == "":
		return []schedules.Model{schedules.GLGModel()}, nil
	case r.Model == "":
		return all[:1], nil
	}
	var chosen []schedules.Model
	for name := range strings.SplitSeq(r.Model, ",") {
		model, err := input.Choose(name, all...)
		if err != nil {
			return nil, input.Keyf("--model", "%v", err)
		}
		chosen = append(chosen, model)
	}
	return chosen, nil
}

func (r *Request) adjusts() bool { return r.Adjustment != "" && r.Adjustment != "none" }

// method is maximum likelihood where women are counted. Rates take the method of the model's paper.
func (r *Request) method(kind Kind, models []schedules.Model) estimate.Method {
	switch {
	case r.Method != nil:
		return *r.Method
	case kind != Rates:
		return estimate.MaximumLikelihood
	case len(models) == 1 && models[0].Name == "feeney":
		return estimate.MinimumChiSquare
	}
	return estimate.LeastSquares
}

// check refuses the options that would have no effect on this sample.
func (r *Request) check(f *file, models []schedules.Model) error {
	var problems input.List
	only := func(given bool, option string, fits bool, what string) {
		if given && !fits {
			problems.Add(input.Keyf(option, "needs %s, and this is %s", what, f.kind.noun()))
		}
	}
	survey := f.kind == EverMarried || f.kind == AllWomen
	only(r.Household.Path != "", "--household", f.kind == EverMarried, "--sample ever-married")
	only(len(r.Covariates) > 0, "--covariates", survey, "a survey with ages at marriage")
	only(r.Type != "", "--type", f.kind == AllWomen, "a sample of all women")
	only(r.KeepCurrentAge, "--keep-current-age", survey && !f.exact, "a survey in completed years")
	only(r.RatesAt != estimate.AsUsual, "--rates-at", f.kind == Rates, "rates")
	only(r.Adjustment == "learn", "--adjustment learn", f.kind == Rates && r.By != "", "several cohorts' rates and --by")
	if r.Adjustment == "learn" && len(models) > 1 {
		problems.Add(input.Keyf("--adjustment learn", "needs one model, glg or coale-mcneil"))
	}
	if r.TwoStage && r.Household.Path == "" {
		problems.Add(input.Keyf("--two-stage", "needs a household table; add --household"))
	}
	problems.Add(r.checkCuts())
	takesStandard := slices.ContainsFunc(models, func(m schedules.Model) bool { return m.Name == "coale-mcneil" })
	if r.Standard != "" && !takesStandard {
		problems.Add(input.Keyf("--standard", "applies only to --model coale-mcneil"))
	}
	for _, fixed := range r.Fixed {
		if len(models) > 1 && len(modelsWithout(models, fixed.Name)) == len(models) {
			problems.Add(input.Keyf("--fix", "none of the models has a parameter %q", fixed.Name))
		}
	}
	return problems.Err()
}

// modelsWithout names the models that lack a parameter.
func modelsWithout(models []schedules.Model, parameter string) []string {
	var names []string
	for _, m := range models {
		if !hasParameter(m, parameter) {
			names = append(names, m.String())
		}
	}
	return names
}

func hasParameter(m schedules.Model, name string) bool {
	return slices.ContainsFunc(m.Parameters, func(p schedules.Parameter) bool { return p.Name == name })
}

// adjustment returns the one named, unless it is to be learnt.
func (r *Request) adjustment() (*schedules.Adjustment, []scenarios.Input, error) {
	switch r.Adjustment {
	case "", "none", "learn":
		return nil, nil, nil
	case "japan":
		return schedules.JapanAdjustment(), nil, nil
	}
	z, xi, hash, err := table.Adjustment(table.Source{Path: r.Adjustment}, "xi")
	if err != nil {
		return nil, nil, err
	}
	a, err := schedules.NewAdjustment(z, xi[0])
	return a, []scenarios.Input{{File: r.Adjustment, SHA256: hash}}, input.InFile(r.Adjustment, err)
}
