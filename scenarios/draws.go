package scenarios

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/projection"
)

// DrawOptions says how many times to draw what is uncertain. The same seed
// gives the same results, on any number of cores.
type DrawOptions struct {
	Draws int
	Seed  uint64
	// Progress, if not nil, is called as each draw ends, from any goroutine.
	Progress func()
}

// MaxDraws is the limit on [DrawOptions.Draws].
const MaxDraws = 100_000

// sampler makes the variants of a study.
type sampler struct {
	*Study
	// spread turns independent normal numbers into departures from the fitted
	// market's parameters. It is nil if those are not drawn.
	spread *mat.Dense
}

func (s *Study) newSampler(ctx context.Context, options DrawOptions) (*sampler, error) {
	if err := (input.Range{Min: 2, Max: MaxDraws}).Check("--draws", float64(options.Draws)); err != nil {
		return nil, err
	}
	own := &sampler{Study: s}
	if fit := s.market.fit; fit != nil && s.uncertainty.fitted && mat.Trace(fit.Covariance) > 0 {
		var eigen mat.EigenSym
		if eigen.Factorize(fit.Covariance, true) {
			own.spread = new(mat.Dense)
			eigen.VectorsTo(own.spread)
			variances := eigen.Values(nil)
			own.spread.Apply(func(_, j int, v float64) float64 { return v * math.Sqrt(max(variances[j], 0)) }, own.spread)
		}
	}
	if len(s.uncertainty.distributions) == 0 && s.uncertainty.drift == (drift{}) && own.spread == nil {
		const nothing = "nothing is uncertain, so every draw would be the same; add a section [uncertainty] with a line such as fertility.marriage_effect = { uniform = [0, 1] }"
		return nil, &input.Error{File: s.scenario.source, Key: "uncertainty", Message: strings.Join(append([]string{nothing}, s.uncertainty.warnings...), "; ")}
	}
	return own, s.checkDistributions(ctx)
}

// shifted returns the fitted model with its free parameters moved, and stopped at
// their bounds. A draw holds shifts, not values, since it may also change a held
// parameter, and so the fit.
func (f *MarketFit) shifted(shifts []float64) market.Model {
	model := f.Model
	if len(shifts) != len(f.Estimates) {
		return model
	}
	for i, p := range f.Model.Parameters() {
		if f.Estimates[i].SE > 0 {
			model, _ = model.With(f.Estimates[i].Name, min(max(p.Value+shifts[i], p.Min), p.Max)) // in range
		}
	}
	return model
}

// drawMarket looks for shifts that keep every parameter within its bounds.
func (s *sampler) drawMarket(random *rand.Rand) []float64 {
	if s.spread == nil {
		return nil
	}
	parameters := s.market.fit.Model.Parameters()
	normal, shifts, inside := mat.NewVecDense(len(parameters), nil), mat.NewVecDense(len(parameters), nil), false
	for try := 0; try < 100 && !inside; try++ {
		for i := range parameters {
			normal.SetVec(i, random.NormFloat64())
		}
		shifts.MulVec(s.spread, normal)
		inside = true
		for i, p := range parameters {
			if v := p.Value + shifts.AtVec(i); s.market.fit.Estimates[i].SE > 0 && (v < p.Min || v > p.Max) {
				inside = false
			}
		}
	}
	return shifts.RawVector().Data
}

// variant runs the study with some settings, market and drift. The baseline and
// the policy run share them.
func (s *sampler) variant(ctx context.Context, settings []string, marketShifts []float64, path []drift) (pair, error) {
	study := s.Study
	if len(settings) > 0 || marketShifts != nil {
		var err error
		if study, err = s.scenario.prepareWith(ctx, marketShifts, settings...); err != nil {
			return pair{}, err
		}
	}
	if path != nil {
		study = study.drifted(path, study.Assumptions.Start, study != s.Study)
	}
	return study.runPair(ctx)
}

// sample makes the draws, and keeps what observe takes from each that does not fail.
func (s *sampler) sample(ctx context.Context, r *remarks, options DrawOptions, observe func(pair) []float64) (kept [][]float64, failed int, err error) {
	kept, failures := make([][]float64, options.Draws), make([]error, options.Draws)
	var cut atomic.Int64
	err = inParallel(ctx, options.Draws, func(ctx context.Context, i int) error {
		random := rand.New(rand.NewPCG(options.Seed, uint64(i)))
		var settings []string
		for _, d := range s.uncertainty.distributions {
			settings = append(settings, d.setting(random.Float64()))
		}
		var path []drift
		if s.uncertainty.drift != (drift{}) {
			path = s.uncertainty.drift.wander(random, len(s.Assumptions.Years))
		}
		p, err := s.variant(ctx, settings, s.drawMarket(random), path)
		if failures[i] = err; err == nil {
			if kept[i] = observe(p); emigrationCut(p.policy) {
				cut.Add(1)
			}
			p.release()
		}
		if options.Progress != nil {
			options.Progress()
		}
		return nil
	})
	if err != nil {
		return nil, 0, err
	}
	kept = slices.DeleteFunc(kept, func(values []float64) bool { return values == nil })
	if failed = options.Draws - len(kept); failed > 0 {
		first := slices.IndexFunc(failures, func(err error) bool { return err != nil })
		words := fmt.Sprintf("%d of the %d draws failed, the first because %s", failed, options.Draws, causeOf(failures[first]))
		if 2*failed >= options.Draws {
			return nil, failed, input.At(s.scenario.source, 0, "%s; narrow the distributions, with min and max", words)
		}
		r.warnf("%s; the intervals are of the others, and so may be too narrow", words)
	}
	if n := cut.Load(); n > 0 {
		r.warnf("emigration was capped at the people there are in %d of the draws", n)
	}
	s.describe(r, options)
	return kept, failed, nil
}

func emigrationCut(r *projection.Run) bool {
	for i := range r.Flows {
		if r.Flows[i].Cuts.Emigrants >= 0.5 {
			return true
		}
	}
	return false
}

// describe says what the intervals cover and what they leave out.
func (s *sampler) describe(r *remarks, options DrawOptions) {
	var covered, drifting, steady []string
	if s.spread != nil {
		covered = append(covered, "the sampling error of the fitted market")
	}
	for _, d := range s.uncertainty.distributions {
		covered = append(covered, "the assumed distribution of "+d.words)
		low, high := d.quantile(0.001), d.quantile(0.999)
		if own, ok := s.scenario.tree.Number(d.canonical); ok && math.Abs(own-(low+high)/2) > 0.55*(high-low) {
			r.warnf("%s is set to %v but drawn from about %.3g to %.3g, so the intervals are not of the result shown; change the value or its distribution", d.key, own, low, high)
		}
	}
	for level, name := range driftNames {
		if s.uncertainty.drift[level] > 0 {
			drifting = append(drifting, name)
		} else {
			steady = append(steady, name)
		}
	}
	left := append(s.takenAsKnown(), "the form of the model", "changes in age patterns", "errors in the data")
	if len(drifting) > 0 {
		covered = append(covered, "yearly drift in the levels of "+input.Join(drifting, "and"))
	}
	if len(steady) > 0 {
		left = append(left, "drift in "+input.Join(steady, "and"))
	}
	r.notef("The 90%% intervals are from %d draws with seed %d. They cover %s. They leave out %s.", options.Draws, options.Seed, input.Join(covered, "and"), input.Join(append(left, "every other assumption"), "and"))
	// An effect hardly depends on these, but without policies the levels are all there is.
	if fixed := slices.DeleteFunc(steady, func(name string) bool { return s.drawn(levelKeys[slices.Index(driftNames[:], name)]...) }); len(fixed) > 0 && len(s.Policies) == 0 {
		r.warnf("nothing about %s is uncertain, so the intervals are too narrow; give each a drift or a distribution in [uncertainty]", input.Join(fixed, "or"))
	}
	r.merge(remarks{warnings: s.uncertainty.warnings})
}

// levelKeys holds how the keys begin that move each level that can drift.
var levelKeys = [driftLevels][]string{{"market."}, {"divorce."}, {"fertility.tfr", "fertility.order_"}, {"mortality."}, {"migration."}}

// drawn reports whether a key that starts in one of some ways has a distribution.
func (s *sampler) drawn(prefixes ...string) bool {
	return slices.ContainsFunc(s.uncertainty.distributions, func(d distribution) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(d.canonical, prefix) })
	})
}

// takenAsKnown names what an effect rests on most, if it has no distribution.
func (s *sampler) takenAsKnown() (names []string) {
	if len(s.Policies) > 0 && !s.drawn("fertility.marriage_effect") {
		names = append(names, "doubt about marriage_effect")
	}
	for i, p := range s.Policies {
		if key := fmt.Sprintf("policy.%d.", s.policyNumbers[i]); !s.drawn(key+p.Lever.Verb(), key+"elasticity") {
			names = append(names, fmt.Sprintf("doubt about the size of %q", p.Name))
		}
	}
	return names
}
