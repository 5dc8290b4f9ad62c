package projection

import (
	"cmp"
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Target is the number of people that one sex and group of ages should have at the start of a year.
type Target struct {
	Year  int
	Sex   demog.Sex
	Ages  demog.AgeRange
	Count float64
}

// Align returns the [Assumptions.Adjustment] with which the baseline meets some targets, of years after the
// start. Each cohort's gap is spread over the years since the last target, or if it was born since,
// put in its first year. If reference is not nil, the baseline takes its chances of a birth from
// it, as in [Assumptions.Against].
func (a *Assumptions) Align(ctx context.Context, reference *Run, targets []Target) ([][2]demog.ByAge, error) {
	const (
		spreadingRounds = 3 // the later ones put what little is left into the target's own year
		mostRounds      = 30
		tolerance       = 1e-11 // of the population
	)
	trial := *a
	trial.Adjustment = make([][2]demog.ByAge, len(a.Years))
	trial.targets = make([][]Target, len(a.Years))
	for _, t := range targets {
		step := t.Year - a.Start - 1
		if step < 0 || step >= len(a.Years) || t.Ages.Min < 0 || t.Ages.Max > open || !(t.Count >= 0 && t.Count < maxInput) {
			return nil, input.Errorf("a target for %d is outside the projection's years or ages, or is no count", t.Year)
		}
		trial.targets[step] = append(trial.targets[step], t)
	}
	for round := range mostRounds {
		run, err := trial.baselineFrom(ctx, reference)
		if err != nil {
			return nil, err
		}
		worst := trial.takeGaps(run, round < spreadingRounds)
		run.Release()
		if worst < tolerance*a.Base.People.Sum() {
			return trial.Adjustment, nil
		}
	}
	return nil, errors.New("the adjustment to the official projection does not settle")
}

func (a *Assumptions) baselineFrom(ctx context.Context, reference *Run) (*Run, error) {
	if reference == nil {
		return a.Baseline(ctx)
	}
	return a.Against(ctx, reference, nil)
}

// takeGaps adds to the adjustment what a run had to make up in the targets' years, and returns the largest.
func (a *Assumptions) takeGaps(run *Run, spread bool) (worst float64) {
	last := -1 // the step that ended with the last target
	for step := range run.Flows {
		gaps := run.Flows[step].gaps
		if gaps == nil {
			continue
		}
		for sex := range gaps {
			for age, gap := range &gaps[sex] {
				worst = max(worst, math.Abs(gap))
				years := step - last
				switch {
				case !spread || age == open:
					a.Adjustment[step][sex][age] += gap
				case age < years:
					// It is mostly a gap in births. Spread over their short lives, it would pile up in the target's year.
					a.Adjustment[step-age][sex][0] += gap
				default:
					for back := range years {
						a.Adjustment[step-back][sex][age-back] += gap / float64(years)
					}
				}
			}
		}
		last = step
	}
	return worst
}

// adjust adds the year's adjustment at some ages, to those who are there once the other migrants have moved.
// While aligning, it then makes up the gap to the year's targets.
func (s *step) adjust(reached demog.AgeRange, settle func(demog.AgeRange)) {
	a := s.run.assumptions
	i := s.year - a.Start
	if i >= len(a.Adjustment) {
		return
	}
	move := func(people *[2]demog.ByAge, reached demog.AgeRange) {
		for _, l := range s.layers {
			for sex := range l.migrants {
				for status := range l.migrants[sex] {
					clear(l.migrants[sex][status][reached.Min : reached.Max+1])
				}
			}
		}
		for _, sex := range demog.Sexes() {
			var own demog.ByAge
			copy(own[reached.Min:], people[sex][reached.Min:reached.Max+1])
			s.admit(intake{s.layers, everyStatus}, sex, &own, demog.AtEnd)
		}
		settle(reached)
	}
	move(&a.Adjustment[i], reached)
	if a.targets == nil || len(a.targets[i]) == 0 {
		return
	}
	gaps := s.findGaps(a.targets[i], reached.Min == 0)
	move(&gaps, demog.AgeRange{Min: reached.Min, Max: open})
	s.flows.gaps = cmp.Or(s.flows.gaps, new([2]demog.ByAge))
	add(&s.flows.gaps[demog.Male], &gaps[demog.Male])
	add(&s.flows.gaps[demog.Female], &gaps[demog.Female])
}

// findGaps scales each group's ages alike. Infants are born only once their mothers have
// moved, so a group that has them is met after that, with them.
func (s *step) findGaps(targets []Target, withInfants bool) (gaps [2]demog.ByAge) {
	for _, t := range targets {
		if (t.Ages.Min == 0) != withInfants {
			continue
		}
		var people demog.ByAge
		for _, l := range s.layers {
			own := l.People.AllStatuses(t.Sex)
			add(&people, &own)
		}
		total := floats.Sum(people[t.Ages.Min : t.Ages.Max+1])
		for age := t.Ages.Min; age <= t.Ages.Max; age++ {
			share := 1 / float64(t.Ages.Len())
			if total > 0 {
				share = people[age] / total
			}
			gaps[t.Sex][age] = (t.Count - total) * share
		}
	}
	return gaps
}
