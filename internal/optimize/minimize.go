package optimize

import (
	"context"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	maxIterations = 500   // far more than a fit that the data identify needs
	tolerance     = 1e-11 // on the fall still expected, relative to the objective
	stepTolerance = 1e-9  // on a full step, relative to each parameter's range
	// tie is the share by which two minima may differ and count as equal.
	tie = 1e-7
)

// Levenberg and Marquardt's damping, which is added to a unit diagonal.
const (
	startDamping = 1e-2  // nearly a full step
	minDamping   = 1e-10 // keeps a flat direction solvable
	maxDamping   = 1e8   // a step this short that does not help means a stall

	// The damping follows the fall that a step gives, as a share of the fall expected.
	goodFall, poorFall = 0.7, 0.25
	easeAfterGood      = 5
	raiseAfterPoor     = 2
	raiseAfterRise     = 4
)

// probeSteps are the shares of its range by which a probe moves a parameter: coarse and fine, each way.
var probeSteps = [...]float64{1e-3, -1e-3, 1e-5, -1e-5}

// Result is where a search ended.
type Result struct {
	X         []float64
	Value     float64
	Converged bool
}

// Minimize searches from one start by damped Fisher scoring. A model that fits
// badly has curvature that scoring misses, so a secant estimate of the rest is
// added whenever it predicts better. The only error is the context's.
func Minimize(ctx context.Context, p *Problem, start []float64) (Result, error) {
	s := newSearch(p, start)
	for range maxIterations {
		if err := ctx.Err(); err != nil {
			return Result{}, err
		}
		if math.IsInf(s.value, 0) {
			break
		}
		s.relinearize()
		moved := !s.settled() && (s.descend() || s.probe())
		if !moved {
			return Result{X: s.x, Value: s.value, Converged: true}, nil
		}
	}
	return Result{X: s.x, Value: s.value}, nil
}

// MinimizeAll searches from each start in parallel and returns the results,
// best first; their order does not depend on the number of threads. Each
// search gets its own problem, so that Predict may keep scratch space.
func MinimizeAll(ctx context.Context, problem func() *Problem, starts [][]float64) ([]Result, error) {
	results := make([]Result, len(starts))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, start := range starts {
		group.Go(func() (err error) {
			results[i], err = Minimize(ctx, problem(), start)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	rank := func(r Result) float64 {
		// Among equals, prefer a search that knows it has arrived.
		if r.Converged {
			return r.Value - tie*math.Abs(r.Value)
		}
		return r.Value
	}
	slices.SortStableFunc(results, func(a, b Result) int {
		switch {
		case rank(a) < rank(b):
			return -1
		case rank(a) > rank(b):
			return 1
		}
		return 0
	})
	return results, nil
}

// search is the state of one descent.
type search struct {
	*local
	p *Problem
	x []float64
	// predicted holds the cells' values at x, and next those at the point being tried.
	predicted, next []float64
	value, damping  float64

	lastStep   []float64
	correction *mat.SymDense // the secant estimate of what scoring misses
	corrected  *mat.SymDense // scoring + correction
	trustFull  bool          // corrected predicted the last fall better than scoring did
}

func newSearch(p *Problem, start []float64) *search {
	n := len(start)
	s := &search{
		local:      newLocal(p),
		p:          p,
		x:          make([]float64, n),
		predicted:  make([]float64, p.Cells),
		next:       make([]float64, p.Cells),
		damping:    startDamping,
		correction: mat.NewSymDense(n, nil),
		corrected:  mat.NewSymDense(n, nil),
	}
	for i, v := range start {
		s.x[i] = p.clamp(i, v)
	}
	s.value = p.value(s.x, s.predicted)
	return s
}

// relinearize moves the model to the current point, and updates the correction
// by the formula of Dennis, Gay and Welsch.
func (s *search) relinearize() {
	n := len(s.x)
	change := mat.NewVecDense(n, slices.Clone(s.gradient))
	s.update(s.p, s.x, s.predicted)
	change.SubVec(mat.NewVecDense(n, s.gradient), change)
	if s.lastStep != nil {
		step := mat.NewVecDense(n, s.lastStep)
		if curvature := mat.Dot(change, step); curvature > 0 {
			var missed, explained mat.VecDense
			missed.MulVec(s.scoring, step)
			missed.SubVec(change, &missed)
			if old := math.Abs(mat.Inner(step, s.correction, step)); old > 0 {
				s.correction.ScaleSym(min(1, math.Abs(mat.Dot(&missed, step))/old), s.correction)
			}
			explained.MulVec(s.correction, step)
			missed.SubVec(&missed, &explained)
			s.correction.RankTwo(s.correction, 1/curvature, &missed, change)
			s.correction.SymRankOne(s.correction, -mat.Dot(&missed, step)/curvature/curvature, change)
		}
	}
	s.corrected.AddSym(s.scoring, s.correction)
}

// settled reports whether an undamped step has nothing left to gain.
func (s *search) settled() bool {
	step := s.step(s.p, s.x, s.scoring, minDamping)
	if step == nil {
		return false
	}
	small := true
	for i, d := range step {
		small = small && math.Abs(d) <= stepTolerance*s.p.span(i)
	}
	return small || math.Abs(s.gain(s.scoring, step)) <= tolerance*math.Abs(s.value)
}

// descend raises the damping until a step lowers the objective by more than
// rounding, and reports whether one did.
func (s *search) descend() bool {
	for ; s.damping < maxDamping; s.damping *= raiseAfterRise {
		hessian := s.scoring
		if s.trustFull {
			hessian = s.corrected
		}
		step := s.step(s.p, s.x, hessian, s.damping)
		if step == nil {
			s.trustFull = false
			continue
		}
		expected := s.gain(hessian, step)
		plain := s.gain(s.scoring, step)
		full := s.gain(s.corrected, step)
		fall := s.try(step)
		s.trustFull = math.Abs(fall-full) < math.Abs(fall-plain)
		if fall <= 0 {
			continue
		}
		if ratio := fall / expected; ratio > goodFall {
			s.damping = max(s.damping/easeAfterGood, minDamping)
		} else if ratio < poorFall {
			s.damping *= raiseAfterPoor
		}
		return fall > tolerance*math.Abs(s.value)
	}
	s.damping = startDamping
	return false
}

// probe tries each parameter alone. At a kink the gradient misleads, and this
// is what tells a minimum from a stall.
func (s *search) probe() bool {
	before := s.value
	for _, share := range probeSteps {
		for i := range s.x {
			if s.p.span(i) > 0 {
				step := make([]float64, len(s.x))
				step[i] = share * s.p.span(i)
				s.try(step)
			}
		}
	}
	s.lastStep = nil
	const leastFall = 100 * tolerance // more than a descent asks, since many tries add up their rounding
	return before-s.value > leastFall*math.Abs(s.value)
}

// try takes a step if it helps, and returns the fall that it gives.
func (s *search) try(step []float64) float64 {
	x := floats.AddTo(make([]float64, len(step)), s.x, step)
	for i := range x {
		x[i] = s.p.clamp(i, x[i])
	}
	value := s.p.value(x, s.next)
	fall := s.value - value
	if fall > 0 {
		s.x = x
		s.value = value
		s.lastStep = step
		s.predicted, s.next = s.next, s.predicted
	}
	return fall
}
