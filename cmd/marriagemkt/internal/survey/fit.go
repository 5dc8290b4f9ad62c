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
	// Standard is zero for Coale and McNeil's, and Adjustment is nil for none.
	Standard   schedules.Standard
	Adjustment *schedules.Adjustment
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
	// Censored holds the same fit made again on less of the sample, once for each cut asked for.
	Censored []Censored
}

func (o Outcome) converged() bool { return o.Fit != nil && o.Fit.Converged }

// Fits returns the fits that converged.
func (r *Result) Fits() (fits []*estimate.Fit) {
	for _, o := range r.Outcomes {
		if o.converged() {
			fits = append(fits, o.Fit)
		}
	}
	return fits
}

// group is one sample to be fitted.
type group struct {
	name   string
	sample estimate.Sample
	err    error // why there is no sample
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
	r.Compared = len(models) > 1
	r.Sample = describe(f, request)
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
		r.learn()
		if r.Adjustment != nil {
			if err := r.fitAll(ctx, groups, models, options); err != nil {
				return nil, err
			}
		}
	}
	anyFitted := slices.ContainsFunc(r.Outcomes, func(o Outcome) bool { return o.Fit != nil })
	if len(r.Outcomes) == 1 || !anyFitted {
		if err := r.Outcomes[0].Err; err != nil {
			return nil, input.InFile(f.File, err)
		}
	}
	if err := r.censor(ctx, request.Cuts, groups, models, options); err != nil {
		return nil, err
	}
	if f.kind == Rates && r.Grouped && !r.Compared {
		r.ByAge, r.ByYear = estimate.Deviations(r.Fits(), r.yearsOfBirth(request.By))
	}
	return r, nil
}

// prepare loads the standard, the adjustment and any saved parameters.
func (r *Result) prepare(request *Request) (saved *savedFits, err error) {
	if request.Parameters != "" && request.Standard+request.Adjustment != "" {
		return nil, input.Keyf("--parameters",
			"brings the standard and adjustment that were saved with it; leave out --standard and --adjustment")
	}
	r.Standard, err = scenarios.LoadStandard(request.Standard)
	if err != nil {
		return nil, err
	}
	r.Adjustment, r.Inputs, err = request.adjustment()
	if err != nil {
		return nil, err
	}
	if request.Parameters != "" {
		saved, err = r.load(request)
		if err != nil {
			return nil, err
		}
	}
	if r.Standard != (schedules.Standard{}) {
		r.notef("The Coale-McNeil curve has the standard given, with lambda %.4g.", r.Standard.Lambda())
	}
	if r.Adjustment != nil {
		r.notef("The curve has the adjustment %s; only glg and coale-mcneil can take one.",
			cmp.Or(request.Adjustment, "saved with the parameters"))
	}
	return saved, nil
}

func (r *Result) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func (r *Result) warnf(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// warnOfUnheld names the models in a comparison that lack a parameter which is held.
func (r *Result) warnOfUnheld(held []demog.Fixed, models []schedules.Model) {
	if !r.Compared {
		return
	}
	for _, fixed := range held {
		if lacking := modelsWithout(models, fixed.Name); len(lacking) > 0 {
			r.warnf("%s is not held in %s, where it is not a parameter", fixed.Name, input.Join(lacking, "or"))
		}
	}
}

// learn sets the adjustment from the fits so far, if enough cohorts are complete.
func (r *Result) learn() {
	var cohorts int
	r.Adjustment, cohorts = estimate.LearnAdjustment(r.Fits())
	if r.Adjustment == nil {
		r.warnf("no adjustment is used, because learning one needs %d cohorts that have had 85%% of their marriages, "+
			"by single age, and there are %d", schedules.MinCompleted, cohorts)
		return
	}
	r.notef("The curves have an adjustment learnt from %d of these cohorts; standard errors take it as known.", cohorts)
}

// optionsFunc gives the options for fitting a model to a group.
type optionsFunc func(group string, model schedules.Model) (estimate.Options, error)

// fitAll sets the outcomes: every model for every group, and each group's best first.
func (r *Result) fitAll(ctx context.Context, groups []group, models []schedules.Model, options optionsFunc) error {
	r.Outcomes = make([]Outcome, len(groups)*len(models))
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i := range r.Outcomes {
		g := groups[i/len(models)]
		model := models[i%len(models)]
		o := &r.Outcomes[i]
		*o = Outcome{Group: g.name, Model: model.Name, Err: g.err}
		if r.Adjustment != nil {
			var ok bool
			model, ok = model.WithAdjustment(r.Adjustment)
			if !ok && !r.Compared {
				return input.Keyf("--adjustment", "applies only to the models glg and coale-mcneil")
			}
		}
		workers.Go(func() error {
			own, err := options(g.name, model)
			o.Err = cmp.Or(o.Err, err)
			if o.Err == nil {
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

// namesCohorts reports whether a column's heading speaks of years of birth.
func namesCohorts(column string) bool {
	name := strings.ToLower(column)
	return strings.Contains(name, "cohort") || strings.Contains(name, "birth") || strings.Contains(name, "born")
}

// yearsOfBirth reads the groups' names as cohorts. A column such as
// year_aged_20 gives the year of that birthday.
func (r *Result) yearsOfBirth(column string) (born []int) {
	age := 0
	if m := agedSuffix.FindStringSubmatch(column); m != nil {
		age, _ = strconv.Atoi(m[1])
	} else if !namesCohorts(column) {
		return nil
	}
	for _, o := range r.Outcomes {
		year, err := strconv.Atoi(o.Group)
		if err == nil && o.converged() {
			born = append(born, year-age)
		}
	}
	return born
}

// describe puts the sample into words.
func describe(f *file, request Request) string {
	var words string
	switch {
	case f.kind == Status:
		words = "marital status by age"
	case f.kind == Rates:
		words = "rates by age"
	case f.exact:
		words = f.kind.noun() + ", with exact ages"
	default:
		words = f.kind.noun() + ", in completed years"
	}
	if request.Household.Path != "" {
		words += ", and a household table"
	}
	if ages := request.Ages; ages != nil && *ages != (demog.AgeRange{}) {
		words += ", at ages " + ages.String()
	}
	return words
}
