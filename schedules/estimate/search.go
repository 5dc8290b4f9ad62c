package estimate

import (
	"context"
	"math"
	"slices"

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

const maxShift = 25 // years for one standard deviation of a covariate

func newSearch(model schedules.Model, d *design, options Options) (*search, error) {
	s := &search{design: d, model: model, method: options.Method, untold: none, held: len(options.Fixed) > 0}
	for _, p := range model.Parameters {
		s.names, s.lower, s.upper = append(s.names, p.Name), append(s.lower, p.Min), append(s.upper, p.Max)
	}
	for _, t := range s.terms() {
		if slices.Contains(s.names, t.name) || slices.Contains([]string{"c", "mean", "sd"}, t.name) {
			return nil, input.Errorf("the covariate %s has the name of a parameter; rename it", t.name)
		}
		s.names, s.lower, s.upper = append(s.names, t.name), append(s.lower, -maxShift), append(s.upper, maxShift)
	}
	var problems input.List
	for _, fixed := range options.Fixed {
		i := slices.Index(s.names, fixed.Name)
		switch {
		case i < 0:
			problems.Add(input.Keyf(fixed.Name, "not a parameter of %s; %s", model.Name, input.Suggest(fixed.Name, s.names)))
		case i >= len(model.Parameters):
			s.lower[i] = fixed.Value * s.terms()[i-len(model.Parameters)].sd
			s.upper[i] = s.lower[i]
		case d.regression != nil && model.Parameters[i].Role == schedules.Location:
			d.regression.uncentre() // the age held is that at covariates of 0
			s.lower[i], s.upper[i] = fixed.Value, fixed.Value
		case problems.Add(input.Range{Min: model.Parameters[i].Min, Max: model.Parameters[i].Max}.Check(fixed.Name, fixed.Value)):
			s.lower[i], s.upper[i] = fixed.Value, fixed.Value
		}
	}
	if heights := s.withRole(schedules.Height); d.conditional && len(heights) > 0 && !slices.ContainsFunc(heights, s.isFixed) {
		s.untold = heights[0]
		level := model.Starts(1, d.rough[1], d.rough[2])[0][s.untold]
		s.lower[s.untold], s.upper[s.untold] = level, level
	}
	if cells := d.independentCells(); problems.Len() == 0 && cells < s.free() && !options.skipCount {
		problems.Add(input.Errorf("%d cells cannot fit %d parameters; use more ages, a simpler model, or hold some with --fix", cells, s.free()))
	}
	return s, problems.Err()
}

func (s *search) terms() []term {
	if s.regression == nil {
		return nil
	}
	return s.regression.terms
}

func (s *search) isFixed(i int) bool { return s.lower[i] == s.upper[i] }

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

func (s *search) problem() *optimize.Problem {
	e, own := s.evaluator(), len(s.model.Parameters)
	p := &optimize.Problem{Lower: s.lower, Upper: s.upper, Cells: len(s.cells), Loss: s.method.loss(s.design)}
	if s.regression == nil {
		p.Predict = func(x, dst []float64) { e.chancesTo(dst, s.model.Curve(x), nil) }
		return p
	}
	shifts, slopes := make([]float64, len(s.regression.rows)), make([]float64, len(s.cells))
	var slopesAt []float64
	predict := func(x, dst []float64, extra float64) {
		s.regression.shiftsTo(shifts, x[own:], extra)
		e.chancesTo(dst, s.model.Curve(x[:own]), shifts)
	}
	p.Predict = func(x, dst []float64) { predict(x, dst, 0) }
	// Every coefficient acts through the shift, so one difference serves them all.
	p.Differentiate = func(x, predicted []float64, i int, dst []float64) bool {
		const h = 1e-6
		if i >= own && !slices.Equal(x, slopesAt) {
			predict(x, slopes, h)
			slopesAt = slices.Clone(x)
		}
		for k := 0; i >= own && k < len(dst); k++ {
			dst[k] = (slopes[k] - predicted[k]) / h * s.regression.rows[s.points[s.cells[k].to].row][i-own]
		}
		return i >= own
	}
	return p
}

func (s *search) run(ctx context.Context) (optimize.Result, error) {
	best, err := s.from(ctx, s.rough[0], s.rough[1], s.rough[2])
	if err == nil && (!best.Converged || s.pressed(best.X)) {
		// A young cohort has shown only the start of its curve.
		var later optimize.Result
		if later, err = s.from(ctx, 0.85, s.rough[1]+3, 1.5*s.rough[2]); later.Converged && (!best.Converged || later.Value < best.Value) {
			best = later
		}
	}
	if err == nil && math.IsInf(best.Value, 0) {
		return best, input.Errorf("the parameters held leave no curve that the sample could have come from; with a level above 1, nobody would be left single")
	}
	if err == nil && s.model.Reorder != nil && !s.held {
		if !s.model.Reorder(best.X[:len(s.model.Parameters)]) {
			s.notes = append(s.notes, "no fit was found with the first hump before the second, so here it is the later")
		}
	}
	if err == nil && s.untold != none {
		s.toLevelOne(best.X)
	}
	return best, err
}

// toLevelOne scales a curve whose level the sample cannot tell, so that it is
// the curve of those who marry.
func (s *search) toLevelOne(x []float64) {
	level := s.model.Curve(x[:len(s.model.Parameters)]).Level()
	for _, i := range s.withRole(schedules.Height) {
		x[i], s.lower[i], s.upper[i] = x[i]/level, s.model.Parameters[i].Min/level, s.model.Parameters[i].Max/level
	}
	s.lower[s.untold], s.upper[s.untold] = x[s.untold], x[s.untold]
}

func (s *search) pressed(x []float64) bool {
	for i, v := range x {
		if !s.isFixed(i) && (v <= s.lower[i] || v >= s.upper[i]) {
			return true
		}
	}
	return false
}

func (s *search) from(ctx context.Context, level, mean, sd float64) (optimize.Result, error) {
	if s.conditional {
		level = 1
	}
	starts := s.model.Starts(level, mean, sd)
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
		return r.Converged && (s.model.Reorder == nil || s.held || s.model.Reorder(slices.Clone(r.X[:len(s.model.Parameters)])))
	})
	return results[max(inOrder, 0)], nil
}
