package scenarios

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/trend"
	"github.com/marriagemkt/marriagemkt/projection"
)

// The levels that may drift.
const (
	marriageDrift = iota
	divorceDrift
	fertilityDrift
	mortalityDrift
	migrationDrift
	driftLevels
)

var driftNames = [driftLevels]string{"marriage", "divorce", "fertility", "mortality", "migration"}

// drift holds a figure for each level: the standard deviation of its yearly
// change, or how far it has drifted. It is in logs, but for migration, which is
// a share of the starting population.
type drift [driftLevels]float64

var mostDrift = drift{0.3, 0.3, 0.3, 0.3, 0.02}

// persistence is the part of a year's drift that is left the next. Most rates
// wander freely, but a wave of migration passes, and so more slowly does one of births.
var persistence = drift{1, 1, 0.97, 1, 0.9}

// slopeError is the error of a level's trend, as a share of its yearly step. The
// fall in death rates is a mean over about twenty years, and is carried on for good.
var slopeError = drift{mortalityDrift: 1 / math.Sqrt(20)}

// wander draws how far each level has drifted in each year.
func (d drift) wander(random *rand.Rand, years int) []drift {
	path, slope := make([]drift, years), random.NormFloat64()
	var now drift
	for i := range path {
		for level, sd := range d {
			now[level] = persistence[level]*now[level] + sd*(random.NormFloat64()+slope*slopeError[level])
		}
		path[i] = now
	}
	return path
}

// edge returns the path on which one level stays z standard deviations out.
func (d drift) edge(level int, z float64, years int) []drift {
	path, variance := make([]drift, years), 0.0
	for i := range path {
		variance = persistence[level]*persistence[level]*variance + 1
		path[i][level] = z * d[level] * math.Hypot(math.Sqrt(variance), float64(i+1)*slopeError[level])
	}
	return path
}

// drifted returns a study, and its reference, with each year's levels moved.
// With inPlace it may change the study's own years.
func (s *Study) drifted(path []drift, start int, inPlace bool) *Study {
	moved, a := *s, *s.Assumptions
	if moved.Assumptions = &a; !inPlace {
		a.Years = slices.Clone(a.Years)
	}
	if s.reference != nil {
		moved.reference = s.reference.drifted(path, start, false)
	}
	migrants := projection.TypicalMigrants(a.Base.People.Sum())
	for i := max(start-a.Start, 0); i < len(a.Years) && a.Start+i-start < len(path); i++ {
		y, by := &a.Years[i], path[a.Start+i-start]
		if by[marriageDrift] != 0 {
			m := *y.Market
			if m.Weights == nil {
				m.Weights = everyone
			}
			m.Weights, y.Market = m.Weights.Scaled(math.Exp(by[marriageDrift])), &m
		}
		floats.Scale(math.Exp(by[divorceDrift]), y.Divorce[:])
		for order := range y.Fertility {
			floats.Scale(math.Exp(by[fertilityDrift]), y.Fertility[order][:])
		}
		for _, sex := range demog.Sexes() {
			for status := range y.Mortality[sex] {
				floats.Scale(math.Exp(by[mortalityDrift]), y.Mortality[sex][status][:])
			}
			floats.AddScaled(y.Migration.BySex[sex][:], by[migrationDrift], migrants[sex][:])
		}
	}
	return &moved
}

var everyone = trend.WeightsByAge(new([2][4]demog.Path))
