package projection

import (
	"cmp"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// usualPace is how fast a shift in timing is phased in, in years a year, if it has no ramp.
const usualPace = 0.1

// delay returns s, the years by which a timing policy has moved its schedule at
// the start of a year. After its last year it is phased out as it was phased in.
func (p *Policy) delay(year int) float64 { return p.lagged(year, p.delayNow) }

func (p *Policy) delayNow(year int) float64 {
	ramp := p.Ramp
	if p.Ramp == 0 {
		for _, point := range p.Value {
			ramp = max(ramp, math.Abs(point.Value)/usualPace)
		}
	}
	phase := func(years int) float64 { return min(max(float64(years), 0)/max(ramp, 1), 1) }
	in := phase(year - p.From)
	if p.To != 0 && year > p.To {
		in = max(phase(p.To+1-p.From)-phase(year-p.To-1), 0)
	}
	return in * p.Value.At(year)
}

// delayOf adds up the policies of one timing lever that reach a sex and an order.
func delayOf(policies []Policy, lever Lever, sex demog.Sex, order, year int) (years float64) {
	for i := range policies {
		if p := &policies[i]; p.Lever == lever && includes(p.Sexes, sex) && includes(p.Orders, order+1) {
			years += p.delay(year)
		}
	}
	return years
}

// checkPace refuses a delay that grows by more than a year a year: rates, which
// carry the factor 1 − s′, would be negative. One policy's advance does not excuse
// another's delay, so that any part of an allowed package can be run.
func checkPace(policies []Policy, lever Lever, start, end int) error {
	const maxPace = 1 + 1e-9 // allowing for rounding
	if lever != MarriageTimingLever && lever != BirthTimingLever {
		return nil
	}
	for year := start; year < end; year++ {
		for _, sex := range demog.Sexes() {
			for order := range demog.Orders {
				pace := 0.0
				for i := range policies {
					one := policies[i : i+1]
					growth := delayOf(one, lever, sex, order, year+1) - delayOf(one, lever, sex, order, year)
					pace += max(growth, 0)
				}
				if pace > maxPace {
					return input.Keyf("ramp", "in %d the delay grows by %.3g years, so that rates would be negative; "+
						"phase it in over more years", year, pace)
				}
			}
		}
	}
	return nil
}

// retimed returns the assumptions with their births delayed. A cohort has, in a
// step, what it would have had between the step's start less s and its end less
// s, so its total is kept.
func (a *Assumptions) retimed(policies []Policy) *Assumptions {
	const youngest, oldest = 10, 65 // births moved beyond these ages stay at them
	changed := *a
	changed.Years = slices.Clone(a.Years)
	for i := range changed.Years {
		for order := range demog.Orders {
			at := func(i int) float64 {
				return float64(i) - delayOf(policies, BirthTimingLever, demog.Female, order, a.Start+i)
			}
			from := at(i)
			to := at(i + 1)
			rates := &changed.Years[i].Fertility[order]
			if from == float64(i) && to == from+1 {
				continue
			}
			*rates = demog.ByAge{}
			for k := int(math.Floor(from)); float64(k) < to; k++ {
				share := min(to, float64(k+1)) - max(from, float64(k))
				// The first and last years stand for those outside the projection.
				source := &a.Years[min(max(k, 0), len(a.Years)-1)]
				for age, rate := range &source.Fertility[order] {
					rates[min(max(age+i-k, youngest), oldest)] += share * rate
				}
			}
		}
	}
	return &changed
}

// retimeMarriage moves the never married's wish to marry along the ages.
func (l *levers) retimeMarriage(policies []Policy, year int, m *Market) {
	const maxFactor = 100 // for ages at which hardly anyone wished to marry
	for _, sex := range demog.Sexes() {
		from := delayOf(policies, MarriageTimingLever, sex, 0, year)
		to := delayOf(policies, MarriageTimingLever, sex, 0, year+1)
		if from == 0 && to == 0 {
			continue
		}
		wish := cmp.Or(m.anchored, &m.Keenness)[sex]
		if m.Weights != nil {
			for age := range ages {
				wish[age] *= m.Weights[sex][demog.NeverMarried][age]
			}
		}
		// While a delay s grows, period rates carry the factor 1 − s′.
		tempo := max(1-(to-from), 0)
		for age, own := range &wish {
			then := float64(age) - (from+to)/2
			below := int(math.Floor(then))
			part := then - math.Floor(then)
			moved := (1-part)*wish[min(max(below, 0), open)] + part*wish[min(max(below+1, 0), open)]
			if own > 0 {
				l.marriage[sex][demog.NeverMarried][age] *= min(moved/own, maxFactor) * tempo
			}
		}
	}
}
