package table

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
)

// singleDeathRates returns one series of death rates by single age, to 100 or beyond.
func (r *reading) singleDeathRates(groups []group) []group {
	for i := 0; r.chances && i < len(groups); i++ {
		groups[i].value = rateOf(groups[i])
	}
	// A series that stops before 100 may trail off in blanks.
	known := slices.Clone(groups)
	for len(known) > 0 && (math.IsNaN(known[len(known)-1].value) || (known[len(known)-1].value == 0 && known[len(known)-1].lo >= 90 && groups[len(groups)-1].lo < demog.OpenAge)) {
		known = known[:len(known)-1]
	}
	if len(known) == 0 {
		return nil
	}
	top := known[len(known)-1]
	if top.hi >= demog.OpenAge-1 && !top.open() {
		return r.splitDeathRates(groups)
	}
	if top.open() {
		known = known[:len(known)-1]
	}
	single := r.splitDeathRates(known)
	if top.lo < 60 || len(single) < 12 {
		return single // too little to extend, and the missing ages are reported where they are needed
	}
	curve := fitOldAge(single[:len(single)-1])
	switch {
	case !top.open() && top.lo == top.hi && top.value > 1.3*curve.rate(top.lo) && top.lo == groups[len(groups)-1].lo:
		single = single[:len(single)-1]
		fallthrough
	case top.open():
		curve.matchOpenGroup(top)
		r.assume("death rates in the open age group follow a logistic curve that keeps the group's life expectancy")
	case top.hi < 79:
		return single
	default:
		curve, top.lo = fitOldAge(single), top.hi+1
		r.assume("death rates past its last age follow a logistic curve fitted to the twenty ages before")
	}
	for age := top.lo; age <= extendedTo; age++ {
		single = append(single, group{age, age, top.line, curve.rate(age)})
	}
	return single
}

const extendedTo = 110

// rateOf turns the chance of dying in a group into a death rate, as the
// projection's life table would have it. A certain death says nothing of the rate.
func rateOf(g group) float64 {
	if g.value >= 1 || g.open() {
		return math.NaN()
	}
	rate := -math.Log1p(-g.value) / g.width()
	for i := 0; g.hi == 0 && i < 20; i++ {
		rate = g.value / (1 - (1-min(0.07+1.7*rate, 0.35))*g.value)
	}
	return rate
}

// splitDeathRates gives each group the slope, in logs, between its neighbours,
// at the level that keeps its rate or its chance of dying.
func (r *reading) splitDeathRates(groups []group) []group {
	if !slices.ContainsFunc(groups, func(g group) bool { return g.lo < g.hi }) {
		return groups
	}
	r.assume("its age groups are split into single years, keeping each group's death rate")
	var single []group
	for i, g := range groups {
		before, after := groups[max(i-1, 0)], groups[min(i+1, len(groups)-1)]
		if before.lo == 0 && g.lo > 1 || !(before.value > 0) {
			before = g
		}
		if !(after.value > 0) {
			after = g
		}
		slope := 0.0
		if span := float64(after.lo+after.hi-before.lo-before.hi) / 2; span > 0 && g.value > 0 {
			slope = math.Log(after.value/before.value) / span
		}
		shape := make([]float64, g.hi-g.lo+1)
		for k := range shape {
			shape[k] = math.Exp(slope * float64(k))
		}
		if g.lo == 0 && g.hi > 0 {
			// Infants die at some fifteen times the rate of the children above them.
			for k := range shape {
				shape[k] = 1 / (1 + 0.2*float64(k))
			}
			shape[0] = 15
		}
		level := g.value / stat.Mean(shape, nil)
		for round := 0; round < 30 && !r.chances && level > 0; round++ {
			level *= g.value / meanRate(shape, level)
		}
		for k := range shape {
			single = append(single, group{g.lo + k, g.lo + k, g.line, level * shape[k]})
		}
	}
	return single
}

// meanRate returns deaths over years lived, under the rates level × shape.
func meanRate(shape []float64, level float64) float64 {
	alive, years := 1.0, 0.0
	for _, s := range shape {
		dying := -alive * math.Expm1(-level*s)
		alive, years = alive-dying, years+dying/(level*s)
	}
	return (1 - alive) / years
}

// oldAge is Kannisto's curve: the log odds of the death rate rise in a line.
type oldAge struct{ level, slope float64 }

func (c oldAge) rate(age int) float64 { return 1 / (1 + math.Exp(-c.level-c.slope*float64(age))) }

// fitOldAge fits the last twenty ages, and passes through the last five.
func fitOldAge(single []group) oldAge {
	var ages, odds []float64
	for _, g := range single[max(len(single)-20, 0):] {
		if g.value > 0 && g.value < 0.9 {
			ages, odds = append(ages, float64(g.lo)), append(odds, math.Log(g.value/(1-g.value)))
		}
	}
	if len(ages) < 5 {
		return oldAge{-11, 0.105}
	}
	_, slope := stat.LinearRegression(ages, odds, nil, false)
	slope, n := min(max(slope, 0), 0.2), len(ages)-5
	return oldAge{stat.Mean(odds[n:], nil) - slope*stat.Mean(ages[n:], nil), slope}
}

// matchOpenGroup makes the curve give an open group's rate, which is 1/e(x). It
// turns the curve about the age before the group, as far as is plausible, and
// then shifts it.
func (c *oldAge) matchOpenGroup(g group) {
	excess := func(curve oldAge) float64 {
		shape := make([]float64, 0, extendedTo+1)
		for age := g.lo; age < extendedTo; age++ {
			shape = append(shape, curve.rate(age))
		}
		for range 2000 { // the last rate is held until nobody is left
			if shape = append(shape, curve.rate(extendedTo)); float64(len(shape))*curve.rate(extendedTo) > 30 {
				break
			}
		}
		return meanRate(shape, 1) - g.value
	}
	turned := func(slope float64) oldAge { return oldAge{c.level + (c.slope-slope)*float64(g.lo-1), slope} }
	*c = turned(optimize.Root(func(slope float64) float64 { return excess(turned(slope)) }, c.slope/2, 1.6*c.slope))
	c.level = optimize.Root(func(level float64) float64 { return excess(oldAge{level, c.slope}) }, c.level-5, c.level+5)
}
