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
	const digits = 12 // few enough to give 1.1, and not 1.1000000000000001
	value := a.From + (a.To-a.From)*float64(step)/float64(max(a.Steps-1, 1))
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
	return rounded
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
	// Values holds the value of each axis.
	Values []float64
	// Baseline and Policy hold, for each year kept, each of [projection.Indicators];
	// one is NaN where there is none. They are the same without policies.
	Baseline, Policy [][]float64
	Effect           Effect
}

// checkNumeric refuses a key that holds anything but a number.
func (s *Scenario) checkNumeric(key string) error {
	_, isNumber := s.tree.Number(key)
	if isNumber || !s.tree.Has(key) {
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

// checkAxes returns the keys of a sweep that can be run, and its number of points.
func (s *Scenario) checkAxes(axes []Axis) (keys []string, points int, err error) {
	points = 1
	for _, axis := range axes {
		if err := s.checkNumeric(axis.Key); err != nil {
			return nil, 0, err
		}
		same := func(key string) bool { return s.tree.Canonical(key) == s.tree.Canonical(axis.Key) }
		if axis.Steps < 2 || axis.Steps > MaxSweepPoints || slices.ContainsFunc(keys, same) {
			return nil, 0, input.Keyf(axis.Key,
				"give each key once, with from 2 steps up to the limit of %d points", MaxSweepPoints)
		}
		points *= axis.Steps
		keys = append(keys, axis.Key)
	}
	if len(keys) < 1 || len(keys) > 2 || points > MaxSweepPoints {
		return nil, 0, input.Errorf(
			"a sweep varies one key or two, up to the limit of %d points; use fewer keys or steps", MaxSweepPoints)
	}
	return keys, points, nil
}

// Sweep runs the study at each point, on all cores.
func (s *Study) Sweep(ctx context.Context, options SweepOptions) (*Sweep, error) {
	keys, points, err := s.scenario.checkAxes(options.Axes)
	if err != nil {
		return nil, err
	}
	sweep := &Sweep{Study: s, SweepOptions: options, Points: make([]SweepPoint, points)}
	warnings := make([][]string, points)
	run := func(ctx context.Context, i int) (err error) {
		sweep.Points[i], warnings[i], err = s.runPoint(ctx, options, i)
		if err == nil && options.Progress != nil {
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
	runInner := func(ctx context.Context, i int) error { return run(ctx, i+1) }
	if err := inParallel(ctx, points-2, runInner); err != nil {
		return nil, err
	}

	r := s.remarksOnVarying(keys...)
	r.notef("The assumptions below are the scenario's own, before %s is varied.", input.Join(keys, "or"))
	isNew := func(warning string) bool { return !slices.Contains(s.Warnings, warning) }
	for i, own := range warnings {
		if first := slices.IndexFunc(own, isNew); first >= 0 {
			r.warnf("some points have warnings of their own; the first, at %v: %s", sweep.Points[i].Values, own[first])
			break
		}
	}
	sweep.Notes = r.notes
	sweep.Warnings = r.warnings
	return sweep, nil
}

// runPoint runs the point that has some place in [Sweep.Points], and returns it with its warnings.
func (s *Study) runPoint(ctx context.Context, options SweepOptions, place int) (SweepPoint, []string, error) {
	values := make([]float64, len(options.Axes))
	var settings []string
	for i, axis := range slices.Backward(options.Axes) {
		values[i] = axis.Value(place % axis.Steps)
		place /= axis.Steps
		settings = append(settings, numberSetting(axis.Key, values[i]))
	}
	study, err := s.scenario.prepareWith(ctx, nil, settings...)
	if err != nil {
		return SweepPoint{}, nil, pointError(settings, err)
	}
	study.addDoubts(ctx)
	p, err := study.runPair(ctx)
	if err != nil {
		return SweepPoint{}, nil, pointError(settings, err)
	}
	defer p.release()
	point := SweepPoint{
		Values:   values,
		Baseline: indicatorsIn(p.baseline, options.Years),
		Policy:   indicatorsIn(p.policy, options.Years),
		Effect:   EffectOf(p.baseline, p.policy),
	}
	return point, p.warnings(study), nil
}

// numberSetting is a key's value as [Scenario.With] takes it.
func numberSetting(key string, value float64) string { return key + "=" + tomltree.FormatNumber(value) }

// pointError says at which settings a sweep failed.
func pointError(settings []string, err error) error {
	at := input.Join(settings, "and")
	if !errors.Is(err, demog.ErrInput) {
		return fmt.Errorf("at %s: %w", at, err)
	}
	cause := causeOf(err)
	if strings.HasSuffix(cause, "whole number") {
		cause += "; choose FROM, TO and STEPS so that every value is"
	}
	return input.Errorf("at %s: %s", at, cause)
}

// indicatorsIn returns each of [projection.Indicators] for each of some years.
func indicatorsIn(run *projection.Run, years []int) (byYear [][]float64) {
	for _, year := range years {
		var values []float64
		for _, indicator := range projection.Indicators() {
			values = append(values, orNaN(run.Indicator(indicator, year)))
		}
		byYear = append(byYear, values)
	}
	return byYear
}
