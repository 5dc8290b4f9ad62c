package scenarios

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection"
)

// GroupIntervals is how uncertain the number of people of one sex, status and group of ages is.
type GroupIntervals struct {
	Sex    demog.Sex
	Ages   demog.AgeRange
	Status demog.Status
	// These hold an interval for each year from the start. The last two are nil without policies.
	Baseline, Policy, Effect []Interval
}

// drawnGroups lists the five-year groups from age 15, and the open age, with no intervals yet.
func drawnGroups() []GroupIntervals {
	const youngest, width = 15, 5
	var groups []GroupIntervals
	for _, sex := range demog.Sexes() {
		for first := youngest; first <= demog.OpenAge; first += width {
			ages := demog.AgeRange{Min: first, Max: min(first+width-1, demog.OpenAge)}
			for _, status := range demog.Statuses() {
				groups = append(groups, GroupIntervals{Sex: sex, Ages: ages, Status: status})
			}
		}
	}
	return groups
}

// groupCounts returns all the years of each group in turn.
func groupCounts(run *projection.Run, groups []GroupIntervals) []float64 {
	counts := make([]float64, 0, len(groups)*len(run.Stocks))
	for _, g := range groups {
		for i := range run.Stocks {
			counts = append(counts, floats.Sum(run.Stocks[i].People[g.Sex][g.Status][g.Ages.Min:g.Ages.Max+1]))
		}
	}
	return counts
}

// record keeps what is wanted of a draw.
func (all *Intervals) record(p pair) *drawRecord {
	d := recordDraw(p, all.indicators())
	d.baselineGroups = groupCounts(p.baseline, all.Groups)
	if p.hasPolicy() {
		d.policyGroups = groupCounts(p.policy, all.Groups)
	}
	return d
}

func (all *Intervals) setGroups(ctx context.Context, draws []*drawRecord) error {
	return inParallel(ctx, len(all.Groups), func(_ context.Context, i int) error {
		g := &all.Groups[i]
		years := len(draws[0].baselineGroups) / len(all.Groups)
		for at := i * years; at < (i+1)*years; at++ {
			baseline := func(d *drawRecord) float64 { return d.baselineGroups[at] }
			policy := func(d *drawRecord) float64 { return d.policyGroups[at] }
			effect := func(d *drawRecord) float64 { return policy(d) - baseline(d) }
			g.Baseline = append(g.Baseline, percentiles(draws, baseline))
			if draws[0].policyGroups != nil {
				g.Policy = append(g.Policy, percentiles(draws, policy))
				g.Effect = append(g.Effect, percentiles(draws, effect))
			}
		}
		return nil
	})
}

// groupsToKeep returns none if they are not wanted, or would take more than their share of the memory.
func groupsToKeep(r *remarks, options DrawOptions, years int) []GroupIntervals {
	if !options.ByGroup {
		return nil
	}
	const mostValues = 100e6 // 800 MB
	groups := drawnGroups()
	mostDraws := mostValues / (2 * len(groups) * (years + 1))
	if options.Draws > mostDraws {
		r.warnf("the intervals by sex, age and status (group_intervals.csv) are left out to save memory; "+
			"for %d years they need %d draws or fewer", years, mostDraws)
		return nil
	}
	return groups
}
