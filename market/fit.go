package market

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// FitOptions adjusts a fit. The zero value fits all cells of one year's table, on the paper's ages.
type FitOptions struct {
	// MaleAges and FemaleAges are the ages at which the model's sexes take part.
	MaleAges, FemaleAges demog.AgeRange
	// MaleGroups and FemaleGroups list the ages that the table does not tell
	// apart; only each group's total is fitted. A group that starts below the
	// model's ages counts whole, and one that ends above them is left out.
	MaleGroups, FemaleGroups []demog.AgeRange
	// Years is the length of the period that the table covers.
	Years float64
	// MinCount leaves out the cells with fewer marriages. The paper uses 10.
	MinCount float64
	// Fixed holds parameters at given values.
	Fixed []demog.Fixed
	// FreeOnset estimates each sex's onset age in [Sanderson], which is otherwise
	// held at its lowest age.
	FreeOnset bool
	// Standard is the shape of [Sanderson]'s schedules of first marriage.
	Standard schedules.Standard
}

// Fit is a model estimated from a table of marriages.
type Fit struct {
	Model Model
	// Converged is false if the search gave up; the rest is then no answer.
	Converged bool
	// Estimates has every parameter, those held fixed too.
	Estimates []demog.Estimate
	// Covariance follows the order of Estimates, and allows for Dispersion.
	Covariance *mat.SymDense
	// Observed and Fitted cover the model's ages and the table's whole period.
	Observed, Fitted demog.Matrix
	// Cells holds the same, by the table's own groups of ages.
	Cells []Cell
	Goodness
	// Outside is the share of the table's marriages outside the model's ages.
	Outside float64
	// AgeGaps has the observed gap as its Actual.
	AgeGaps AgeGaps
	// Notes says what the fit assumes.
	Notes, Warnings []string

	years float64 // the length of the table's period
}

// fitter is a fit's data, its model, and the box in which it searches.
type fitter struct {
	*sample
	// model returns the model at some parameters. wishes returns a quicker way
	// to their preferences, for one goroutine.
	model        func(x []float64) Model
	wishes       func() wishes
	names        []string
	lower, upper []float64 // equal for a parameter that is held
	dropped      []string  // remarriage ratios that act on nobody
}

// wishes gives a model's preferences at some parameters, or nil where there are
// none. near, if not nil, gives them to first order from others very close.
type wishes struct {
	at   func(x []float64) *Preferences
	near func(from, x []float64) *Preferences
}

// newFitter takes a model on the ages to be fitted, and its fields.
func newFitter(
	template Model, all fields, marriages demog.Matrix, people *demog.ByGroup, options FitOptions,
) (*fitter, error) {
	if err := checkAges(template); err != nil {
		return nil, err
	}
	f := &fitter{names: all.names()}
	for _, p := range all {
		f.lower = append(f.lower, p.bounds.Min)
		f.upper = append(f.upper, p.bounds.Max)
	}
	for _, sex := range demog.Sexes() {
		ages := template.Ages(sex)
		previouslyMarried := 0.0
		for age := ages.Min; age <= ages.Max; age++ {
			previouslyMarried += people[sex][demog.Divorced][age] + people[sex][demog.Widowed][age]
		}
		if previouslyMarried == 0 {
			name := sideKeys[sex] + "remarriage_ratio"
			f.hold(all.index(name), 1)
			f.dropped = append(f.dropped, name)
		}
	}
	var problems input.List
	for _, fixed := range options.Fixed {
		if problems.Add(all.set(fixed.Name, fixed.Value)) {
			f.hold(all.index(fixed.Name), fixed.Value)
		}
	}
	var err error
	f.sample, err = newSample(marriages, people, template.Ages(demog.Male), template.Ages(demog.Female), options)
	if problems.Add(err) && len(f.counts) <= f.free() {
		problems.Add(input.Errorf("%d cells cannot fit %d parameters; widen the ages or lower the minimum count",
			len(f.counts), f.free()))
	}
	return f, problems.Err()
}

// hold takes the i-th parameter out of the search.
func (f *fitter) hold(i int, value float64) {
	f.lower[i] = value
	f.upper[i] = value
}

func (f *fitter) isFree(i int) bool { return f.lower[i] < f.upper[i] }

// free counts the parameters that are estimated.
func (f *fitter) free() int {
	n := 0
	for i := range f.lower {
		if f.isFree(i) {
			n++
		}
	}
	return n
}

// problem returns the Poisson likelihood of the cells, for one goroutine.
func (f *fitter) problem() *optimize.Problem {
	wishes := f.wishes()
	var outcome Outcome
	predict := func(p *Preferences, dst []float64) {
		if p == nil || p.ClearTo(&outcome, f.people, nil) != nil {
			dst[0] = math.NaN() // the search steps back
			return
		}
		f.expectTo(dst, outcome.Marriages)
	}
	problem := &optimize.Problem{
		Lower:   f.lower,
		Upper:   f.upper,
		Cells:   len(f.counts),
		Loss:    optimize.Poisson(f.counts),
		Predict: func(x, dst []float64) { predict(wishes.at(x), dst) },
	}
	if wishes.near != nil {
		problem.PredictNear = func(from, x, dst []float64) { predict(wishes.near(from, x), dst) }
	}
	return problem
}

// describe reports on the best parameters. allMarriages is the table's total at every age.
func (f *fitter) describe(problem *optimize.Problem, best optimize.Result, allMarriages float64) (*Fit, error) {
	fit := &Fit{Model: f.model(best.X), Converged: best.Converged, Observed: f.observed, years: f.years}
	preferences, err := fit.Model.Preferences()
	if err != nil {
		return nil, err
	}
	outcome, err := preferences.Clear(f.people, nil)
	if err != nil {
		return nil, err
	}
	fit.Goodness = f.goodness(outcome.Marriages, f.free())
	fit.Outside = max(1-f.total/allMarriages, 0)
	fit.AgeGaps = preferences.AgeGaps(outcome)
	fit.AgeGaps.Actual = f.observed.MeanGap()
	fit.Estimates, fit.Covariance = optimize.Estimates(problem, best.X, f.names,
		optimize.Information(problem, best.X), max(fit.Dispersion, 1))
	fit.Warnings = f.warnings(fit, outcome)
	fit.Fitted = outcome.Marriages
	for cell := range fit.Fitted.Cells {
		fit.Fitted.Cells[cell] *= f.years
	}
	for _, c := range f.all {
		c.Fitted = c.Sum(fit.Fitted)
		fit.Cells = append(fit.Cells, c)
	}
	return fit, nil
}
