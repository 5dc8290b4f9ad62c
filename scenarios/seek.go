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
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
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
		return nil, input.At(s.scenario.source, 0, "has no policy, so there is no effect to seek; add a [[policy]], or seek %s itself", target.Indicator)
	}
	k := &seeker{ctx: ctx, study: s, target: target, key: key}
	start, err := k.begin()
	if err != nil {
		return nil, err
	}
	a, b, found := k.bracket(start)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if !found {
		return nil, k.unreachable()
	}
	best, err := k.narrow(a, b)
	if err != nil {
		return nil, err
	}
	study, err := s.scenario.prepareWith(ctx, nil, key+"="+tomltree.FormatNumber(best.value))
	if err != nil {
		return nil, err
	}
	result, err := study.Run(ctx)
	if err != nil {
		return nil, err
	}
	return &SeekResult{target, key, best.value, target.Value + best.miss, result, s.remarksOnVarying(key).notes, result.Warnings}, nil
}

func (k *seeker) try(value float64) (trial, error) {
	study, err := k.study.scenario.prepareWith(k.ctx, nil, k.key+"="+tomltree.FormatNumber(value))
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
		return trial{}, input.Errorf("there is no %s in %d: stocks run from %d to %d, and flows end a year sooner", k.target.Indicator, k.target.Year, p.policy.Start, p.policy.End())
	}
	if without, _ := p.baseline.Indicator(k.target.Indicator, k.target.Year); k.target.Effect {
		got -= without
	}
	t := trial{value, got - k.target.Value}
	at, _ := slices.BinarySearchFunc(k.tried, value, func(t trial, v float64) int { return cmp.Compare(t.value, v) })
	k.tried = slices.Insert(k.tried, at, t)
	return t, nil
}

// begin finds a value that runs: the scenario's own, or a usual one.
func (k *seeker) begin() (start float64, err error) {
	starts := []float64{1, 0.5, 0.01, 30, 80, float64(k.study.Assumptions.End())}
	if own, ok := k.study.scenario.tree.Number(k.key); ok {
		starts = []float64{own}
	}
	var first error
	for _, start := range starts {
		if _, err = k.try(start); err == nil {
			if k.study.scenario.takesWholeNumbers(k.ctx, k.key, start) {
				return 0, input.Keyf(k.key, "takes only whole numbers, so no value need meet a target; use --vary")
			}
			return start, nil
		}
		first = cmp.Or(first, err)
	}
	if errors.Is(first, demog.ErrInput) {
		return 0, input.Errorf("%s", causeOf(first))
	}
	return 0, first
}

// bracket steps out on both sides, in growing steps, and closes in on where the
// key's range ends. It stops when two neighbours lie on each side of the target.
func (k *seeker) bracket(start float64) (a, b trial, found bool) {
	first := max(math.Abs(start)/10, 0.01)
	steps, at, ended := [2]float64{first, -first}, [2]float64{start, start}, [2]bool{}
	for round := 0; k.ctx.Err() == nil; round++ {
		for i := 1; i < len(k.tried); i++ {
			if a, b = k.tried[i-1], k.tried[i]; a.miss*b.miss <= 0 {
				return a, b, true
			}
		}
		if round == 60 {
			break
		}
		for side := range steps {
			if math.Abs(steps[side]) < 1e-4*max(math.Abs(at[side]), first) {
				continue
			}
			_, err := k.try(at[side] + steps[side])
			if ended[side] = ended[side] || err != nil; err == nil {
				at[side] += steps[side]
			}
			if steps[side] *= 3; ended[side] {
				steps[side] /= 6
			}
		}
	}
	return a, b, false
}

func (k *seeker) unreachable() error {
	byMiss := func(a, b trial) int { return cmp.Compare(a.miss, b.miss) }
	least, most := slices.MinFunc(k.tried, byMiss).miss+k.target.Value, slices.MaxFunc(k.tried, byMiss).miss+k.target.Value
	if most-least <= 1e-9*math.Abs(most) {
		return input.Errorf("%s does not move %s in %d, which stays at %s; seek by another key, or in a later year", k.key, k.target.Indicator, k.target.Year, report.Significant(most, 5))
	}
	return input.Errorf("%v cannot be reached: as %s goes from %.3g to %.3g, %s in %d ranges from %s to %s; choose a target in that range, or another key",
		k.target.Value, k.key, k.tried[0].value, k.tried[len(k.tried)-1].value, k.target.Indicator, k.target.Year, report.Significant(least, 5), report.Significant(most, 5))
}

// narrow is the Illinois form of false position.
func (k *seeker) narrow(a, b trial) (trial, error) {
	tolerance := max(min(1e-9*math.Abs(k.target.Value), 1e-5), 1e-13*math.Abs(k.target.Value), 1e-10)
	best := slices.MinFunc([]trial{a, b}, func(a, b trial) int { return cmp.Compare(math.Abs(a.miss), math.Abs(b.miss)) })
	for round := 0; round < 80 && math.Abs(best.miss) > tolerance; round++ {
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
			a.miss /= 2
		}
		if b = next; math.Abs(next.miss) < math.Abs(best.miss) {
			best = next
		}
	}
	if math.Abs(best.miss) > max(1e-12*math.Abs(k.target.Value), 1e-4) {
		return best, errors.New(fmt.Sprint("the search did not converge: ", k.target.Indicator, " jumps past the target near ", k.key, " = ", best.value))
	}
	return best, nil
}
