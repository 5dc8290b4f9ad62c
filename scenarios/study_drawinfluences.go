package scenarios

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/trend"
	"github.com/marriagemkt/marriagemkt/projection"
)

// Influence is the result when one uncertain thing is at its 5th and at its 95th
// percentile, and the rest are as in the scenario. It is the effect of the
// policies, or without any the baseline's own totals.
type Influence struct {
	Name      string
	Low, High Effect
}

// The 5th and 95th percentiles lie this far to each side of the median.
const (
	// endShare is the distance as a share of the distribution.
	endShare = 0.45
	// endZ is the distance in standard deviations of a normal.
	endZ = 1.6448536269514722
)

// doubt is one uncertain thing.
type doubt struct {
	name string
	// runAt runs the study with it at its low end, if sign is -1, or its high end, if 1.
	runAt func(ctx context.Context, sign float64) (pair, error)
}

// doubts lists the distributions, the levels that drift, the errors of one part and the market's free parameters.
func (s *sampler) doubts() (all []doubt) {
	for _, d := range s.uncertainty.distributions {
		runAt := func(ctx context.Context, sign float64) (pair, error) {
			setting := d.setting(medianQuantile + endShare*sign)
			return s.variant(ctx, departure{settings: []string{setting}})
		}
		all = append(all, doubt{name: d.key, runAt: runAt})
	}
	for level, sd := range s.uncertainty.drift {
		runAt := func(ctx context.Context, sign float64) (pair, error) {
			path := s.uncertainty.drift.Edge(level, sign*endZ, len(s.Assumptions.Years))
			return s.variant(ctx, departure{path: path})
		}
		if sd > 0 {
			all = append(all, doubt{name: "drift in " + trend.Names[level], runAt: runAt})
		}
	}
	for kind, sd := range s.uncertainty.errors.sizes {
		runAt := func(ctx context.Context, sign float64) (pair, error) {
			var miss trend.Miss
			miss.Of[kind][0] = sign * endZ * sd
			return s.variant(ctx, departure{miss: &miss})
		}
		if sd > 0 && trend.Parts[kind] == 1 {
			all = append(all, doubt{name: "error in " + trend.ErrorNames[kind], runAt: runAt})
		}
	}
	if s.fitError == nil {
		return all
	}
	for i, estimate := range s.fitError.fit.Estimates {
		runAt := func(ctx context.Context, sign float64) (pair, error) {
			return s.variant(ctx, departure{marketShifts: s.fitError.along(i, sign*endZ)})
		}
		if estimate.SE > 0 {
			all = append(all, doubt{name: "market." + estimate.Name, runAt: runAt})
		}
	}
	return all
}

// extreme is the run with one doubt at one end of its range.
type extreme struct {
	doubt
	sign    float64
	outcome Effect
	failure error
}

func (e *extreme) run(ctx context.Context) {
	p, err := e.runAt(ctx, e.sign)
	if err != nil {
		e.failure = err
		return
	}
	e.outcome = p.outcome()
	p.release()
}

// influences moves one thing at a time to each end of its range.
func (s *sampler) influences(ctx context.Context, r *remarks) ([]Influence, error) {
	var extremes []extreme
	for _, d := range s.doubts() {
		extremes = append(extremes, extreme{doubt: d, sign: -1}, extreme{doubt: d, sign: 1})
	}
	err := inParallel(ctx, len(extremes), func(ctx context.Context, i int) error {
		extremes[i].run(ctx)
		return nil
	})
	all := []Influence{}
	for ends := range slices.Chunk(extremes, 2) {
		low, high := ends[0], ends[1]
		if failure := cmp.Or(low.failure, high.failure); failure != nil {
			r.warnf("%s is not ranked, because at one end of its range %s", low.name, causeOf(failure))
			continue
		}
		all = append(all, Influence{Name: low.name, Low: low.outcome, High: high.outcome})
	}
	slices.SortStableFunc(all, mostInfluentialFirst)
	return all, err
}

// mostInfluentialFirst ranks by the swing in births, and then in marriages. Births
// are taken whole, so that rounding errors do not rank what leaves them alone.
func mostInfluentialFirst(a, b Influence) int {
	births := func(i Influence) float64 { return math.Round(math.Abs(i.High.Births - i.Low.Births)) }
	marriages := func(i Influence) float64 { return math.Abs(i.High.Marriages - i.Low.Marriages) }
	return cmp.Or(cmp.Compare(births(b), births(a)), cmp.Compare(marriages(b), marriages(a)))
}

// outcome is the effect of the policies, or without any the baseline's totals.
func (p pair) outcome() Effect {
	if p.hasPolicy() {
		return EffectOf(p.baseline, p.policy)
	}
	years := len(p.baseline.Flows)
	nobody := &projection.Run{Stocks: make([]projection.Stock, years+1), Flows: make([]projection.Flows, years)}
	return EffectOf(nobody, p.baseline)
}
