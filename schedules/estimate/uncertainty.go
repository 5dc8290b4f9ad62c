package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// information is the expected information of a table, and the observed
// information of individuals, who have no empty cells to take it from.
func (s *search) information(x []float64) *mat.SymDense {
	if s.layout == individual {
		if hessian := optimize.Hessian(s.problem(), x); hessian != nil {
			return hessian
		}
	}
	return optimize.Information(s.problem(), x)
}

// uncertainty returns the estimates at a minimum, and their covariance.
func (s *search) uncertainty(x []float64) ([]demog.Estimate, *mat.SymDense) {
	p := s.problem()
	information := s.information(x)
	if s.method == MaximumLikelihood && s.sized && !s.weighted {
		return optimize.Estimates(p, x, s.names, information, 1)
	}
	// Otherwise the covariance is the sandwich, which trusts the criterion less.
	// The bread is asked for scaled down, so that its own size marks nothing as unidentified.
	const shrink = 1e-12
	estimates, bread := optimize.Estimates(p, x, s.names, information, shrink)
	bread.ScaleSym(1/shrink, bread)
	var half, whole mat.Dense
	half.Mul(bread, s.scoreVariance(p, x, bread))
	whole.Mul(&half, bread)
	covariance := mat.NewSymDense(len(x), nil)
	for i := range estimates {
		if e := &estimates[i]; e.SE > 0 {
			e.SE = math.Sqrt(max(whole.At(i, i), 0))
			e.Unidentified = !(e.SE <= (s.upper[i]-s.lower[i])/4) // the rule of [optimize.Estimates]
			if e.Unidentified {
				e.SE = 0
			}
		}
		for j := range i + 1 {
			if estimates[i].SE > 0 && estimates[j].SE > 0 {
				covariance.SetSym(i, j, whole.At(i, j))
			}
		}
	}
	return estimates, covariance
}

// scoreVariance returns the variance of the criterion's gradient: over women
// where they are counted, and otherwise from the scatter of the rates about the
// curve, each allowing for its own pull on the fit.
func (s *search) scoreVariance(p *optimize.Problem, x []float64, inverse *mat.SymDense) *mat.SymDense {
	chances, jacobian := optimize.Jacobian(p, x)
	variance := mat.NewSymDense(len(x), nil)
	row := mat.NewVecDense(len(x), nil) // one cell's derivatives
	// These are sums within a group of cells.
	mean := mat.NewVecDense(len(x), nil)   // a woman's mean score
	scored := mat.NewVecDense(len(x), nil) // the squared weights, each times its woman's score
	squared := 0.0                         // the squared weights
	group := 0
	for i := range s.cells {
		c := &s.cells[i]
		for j, column := range jacobian {
			if column != nil {
				row.SetVec(j, column[i])
			}
		}
		_, slope, weight := p.Loss(i, chances[i])
		switch {
		case chances[i] < negligible:
		case !s.sized:
			// MacKinnon and White's HC3.
			const maxLeverage = 0.99 // a rate that the curve must pass through would divide by 0
			leverage := min(weight*mat.Inner(row, inverse, row), maxLeverage)
			variance.SymRankOne(variance, slope*slope/((1-leverage)*(1-leverage)), row)
		case s.layout == rated: // Poisson counts
			variance.SymRankOne(variance, weight*weight*chances[i]/c.size, row)
		case c.size == 0: // individuals
			variance.SymRankOne(variance, c.squares/(chances[i]*chances[i]), row)
		default: // multinomial counts
			squares := c.size * chances[i]
			if s.weighted {
				squares = c.squares
			}
			variance.SymRankOne(variance, squares*weight*weight/(c.size*c.size), row)
			mean.AddScaledVec(mean, chances[i]*weight/c.size, row)
			scored.AddScaledVec(scored, squares*weight/c.size, row)
			squared += squares
		}
		// A group's women are a fixed number, which takes out their mean score.
		if group < len(s.groups) && i+1 == s.groups[group] {
			variance.RankTwo(variance, -1, mean, scored)
			variance.SymRankOne(variance, squared, mean)
			mean.Zero()
			scored.Zero()
			squared = 0
			group++
		}
	}
	return variance
}

// inUsersUnits undoes the centring and scaling of the covariates.
func (s *search) inUsersUnits(estimates []demog.Estimate, covariance *mat.SymDense) *mat.SymDense {
	n := len(estimates)
	own := len(s.model.Parameters)
	change := mat.NewDense(n, n, nil)
	for i := range n {
		change.Set(i, i, 1)
	}
	for j, t := range s.terms() {
		change.Set(own+j, own+j, 1/t.sd)
		for _, i := range s.withRole(schedules.Location) {
			change.Set(i, own+j, -t.mean/t.sd)
		}
	}
	var x mat.VecDense
	var half, whole mat.Dense
	x.MulVec(change, mat.NewVecDense(n, values(estimates)))
	half.Mul(change, covariance)
	whole.Mul(&half, change.T())
	for i := range estimates {
		estimates[i].Value = x.AtVec(i)
		if estimates[i].SE > 0 {
			estimates[i].SE = math.Sqrt(whole.At(i, i))
		}
	}
	return mat.NewSymDense(n, whole.RawMatrix().Data)
}

// derive returns the figures that follow from the parameters, with standard
// errors by the delta method.
func (s *search) derive(estimates []demog.Estimate, covariance *mat.SymDense) []demog.Estimate {
	const (
		step        = 1e-7  // of a parameter's range, for finite differences
		leastChange = 1e-12 // a figure that a step moves by less does not depend on the parameter
		leastSE     = 1e-9  // anything less is rounding in a figure that is held
	)
	own := len(s.model.Parameters)
	figures := func(x []float64) []schedules.Figure {
		curve := s.model.Curve(x)
		mean, sd := curve.Moments()
		all := []schedules.Figure{{Name: "mean", Value: mean}, {Name: "sd", Value: sd}}
		if s.untold == none {
			all = append(all, schedules.Figure{Name: "c", Value: curve.Level()})
		}
		if s.model.Derive != nil {
			all = append(all, s.model.Derive(x)...)
		}
		return slices.DeleteFunc(all, func(f schedules.Figure) bool { return slices.Contains(s.names[:own], f.Name) })
	}
	x := values(estimates[:own])
	here := figures(x)
	gradients := make([]*mat.VecDense, len(here))
	doubtful := make([]bool, len(here)) // the figure depends on a parameter that is not identified
	for k := range here {
		gradients[k] = mat.NewVecDense(len(estimates), nil)
	}
	for i := range x {
		h := step * (s.model.Parameters[i].Max - s.model.Parameters[i].Min)
		moved := slices.Clone(x)
		moved[i] -= h
		for k, f := range figures(moved) {
			if k < len(here) && i != s.untold {
				change := here[k].Value - f.Value
				gradients[k].SetVec(i, change/h)
				if estimates[i].Unidentified && math.Abs(change) > leastChange {
					doubtful[k] = true
				}
			}
		}
	}
	derived := make([]demog.Estimate, len(here))
	for k, f := range here {
		derived[k] = demog.Estimate{Name: f.Name, Value: f.Value, Unidentified: doubtful[k]}
		if se := math.Sqrt(mat.Inner(gradients[k], covariance, gradients[k])); se > leastSE && !doubtful[k] {
			derived[k].SE = se
		}
	}
	return derived
}
