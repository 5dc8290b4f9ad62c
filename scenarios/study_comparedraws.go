package scenarios

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/projection"
)

// ComparisonDraws is how sure a comparison is.
type ComparisonDraws struct {
	DrawOptions
	// Failed counts the draws in which some scenario gave no result.
	Failed int
	// Levels holds each scenario's intervals for the years from the comparison's
	// start, and LessFirst those of its difference from the first scenario.
	Levels, LessFirst []map[projection.Indicator][]Interval
	// Contrasts sets each scenario against each one before it.
	Contrasts       []Contrast
	Notes, Warnings []string
}

// Contrast is one scenario less another. Their places are those in the [Comparison].
type Contrast struct {
	Scenario, Other int
	// Marriages and Births are over the shared years, and Population is in the last.
	Marriages, Births, Population Gap
	// CostPerBirth is of the first generation. It is NaN unless both pay for something.
	CostPerBirth Gap
}

// Gap is a difference that is uncertain.
type Gap struct {
	Interval
	// ChanceMore and ChanceLess are the shares of the draws in which it is above 0, and below.
	ChanceMore, ChanceLess float64
}

// contender is what is kept of one scenario in one draw.
type contender struct {
	// yearly is as in [drawRecord], for the shared years.
	yearly       []float64
	totals       Effect
	costPerBirth float64
}

// Draw runs every scenario on the same draws, so that what they share cancels from their differences.
func (c *Comparison) Draw(ctx context.Context, options DrawOptions) (*ComparisonDraws, error) {
	samplers, err := c.samplers(ctx, options)
	if err != nil {
		return nil, err
	}
	streams := streamNames(c.Studies)
	draws := make([][]contender, options.Draws)
	failures := make([]error, options.Draws)
	err = inParallel(ctx, options.Draws, func(ctx context.Context, i int) error {
		if options.Progress != nil {
			defer options.Progress()
		}
		for n, s := range samplers {
			p, err := s.drawOne(ctx, sharedDice(options.Seed, i, streams[n]))
			if err != nil {
				failures[i] = err
				draws[i] = nil
				break
			}
			draws[i] = append(draws[i], c.observe(p, options.indicators()))
			p.release()
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	var r remarks
	if err := samplers[0].judgeFailures(&r, failures); err != nil {
		return nil, err
	}
	draws = slices.DeleteFunc(draws, func(draw []contender) bool { return draw == nil })
	c.describeDraws(&r, samplers, options)
	all := &ComparisonDraws{DrawOptions: options, Failed: options.Draws - len(draws), Notes: r.notes, Warnings: r.warnings}
	return all, all.summarise(ctx, draws)
}

// samplers returns one for each study. Some may have nothing uncertain, but not all.
func (c *Comparison) samplers(ctx context.Context, options DrawOptions) ([]*sampler, error) {
	years := len(c.Studies) * (c.End - c.Start + 1)
	if most := mostDrawnYears / years; options.Draws > most && options.Draws <= MaxDraws {
		return nil, input.Keyf("--draws", "%d draws would not fit in memory; the limit for these scenarios is %d",
			options.Draws, most)
	}
	var all []*sampler
	var problems input.List
	for _, study := range c.Studies {
		s, err := study.samplerOf(ctx, options)
		problems.Add(err)
		all = append(all, s)
	}
	if err := problems.Err(); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(all, (*sampler).uncertain) {
		return nil, all[0].nothingToDraw()
	}
	return all, nil
}

// streamNames names the random numbers of each study's distributions. Those of one name are
// the same. A policy shares its own with one of the same lever that has its name or its distribution.
func streamNames(studies []*Study) [][]string {
	type policyDoubt struct{ kind, name, law, stream string }
	var seen []policyDoubt
	names := make([][]string, len(studies))
	for n, s := range studies {
		for _, d := range s.uncertainty.distributions {
			policy := policyKey.FindString(d.canonical)
			if policy == "" {
				names[n] = append(names[n], d.canonical)
				continue
			}
			own := policyDoubt{
				kind:   s.scenario.tree.Text(policy+".lever") + strings.TrimPrefix(d.canonical, policy),
				name:   strings.ToLower(s.scenario.tree.Text(policy + ".name")),
				law:    describeDistribution("", d.settings),
				stream: fmt.Sprint("policy ", len(seen)),
			}
			for _, other := range seen {
				alike := other.kind == own.kind && (other.law == own.law || (own.name != "" && other.name == own.name))
				if alike && !slices.Contains(names[n], other.stream) {
					own.stream = other.stream
					break
				}
			}
			seen = append(seen, own)
			names[n] = append(names[n], own.stream)
		}
	}
	return names
}

// sharedDice gives each uncertain thing a stream of its own, so that it is drawn
// alike in every scenario, whatever else each one draws.
func sharedDice(seed uint64, draw int, distributions []string) dice {
	stream := func(name string) *rand.Rand {
		hash := fnv.New64a()
		_, _ = fmt.Fprint(hash, name, " ", draw) // a hash takes all that it is given
		return rand.New(rand.NewPCG(seed, hash.Sum64()))
	}
	return dice{
		distribution: func(i int) *rand.Rand { return stream(distributions[i]) },
		drift:        stream("drift"),
		market:       stream("market"),
		errors:       stream("errors"),
	}
}

func (c *Comparison) observe(p pair, indicators []projection.Indicator) contender {
	run := p.policy
	own := contender{yearly: yearlyIndicators(run, indicators, c.Start, c.End)}
	own.totals.Population, _ = run.Indicator(projection.TotalPopulation, c.End)
	for year := c.Start; year < c.End; year++ {
		flows := &run.Flows[year-run.Start]
		own.totals.Marriages += marriagesIn(run, year-run.Start)
		own.totals.Births += flows.Births.Sum()
	}
	cost, paid := projection.CostOf(p.baseline, run)
	own.costPerBirth = orNaN(orDearest(cost.FirstGeneration.PerAddedBirth()), paid)
	return own
}

func (all *ComparisonDraws) summarise(ctx context.Context, draws [][]contender) error {
	values := len(draws[0][0].yearly)
	for n := range draws[0] {
		level := func(d []contender, at int) float64 { return d[n].yearly[at] }
		gap := func(d []contender, at int) float64 { return d[n].yearly[at] - d[0].yearly[at] }
		levels, err := yearlyIntervals(ctx, draws, all.indicators(), values, level)
		lessFirst, otherErr := yearlyIntervals(ctx, draws, all.indicators(), values, gap)
		if err := errors.Join(err, otherErr); err != nil {
			return err
		}
		all.Levels = append(all.Levels, levels)
		all.LessFirst = append(all.LessFirst, lessFirst)
		for other := range n {
			all.Contrasts = append(all.Contrasts, contrast(draws, n, other))
		}
	}
	return nil
}

func contrast(draws [][]contender, scenario, other int) Contrast {
	gap := func(value func(contender) float64) Gap {
		const rounding = 1e-9 // a smaller share of the two is a tie
		difference := func(d []contender) float64 {
			a, b := value(d[scenario]), value(d[other])
			if a == b || math.Abs(a-b) < rounding*min(math.Abs(a), math.Abs(b)) {
				return 0
			}
			return a - b
		}
		var more, less int
		for _, d := range draws {
			if gap := difference(d); gap > 0 {
				more++
			} else if gap < 0 {
				less++
			}
		}
		n := float64(len(draws))
		return Gap{Interval: percentiles(draws, difference), ChanceMore: float64(more) / n, ChanceLess: float64(less) / n}
	}
	return Contrast{
		Scenario:     scenario,
		Other:        other,
		Marriages:    gap(func(c contender) float64 { return c.totals.Marriages }),
		Births:       gap(func(c contender) float64 { return c.totals.Births }),
		Population:   gap(func(c contender) float64 { return c.totals.Population }),
		CostPerBirth: gap(func(c contender) float64 { return c.costPerBirth }),
	}
}

// describeDraws says what each scenario's intervals cover, and what the scenarios share.
func (c *Comparison) describeDraws(r *remarks, samplers []*sampler, options DrawOptions) {
	r.notef("Every scenario has the same draws: a key that several draw is at the same percentile in each, and so " +
		"are drift and errors. Policies of one lever share a draw if they have one name or one distribution, " +
		"and are otherwise independent.")
	notes := make([][]string, len(samplers))
	first := samplers[0]
	for i, s := range samplers {
		var own remarks
		if s.uncertain() {
			s.describe(&own, options)
		} else {
			own.warnf("nothing is uncertain, so it is the same in every draw")
		}
		sameChance := s.uncertainty.drift == first.uncertainty.drift && s.Assumptions.Start == first.Assumptions.Start
		if !sameChance {
			own.warnf("its drift or its start is not that of %s, so chance alone adds to their difference", c.Names[0])
		}
		notes[i] = own.notes
		for _, warning := range own.warnings {
			r.warnf("%s: %s", c.Names[i], warning)
		}
	}
	r.notes = append(r.notes, c.onceEach(notes)...)
}
