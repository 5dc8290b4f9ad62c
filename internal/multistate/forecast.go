package multistate

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Sign is something in a country's history that tells how a rate will move. Each is a yearly change in its log.
type Sign int

// The signs.
const (
	// latest is how far the last years' change differs from ownTrend.
	latest Sign = iota
	// ownTrend is the change over the last two decades at the same age.
	ownTrend
	// worldTrend is the usual change in other countries.
	worldTrend
	// worldGap is the pace that would close the gap to the usual level in closingYears.
	worldGap
	// mortality is how far adults' death rates are above the usual. Marriage has
	// waned, and divorce spread, where people have come to live long.
	mortality
	// mortalityByAge is the same, but negative at young ages and positive at old.
	mortalityByAge
	// Signs is their number.
	Signs
)

var signNames = [Signs]string{"latest", "own_trend", "world_trend", "world_gap", "mortality", "mortality_by_age"}

// The spans over which the signs are measured, in years.
const (
	latestYears  = 4
	trendYears   = 20
	closingYears = 50
	// lastYear is how long before the last count the middle of its last year lies.
	lastYear = 0.5
)

// Rule turns the signs into a forecast.
type Rule struct {
	// Weights holds the weight of each sign, in each curve that moves.
	Weights [moving][Signs]float64
	// Quick and Slow are the parts of a year's change that are left the next: of
	// that which comes of the latest years, and of the rest.
	Quick, Slow float64
}

// carried adds up the yearly changes from the last observed year to one that
// starts some years after the last count. It is 1 + d + d² + ..., for a damping of d.
func carried(damping float64, ahead int) float64 {
	sum := 0.0
	for range ahead + 1 {
		sum = 1 + damping*sum
	}
	return sum
}

// Outlook is the end of a country's history, from which a [Rule] goes on.
type Outlook struct {
	people *demog.ByGroup
	deaths [2]demog.ByAge
	fixed  *fixedRates
	habits *demog.ByGroup
	// These are by sex and age at the start of a year.
	level [moving][2][Oldest]float64
	signs [moving][2][Oldest][Signs]float64
}

// Outlook reads the last level and the signs off a fit.
func (f *Fit) Outlook() *Outlook {
	o := &Outlook{people: f.last.People, deaths: f.deaths, fixed: f.Rates.fixed(), habits: f.habits}
	usual := f.Prior.expected()
	dying := f.mortality()
	for c := range moving {
		for _, sex := range demog.Sexes() {
			for start := Youngest; start < Oldest; start++ {
				age := float64(start) + 0.5
				level := f.Rates.Log(c, sex, age, lastYear)
				trend := f.Rates.change(c, sex, age, trendYears)
				o.level[c][sex][start] = level
				o.signs[c][sex][start] = [Signs]float64{
					latest:         f.Rates.change(c, sex, age, latestYears) - trend,
					ownTrend:       trend,
					worldTrend:     usual.change(c, sex, age, trendYears),
					worldGap:       (usual.Log(c, sex, age, lastYear) - level) / closingYears,
					mortality:      dying / closingYears,
					mortalityByAge: dying / closingYears * 4 * (c.position(age) - 0.5),
				}
			}
		}
	}
	return o
}

// mortality returns the log of wives' death rate at 40-64 over the usual. It is
// held within what the pooled countries have had, beyond which nothing is known of its effect.
func (f *Fit) mortality() float64 {
	const first, last, usual, furthest = 40, 64, 0.005, 1
	rate := stat.Mean(f.deaths[demog.Female][first:last+1], nil)
	return min(max(math.Log(rate/usual), -furthest), furthest)
}

// change returns the mean yearly change in a curve over the last years.
func (r Rates) change(c Curve, sex demog.Sex, age, years float64) float64 {
	return (r.Log(c, sex, age, lastYear) - r.Log(c, sex, age, lastYear+years)) / years
}

// pace returns the first yearly change in a log rate, in its quickly and slowly fading parts.
func (o *Outlook) pace(rule *Rule, c Curve, sex demog.Sex, age int) (quick, slow float64) {
	signs := &o.signs[c][sex][min(max(age, Youngest), Oldest-1)]
	for sign := ownTrend; sign < Signs; sign++ {
		slow += rule.Weights[c][sign] * signs[sign]
	}
	return rule.Weights[c][latest] * signs[latest], slow
}

// Change returns how far the log of a moving curve is expected to move, from the
// last observed year to one that starts some years after the last count.
func (o *Outlook) Change(rule *Rule, c Curve, sex demog.Sex, age, ahead int) float64 {
	quick, slow := o.pace(rule, c, sex, age)
	return quick*carried(rule.Quick, ahead) + slow*carried(rule.Slow, ahead)
}

// Chances returns those expected of a cohort in the year that starts at the last count.
func (o *Outlook) Chances(rule *Rule, sex demog.Sex, age int) Chances {
	var c cell
	if age >= Youngest && age < Oldest {
		marriage := math.Exp(o.level[FirstMarriage][sex][age] + o.Change(rule, FirstMarriage, sex, age, 0))
		divorce := math.Exp(o.level[Divorce][sex][age] + o.Change(rule, Divorce, sex, age, 0))
		c.set(sex, age, marriage, divorce, o.fixed, &o.deaths)
	}
	return c.chances
}

// Next returns the shares by status that a cohort is expected to have a year after the last count.
func (o *Outlook) Next(rule *Rule, sex demog.Sex, age int) [dead]float64 {
	mix, _ := sharesAt(o.people, sex, age)
	chances := o.Chances(rule, sex, age)
	return o.aged(mix, &chances, sex, age)
}

func (o *Outlook) aged(mix shares, chances *Chances, sex demog.Sex, age int) (next [dead]float64) {
	mix = mix.after(chances)
	living := mix.living()
	for status := range next {
		next[status] = mix[status]/living + o.habits[sex][status][age]
	}
	return next
}

// Project carries the shares by status forward, one sex at a time and up to an
// age. It shows them to visit after each year, and they last only that long.
func (o *Outlook) Project(rule *Rule, years, oldest int, visit func(ahead int, shares *demog.ByGroup)) {
	var now demog.ByGroup
	var quick, slow [moving][2][Oldest]float64
	for _, sex := range demog.Sexes() {
		for age := range oldest + 1 {
			mix, _ := sharesAt(o.people, sex, age)
			for status := range dead {
				now[sex][status][age] = mix[status]
			}
			for c := range moving {
				quick[c][sex][age], slow[c][sex][age] = o.pace(rule, c, sex, age)
			}
		}
	}
	for ahead := range years {
		quickly := carried(rule.Quick, ahead)
		slowly := carried(rule.Slow, ahead)
		for _, sex := range demog.Sexes() {
			for age := oldest - 1; age >= Youngest; age-- {
				var rates [moving]float64
				for c := range moving {
					rates[c] = math.Exp(o.level[c][sex][age] + quickly*quick[c][sex][age] + slowly*slow[c][sex][age])
				}
				var c cell
				c.set(sex, age, rates[FirstMarriage], rates[Divorce], o.fixed, &o.deaths)
				mix, _ := sharesAt(&now, sex, age)
				for status, share := range o.aged(mix, &c.chances, sex, age) {
					now[sex][status][age+1] = share
				}
			}
		}
		visit(ahead+1, &now)
	}
}
