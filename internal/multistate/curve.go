package multistate

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Curve names one of the smooth functions that each sex has.
type Curve int

// The curves, each in logs.
const (
	// FirstMarriage is per never-married person.
	FirstMarriage Curve = iota
	// Divorce is per married person.
	Divorce
	// DivorcedRatio and WidowedRatio are remarriage over first marriage at the same age.
	DivorcedRatio
	WidowedRatio
	// WidowhoodRatio is widowhood over the death rate of a spouse of the usual age.
	WidowhoodRatio
	// These are death rates over those of the married.
	SingleDeaths
	DivorcedDeaths
	WidowedDeaths
	// Curves is their number.
	Curves
)

// moving is the number of curves, from the first, that move over the years.
const moving = Divorce + 1

var curveNames = [Curves]string{
	"first_marriage", "divorce", "divorced_ratio", "widowed_ratio", "widowhood_ratio",
	"single_deaths", "divorced_deaths", "widowed_deaths",
}

func (c Curve) String() string { return curveNames[c] }

// splines holds the number of cubic B-splines in each curve.
var splines = [Curves]int{12, 8, 6, 6, 6, 6, 6, 6}

// The ages between which people change status in the model.
const (
	Youngest = 12
	Oldest   = 90
)

// position puts an age between 0 and 1. For the moving curves it stretches the
// young ages, at which they change fastest.
func (c Curve) position(age float64) float64 {
	const origin = 7
	age = min(max(age, Youngest), Oldest)
	if c >= moving {
		return (age - Youngest) / (Oldest - Youngest)
	}
	return math.Log((age-origin)/(Youngest-origin)) / math.Log((Oldest-origin)/float64(Youngest-origin))
}

// centre returns the position at which one of a curve's splines peaks.
func (c Curve) centre(spline int) float64 {
	return float64(spline-1) / float64(splines[c]-3)
}

// atAge is the four splines that are not 0 at an age, from the first of them.
type atAge struct {
	first   int
	weights [4]float64
}

func (c Curve) atAge(age float64) atAge {
	segments := splines[c] - 3
	x := c.position(age) * float64(segments)
	first := min(int(x), segments-1)
	t := x - float64(first)
	u := 1 - t
	return atAge{first, [4]float64{
		u * u * u / 6,
		(3*t*t*t - 6*t*t + 4) / 6,
		(3*u*u*u - 6*u*u + 4) / 6,
		t * t * t / 6,
	}}
}

func (a *atAge) of(coefficients []float64) float64 {
	sum := 0.0
	for i, weight := range a.weights {
		sum += weight * coefficients[a.first+i]
	}
	return sum
}

// midStep holds each curve's splines for a cohort, by its age at the start of a
// year. In the middle of that year it is half a year older.
var midStep = func() (all [Curves][Oldest]atAge) {
	for c := range Curves {
		for age := range Oldest {
			all[c][age] = c.atAge(float64(age) + 0.5)
		}
	}
	return all
}()

// knots are the years before the last count at which a moving curve has
// coefficients. Lines join them, and they are closest where a forecast starts.
var knots = [...]float64{0, 2, 4, 7, 11, 17, 25, 40}

// atTime returns the knot at or after a moment some years ago, and the weight of the one before it.
func atTime(ago float64) (knot int, earlier float64) {
	for knot < len(knots)-2 && ago > knots[knot+1] {
		knot++
	}
	return knot, min((ago-knots[knot])/(knots[knot+1]-knots[knot]), 1)
}

func (c Curve) knots() int {
	if c < moving {
		return len(knots)
	}
	return 1
}

// size returns the number of one sex's coefficients.
func (c Curve) size() int { return c.knots() * splines[c] }

// offsets holds where each curve starts among the parameters. The coverages follow the last.
var offsets = func() (all [Curves + 1]int) {
	for c := range Curves {
		all[c+1] = all[c] + 2*c.size()
	}
	return all
}()

// index returns where a curve's coefficients for one sex and knot start.
func (c Curve) index(sex demog.Sex, knot int) int {
	return offsets[c] + int(sex)*c.size() + knot*splines[c]
}

// coverageIndex returns the place of the log of the share of some events that are registered.
func coverageIndex(event Event) int { return offsets[Curves] + int(event) }

var parameters = coverageIndex(events)

// Rates is a value for every parameter: a country's history, as estimated.
type Rates []float64

// Log returns a curve's value at an age at the event, some years before the last count.
func (r Rates) Log(c Curve, sex demog.Sex, age, ago float64) float64 {
	at := c.atAge(age)
	return r.log(c, sex, &at, ago)
}

func (r Rates) log(c Curve, sex demog.Sex, at *atAge, ago float64) float64 {
	if c >= moving {
		return at.of(r[c.index(sex, 0):])
	}
	knot, earlier := atTime(ago)
	return (1-earlier)*at.of(r[c.index(sex, knot):]) + earlier*at.of(r[c.index(sex, knot+1):])
}

// Coverage returns the registered events over those that the stocks imply.
func (r Rates) Coverage(event Event) float64 { return math.Exp(r[coverageIndex(event)]) }
