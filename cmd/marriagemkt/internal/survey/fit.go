package survey

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/scenarios"
	"github.com/marriagemkt/marriagemkt/schedules"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

// Result is every fit that a request asks for.
type Result struct {
	// Sample describes the data in words.
	Sample string
	// Outcomes runs through the groups, each with its best model first.
	Outcomes []Outcome
	// Grouped and Compared say that there may be several groups, and several models.
	Grouped, Compared bool
	Standard          schedules.Standard
	Adjustment        *schedules.Adjustment
	// ByAge and ByYear average the errors of one model over cohorts' rates.
	ByAge, ByYear   []estimate.Deviation
	Notes, Warnings []string
	Inputs          []scenarios.Input
	// MarriedOnly says that the sample cannot tell the level.
	MarriedOnly bool
	// OfBirths says that the columns are those of first births.
	OfBirths bool
}

// Outcome is one model fitted to one group. It has a Fit or an Err.
type Outcome struct {
	Group, Model string
	Fit          *estimate.Fit
	Err          error
}

// Fits returns the fits that converged.
func (r *Result) Fits() (fits []*estimate.Fit) {
	for _, o := range r.Outcomes {
		if o.Fit != nil && o.Fit.Converged {
			fits = append(fits, o.Fit)
		}
	}
	return fits
}

// group is one sample to be fitted.
type group struct {
	name   string
	sample estimate.Sample
	err    error
}

// Fit reads the files and makes the fits, in parallel. If there are several,
// one's failure is in its outcome, and does not lose the rest.
func Fit(ctx context.Context, request Request) (*Result, error) {
	r := &Result{Grouped: request.By != "" || request.Type != ""}
	saved, err := r.prepare(&request)
	if err != nil {
		return nil, err
	}
	f, err := readFile(request.Data, cmp.Or(request.Sample, Auto), request.Grouped)
	if err != nil {
		return nil, err
	}
	r.Inputs = append(r.Inputs, scenarios.Input{File: f.File, SHA256: f.SHA256})
	r.Warnings = append(r.Warnings, f.warnings...)
	models, err := request.models(r.Standard)
	if err != nil {
		return nil, err
	}
	if err := request.check(f, models); err != nil {
		return nil, err
	}
	groups, err := r.groups(f, request)
	if err != nil {
		return nil, err
	}
	r.Compared, r.Sample = len(models) > 1, describe(f, request)
	r.OfBirths = f.ofBirths()
	r.MarriedOnly = f.kind == EverMarried && request.Household.Path == ""
	r.warnOfUnheld(request.Fixed, models)
	options := func(group string, model schedules.Model) (estimate.Options, error) {
		fixed, err := saved.values(group, model, r.MarriedOnly)
		for _, own := range request.Fixed {
			if !r.Compared || hasParameter(model, own.Name) {
				fixed = append(fixed, own)
			}
		}
		return estimate.Options{Method: request.method(f.kind, models), Fixed: fixed}, err
	}
	if err := r.fitAll(ctx, groups, models, options); err != nil {
		return nil, err
	}
	if request.Adjustment == "learn" {
		if r.learn(); r.Adjustment != nil {
			if err := r.fitAll(ctx, groups, models, options); err != nil {
				return nil, err
			}
		}
	}
	if len(r.Outcomes) == 1 || !slices.ContainsFunc(r.Outcomes, func(o Outcome) bool { return o.Fit != nil }) {
		if err := r.Outcomes[0].Err; err != nil {
			return nil, input.InFile(f.File, err)
		}
	}
	if f.kind == Rates && r.Grouped && !r.Compared {
		r.ByAge, r.ByYear = estimate.Deviations(r.Fits(), r.yearsOfBirth(request.By))
	}
	return r, nil
}

// prepare loads the standard, the adjustment and any saved parameters.
func (r *Result) prepare(request *Request) (saved *savedFits, err error) {
	if request.Parameters != "" && request.Standard+request.Adjustment != "" {
		return nil, input.Keyf("--parameters", "brings the standard and adjustment that were saved with it; leave out --standard and --adjustment")
	}
	if r.Standard, err = scenarios.LoadStandard(request.Standard); err != nil {
		return nil, err
	}
	if r.Adjustment, r.Inputs, err = request.adjustment(); err != nil {
		return nil, err
	}
	if request.Parameters != "" {
		if saved, err = r.load(request); err != nil {
			return nil, err
		}
	}
	if r.Standard != (schedules.Standard{}) {
		r.Notes = append(r.Notes, fmt.Sprintf("The Coale-McNeil curve has the standard given, with lambda %.4g.", r.Standard.Lambda()))
	}
	if r.Adjustment != nil {
		r.Notes = append(r.Notes, "The curve has the adjustment "+cmp.Or(request.Adjustment, "saved with the parameters")+"; only glg and coale-mcneil can take one.")
	}
	return saved, nil
}

func (r *Result) warnOfUnheld(held []demog.Fixed, models []schedules.Model) {
	for _, fixed := range held {
		if lacking := slices.DeleteFunc(slices.Clone(models), func(m schedules.Model) bool { return hasParameter(m, fixed.Name) }); r.Compared && len(lacking) > 0 {
			r.Warnings = append(r.Warnings, fmt.Sprintf("%s is not held in %s, where it is not a parameter", fixed.Name, input.Join(input.Names(lacking), "or")))
		}
	}
}

func (r *Result) learn() {
	var cohorts int
	if r.Adjustment, cohorts = estimate.LearnAdjustment(r.Fits()); r.Adjustment == nil {
		r.Warnings = append(r.Warnings, fmt.Sprintf("no adjustment is used, because learning one needs %d cohorts that have had 85%% of their marriages, by single age, and there are %d", schedules.MinCompleted, cohorts))
		return
	}
	r.Notes = append(r.Notes, fmt.Sprintf("The curves have an adjustment learnt from %d of these cohorts; standard errors take it as known.", cohorts))
}

func (r *Result) fitAll(ctx context.Context, groups []group, models []schedules.Model, options func(string, schedules.Model) (estimate.Options, error)) error {
	r.Outcomes = make([]Outcome, len(groups)*len(models))
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i := range r.Outcomes {
		g, model, o := groups[i/len(models)], models[i%len(models)], &r.Outcomes[i]
		o.Group, o.Model, o.Err = g.name, model.Name, g.err
		if r.Adjustment != nil {
			var ok bool
			if model, ok = model.WithAdjustment(r.Adjustment); !ok && !r.Compared {
				return input.Keyf("--adjustment", "applies only to the models glg and coale-mcneil")
			}
		}
		workers.Go(func() error {
			own, err := options(g.name, model)
			if o.Err = cmp.Or(o.Err, err); o.Err == nil {
				o.Fit, o.Err = estimate.Schedule(ctx, model, g.sample, own)
			}
			return ctx.Err()
		})
	}
	err := workers.Wait()
	for outcomes := range slices.Chunk(r.Outcomes, len(models)) {
		slices.SortStableFunc(outcomes, func(a, b Outcome) int { return estimate.Compare(a.Fit, b.Fit) })
	}
	return err
}

var agedSuffix = regexp.MustCompile(`(?i)aged?[ _]?(\d\d)$`)

// yearsOfBirth reads the groups' names as cohorts. A column such as
// year_aged_20 gives the year of that birthday.
func (r *Result) yearsOfBirth(column string) (born []int) {
	age := 0
	if m := agedSuffix.FindStringSubmatch(column); m != nil {
		age, _ = strconv.Atoi(m[1])
	} else if name := strings.ToLower(column); !strings.Contains(name, "cohort") && !strings.Contains(name, "birth") && !strings.Contains(name, "born") {
		return nil
	}
	for _, o := range r.Outcomes {
		if year, err := strconv.Atoi(o.Group); err == nil && o.Fit != nil && o.Fit.Converged {
			born = append(born, year-age)
		}
	}
	return born
}

func describe(f *file, request Request) string {
	words := map[Kind]string{Status: "marital status by age", Rates: "rates by age", EverMarried: "a sample of the ever married", AllWomen: "a sample of all women"}[f.kind]
	switch {
	case f.kind == Status || f.kind == Rates:
	case f.exact:
		words += ", with exact ages"
	default:
		words += ", in completed years"
	}
	if request.Household.Path != "" {
		words += ", and a household table"
	}
	if ages := request.Ages; ages != nil && *ages != (demog.AgeRange{}) {
		words += ", at ages " + ages.String()
	}
	return words
}
