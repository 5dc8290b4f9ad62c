package scenarios

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/projection"
)

// Axis is a key, and evenly spaced values for it.
type Axis struct {
	Key      string
	From, To float64
	// Steps is the number of values, both ends included.
	Steps int
}

// Value returns one of them, counted from 0.
func (a Axis) Value(step int) float64 {
	v := a.From + (a.To-a.From)*float64(step)/float64(max(a.Steps-1, 1))
	exact, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 12, 64), 64) // 1.1, not 1.1000000000000001
	return exact
}

// MaxSweepPoints is the limit on a sweep's points.
const MaxSweepPoints = 10_000

// SweepOptions says what to vary, and which years to keep.
type SweepOptions struct {
	// Axes has one key or two.
	Axes  []Axis
	Years []int
	// Progress, if not nil, is called as each point ends, from any goroutine.
	Progress func()
}

// Sweep is a study run at each combination of some keys' values.
type Sweep struct {
	Study *Study
	SweepOptions
	// Points runs through the last axis fastest.
	Points          []SweepPoint
	Notes, Warnings []string
}

// SweepPoint is one combination.
type SweepPoint struct {
	Values []float64
	// Baseline and Policy hold, for each year kept, each of [projection.Indicators];
	// one is NaN where there is none. They are the same without policies.
	Baseline, Policy [][]float64
	Effect           Effect
}

// checkNumeric refuses a key that holds anything but a number.
func (s *Scenario) checkNumeric(key string) error {
	if _, isNumber := s.tree.Number(key); !s.tree.Has(key) || isNumber {
		return nil
	}
	remedy := "name a key that holds one, or use compare to try other values"
	if part, ok := s.tree.NumberInside(key); ok {
		remedy = "name one of its parts, such as " + key + "." + part
	}
	return &input.Error{File: s.source, Key: key, Message: "is not a single number, so it cannot be varied; " + remedy}
}

// remarksOnVarying says when a key's change will not reach births.
func (s *Study) remarksOnVarying(keys ...string) remarks {
	r := remarks{warnings: s.Warnings}
	if s.reference == nil && slices.ContainsFunc(keys, s.movesOnlyMarriage) {
		r.notef("%s", marketAndBirths)
	}
	return r
}

// Sweep runs the study at each point, on all cores.
func (s *Study) Sweep(ctx context.Context, options SweepOptions) (*Sweep, error) {
	points, keys := 1, []string(nil)
	for _, axis := range options.Axes {
		if err := s.scenario.checkNumeric(axis.Key); err != nil {
			return nil, err
		}
		same := func(key string) bool { return s.scenario.tree.Canonical(key) == s.scenario.tree.Canonical(axis.Key) }
		if axis.Steps < 2 || axis.Steps > MaxSweepPoints || slices.ContainsFunc(keys, same) {
			return nil, input.Keyf(axis.Key, "give each key once, with from 2 steps up to the limit of %d points", MaxSweepPoints)
		}
		points, keys = points*axis.Steps, append(keys, axis.Key)
	}
	if len(keys) < 1 || len(keys) > 2 || points > MaxSweepPoints {
		return nil, input.Errorf("a sweep varies one key or two, up to the limit of %d points; use fewer keys or steps", MaxSweepPoints)
	}
	sweep, warnings := &Sweep{Study: s, SweepOptions: options, Points: make([]SweepPoint, points)}, make([][]string, points)
	run := func(ctx context.Context, i int) (err error) {
		if warnings[i], err = s.runPoint(ctx, options, i, &sweep.Points[i]); err == nil && options.Progress != nil {
			options.Progress()
		}
		return err
	}
	// The ends go first, since that is where a value is out of range.
	for _, i := range []int{0, points - 1} {
		if err := run(ctx, i); err != nil {
			return nil, err
		}
	}
	if err := inParallel(ctx, points-2, func(ctx context.Context, i int) error { return run(ctx, i+1) }); err != nil {
		return nil, err
	}
	r := s.remarksOnVarying(keys...)
	r.notef("The assumptions below are the scenario's own, before %s is varied.", input.Join(keys, "or"))
	if i := slices.IndexFunc(warnings, func(own []string) bool { return len(union(r.warnings, own)) > len(r.warnings) }); i >= 0 {
		r.warnf("some points have warnings of their own; the first, at %v: %s", sweep.Points[i].Values, union(r.warnings, warnings[i])[len(r.warnings)])
	}
	sweep.Notes, sweep.Warnings = r.notes, r.warnings
	return sweep, nil
}

func (s *Study) runPoint(ctx context.Context, options SweepOptions, i int, point *SweepPoint) (warnings []string, err error) {
	point.Values = make([]float64, len(options.Axes))
	var settings []string
	for a, axis := range slices.Backward(options.Axes) {
		point.Values[a], i = axis.Value(i%axis.Steps), i/axis.Steps
		settings = append(settings, axis.Key+"="+tomltree.FormatNumber(point.Values[a]))
	}
	study, err := s.scenario.prepareWith(ctx, nil, settings...)
	var p pair
	if err == nil {
		p, err = study.runPair(ctx)
	}
	if errors.Is(err, demog.ErrInput) {
		cause := causeOf(err)
		if strings.HasSuffix(cause, "whole number") {
			cause += "; choose FROM, TO and STEPS so that every value is"
		}
		return nil, input.Errorf("at %s: %s", input.Join(settings, "and"), cause)
	} else if err != nil {
		return nil, fmt.Errorf("at %s: %w", input.Join(settings, "and"), err)
	}
	defer p.release()
	keep := func(run *projection.Run) (years [][]float64) {
		for _, year := range options.Years {
			var values []float64
			for _, indicator := range projection.Indicators() {
				values = append(values, orNaN(run.Indicator(indicator, year)))
			}
			years = append(years, values)
		}
		return years
	}
	point.Baseline, point.Policy, point.Effect = keep(p.baseline), keep(p.policy), EffectOf(p.baseline, p.policy)
	return p.warnings(study), nil
}
