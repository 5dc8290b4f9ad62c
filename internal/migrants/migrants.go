// Package migrants holds the age pattern that is assumed for migrants whose ages are not given.
package migrants

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Typical spreads a number of migrants over all ages, and evenly over the sexes.
func Typical(n float64) [2]demog.ByAge {
	each := Spread(n/2, demog.AgeRange{Max: demog.OpenAge})
	return [2]demog.ByAge{each, each}
}

// Spread spreads a number of migrants over some ages.
func Spread(n float64, ages demog.AgeRange) demog.ByAge {
	var spread demog.ByAge
	for age := ages.Min; age <= ages.Max; age++ {
		spread[age] = profile(age)
	}
	scale := n / spread.Sum()
	for age := range spread {
		spread[age] *= scale
	}
	return spread
}

// profile is a Rogers-Castro curve, with a peak at 22 and children who come along.
func profile(age int) float64 {
	// Each part has a level, and a rate at which it falls with each year of age.
	const (
		childLevel, childFall   = 0.02, 0.1
		labourLevel, labourFall = 0.06, 0.1
		labourAge, labourRise   = 20, 0.4 // where and how steeply young adults start to move
		baseLevel, oldFall      = 0.001, 0.05
		oldAge                  = 60 // the base is constant until then
	)
	x := float64(age) + 0.5
	children := childLevel * math.Exp(-childFall*x)
	labour := labourLevel * math.Exp(-labourFall*(x-labourAge)-math.Exp(-labourRise*(x-labourAge)))
	base := baseLevel * math.Exp(-oldFall*max(x-oldAge, 0))
	return children + labour + base
}
