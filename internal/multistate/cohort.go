package multistate

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Flow is one way of leaving a status.
type Flow int

// The flows. Only the deaths beyond those of the married change a cohort's shares.
const (
	SingleMarry Flow = iota
	DivorcedMarry
	WidowedMarry
	MarriedDivorce
	MarriedWidowed
	singleDie
	divorcedDie
	widowedDie
	flows
)

// Changes is the number of flows, from the first, that lead to another status.
const Changes = singleDie

// dead stands beside the four statuses.
const dead = demog.Widowed + 1

var routes = [flows]struct {
	from, to demog.Status
	curve    Curve
}{
	SingleMarry:    {demog.NeverMarried, demog.Married, FirstMarriage},
	DivorcedMarry:  {demog.Divorced, demog.Married, DivorcedRatio},
	WidowedMarry:   {demog.Widowed, demog.Married, WidowedRatio},
	MarriedDivorce: {demog.Married, demog.Divorced, Divorce},
	MarriedWidowed: {demog.Married, demog.Widowed, WidowhoodRatio},
	singleDie:      {demog.NeverMarried, dead, SingleDeaths},
	divorcedDie:    {demog.Divorced, dead, DivorcedDeaths},
	widowedDie:     {demog.Widowed, dead, WidowedDeaths},
}

// From returns the status that a flow leaves.
func (f Flow) From() demog.Status { return routes[f].from }

// To returns the status that a flow enters.
func (f Flow) To() demog.Status { return routes[f].to }

// Chances holds the share of a status that takes each flow in a year.
type Chances [flows]float64

// shares is a cohort by status, with a last place for the dead.
type shares [dead + 1]float64

func (s *shares) living() float64 {
	return s[demog.NeverMarried] + s[demog.Married] + s[demog.Divorced] + s[demog.Widowed]
}

// after returns the cohort a year on.
func (s *shares) after(chances *Chances) shares {
	next := *s
	for flow, route := range &routes {
		moved := chances[flow] * s[route.from]
		next[route.from] -= moved
		next[route.to] += moved
	}
	return next
}

// likeliest is the chance that each flow approaches as its rate grows. Those
// out of one status add to at most 1, so that no share goes below 0.
var likeliest = Chances{0.8, 0.8, 0.8, 0.5, 0.5, 0.2, 0.2, 0.2}

// cell is one sex and age in one year.
type cell struct {
	chances Chances
	// slopes holds the derivative of each chance by the log of its rate.
	slopes Chances
}

// fixedRates holds, by sex and age at the start of a year, the curves that do not move.
type fixedRates [2][Oldest][Curves]float64

func (r Rates) fixed() *fixedRates {
	var all fixedRates
	for _, sex := range demog.Sexes() {
		for age := Youngest; age < Oldest; age++ {
			for c := moving; c < Curves; c++ {
				all[sex][age][c] = math.Exp(r.log(c, sex, &midStep[c][age], 0))
			}
		}
	}
	return &all
}

// usualGap is how many years older a husband is taken to be, for his wife's risk of widowhood.
const usualGap = 3

// set finds the chances from a year's rates of first marriage and divorce, and the death rates of the married.
func (c *cell) set(sex demog.Sex, age int, marriage, divorce float64, fixed *fixedRates, deaths *[2]demog.ByAge) {
	curves := &fixed[sex][age]
	spouse := age + usualGap
	if sex == demog.Male {
		spouse = age - usualGap
	}
	rates := Chances{
		SingleMarry:    marriage,
		DivorcedMarry:  marriage * curves[DivorcedRatio],
		WidowedMarry:   marriage * curves[WidowedRatio],
		MarriedDivorce: divorce,
		MarriedWidowed: deaths[sex.Other()][spouse] * curves[WidowhoodRatio],
	}
	for flow := range Changes {
		left := likeliest[flow] / (likeliest[flow] + rates[flow])
		c.chances[flow] = rates[flow] * left
		c.slopes[flow] = rates[flow] * left * left
	}
	for flow := Changes; flow < flows; flow++ {
		own := deaths[sex][age] * curves[routes[flow].curve]
		excess := own - deaths[sex][age]
		left := likeliest[flow] / (likeliest[flow] + math.Abs(excess))
		c.chances[flow] = excess * left
		c.slopes[flow] = own * left * left
	}
}

// sharesAt returns the shares by status of one sex and age. Where there is nobody, all are never married.
func sharesAt(people *demog.ByGroup, sex demog.Sex, age int) (s shares, size float64) {
	for _, status := range demog.Statuses() {
		size += people[sex][status][age]
	}
	if size == 0 {
		return shares{demog.NeverMarried: 1}, 0
	}
	for _, status := range demog.Statuses() {
		s[status] = people[sex][status][age] / size
	}
	return s, size
}
