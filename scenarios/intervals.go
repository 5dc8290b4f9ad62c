package scenarios

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/projection"
)

// Interval is the 5th, 50th and 95th percentiles of the draws. They are NaN
// where most draws have no value.
type Interval struct{ Low, Median, High float64 }

// Intervals is how uncertain a study's results are.
type Intervals struct {
	DrawOptions
	// Failed counts the draws that gave no result.
	Failed int
	// These hold an interval for each year from the start. The last two are nil without policies.
	Baseline, Policy, Effect map[projection.Indicator][]Interval
	// These are of the whole [Effect], and of its [projection.Cost] if anything is paid.
	Marriages, Births, Population       Interval
	Cost, CostPerMarriage, CostPerBirth Interval
	// Influences ranks what is uncertain, the most influential first.
	Influences      []Influence
	Notes, Warnings []string
}

// Influence is the result when one uncertain thing is at its 5th and at its 95th
// percentile, and the rest are as in the scenario. It is the effect of the
// policies, or without any the baseline's own totals.
type Influence struct {
	Name      string
	Low, High Effect
}

// Draw runs the study many times, with whatever is uncertain drawn anew. The
// baseline and the policy run share each draw, so the effect has an interval of its own.
func (s *Study) Draw(ctx context.Context, options DrawOptions) (*Intervals, error) {
	const mostValues = 400e6
	indicators, years := projection.Indicators(), len(s.Assumptions.Years)+1
	each := len(indicators) * years
	if most := mostValues / (2 * each); options.Draws > most && options.Draws <= MaxDraws {
		return nil, input.Keyf("--draws", "%d draws of %d years would not fit in memory; the limit for so many years is %d", options.Draws, years-1, most)
	}
	sampler, err := s.newSampler(ctx, options)
	if err != nil {
		return nil, err
	}
	var r remarks
	all := &Intervals{DrawOptions: options}
	draws, failed, err := sampler.sample(ctx, &r, options, func(p pair) []float64 {
		values := make([]float64, 0, 2*each+6)
		for _, run := range []*projection.Run{p.baseline, p.policy} {
			for _, indicator := range indicators {
				for year := range years {
					values = append(values, orNaN(run.Indicator(indicator, run.Start+year)))
				}
			}
		}
		e := EffectOf(p.baseline, p.policy)
		cost, paid := projection.CostOf(p.baseline, p.policy)
		perAdded := func(events float64) float64 {
			if per, ok := cost.PerAdded(events); ok || !paid {
				return orNaN(per, paid)
			}
			return math.Inf(1)
		}
		return append(values, e.Marriages, e.Births, e.Population, orNaN(cost.Discounted, paid), perAdded(cost.AddedMarriages), perAdded(cost.AddedBirths))
	})
	if err != nil {
		return nil, err
	}
	byIndicator := func(value func(draw []float64, at int) float64) (map[projection.Indicator][]Interval, error) {
		flat, series := make([]Interval, each), map[projection.Indicator][]Interval{}
		for i, indicator := range indicators {
			series[indicator] = flat[i*years:][:years]
		}
		return series, inParallel(ctx, each, func(_ context.Context, at int) error {
			flat[at] = percentiles(draws, func(draw []float64) float64 { return value(draw, at) })
			return nil
		})
	}
	if all.Baseline, err = byIndicator(func(d []float64, at int) float64 { return d[at] }); err == nil && len(s.Policies) > 0 {
		if all.Policy, err = byIndicator(func(d []float64, at int) float64 { return d[each+at] }); err == nil {
			all.Effect, err = byIndicator(func(d []float64, at int) float64 { return d[each+at] - d[at] })
		}
	}
	if err != nil {
		return nil, err
	}
	for i, total := range []*Interval{&all.Marriages, &all.Births, &all.Population, &all.Cost, &all.CostPerMarriage, &all.CostPerBirth} {
		*total = percentiles(draws, func(d []float64) float64 { return d[2*each+i] })
	}
	all.Influences, err = sampler.influences(ctx, &r)
	all.Failed, all.Notes, all.Warnings = failed, r.notes, r.warnings
	return all, err
}

func orNaN(v float64, ok bool) float64 {
	if !ok {
		return math.NaN()
	}
	return v
}

func percentiles(draws [][]float64, value func(draw []float64) float64) Interval {
	values := make([]float64, 0, len(draws))
	for _, draw := range draws {
		if v := value(draw); !math.IsNaN(v) {
			values = append(values, v)
		}
	}
	if 2*len(values) <= len(draws) {
		return Interval{math.NaN(), math.NaN(), math.NaN()}
	}
	slices.Sort(values)
	at := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, values, nil) }
	return Interval{at(0.05), at(0.5), at(0.95)}
}

// influences moves one thing at a time to each end of its range.
func (s *sampler) influences(ctx context.Context, r *remarks) ([]Influence, error) {
	const z = 1.6448536269514722
	type trial struct {
		name string
		run  func(ctx context.Context, sign float64) (pair, error)
	}
	var trials []trial
	for _, d := range s.uncertainty.distributions {
		trials = append(trials, trial{d.key, func(ctx context.Context, sign float64) (pair, error) {
			return s.variant(ctx, []string{d.setting(0.5 + 0.45*sign)}, nil, nil)
		}})
	}
	for level, sd := range s.uncertainty.drift {
		if sd > 0 {
			trials = append(trials, trial{"drift in " + driftNames[level], func(ctx context.Context, sign float64) (pair, error) {
				return s.variant(ctx, nil, nil, s.uncertainty.drift.edge(level, sign*z, len(s.Assumptions.Years)))
			}})
		}
	}
	for i := 0; s.spread != nil && i < len(s.market.fit.Estimates); i++ {
		if e := s.market.fit.Estimates[i]; e.SE > 0 { // the others move with it, as the covariance has them
			trials = append(trials, trial{"market." + e.Name, func(ctx context.Context, sign float64) (pair, error) {
				departures := mat.NewVecDense(len(s.market.fit.Estimates), mat.Col(nil, i, s.market.fit.Covariance))
				departures.ScaleVec(sign*z/e.SE, departures)
				return s.variant(ctx, nil, departures.RawVector().Data, nil)
			}})
		}
	}
	all, failures := make([]Influence, len(trials)), make([]error, 2*len(trials))
	err := inParallel(ctx, 2*len(trials), func(ctx context.Context, i int) error {
		p, err := trials[i/2].run(ctx, float64(i%2*2-1))
		if failures[i] = err; err == nil {
			*[2]*Effect{&all[i/2].Low, &all[i/2].High}[i%2] = p.outcome()
			p.release()
		}
		return nil
	})
	for i := range all {
		if failure := cmp.Or(failures[2*i], failures[2*i+1]); failure != nil {
			r.warnf("%s is not ranked, because at one end of its range %s", trials[i].name, causeOf(failure))
		} else {
			all[i].Name = trials[i].name
		}
	}
	all = slices.DeleteFunc(all, func(i Influence) bool { return i.Name == "" })
	slices.SortStableFunc(all, func(a, b Influence) int {
		return cmp.Or(cmp.Compare(math.Round(math.Abs(b.High.Births-b.Low.Births)), math.Round(math.Abs(a.High.Births-a.Low.Births))),
			cmp.Compare(math.Abs(b.High.Marriages-b.Low.Marriages), math.Abs(a.High.Marriages-a.Low.Marriages)))
	})
	return all, err
}

// outcome is the effect of the policies, or without any the baseline's totals.
func (p pair) outcome() Effect {
	if p.policy != p.baseline {
		return EffectOf(p.baseline, p.policy)
	}
	n := len(p.baseline.Flows)
	return EffectOf(&projection.Run{Stocks: make([]projection.Stock, n+1), Flows: make([]projection.Flows, n)}, p.baseline)
}
