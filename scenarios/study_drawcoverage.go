package scenarios

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
)

// Coverage is the share of later observations inside their 90% intervals.
type Coverage struct {
	// Totals is of the whole population in each year. Groups is of each sex and
	// status in ten-year groups of the ages 20-79, leaving out any with under 1%
	// of its age.
	Totals, Groups float64
	DrawOptions
}

const (
	// coverageAgeWidth is the years of age in each group.
	coverageAgeWidth = 10
	// leastCoveredShare leaves out the groups, such as young widowers, that are too small to be counted well.
	leastCoveredShare = 0.01
)

// headcount is a population as [Coverage] sees it.
type headcount struct {
	total  float64
	groups []groupCount
}

// groupCount is the people of one sex, status and group of ages.
type groupCount struct {
	people float64
	// share is of all statuses at that sex and those ages.
	share float64
}

func headcountOf(people *demog.ByGroup) headcount {
	count := headcount{total: people.Sum()}
	ages := calibrate.ScoredAges()
	for _, sex := range demog.Sexes() {
		everyStatus := people.AllStatuses(sex)
		for first := ages.Min; first < ages.Max; first += coverageAgeWidth {
			end := first + coverageAgeWidth
			ofAge := floats.Sum(everyStatus[first:end])
			for status := range people[sex] {
				n := floats.Sum(people[sex][status][first:end])
				count.groups = append(count.groups, groupCount{people: n, share: n / ofAge})
			}
		}
	}
	return count
}

// hitRate counts the observations that fall inside their intervals.
type hitRate struct{ inside, all int }

func (h *hitRate) add(observed float64, interval Interval) {
	h.all++
	if interval.Low <= observed && observed <= interval.High {
		h.inside++
	}
}

// share is 0 if nothing was observed.
func (h *hitRate) share() float64 { return float64(h.inside) / float64(max(h.all, 1)) }

func (s *Study) coverage(
	ctx context.Context, r *remarks, observed []calibrate.Stock, options DrawOptions,
) (*Coverage, error) {
	sampler, err := s.newSampler(ctx, options)
	if err != nil {
		return nil, err
	}
	draws, err := sample(ctx, sampler, r, options, func(p pair) (byYear []headcount) {
		for _, stock := range observed {
			byYear = append(byYear, headcountOf(peopleIn(p.baseline, stock.Year)))
		}
		return byYear
	})
	if err != nil {
		return nil, err
	}
	var totals, groups hitRate
	for year, stock := range observed {
		actual := headcountOf(stock.People)
		totals.add(actual.total, percentiles(draws, func(d []headcount) float64 { return d[year].total }))
		for i, group := range actual.groups {
			if group.share >= leastCoveredShare {
				drawn := func(d []headcount) float64 { return d[year].groups[i].people }
				groups.add(group.people, percentiles(draws, drawn))
			}
		}
	}
	return &Coverage{Totals: totals.share(), Groups: groups.share(), DrawOptions: options}, nil
}
