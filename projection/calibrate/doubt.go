package calibrate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/multistate"
	"github.com/marriagemkt/marriagemkt/internal/trend"
)

// setDoubt sizes the errors by other countries', and the drift by the country's own where that is more.
func (c *calibration) setDoubt() {
	drift, errors := trend.SizesOf(countedYearly(c.counts)).For(c.past())
	c.Drift = Drift{Marriage: drift[trend.Marriage], Divorce: drift[trend.Divorce], Migration: drift[trend.Migration]}
	c.Errors = Errors{
		MarriageTrend: errors[trend.MarriageTrend],
		DivorceTrend:  errors[trend.DivorceTrend],
		MarriageAges:  errors[trend.MarriageAges],
		Statuses:      errors[trend.Statuses],
		NeverMarried:  errors[trend.NeverMarried],
		Divorced:      errors[trend.Divorced],
		Widowed:       errors[trend.Widowed],
		Cohorts:       errors[trend.Cohorts],
	}
}

func (c *calibration) past() trend.Past {
	return trend.Past{
		Drift:     trend.Drift{trend.Marriage: c.Drift.Marriage, trend.Migration: c.Drift.Migration},
		Turnover:  turnover(&c.Migration, c.start.People),
		Roughness: roughness(c.counts),
	}
}

// countedYearly reports whether the last counts are close enough to show where the rates stand.
func countedYearly(counts multistate.Counts) bool {
	const steps, years = 2, 4
	return len(counts) > steps && counts.Last().Year-counts[len(counts)-1-steps].Year <= years
}

// turnover is as in [trend.Past].
func turnover(migrants *[2]demog.ByAge, people *demog.ByGroup) float64 {
	return (floats.Norm(migrants[demog.Male][:], 1) + floats.Norm(migrants[demog.Female][:], 1)) / people.Sum()
}

// unbroken returns the last run of yearly counts with no break in it, up to n + 1 of them.
func (c *calibration) unbroken(n int) multistate.Counts {
	first := len(c.counts) - 1
	for first > 0 && len(c.counts)-first <= n {
		year := c.counts[first].Year
		if c.counts[first-1].Year != year-1 || c.brokenIn(year-1) {
			break
		}
		first--
	}
	return c.counts[first:]
}

// marriageDrift measures how far the sum of women's rates of first marriage moves in a year.
func marriageDrift(counts multistate.Counts) float64 {
	const youngest, oldest, leastTotal = 16, 44, 0.05
	var levels []float64
	for i := 1; i < len(counts); i++ {
		before := &multistate.Shares(counts[i-1].People)[demog.Female][demog.NeverMarried]
		after := &multistate.Shares(counts[i].People)[demog.Female][demog.NeverMarried]
		total := 0.0
		for age := youngest; age <= oldest; age++ {
			if atRisk := (before[age] + after[age+1]) / 2; atRisk > 0 {
				total += (before[age] - after[age+1]) / atRisk
			}
		}
		levels = append(levels, math.Log(max(total, leastTotal)))
	}
	return trend.WalkUnderNoise(levels)
}

// roughness is as in [trend.Past]. It is 0 without three counts in a row.
func roughness(counts multistate.Counts) float64 {
	const latest, youngest, oldest, width, leastShare = 12, 20, 59, 5, 0.01
	counts = counts[max(len(counts)-latest, 0):]
	var bends []float64
	for _, sex := range demog.Sexes() {
		for _, status := range demog.Statuses() {
			for age := youngest; age < oldest; age += width {
				share := func(i int) float64 {
					all := counts[i].People.AllStatuses(sex)
					return floats.Sum(counts[i].People[sex][status][age:age+width]) / floats.Sum(all[age:age+width])
				}
				for i := 2; i < len(counts); i++ {
					if min(share(i-2), share(i-1), share(i)) >= leastShare {
						before := math.Log(share(i-1)/share(i-2)) / float64(counts[i-1].Year-counts[i-2].Year)
						after := math.Log(share(i)/share(i-1)) / float64(counts[i].Year-counts[i-1].Year)
						bends = append(bends, math.Abs(after-before))
					}
				}
			}
		}
	}
	if len(bends) == 0 {
		return 0
	}
	slices.Sort(bends)
	return bends[len(bends)/2]
}
