package calibrate

import (
	"math"

	"github.com/marriagemkt/marriagemkt/internal/trend"
)

const (
	nominal = 0.9
	// endZ is how many standard deviations hold that share of a normal.
	endZ = 1.6448536269514722
)

// spread gives a trial's outcomes their standard deviations.
type spread func(t *trial) func(o *outcome) float64

// spreadOf is that of a scenario's draws, to the first order. Start is 1 if they include the covariance.
func spreadOf(start float64, drift trend.Drift, errors trend.Errors) func(o *outcome) float64 {
	return func(o *outcome) float64 {
		variance := start * o.Start
		for level, sd := range drift {
			variance += sd * sd * o.Drift[level]
		}
		for kind, sd := range errors {
			variance += sd * sd * o.Errors[kind]
		}
		return math.Sqrt(variance)
	}
}

func pooled(sizes *trend.Sizes) spread {
	return func(t *trial) func(*outcome) float64 {
		drift, errors := sizes.For(t.Past)
		return spreadOf(1, drift, errors)
	}
}

// ownDrift is the rival that knows only the drift in the country's own past, and gives divorce that of marriage.
func ownDrift(t *trial) func(*outcome) float64 {
	drift := t.Drift
	drift[trend.Divorce] = drift[trend.Marriage]
	return spreadOf(0, drift, trend.Errors{})
}

// oneWidth is the rival that gives every outcome the spread of one random walk.
func oneWidth(step *float64) spread {
	return func(*trial) func(*outcome) float64 {
		return func(o *outcome) float64 { return *step * math.Sqrt(float64(o.Ahead)) }
	}
}

// measure judges an interval that reaches so far to each side of a forecast, given the size of the miss.
type measure func(reach, miss float64) float64

func inside(reach, miss float64) float64 {
	if miss <= reach {
		return 1
	}
	return 0
}

// intervalScore is the width, plus twenty times the distance by which the count lies outside.
func intervalScore(reach, miss float64) float64 { return 2*reach + 2/(1-nominal)*max(miss-reach, 0) }

// quantileLoss is least where the nominal share is inside. It is of logs, so
// that the wide errors of small groups count no more than the rest.
func quantileLoss(reach, miss float64) float64 {
	const exact = 1e-6 // so that 0 has a log
	excess := math.Log((miss + exact) / (reach + exact))
	return max(nominal*excess, (nominal-1)*excess)
}

// meanOf counts every country alike, and within it every outcome: the totals, or else the groups.
func meanOf(trials []trial, totals bool, s spread, m measure) float64 {
	type tally struct{ sum, n float64 }
	var countries []tally
	for i := range trials {
		t := &trials[i]
		if i == 0 || t.Country != trials[i-1].Country {
			countries = append(countries, tally{})
		}
		own := &countries[len(countries)-1]
		sd := s(t)
		for k := range t.Outcomes {
			if o := &t.Outcomes[k]; o.Total == totals {
				own.sum += m(endZ*sd(o), math.Abs(o.Error))
				own.n++
			}
		}
	}
	mean := 0.0
	for _, own := range countries {
		mean += own.sum / own.n / float64(len(countries))
	}
	return mean
}

// descend multiplies and divides each size in turn, by ever smaller factors, for as long as the loss falls.
func descend(loss func() float64, sizes ...*float64) {
	const finest = 1.02
	best := loss()
	for factor := 2.0; factor > finest; {
		before := best
		for _, size := range sizes {
			for _, by := range []float64{factor, 1 / factor} {
				was := *size
				*size *= by
				if now := loss(); now < best {
					best = now
					break
				}
				*size = was
			}
		}
		if best == before {
			factor = math.Sqrt(factor)
		}
	}
}

// fitTogether lowers a loss, with a slight pull toward the first guesses: stocks hardly tell some kinds apart.
func fitTogether(loss func() float64, sizes ...*float64) {
	const pull = 0.001
	var guesses []float64
	for _, size := range sizes {
		guesses = append(guesses, *size)
	}
	descend(func() float64 {
		total := loss()
		for i, size := range sizes {
			total += pull * math.Pow(math.Log(*size/guesses[i]), 2)
		}
		return total
	}, sizes...)
}

// fitSizes sizes migration by the errors in the totals, and the rest by those in the groups.
func fitSizes(trials []trial) *trend.Sizes {
	const guess = 0.1 // of the most that is allowed
	s := &trend.Sizes{
		Marriage:  guess * trend.MostDrift[trend.Marriage],
		Divorce:   guess * trend.MostDrift[trend.Divorce],
		Migration: guess * trend.MostDrift[trend.Migration], MigrationPerTurnover: guess, CohortsPerTurnover: guess,
	}
	s.StatusesPerRoughness = 1
	ofGroups := []*float64{&s.Marriage, &s.Divorce, &s.CohortsPerTurnover, &s.StatusesPerRoughness}
	for kind, most := range trend.MostErrors {
		s.Errors[kind] = guess * most
		ofGroups = append(ofGroups, &s.Errors[kind])
	}
	lossOf := func(totals bool) func() float64 {
		return func() float64 { return meanOf(trials, totals, pooled(s), quantileLoss) }
	}
	fitTogether(lossOf(true), &s.Migration, &s.MigrationPerTurnover)
	fitTogether(lossOf(false), ofGroups...)
	fitTogether(lossOf(true), &s.Migration, &s.MigrationPerTurnover)
	return s
}

func fitOneWidth(trials []trial, totals bool) spread {
	step := 0.01
	descend(func() float64 { return meanOf(trials, totals, oneWidth(&step), intervalScore) }, &step)
	return oneWidth(&step)
}
