package scenarios

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/trend"
	"github.com/marriagemkt/marriagemkt/projection"
)

// DrawOptions says how many times to draw what is uncertain. The same seed
// gives the same results, on any number of cores.
type DrawOptions struct {
	Draws int
	Seed  uint64
	// Progress, if not nil, is called as each draw ends, from any goroutine.
	Progress func()
	// ByGroup asks for [Intervals.Groups], which take several times the memory of the rest.
	ByGroup bool
	// Only, if not empty, limits the yearly [Intervals] to some indicators, to save time and memory.
	Only []projection.Indicator
}

func (o DrawOptions) indicators() []projection.Indicator {
	if len(o.Only) == 0 {
		return projection.Indicators()
	}
	return o.Only
}

// MaxDraws is the limit on [DrawOptions.Draws].
const MaxDraws = 100_000

// sampler makes the variants of a study.
type sampler struct {
	*Study
	// fitError is nil unless the parameters of a fitted market are drawn.
	fitError *fitError
}

// newSampler refuses a study in which nothing is uncertain.
func (s *Study) newSampler(ctx context.Context, options DrawOptions) (*sampler, error) {
	own, err := s.samplerOf(ctx, options)
	if err == nil && !own.uncertain() {
		return nil, own.nothingToDraw()
	}
	return own, err
}

func (s *Study) samplerOf(ctx context.Context, options DrawOptions) (*sampler, error) {
	allowed := input.Range{Min: 2, Max: MaxDraws}
	if err := allowed.Check("--draws", float64(options.Draws)); err != nil {
		return nil, err
	}
	own := &sampler{Study: s}
	if s.market.fit != nil && s.uncertainty.fitted {
		own.fitError = newFitError(s.market.fit)
	}
	return own, s.checkDistributions(ctx)
}

func (s *sampler) uncertain() bool {
	return len(s.uncertainty.distributions) > 0 || s.drifts() || s.fitError != nil || s.uncertainty.errors.given()
}

func (s *sampler) nothingToDraw() error {
	const nothing = "nothing is uncertain, so every draw would be the same; add a section [uncertainty] " +
		"with a line such as fertility.marriage_effect = { uniform = [0, 1] }"
	causes := append([]string{nothing}, s.uncertainty.warnings...)
	return &input.Error{File: s.scenario.source, Key: "uncertainty", Message: strings.Join(causes, "; ")}
}

func (s *sampler) drifts() bool { return s.uncertainty.drift != (trend.Drift{}) }

// departure is how a variant differs from the study. Any part may be nil.
type departure struct {
	settings     []string
	marketShifts []float64
	path         []trend.Drift
	miss         *trend.Miss
}

// variant runs the study with a departure, which the baseline and the policy run share.
func (s *sampler) variant(ctx context.Context, d departure) (pair, error) {
	study := s.Study
	if len(d.settings) > 0 || d.marketShifts != nil {
		var err error
		study, err = s.varied(ctx, d.marketShifts, d.settings)
		if err != nil {
			return pair{}, err
		}
	}
	if d.path != nil {
		inPlace := study != s.Study // no other draw shares a study prepared for this one
		study = study.drifted(d.path, study.Assumptions.Start, inPlace)
	}
	if d.miss != nil {
		study = study.missed(d.miss, study.Assumptions.Start, study != s.Study)
	}
	return study.runForTotals(ctx)
}

// dice hold the random numbers for each part of a draw.
type dice struct {
	distribution          func(i int) *rand.Rand
	drift, market, errors *rand.Rand
}

func oneStream(random *rand.Rand) dice {
	return dice{distribution: func(int) *rand.Rand { return random }, drift: random, market: random, errors: random}
}

// drawOne makes one draw. What a seed gives depends on the order in which the
// random numbers are used: distributions, drift, the market, and last the errors.
func (s *sampler) drawOne(ctx context.Context, random dice) (pair, error) {
	var drawn departure
	for i, d := range s.uncertainty.distributions {
		drawn.settings = append(drawn.settings, d.setting(random.distribution(i).Float64()))
	}
	if s.drifts() {
		drawn.path = s.uncertainty.drift.Wander(random.drift, len(s.Assumptions.Years))
	}
	if s.fitError != nil {
		drawn.marketShifts = s.fitError.draw(random.market)
	}
	if s.uncertainty.errors.given() {
		drawn.miss = s.uncertainty.errors.draw(random.errors)
	}
	return s.variant(ctx, drawn)
}

// sample makes the draws, and keeps what observe takes from each that does not fail.
func sample[T any](
	ctx context.Context, s *sampler, r *remarks, options DrawOptions, observe func(pair) T,
) ([]T, error) {
	observed := make([]T, options.Draws)
	failures := make([]error, options.Draws)
	var withCuts atomic.Int64
	err := inParallel(ctx, options.Draws, func(ctx context.Context, i int) error {
		if options.Progress != nil {
			defer options.Progress()
		}
		// Each draw has a stream of its own, so the order in which the cores take them is no matter.
		random := rand.New(rand.NewPCG(options.Seed, uint64(i)))
		p, err := s.drawOne(ctx, oneStream(random))
		failures[i] = err
		if err == nil {
			observed[i] = observe(p)
			if emigrationCut(p.policy) {
				withCuts.Add(1)
			}
			p.release()
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if err := s.judgeFailures(r, failures); err != nil {
		return nil, err
	}
	if n := withCuts.Load(); n > 0 {
		r.warnf("emigration was capped at the people there are in %d of the draws", n)
	}
	s.describe(r, options)

	kept := observed[:0]
	for i, failure := range failures {
		if failure == nil {
			kept = append(kept, observed[i])
		}
	}
	return kept, nil
}

// judgeFailures takes each draw's error or nil. It warns if some failed, and gives up if half did.
func (s *sampler) judgeFailures(r *remarks, byDraw []error) error {
	failures := slices.DeleteFunc(slices.Clone(byDraw), func(err error) bool { return err == nil })
	if len(failures) == 0 {
		return nil
	}
	words := fmt.Sprintf("%d of the %d draws failed, the first because %s",
		len(failures), len(byDraw), causeOf(failures[0]))
	if 2*len(failures) >= len(byDraw) {
		return input.At(s.scenario.source, 0, "%s; narrow the distributions, with min and max", words)
	}
	r.warnf("%s; the intervals are of the others, and so may be too narrow", words)
	return nil
}

func emigrationCut(r *projection.Run) bool {
	for i := range r.Flows {
		if r.Flows[i].Cuts.Emigrants >= notableCut {
			return true
		}
	}
	return false
}
