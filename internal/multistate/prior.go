package multistate

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Prior is what is expected of a country before its data are seen. It must not change once it is used.
type Prior struct {
	// Level holds each curve's usual coefficients at the last count, by sex.
	Level [Curves][2][]float64
	// Slope holds their usual yearly change, in the curves that move.
	Slope [moving][2][]float64
	Rule  Rule

	once    sync.Once
	mean    Rates
	inverse *mat.SymDense
}

// spreads says how far countries lie from the usual. All are standard deviations of logs.
var spreads = [Curves]struct {
	// level is between countries.
	level float64
	// slope is of the lasting part of the yearly change, and jump of the part that does not repeat.
	slope, jump float64
}{
	FirstMarriage:  {level: 0.9, slope: 0.025, jump: 0.04},
	Divorce:        {level: 1, slope: 0.025, jump: 0.04},
	DivorcedRatio:  {level: 0.3},
	WidowedRatio:   {level: 0.3},
	WidowhoodRatio: {level: 0.5},
	SingleDeaths:   {level: 0.1},
	DivorcedDeaths: {level: 0.1},
	WidowedDeaths:  {level: 0.1},
}

// coverageSpreads are those of the log of the share of events which are
// registered. Many marry abroad or arrive married, and few divorce abroad.
var coverageSpreads = [events]float64{Marriages: 0.2, Divorces: 0.05}

// likeness is the correlation of two coefficients of one curve.
type likeness struct {
	// allAges is the part that every age shares, and ownAge the part that none does.
	allAges, ownAge float64
	// reach is the distance in [position] over which the rest fades.
	reach float64
	// sexes is the correlation between men and women.
	sexes float64
}

var (
	ofLevels  = likeness{allAges: 0.25, ownAge: 0.03, reach: 0.2, sexes: 0.7}
	ofChanges = likeness{allAges: 0.4, ownAge: 0.02, reach: 0.2, sexes: 0.9}
)

// coefficient is one of a curve's parameters.
type coefficient struct {
	sex          demog.Sex
	knot, spline int
}

func (c Curve) coefficient(i int) coefficient {
	return coefficient{sex: demog.Sex(i / c.size()), knot: i % c.size() / splines[c], spline: i % splines[c]}
}

func (l likeness) between(c Curve, a, b coefficient) float64 {
	distance := (c.centre(a.spline) - c.centre(b.spline)) / l.reach
	correlation := l.allAges + (1-l.allAges-l.ownAge)*math.Exp(-distance*distance/2)
	if a.spline == b.spline {
		correlation += l.ownAge
	}
	if a.sex != b.sex {
		correlation *= l.sexes
	}
	return correlation
}

// trendsTogether is the covariance of the changes over the last s and t years,
// under a slope of variance 1 that is forgotten by a factor of e in slopeMemory years.
func trendsTogether(s, t float64) float64 {
	const slopeMemory = 15
	fade := func(years float64) float64 { return math.Exp(-years / slopeMemory) }
	return slopeMemory * (2*min(s, t) + slopeMemory*(fade(s)+fade(t)-fade(math.Abs(s-t))-1))
}

func (c Curve) covariance(a, b coefficient) float64 {
	own := spreads[c]
	s, t := knots[a.knot], knots[b.knot]
	changes := own.slope*own.slope*trendsTogether(s, t) + own.jump*own.jump*min(s, t)
	return own.level*own.level*ofLevels.between(c, a, b) + changes*ofChanges.between(c, a, b)
}

func (p *Prior) prepare() {
	p.mean = make(Rates, parameters)
	p.inverse = mat.NewSymDense(parameters, nil)
	for c := range Curves {
		covariance := mat.NewSymDense(2*c.size(), nil)
		for i := range 2 * c.size() {
			a := c.coefficient(i)
			p.mean[offsets[c]+i] = p.Level[c][a.sex][a.spline]
			if c < moving {
				p.mean[offsets[c]+i] -= knots[a.knot] * p.Slope[c][a.sex][a.spline]
			}
			for j := range i + 1 {
				covariance.SetSym(i, j, c.covariance(a, c.coefficient(j)))
			}
		}
		var factor mat.Cholesky
		factor.Factorize(covariance)
		block := p.inverse.SliceSym(offsets[c], offsets[c+1]).(*mat.SymDense)
		_ = factor.InverseTo(block) // it comes of constants alone, and a test checks it
	}
	for event := range events {
		p.inverse.SetSym(coverageIndex(event), coverageIndex(event), math.Pow(coverageSpreads[event], -2))
	}
}

func (p *Prior) expected() Rates {
	p.once.Do(p.prepare)
	return p.mean
}

func (p *Prior) precision() *mat.SymDense {
	p.once.Do(p.prepare)
	return p.inverse
}

// penalty returns the negative log of the prior at some rates. If pull is not
// nil, it is set to the direction in which the penalty falls.
func (p *Prior) penalty(rates Rates, pull []float64) float64 {
	gap := floats.SubTo(make([]float64, parameters), p.expected(), rates)
	product := mat.NewVecDense(parameters, pull)
	product.MulVec(p.precision(), mat.NewVecDense(parameters, gap))
	return floats.Dot(gap, product.RawVector().Data) / 2
}
