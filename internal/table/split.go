package table

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
)

// splitCounts spreads groups, in rising order of age, over single years. The
// result is smooth, keeps each group's total and never changes a group's sign.
// An open group of people thins out as people die; one of events may thin faster.
func splitCounts(groups []group, people bool) singles {
	var all singles
	for _, sign := range []float64{1, -1} {
		part := slices.Clone(groups)
		for i := range part {
			part[i].value = max(sign*part[i].value, 0)
		}
		if slices.ContainsFunc(part, func(g group) bool { return g.value > 0 }) {
			for age, n := range smooth(part, people) {
				all[age] += sign * n
			}
		}
	}
	return all
}

// smooth is Rymes and Myers's method: average each age with its neighbours,
// scale each group back to its total, and repeat.
func smooth(groups []group, people bool) singles {
	var x singles
	widest := 1.0
	for _, g := range groups {
		if !g.open() {
			widest = max(widest, g.width())
			for age := g.lo; age <= g.hi; age++ {
				x[age] = g.value / g.width()
			}
		}
	}
	first, last := groups[0].lo, groups[len(groups)-1]
	// Averaging spreads like diffusion, so the rounds go with the square of the width.
	const roundsPerSquare, maxRounds = 8, 3000
	rounds := int(min(roundsPerSquare*widest*widest, maxRounds))
	// An open group is joined afresh a few times, as the age before it settles.
	const joinings = 4
	for round := 0; round <= rounds; round++ {
		if last.open() && round%(rounds/joinings+1) == 0 {
			thinOut(&x, last, people)
		}
		was := x
		for _, g := range groups {
			if g.lo == g.hi || g.open() || g.value == 0 {
				continue
			}
			sum := 0.0
			for age := g.lo; age <= g.hi; age++ {
				below, above := was[max(age-1, 0)], was[min(age+1, MaxAge)]
				// People do not stop where a table does, but events tail off.
				if age == first && people {
					below = was[age]
				}
				x[age] = (below + 2*was[age] + above) / 4
				sum += x[age]
			}
			for age := g.lo; age <= g.hi; age++ {
				x[age] *= g.value / sum
			}
		}
	}
	// Only now are the oldest merged: the ages before must see them thin out.
	if last.open() {
		top := max(last.lo, demog.OpenAge)
		for age := MaxAge; age > top; age-- {
			x[top] += x[age]
			x[age] = 0
		}
	}
	return x
}

// thinOut spreads an open group as the survivors of a death rate that rises by
// a tenth with each year of age. Its level joins the group to the age before.
func thinOut(x *singles, g group, people bool) {
	const (
		rise     = 0.1 // of the log death rate with each year of age, as in Gompertz's law
		levelAge = 85  // the age whose death rate is the level
		plateau  = 0.8 // about where death rates stop rising
		// The level is usualLevel if there is nothing to join, and stays in a plausible range.
		lowestLevel, usualLevel, highestLevel = 0.04, 0.1, 0.5
	)
	fill := func(level float64) (sum float64) {
		alive := 1.0
		for age := g.lo; age <= MaxAge; age++ {
			rate := level
			if people {
				rate = min(level*math.Exp(rise*float64(age-levelAge)), plateau)
			}
			alive *= math.Exp(-rate)
			x[age] = alive
			sum += alive
		}
		return sum
	}
	level := usualLevel
	if before := x[max(g.lo-1, 0)]; before > 0 {
		excess := func(level float64) float64 { return g.value - before*fill(level) }
		level = optimize.Root(excess, lowestLevel, highestLevel)
	}
	sum := fill(level)
	for age := g.lo; age <= MaxAge; age++ {
		x[age] *= g.value / sum
	}
}
