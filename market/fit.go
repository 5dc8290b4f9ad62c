package market

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// FitOptions adjusts a fit. The zero value fits eleven parameters to all cells
// of one year's table, on the paper's ages.
type FitOptions struct {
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
	// FreeOnset estimates each sex's onset age, which is otherwise held at its
	// lowest age.
	FreeOnset bool
	// Standard is the shape of the schedules of first marriage.
	Standard schedules.Standard
}

// Fit is a model estimated from a table of marriages.
type Fit struct {
	Model Sanderson
	// Converged is false if the search gave up; the rest is then no answer.
	Converged bool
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
	AgeGaps  AgeGaps
	Warnings []string
}

// FitSanderson estimates the parameters by maximum likelihood, taking each
// cell of marriages as a Poisson count among the unmarried in people. The
// likelihood has several peaks, so it searches from a fixed set of starts.
func FitSanderson(ctx context.Context, marriages demog.Matrix, people *demog.ByGroup, options FitOptions) (*Fit, error) {
	f, err := newFitter(marriages, people, options)
	if err != nil {
		return nil, err
	}
	best, setAside, err := f.search(ctx)
	if err != nil {
		return nil, err
	}
	fit, err := f.describe(best, marriages.Sum())
	if err == nil && setAside != nil {
		fit.Warnings = append(fit.Warnings, f.setAsideWarning(*setAside))
	}
	return fit, err
}

// fitter is a fit's data, and the box in which it searches.
type fitter struct {
	*sample
	template     Sanderson
	lower, upper []float64
	dropped      []string // remarriage ratios that act on nobody
}

func newFitter(marriages demog.Matrix, people *demog.ByGroup, options FitOptions) (*fitter, error) {
	f := &fitter{template: Austria1979()}
	t := &f.template
	t.Standard = options.Standard
	t.Men.Ages, t.Women.Ages = cmp.Or(options.MaleAges, t.Men.Ages), cmp.Or(options.FemaleAges, t.Women.Ages)
	if err := t.checkAges(); err != nil {
		return nil, err
	}
	for _, p := range t.parameters() {
		f.lower, f.upper = append(f.lower, p.bounds.Min), append(f.upper, p.bounds.Max)
	}
	hold := func(i int, value float64) { f.lower[i], f.upper[i] = value, value }
	var problems input.List
	for _, sex := range demog.Sexes() {
		ages, first := t.side(sex).Ages, int(sex)*perSide
		if !options.FreeOnset {
			hold(first+onsetAge, float64(ages.Min))
		}
		previously := 0.0
		for age := ages.Min; age <= ages.Max; age++ {
			previously += people[sex][demog.Divorced][age] + people[sex][demog.Widowed][age]
		}
		if previously == 0 {
			hold(first+remarriageRatio, 1)
			f.dropped = append(f.dropped, t.Names()[first+remarriageRatio])
		}
	}
	for _, fixed := range options.Fixed {
		if problems.Add(t.Set(fixed.Name, fixed.Value)) {
			i, _ := t.index(fixed.Name)
			hold(i, fixed.Value)
		}
	}
	var err error
	f.sample, err = newSample(marriages, people, t.Men.Ages, t.Women.Ages, options)
	if problems.Add(err) && len(f.counts) <= f.free() {
		problems.Add(input.Errorf("%d cells cannot fit %d parameters; widen the ages or lower the minimum count", len(f.counts), f.free()))
	}
	return f, problems.Err()
}

func (f *fitter) free() int {
	n := 0
	for i := range f.lower {
		if f.lower[i] < f.upper[i] {
			n++
		}
	}
	return n
}

func (f *fitter) model(x []float64) Sanderson {
	s := f.template
	for i, p := range s.parameters() {
		*p.value = x[i]
	}
	return s
}

func (f *fitter) problem() *optimize.Problem {
	b := newBuilder(f.template.Men.Ages, f.template.Women.Ages)
	var outcome Outcome
	return &optimize.Problem{
		Lower: f.lower, Upper: f.upper, Cells: len(f.counts), Loss: optimize.Poisson(f.counts),
		Predict: func(x, dst []float64) {
			if b.update(f.model(x)) != nil || b.ClearTo(&outcome, f.people, nil) != nil {
				dst[0] = math.NaN() // the search steps back
				return
			}
			f.expectTo(dst, outcome.Marriages)
		},
	}
}

func (f *fitter) describe(best optimize.Result, allMarriages float64) (*Fit, error) {
	fit := &Fit{Model: f.model(best.X), Converged: best.Converged, Observed: f.observed}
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
	fit.AgeGaps.Actual = meanGap(f.observed, unweighted)
	problem := f.problem()
	fit.Estimates, fit.Covariance = optimize.Estimates(problem, best.X, fit.Model.Names(),
		optimize.Information(problem, best.X), max(fit.Dispersion, 1))
	fit.Warnings = f.warnings(fit, outcome)
	fit.Fitted = outcome.Marriages
	for cell := range fit.Fitted.Cells {
		fit.Fitted.Cells[cell] *= f.years
	}
	for _, c := range f.all {
		c.Fitted = c.sum(fit.Fitted)
		fit.Cells = append(fit.Cells, c)
	}
	return fit, nil
}
