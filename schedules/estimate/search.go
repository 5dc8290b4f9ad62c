package estimate

import (
	"context"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// search is a model, a sample and a criterion, with the box to look in. The
// parameters are the model's, then the coefficients of the scaled covariates.
type search struct {
	*design
	model        schedules.Model
	method       Method
	names        []string
	lower, upper []float64
	// untold is the level that the sample cannot tell, or none.
	untold int
	// held says that the user holds some parameter, so that components cannot change places.
	held bool
}

// maxShift bounds the years of delay for one standard deviation of a covariate.
// It is wider than the ages at which most people marry, so it should never bind.
const maxShift = 25

// figureNames are the figures that every fit reports, so no covariate may take their names.
var figureNames = []string{"c", "mean", "sd"}

func newSearch(model schedules.Model, d *design, options Options) (*search, error) {
	s := &search{design: d, model: model, method: options.Method, untold: none, held: len(options.Fixed) > 0}
	for _, p := range model.Parameters {
		s.addParameter(p.Name, p.Min, p.Max)
	}
	for _, t := range s.terms() {
		if slices.Contains(s.names, t.name) || slices.Contains(figureNames, t.name) {
			return nil, input.Errorf("the covariate %s has the name of a parameter; rename it", t.name)
		}
		s.addParameter(t.name, -maxShift, maxShift)
	}
	var problems input.List
	for _, fixed := range options.Fixed {
		problems.Add(s.hold(fixed))
	}
	heights := s.withRole(schedules.Height)
	if d.conditional && len(heights) > 0 && !slices.ContainsFunc(heights, s.isFixed) {
		s.untold = heights[0]
		start := model.Starts(1, d.rough.mean, d.rough.sd)[0]
		s.fix(s.untold, start[s.untold])
	}
	if cells := d.independentCells(); problems.Len() == 0 && cells < s.free() && !options.skipCount {
		problems.Add(input.Errorf("%d cells cannot fit %d parameters; "+
			"use more ages, a simpler model, or hold some with --fix", cells, s.free()))
	}
	return s, problems.Err()
}

func (s *search) addParameter(name string, lower, upper float64) {
	s.names = append(s.names, name)
	s.lower = append(s.lower, lower)
	s.upper = append(s.upper, upper)
}

// hold fixes a parameter at the user's value.
func (s *search) hold(fixed demog.Fixed) error {
	i := slices.Index(s.names, fixed.Name)
	if i < 0 {
		return input.Keyf(fixed.Name, "not a parameter of %s; %s", s.model.Name, input.Suggest(fixed.Name, s.names))
	}
	if own := len(s.model.Parameters); i >= own {
		s.fix(i, fixed.Value*s.terms()[i-own].sd) // the search is in scaled covariates
		return nil
	}
	parameter := s.model.Parameters[i]
	if s.regression != nil && parameter.Role == schedules.Location {
		s.regression.uncentre() // the age held is that at covariates of 0
		s.fix(i, fixed.Value)
		return nil
	}
	valid := input.Range{Min: parameter.Min, Max: parameter.Max}
	if err := valid.Check(fixed.Name, fixed.Value); err != nil {
		return err
	}
	s.fix(i, fixed.Value)
	return nil
}

// fix closes the box around a parameter.
func (s *search) fix(i int, value float64) { s.lower[i], s.upper[i] = value, value }

func (s *search) terms() []term {
	if s.regression == nil {
		return nil
	}
	return s.regression.terms
}

func (s *search) isFixed(i int) bool { return s.lower[i] == s.upper[i] }

// free returns the number of parameters to be estimated.
func (s *search) free() (n int) {
	for i := range s.names {
		if !s.isFixed(i) {
			n++
		}
	}
	return n
}

func (s *search) withRole(role schedules.Role) (indices []int) {
	for i, p := range s.model.Parameters {
		if p.Role == role {
			indices = append(indices, i)
		}
	}
	return indices
}

// independentCells is the number of cells less one for each group's total.
func (d *design) independentCells() int {
	n := -len(d.groups)
	for i := range d.cells {
		if !d.cells[i].beyond {
			n++
		}
	}
	return n
}

// problem returns the search as the optimiser takes it, with scratch space of its own.
func (s *search) problem() *optimize.Problem {
	e := s.evaluator()
	own := len(s.model.Parameters)
	p := &optimize.Problem{Lower: s.lower, Upper: s.upper, Cells: len(s.cells), Loss: s.method.loss(s.design)}
	if s.regression == nil {
		p.Predict = func(x, dst []float64) { e.chancesTo(dst, s.model.Curve(x), nil) }
		return p
	}
	shifts := make([]float64, len(s.regression.rows))
	// delayed holds the chances at the parameters delayedAt, with every curve a little later.
	delayed := make([]float64, len(s.cells))
	var delayedAt []float64
	predict := func(x, dst []float64, extra float64) {
		s.regression.shiftsTo(shifts, x[own:], extra)
		e.chancesTo(dst, s.model.Curve(x[:own]), shifts)
	}
	p.Predict = func(x, dst []float64) { predict(x, dst, 0) }
	// Every coefficient acts through the shift, so one difference serves them all.
	p.Differentiate = func(x, predicted []float64, i int, dst []float64) bool {
		const delay = 1e-6 // years: small beside a curve's spread, large beside rounding
		if i < own {
			return false
		}
		if !slices.Equal(x, delayedAt) {
			predict(x, delayed, delay)
			delayedAt = slices.Clone(x)
		}
		for k := range dst {
			row := s.points[s.cells[k].to].row
			dst[k] = (delayed[k] - predicted[k]) / delay * s.regression.rows[row][i-own]
		}
		return true
	}
	return p
}

// run searches for the minimum, and puts the parameters in their usual form.
func (s *search) run(ctx context.Context) (optimize.Result, error) {
	best, err := s.from(ctx, s.rough)
	if err != nil {
		return best, err
	}
	if !best.Converged || s.pressed(best.X) {
		// A young cohort has shown only the start of its curve, so try a later and wider one.
		const yearsLater, timesWider = 3, 1.5
		whole := outline{level: usual.level, mean: s.rough.mean + yearsLater, sd: timesWider * s.rough.sd}
		later, err := s.from(ctx, whole)
		if err != nil {
			return best, err
		}
		if later.Converged && (!best.Converged || later.Value < best.Value) {
			best = later
		}
	}
	if math.IsInf(best.Value, 0) {
		return best, input.Errorf("the parameters held leave no curve that the sample could have come from; " +
			"with a level above 1, nobody would be left single")
	}
	if s.model.Reorder != nil && !s.held {
		inOrder := s.model.Reorder(best.X[:len(s.model.Parameters)])
		if !inOrder {
			s.notes = append(s.notes, "no fit was found with the first hump before the second, so here it is the later")
		}
	}
	if s.untold != none {
		s.toLevelOne(best.X)
	}
	return best, nil
}

// toLevelOne scales a curve whose level the sample cannot tell, so that it is
// the curve of those who marry.
func (s *search) toLevelOne(x []float64) {
	level := s.model.Curve(x[:len(s.model.Parameters)]).Level()
	for _, i := range s.withRole(schedules.Height) {
		x[i] /= level
		s.lower[i] = s.model.Parameters[i].Min / level
		s.upper[i] = s.model.Parameters[i].Max / level
	}
	s.fix(s.untold, x[s.untold])
}

// pressed reports whether any free parameter is at a bound.
func (s *search) pressed(x []float64) bool {
	for i, v := range x {
		if !s.isFixed(i) && (v <= s.lower[i] || v >= s.upper[i]) {
			return true
		}
	}
	return false
}

// from returns the best result from the model's starts around an outline.
func (s *search) from(ctx context.Context, rough outline) (optimize.Result, error) {
	if s.conditional {
		rough.level = 1
	}
	starts := s.model.Starts(rough.level, rough.mean, rough.sd)
	for i := range starts {
		starts[i] = append(starts[i], make([]float64, len(s.terms()))...)
	}
	if len(starts) == 1 {
		return optimize.Minimize(ctx, s.problem(), starts[0])
	}
	results, err := optimize.MinimizeAll(ctx, s.problem, starts)
	if err != nil {
		return optimize.Result{}, err
	}
	inOrder := slices.IndexFunc(results, func(r optimize.Result) bool {
		own := r.X[:len(s.model.Parameters)]
		return r.Converged && (s.model.Reorder == nil || s.held || s.model.Reorder(slices.Clone(own)))
	})
	return results[max(inOrder, 0)], nil
}
