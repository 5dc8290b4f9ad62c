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
	rounds := int(min(8*widest*widest, 3000))
	for round := 0; round <= rounds; round++ {
		if last.open() && round%(rounds/4+1) == 0 {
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
	for top, age := max(last.lo, demog.OpenAge), MaxAge; last.open() && age > top; age-- {
		x[top], x[age] = x[top]+x[age], 0
	}
	return x
}

// thinOut spreads an open group as the survivors of a death rate that rises by
// a tenth with each year of age. Its level joins the group to the age before.
func thinOut(x *singles, g group, people bool) {
	fill := func(level float64) (sum float64) {
		alive := 1.0
		for age := g.lo; age <= MaxAge; age++ {
			rate := level
			if people {
				rate = min(level*math.Exp(0.1*float64(age-85)), 0.8)
			}
			alive *= math.Exp(-rate)
			x[age], sum = alive, sum+alive
		}
		return sum
	}
	level, before := 0.1, x[max(g.lo-1, 0)]
	if before > 0 {
		level = optimize.Root(func(level float64) float64 { return g.value - before*fill(level) }, 0.04, 0.5)
	}
	sum := fill(level)
	for age := g.lo; age <= MaxAge; age++ {
		x[age] *= g.value / sum
	}
}
