package scenarios

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
)

// Target is a value wanted of an indicator in one year, with the policies in force.
type Target struct {
	Indicator projection.Indicator
	Year      int
	Value     float64
	// Effect says that Value is wanted of the difference from the baseline.
	Effect bool
}

// SeekResult is the value of a key that reaches a target.
type SeekResult struct {
	Target
	Key string
	// Setting is the key's value, and Reached the indicator's there.
	Setting, Reached float64
	// Result is the study run with that setting.
	Result          *Result
	Notes, Warnings []string
}

// seeker tries values of one key, and remembers what each gave.
type seeker struct {
	ctx    context.Context
	study  *Study
	target Target
	key    string
	tried  []trial // in rising order of value
}

// trial is one value of the key, and how far above the target it left the indicator.
type trial struct {
	value, miss float64
}

// Seek finds the value of a key that reaches a target. Of several, it finds one
// near the scenario's own.
func (s *Study) Seek(ctx context.Context, target Target, key string) (*SeekResult, error) {
	if err := s.scenario.checkNumeric(key); err != nil {
		return nil, err
	}
	if target.Effect && len(s.Policies) == 0 {
		return nil, input.At(s.scenario.source, 0,
			"has no policy, so there is no effect to seek; add a [[policy]], or seek %s itself", target.Indicator)
	}
	k := &seeker{ctx: ctx, study: s, target: target, key: key}
	start, err := k.begin()
	if err != nil {
		return nil, err
	}
	a, b, found := k.bracket(start)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if !found {
		return nil, k.unreachable()
	}
	best, err := k.narrow(a, b)
	if err != nil {
		return nil, err
	}
	study, err := s.scenario.prepareWith(ctx, nil, numberSetting(key, best.value))
	if err != nil {
		return nil, err
	}
	study.addDoubts(ctx)
	result, err := study.Run(ctx)
	if err != nil {
		return nil, err
	}
	return &SeekResult{
		Target:   target,
		Key:      key,
		Setting:  best.value,
		Reached:  target.Value + best.miss,
		Result:   result,
		Notes:    s.remarksOnVarying(key).notes,
		Warnings: result.Warnings,
	}, nil
}

// try runs the study at one value, and records the trial.
func (k *seeker) try(value float64) (trial, error) {
	study, err := k.study.scenario.prepareWith(k.ctx, nil, numberSetting(k.key, value))
	if err != nil {
		return trial{}, err
	}
	p, err := study.runPair(k.ctx)
	if err != nil {
		return trial{}, err
	}
	defer p.release()
	got, ok := p.policy.Indicator(k.target.Indicator, k.target.Year)
	if !ok {
		return trial{}, input.Errorf("there is no %s in %d: stocks run from %d to %d, and flows end a year sooner",
			k.target.Indicator, k.target.Year, p.policy.Start, p.policy.End())
	}
	if k.target.Effect {
		without, _ := p.baseline.Indicator(k.target.Indicator, k.target.Year)
		got -= without
	}
	t := trial{value: value, miss: got - k.target.Value}
	at, _ := slices.BinarySearchFunc(k.tried, value, func(t trial, v float64) int { return cmp.Compare(t.value, v) })
	k.tried = slices.Insert(k.tried, at, t)
	return t, nil
}

// begin finds a value that runs: the scenario's own, or a usual one.
func (k *seeker) begin() (float64, error) {
	scenario := k.study.scenario
	// These suit a multiple, a share, a rate, an age, a life expectancy and a year.
	starts := []float64{1, 0.5, 0.01, 30, 80, float64(k.study.Assumptions.End())}
	if own, ok := scenario.tree.Number(k.key); ok {
		starts = []float64{own}
	}
	var firstFailure error
	for _, start := range starts {
		if _, err := k.try(start); err != nil {
			firstFailure = cmp.Or(firstFailure, err)
			continue
		}
		if scenario.takesWholeNumbers(k.ctx, k.key, start) {
			return 0, input.Keyf(k.key, "takes only whole numbers, so no value need meet a target; use --vary")
		}
		return start, nil
	}
	if errors.Is(firstFailure, demog.ErrInput) {
		return 0, input.Errorf("%s", causeOf(firstFailure))
	}
	return 0, firstFailure
}

// The steps of the search for a bracket.
const (
	// The first step is a tenth of the starting value, but no less than leastFirstStep, as that may be 0.
	firstStepDivisor = 10
	leastFirstStep   = 0.01
	// stepGrowth multiplies the step until a value is refused. From then on it halves.
	stepGrowth = 3
	// finestStep, as a share of the value, is near enough to the end of the key's range.
	finestStep = 1e-4
	// maxBracketRounds takes growing steps far past any value that a key could mean.
	maxBracketRounds = 60
)

// probe is the search on one side of the starting value.
type probe struct {
	// at is the furthest value that has run.
	at, step float64
	// ended says that a value was refused, so the key's range ends within reach.
	ended bool
}

// bracket steps out on both sides, in growing steps, and closes in on where the
// key's range ends. It stops when two neighbours lie on each side of the target.
func (k *seeker) bracket(start float64) (a, b trial, found bool) {
	firstStep := max(math.Abs(start)/firstStepDivisor, leastFirstStep)
	up := probe{at: start, step: firstStep}
	down := probe{at: start, step: -firstStep}
	for round := 0; k.ctx.Err() == nil; round++ {
		a, b, found = k.crossing()
		if found || round == maxBracketRounds {
			break
		}
		k.advance(&up, firstStep)
		k.advance(&down, firstStep)
	}
	return a, b, found
}

// crossing returns the first two neighbouring trials that have the target between them.
func (k *seeker) crossing() (a, b trial, found bool) {
	for i := 1; i < len(k.tried); i++ {
		a, b = k.tried[i-1], k.tried[i]
		if a.miss*b.miss <= 0 {
			return a, b, true
		}
	}
	return trial{}, trial{}, false
}

// advance tries a probe's next step, unless it has come to the end of the key's range.
func (k *seeker) advance(p *probe, firstStep float64) {
	if math.Abs(p.step) < finestStep*max(math.Abs(p.at), firstStep) {
		return
	}
	if _, err := k.try(p.at + p.step); err != nil {
		p.ended = true
	} else {
		p.at += p.step
	}
	p.step *= stepGrowth
	if p.ended {
		p.step /= 2 * stepGrowth
	}
}

// unreachable says what the values tried did reach.
func (k *seeker) unreachable() error {
	const (
		unmoved = 1e-9 // a share of the indicator that is only rounding
		digits  = 5
	)
	target := k.target
	byMiss := func(a, b trial) int { return cmp.Compare(a.miss, b.miss) }
	least := slices.MinFunc(k.tried, byMiss).miss + target.Value
	most := slices.MaxFunc(k.tried, byMiss).miss + target.Value
	if most-least <= unmoved*math.Abs(most) {
		return input.Errorf("%s does not move %s in %d, which stays at %s; seek by another key, or in a later year",
			k.key, target.Indicator, target.Year, sheet.Significant(most, digits))
	}
	lowest, highest := k.tried[0].value, k.tried[len(k.tried)-1].value
	return input.Errorf("%v cannot be reached: as %s goes from %.3g to %.3g, %s in %d ranges from %s to %s; "+
		"choose a target in that range, or another key",
		target.Value, k.key, lowest, highest, target.Indicator, target.Year,
		sheet.Significant(least, digits), sheet.Significant(most, digits))
}

// aimedMiss is the miss at which the search stops.
func (t Target) aimedMiss() float64 {
	const (
		aimedShare = 1e-9 // of the target, for a rate
		aimedCount = 1e-5 // for a count, of which that share would show in print
		// No less is asked than rounding allows, of a very large target or one near 0.
		roundingShare = 1e-13
		roundingFloor = 1e-10
	)
	size := math.Abs(t.Value)
	aimed := min(aimedShare*size, aimedCount)
	return max(aimed, roundingShare*size, roundingFloor)
}

// acceptedMiss is the largest miss that is still an answer, if the search can get no nearer.
func (t Target) acceptedMiss() float64 {
	const (
		acceptedShare = 1e-12 // of a very large target
		acceptedFloor = 1e-4
	)
	return max(acceptedShare*math.Abs(t.Value), acceptedFloor)
}

// maxNarrowRounds is reached only where the indicator jumps; a smooth one needs far fewer.
const maxNarrowRounds = 80

// narrow closes a bracket by the Illinois form of false position: it tries where
// the line through the two ends meets the target.
func (k *seeker) narrow(a, b trial) (trial, error) {
	best := nearer(a, b)
	for round := 0; round < maxNarrowRounds && math.Abs(best.miss) > k.target.aimedMiss(); round++ {
		value := b.value - b.miss*(b.value-a.value)/(b.miss-a.miss)
		if value == a.value || value == b.value {
			break
		}
		next, err := k.try(value)
		if err != nil {
			return best, err
		}
		if next.miss*b.miss < 0 {
			a = b
		} else {
			a.miss /= 2 // an end that stays counts for less, so that the bracket closes from both sides
		}
		b = next
		best = nearer(best, next)
	}
	if math.Abs(best.miss) > k.target.acceptedMiss() {
		return best, fmt.Errorf("the search did not converge: %v jumps past the target near %s = %v",
			k.target.Indicator, k.key, best.value)
	}
	return best, nil
}

// nearer returns the trial that misses by less, or a if they tie.
func nearer(a, b trial) trial {
	if math.Abs(b.miss) < math.Abs(a.miss) {
		return b
	}
	return a
}
