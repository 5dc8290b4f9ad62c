package scenarios

import (
	"context"
	"math"
	"slices"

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
	// FirstGenerationCostPerBirth is that of [projection.GenerationCost].
	FirstGenerationCostPerBirth Interval
	// Groups is nil without [DrawOptions.ByGroup].
	Groups []GroupIntervals
	// Influences ranks what is uncertain, the most influential first.
	Influences      []Influence
	Notes, Warnings []string
}

// The quantiles of an [Interval].
const (
	lowQuantile    = 0.05
	medianQuantile = 0.5
	highQuantile   = 0.95
)

// mostDrawnYears bounds the memory that the draws' results take, to about 5 GB. It is draws, times runs, times years.
const mostDrawnYears = 21_052_632

// Draw runs the study many times, with whatever is uncertain drawn anew. The
// baseline and the policy run share each draw, so the effect has an interval of its own.
func (s *Study) Draw(ctx context.Context, options DrawOptions) (*Intervals, error) {
	years := len(s.Assumptions.Years)
	mostDraws := mostDrawnYears / (2 * (years + 1))
	if options.Draws > mostDraws && options.Draws <= MaxDraws {
		return nil, input.Keyf("--draws",
			"%d draws of %d years would not fit in memory; the limit for so many years is %d",
			options.Draws, years, mostDraws)
	}
	sampler, err := s.newSampler(ctx, options)
	if err != nil {
		return nil, err
	}
	var r remarks
	all := &Intervals{DrawOptions: options, Groups: groupsToKeep(&r, options, years)}
	draws, err := sample(ctx, sampler, &r, options, all.record)
	if err != nil {
		return nil, err
	}
	all.Failed = options.Draws - len(draws)
	if err := all.setGroups(ctx, draws); err != nil {
		return nil, err
	}
	if err := all.setYearly(ctx, draws, len(s.Policies) > 0); err != nil {
		return nil, err
	}
	all.setTotals(draws)
	all.Influences, err = sampler.influences(ctx, &r)
	all.Notes = r.notes
	all.Warnings = r.warnings
	return all, err
}

// drawRecord is what is kept of one draw. NaN stands for a value that it lacks.
type drawRecord struct {
	// baseline and policy hold all the years of each indicator in turn. The second is nil without policies.
	baseline, policy                    []float64
	effect                              Effect
	cost, costPerMarriage, costPerBirth float64
	firstGenerationCost                 float64
	// These are as in [groupCounts]. The second is nil without policies.
	baselineGroups, policyGroups []float64
}

func recordDraw(p pair, indicators []projection.Indicator) *drawRecord {
	cost, paid := projection.CostOf(p.baseline, p.policy)
	d := &drawRecord{
		baseline:            yearlyIndicators(p.baseline, indicators, p.baseline.Start, p.baseline.End()),
		effect:              EffectOf(p.baseline, p.policy),
		cost:                orNaN(cost.Discounted, paid),
		costPerMarriage:     orNaN(orDearest(cost.PerAdded(cost.AddedMarriages)), paid),
		costPerBirth:        orNaN(orDearest(cost.PerAdded(cost.AddedBirths)), paid),
		firstGenerationCost: orNaN(orDearest(cost.FirstGeneration.PerAddedBirth()), paid),
	}
	if p.hasPolicy() {
		d.policy = yearlyIndicators(p.policy, indicators, p.policy.Start, p.policy.End())
	}
	return d
}

// orDearest ranks money spent for nothing above any cost per event.
func orDearest(cost float64, added bool) float64 {
	if !added {
		return math.Inf(1)
	}
	return cost
}

func yearlyIndicators(run *projection.Run, indicators []projection.Indicator, first, last int) []float64 {
	values := make([]float64, 0, len(indicators)*(last-first+1))
	for _, indicator := range indicators {
		for year := first; year <= last; year++ {
			values = append(values, orNaN(run.Indicator(indicator, year)))
		}
	}
	return values
}

func (all *Intervals) setYearly(ctx context.Context, draws []*drawRecord, hasPolicies bool) (err error) {
	baseline := func(d *drawRecord, at int) float64 { return d.baseline[at] }
	policy := func(d *drawRecord, at int) float64 { return d.policy[at] }
	effect := func(d *drawRecord, at int) float64 { return d.policy[at] - d.baseline[at] }
	values := len(draws[0].baseline)

	all.Baseline, err = yearlyIntervals(ctx, draws, all.indicators(), values, baseline)
	if err != nil || !hasPolicies {
		return err
	}
	all.Policy, err = yearlyIntervals(ctx, draws, all.indicators(), values, policy)
	if err != nil {
		return err
	}
	all.Effect, err = yearlyIntervals(ctx, draws, all.indicators(), values, effect)
	return err
}

// yearlyIntervals returns the intervals of a value that each draw has for every indicator and year.
func yearlyIntervals[T any](
	ctx context.Context, draws []T, indicators []projection.Indicator, values int,
	value func(draw T, at int) float64,
) (map[projection.Indicator][]Interval, error) {
	flat := make([]Interval, values)
	err := inParallel(ctx, len(flat), func(_ context.Context, at int) error {
		flat[at] = percentiles(draws, func(draw T) float64 { return value(draw, at) })
		return nil
	})
	years := len(flat) / len(indicators)
	series := map[projection.Indicator][]Interval{}
	for i, indicator := range indicators {
		series[indicator] = flat[i*years : (i+1)*years]
	}
	return series, err
}

func (all *Intervals) setTotals(draws []*drawRecord) {
	all.Marriages = percentiles(draws, func(d *drawRecord) float64 { return d.effect.Marriages })
	all.Births = percentiles(draws, func(d *drawRecord) float64 { return d.effect.Births })
	all.Population = percentiles(draws, func(d *drawRecord) float64 { return d.effect.Population })
	all.Cost = percentiles(draws, func(d *drawRecord) float64 { return d.cost })
	all.CostPerMarriage = percentiles(draws, func(d *drawRecord) float64 { return d.costPerMarriage })
	all.CostPerBirth = percentiles(draws, func(d *drawRecord) float64 { return d.costPerBirth })
	all.FirstGenerationCostPerBirth = percentiles(draws, func(d *drawRecord) float64 { return d.firstGenerationCost })
}

func orNaN(v float64, ok bool) float64 {
	if !ok {
		return math.NaN()
	}
	return v
}

// percentiles returns the interval of a value, over the draws in which it is not NaN.
func percentiles[T any](draws []T, value func(draw T) float64) Interval {
	values := make([]float64, 0, len(draws))
	for _, draw := range draws {
		if v := value(draw); !math.IsNaN(v) {
			values = append(values, v)
		}
	}
	if 2*len(values) <= len(draws) {
		return Interval{Low: math.NaN(), Median: math.NaN(), High: math.NaN()}
	}
	slices.Sort(values)
	at := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, values, nil) }
	return Interval{Low: at(lowQuantile), Median: at(medianQuantile), High: at(highQuantile)}
}
