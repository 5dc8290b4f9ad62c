package trend

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection"
)

// The levels that may drift. They index a [Drift].
const (
	Marriage = iota
	Divorce
	Fertility
	Mortality
	Migration
	// Levels is how many there are.
	Levels
)

// Names holds each level's key in a scenario.
var Names = [Levels]string{
	Marriage:  "marriage",
	Divorce:   "divorce",
	Fertility: "fertility",
	Mortality: "mortality",
	Migration: "migration",
}

// Drift holds a figure for each level: the standard deviation of its yearly
// change, or how far it has drifted. It is in logs, but for migration, which is
// a share of the starting population.
//
// With standard deviation σ, persistence ρ and slope error s, a level moves as
//
//	x(t) = ρ x(t-1) + σ (ε(t) + s η)
//
// where ε(t) and η are standard normal, and η is drawn once for a whole path.
type Drift [Levels]float64

// MostDrift holds the largest standard deviations that a scenario may give.
var MostDrift = Drift{Marriage: 0.3, Divorce: 0.3, Fertility: 0.3, Mortality: 0.3, Migration: 0.02}

// persistence is the part of a year's drift that is left the next. Most rates
// wander freely, but a wave of migration passes, and so more slowly does one of births.
var persistence = Drift{Marriage: 1, Divorce: 1, Fertility: 0.97, Mortality: 1, Migration: 0.9}

// slopeError is the error of a level's trend, as a share of its yearly step. The
// fall in death rates is a mean over [MortalityYears], and is carried on for good.
var slopeError = Drift{Mortality: 1 / math.Sqrt(MortalityYears)}

// MortalityYears is how many of the latest years give the fall in death rates.
const MortalityYears = 20

// Wander draws how far each level has drifted in each year.
func (d Drift) Wander(random *rand.Rand, years int) []Drift {
	path := make([]Drift, years)
	slope := random.NormFloat64()
	var now Drift
	for i := range path {
		for level, sd := range d {
			shock := random.NormFloat64() + slope*slopeError[level]
			now[level] = persistence[level]*now[level] + sd*shock
		}
		path[i] = now
	}
	return path
}

// Edge returns the path on which one level stays z standard deviations out.
func (d Drift) Edge(level int, z float64, years int) []Drift {
	path := make([]Drift, years)
	variance := 0.0 // of the shocks so far, for a standard deviation of 1
	for i := range path {
		variance = persistence[level]*persistence[level]*variance + 1
		fromSlope := float64(i+1) * slopeError[level]
		path[i][level] = z * d[level] * math.Hypot(math.Sqrt(variance), fromSlope)
	}
	return path
}

// Move applies one year's drift. Migrants are the whole population's number, at migrants' typical ages.
func (d Drift) Move(y *projection.Year, migrants *[2]demog.ByAge) {
	if d[Marriage] != 0 {
		weights := ownWeights(y)
		*weights = *weights.Scaled(math.Exp(d[Marriage]))
	}
	floats.Scale(math.Exp(d[Divorce]), y.Divorce[:])
	for order := range y.Fertility {
		floats.Scale(math.Exp(d[Fertility]), y.Fertility[order][:])
	}
	for _, sex := range demog.Sexes() {
		for status := range y.Mortality[sex] {
			floats.Scale(math.Exp(d[Mortality]), y.Mortality[sex][status][:])
		}
		floats.AddScaled(y.Migration.BySex[sex][:], d[Migration], migrants[sex][:])
	}
}
