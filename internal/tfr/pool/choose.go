package pool

import (
	"math"

	"github.com/marriagemkt/marriagemkt/internal/tfr"
	"github.com/marriagemkt/marriagemkt/internal/trend"
)

// dial is a constant, with the step and the range in which it is sought.
type dial struct {
	value           *float64
	step, low, high float64
}

// descend turns one dial at a time for as long as the loss falls. Absolute
// errors have no gradient, and round steps give constants that can be written down.
func descend(dials []dial, loss func() float64) {
	const fourPlaces = 1e4
	least := loss()
	for improved := true; improved; {
		improved = false
		for _, d := range dials {
			for _, step := range []float64{d.step, -d.step} {
				before := *d.value
				*d.value = min(max(math.Round((before+step)*fourPlaces)/fourPlaces, d.low), d.high)
				if now := loss(); now < least {
					least = now
					improved = true
					break
				}
				*d.value = before
			}
		}
	}
}

// Misses adds up the absolute errors of forecasts and of frozen rates, by group.
type Misses struct{ own, frozen [2]float64 }

// Add scores a forecast for some years after a start.
func (m *Misses) Add(s *Start, ahead int, forecast float64) {
	m.own[s.Group] += math.Abs(forecast - s.Later[ahead-1])
	m.frozen[s.Group] += math.Abs(s.Past[len(s.Past)-1] - s.Later[ahead-1])
}

// Ratio returns the forecasts' error over that of frozen rates.
func (m *Misses) Ratio(group int) float64 { return m.own[group] / m.frozen[group] }

// Rule minimises the error at every year ahead, beside that of frozen rates.
func Rule(all []Start) tfr.Rule {
	neutral := tfr.Pace{Kept: 0.5, Damping: 0.8, Pull: 0.02}
	r := tfr.Rule{Low: neutral, High: neutral, HighFrom: 3, Common: 1.8}
	dials := []dial{{&r.HighFrom, 0.25, 2.25, 6}, {&r.Common, 0.05, 1, 2.1}}
	for _, p := range []*tfr.Pace{&r.Low, &r.High} {
		dials = append(dials, dial{&p.Kept, 0.05, 0, 1}, dial{&p.Damping, 0.02, 0, 0.98}, dial{&p.Pull, 0.002, 0, 0.1})
	}
	descend(dials, func() float64 {
		var m Misses
		for i := range all {
			for year, total := range r.Path(all[i].Past, len(all[i].Later)) {
				m.Add(&all[i], year+1, total)
			}
		}
		return m.Ratio(0) + m.Ratio(1)
	})
	return r
}

// trial is a rule's absolute errors from one start, in logs, and what was known there.
type trial struct {
	errors []float64
	record tfr.Record
}

func try(r tfr.Rule, s Start) trial {
	t := trial{record: r.Record(s.Past)}
	for i, total := range r.Path(s.Past, len(s.Later)) {
		t.errors = append(t.errors, math.Abs(math.Log(s.Later[i]/total)))
	}
	return t
}

// The intervals leave out this share of the draws, which lie so many standard deviations out.
const outside, edge = 0.1, 1.645

// unitEdge is half of each year's interval, as the draws make it from a drift of 1.
var unitEdge = trend.Drift{trend.Fertility: 1}.Edge(trend.Fertility, edge, Horizon)

// intervals adds up how they did. The score is Gneiting and Raftery's, in logs; less is better.
type intervals struct{ inside, score, n float64 }

// add scores a trial, from one number of years ahead to another.
func (v *intervals) add(drift float64, t trial, from, to int) {
	for i := from - 1; i < min(to, len(t.errors)); i++ {
		half := drift * unitEdge[i][trend.Fertility]
		v.score += 2*half + 2/outside*max(t.errors[i]-half, 0)
		v.n++
		if t.errors[i] <= half {
			v.inside++
		}
	}
}

// Doubt minimises the interval score of a rule's forecasts.
func Doubt(r tfr.Rule, all []Start) tfr.Doubt {
	var trials []trial
	for _, s := range all {
		trials = append(trials, try(r, s))
	}
	d := tfr.Doubt{Low: 0.03, High: 0.03, Own: 1}
	descend([]dial{{&d.Low, 0.001, 0, 0.3}, {&d.High, 0.001, 0, 0.3}, {&d.Own, 0.05, 0, 3}}, func() float64 {
		var v intervals
		for _, t := range trials {
			v.add(d.Drift(t.record), t, 1, Horizon)
		}
		return v.score
	})
	return d
}
