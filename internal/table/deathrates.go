package table

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
)

// How death rates are carried past a table's last age.
const (
	// extendedTo is the age at which the curve stops, as in the usual life tables.
	extendedTo = 110
	// A curve needs a table that reaches old age, and a dozen ages to be fitted to.
	lowestTop      = 60
	fewestToExtend = 12
	// lowestClosedTop is the last age below which a table with no open group looks cut off.
	lowestClosedTop = 79
	// openJump is how far above the curve a last age's rate shows it to be an open group's.
	openJump = 1.3
	// zeroIsBlankFrom is the age from which a last rate of 0 means that nobody was observed.
	zeroIsBlankFrom = 90
)

// singleDeathRates returns one series of death rates by single age, to 100 or beyond.
func (r *reading) singleDeathRates(groups []group) []group {
	if r.chances {
		for i := range groups {
			groups[i].value = rateOf(groups[i])
		}
	}
	known := slices.Clone(withoutTrailingBlanks(groups))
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
	if top.lo < lowestTop || len(single) < fewestToExtend {
		return single // too little to extend, and the missing ages are reported where they are needed
	}
	curve := fitOldAge(single[:len(single)-1])
	unmarkedOpen := top.lo == top.hi && top.lo == groups[len(groups)-1].lo && top.value > openJump*curve.rate(top.lo)
	switch {
	case !top.open() && unmarkedOpen:
		single = single[:len(single)-1]
		fallthrough
	case top.open():
		curve.matchOpenGroup(top)
		r.assume("death rates in the open age group follow a logistic curve that keeps the group's life expectancy")
	case top.hi < lowestClosedTop:
		return single
	default:
		curve = fitOldAge(single)
		top.lo = top.hi + 1
		r.assume("death rates past its last age follow a logistic curve fitted to the twenty ages before")
	}
	for age := top.lo; age <= extendedTo; age++ {
		single = append(single, group{age, age, top.line, curve.rate(age)})
	}
	return single
}

// withoutTrailingBlanks drops the blanks at the end of a series, and the zeros
// in which one that stops before 100 may trail off.
func withoutTrailingBlanks(groups []group) []group {
	stopsEarly := len(groups) > 0 && groups[len(groups)-1].lo < demog.OpenAge
	for i, g := range slices.Backward(groups) {
		blank := math.IsNaN(g.value) || (stopsEarly && g.value == 0 && g.lo >= zeroIsBlankFrom)
		if !blank {
			return groups[:i+1]
		}
	}
	return nil
}

// rateOf turns the chance of dying in a group into a death rate, as the
// projection's life table would have it. A certain death says nothing of the rate.
func rateOf(g group) float64 {
	if g.value >= 1 || g.open() {
		return math.NaN()
	}
	rate := -math.Log1p(-g.value) / g.width()
	if g.hi != 0 {
		return rate
	}
	// Infants who die live a₀ = 0.07 + 1.7 m₀ of the year (Keyfitz), up to a cap,
	// and m₀ = q₀ / (1 − (1 − a₀) q₀). The two are solved in turn.
	const (
		livedBase, livedSlope = 0.07, 1.7
		livedMost             = 0.35
		rounds                = 20 // ample for full precision
	)
	for range rounds {
		lived := min(livedBase+livedSlope*rate, livedMost)
		rate = g.value / (1 - (1-lived)*g.value)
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
		before := groups[max(i-1, 0)]
		after := groups[min(i+1, len(groups)-1)]
		// Infants say nothing of the slope among older children.
		if (before.lo == 0 && g.lo > 1) || !(before.value > 0) {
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
			// Infants die at some fifteen times the rate of the children above
			// them, whose own rate falls slowly with age.
			const infants, fall = 15, 0.2
			for k := range shape {
				shape[k] = 1 / (1 + fall*float64(k))
			}
			shape[0] = infants
		}
		level := g.value / stat.Mean(shape, nil)
		const rounds = 30 // ample: the level hardly moves the weights of the ages
		for round := 0; round < rounds && !r.chances && level > 0; round++ {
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
		alive -= dying
		years += dying / (level * s)
	}
	return (1 - alive) / years
}

// oldAge is Kannisto's curve: the log odds of the death rate rise in a line.
type oldAge struct{ level, slope float64 }

func (c oldAge) rate(age int) float64 { return 1 / (1 + math.Exp(-c.level-c.slope*float64(age))) }

// typicalOldAge stands in where too few rates are usable. Its rate at 80 is about 0.07.
var typicalOldAge = oldAge{level: -11, slope: 0.105}

// fitOldAge fits the last twenty ages, and passes through the last five.
func fitOldAge(single []group) oldAge {
	const (
		fitted      = 20  // ages that give the slope
		anchors     = 5   // ages that give the level
		highestRate = 0.9 // the log odds run off to infinity near 1
		steepest    = 0.2 // about twice the usual slope
	)
	var ages, odds []float64
	for _, g := range single[max(len(single)-fitted, 0):] {
		if g.value > 0 && g.value < highestRate {
			ages = append(ages, float64(g.lo))
			odds = append(odds, math.Log(g.value/(1-g.value)))
		}
	}
	if len(ages) < anchors {
		return typicalOldAge
	}
	_, slope := stat.LinearRegression(ages, odds, nil, false)
	slope = min(max(slope, 0), steepest)
	from := len(ages) - anchors
	level := stat.Mean(odds[from:], nil) - slope*stat.Mean(ages[from:], nil)
	return oldAge{level, slope}
}

// matchOpenGroup makes the curve give an open group's rate, which is 1/e(x). It
// turns the curve about the age before the group, as far as is plausible, and
// then shifts it.
func (c *oldAge) matchOpenGroup(g group) {
	const (
		// The last rate is held until nobody is left, at a hazard that leaves e⁻³⁰, or for longestHold years.
		extinctHazard = 30
		longestHold   = 2000
		// The slope may turn to between these multiples of the fitted one.
		flattest, steepest = 0.5, 1.6
		// widestShift is in log odds, and far more than real rates need.
		widestShift = 5
	)
	excess := func(curve oldAge) float64 {
		shape := make([]float64, 0, extendedTo+1)
		for age := g.lo; age < extendedTo; age++ {
			shape = append(shape, curve.rate(age))
		}
		held := curve.rate(extendedTo)
		for range longestHold {
			shape = append(shape, held)
			if float64(len(shape))*held > extinctHazard {
				break
			}
		}
		return meanRate(shape, 1) - g.value
	}
	turned := func(slope float64) oldAge { return oldAge{c.level + (c.slope-slope)*float64(g.lo-1), slope} }
	excessAtSlope := func(slope float64) float64 { return excess(turned(slope)) }
	*c = turned(optimize.Root(excessAtSlope, flattest*c.slope, steepest*c.slope))
	excessAtLevel := func(level float64) float64 { return excess(oldAge{level, c.slope}) }
	c.level = optimize.Root(excessAtLevel, c.level-widestShift, c.level+widestShift)
}
