package calibrate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/multistate"
)

// setBreaks joins the breaks that were given to those that the stocks show.
func (c *calibration) setBreaks() error {
	for _, year := range c.data.Breaks {
		if year > c.counts[0].Year && year <= c.start.Year {
			c.Breaks = append(c.Breaks, year)
		}
	}
	for _, found := range findBreaks(c.counts, c.data.Mortality) {
		if !slices.Contains(c.Breaks, found) {
			c.Breaks = append(c.Breaks, found)
			c.Warnings = append(c.Warnings, fmt.Sprintf("the stocks of %d take a step that births, deaths "+
				"and weddings do not explain, as when they are rebased on a census; nothing is estimated across it", found))
		}
	}
	slices.Sort(c.Breaks)
	c.Breaks = slices.Compact(c.Breaks)
	for _, count := range c.counts[:len(c.counts)-1] {
		if !c.brokenIn(count.Year) {
			return nil
		}
	}
	return input.Errorf("with a break in %s, no two counts can be compared; give more years, or fewer breaks",
		input.Spans(c.Breaks))
}

// brokenIn reports whether a year lies between two counts that a break divides.
func (c *calibration) brokenIn(year int) bool {
	next, _ := c.counts.Find(year + 1)
	return slices.ContainsFunc(c.Breaks, func(broken int) bool {
		return c.counts[next-1].Year < broken && broken <= c.counts[next].Year
	})
}

// The cohorts that show a break. From this age few marry or migrate, so little else moves them all at once.
const (
	firstSettled = 40
	lastSettled  = 69
	settledWidth = 10
)

// changesOf returns how each sex's settled cohorts changed from one year to the
// next: in their shares by status, and then in the log of their size, less deaths.
func changesOf(before, after *demog.ByGroup, mortality *demog.ByGroup) (shares, sizes []float64) {
	for _, sex := range demog.Sexes() {
		rates := demog.OverStatuses(&mortality[sex], &before[sex])
		for first := firstSettled; first <= lastSettled; first += settledWidth {
			var was, is [4]float64
			var survivors, counted float64
			for age := first; age < first+settledWidth; age++ {
				living := math.Exp(-(rates[age] + rates[age+1]) / 2)
				for status := range was {
					was[status] += before[sex][status][age] * living
					is[status] += after[sex][status][age+1]
					survivors += before[sex][status][age] * living
					counted += after[sex][status][age+1]
				}
			}
			// One person is added to each, so that an empty group shows no change.
			for status := range was {
				shares = append(shares, is[status]/(counted+1)-was[status]/(survivors+1))
			}
			sizes = append(sizes, math.Log((counted+1)/(survivors+1)))
		}
	}
	return shares, sizes
}

// findBreaks returns the years of a yearly series in which the settled cohorts
// change far more oddly than they do in the other years.
func findBreaks(counts multistate.Counts, mortality multistate.Mortality) []int {
	const (
		fewestSteps = 4
		// A break is this many times as odd as the median year.
		timesUsual = 5
		// It also moves the mean share by status, or the mean size, by this much: too little to matter otherwise.
		leastShare, leastSize = 0.001, 0.007
	)
	var years []int
	var shares, sizes [][]float64
	for i := 1; i < len(counts); i++ {
		if before := counts[i-1]; counts[i].Year == before.Year+1 {
			share, size := changesOf(before.People, counts[i].People, mortality(before.Year))
			years = append(years, counts[i].Year)
			shares = append(shares, share)
			sizes = append(sizes, size)
		}
	}
	if len(years) < fewestSteps {
		return nil
	}
	byShare := oddness(shares)
	bySize := oddness(sizes)
	oddShare := max(timesUsual*median(byShare), leastShare)
	oddSize := max(timesUsual*median(bySize), leastSize)
	var found []int
	for i, year := range years {
		if byShare[i] > oddShare || bySize[i] > oddSize {
			found = append(found, year)
		}
	}
	return found
}

// oddness returns how far each year's changes lie, in the mean, from the medians of the years round it.
func oddness(changes [][]float64) []float64 {
	const window = 7
	odd := make([]float64, len(changes))
	for i, own := range changes {
		first := max(min(i-window/2, len(changes)-window), 0)
		for k, change := range own {
			var others []float64
			for j := first; j < min(first+window, len(changes)); j++ {
				if j != i {
					others = append(others, changes[j][k])
				}
			}
			odd[i] += math.Abs(change-median(others)) / float64(len(own))
		}
	}
	return odd
}

func median(values []float64) float64 {
	return stat.Quantile(0.5, stat.Empirical, slices.Sorted(slices.Values(values)), nil)
}
