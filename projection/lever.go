package projection

import (
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Lever is what a policy acts on.
type Lever int

// The levers.
const (
	// MarriageLever multiplies a group's weight among the eligible; the market
	// then decides the outcome.
	MarriageLever Lever = iota
	// DivorceLever multiplies divorce rates. Its ages are the wife's, unless
	// it names men alone.
	DivorceLever
	// MortalityLever multiplies death rates.
	MortalityLever
	// BirthsLever multiplies the chance of a birth.
	BirthsLever
	// SexRatioLever sets the number of boys born per girl.
	SexRatioLever
	// MigrationLever adds net migrants each year, with an assumed age pattern.
	MigrationLever
	// MarriageTimingLever delays the schedule of first marriage by some years,
	// keeping its eventual level. Without a ramp it moves a tenth of a year a year.
	MarriageTimingLever
	// BirthTimingLever does the same to the schedules of births.
	BirthTimingLever
	// SpouseAgeLever adds years to the age of spouse that people wish for.
	SpouseAgeLever
	// MinimumAgeLever sets the legal age of marriage.
	MinimumAgeLever
	// CohabitationLever multiplies the wish of those who live alone to move in with a partner.
	CohabitationLever
	// SeparationLever multiplies the rate at which cohabitants part. Its ages are as for divorce.
	SeparationLever
)

// leverRule says what a lever takes, and what can narrow it.
type leverRule struct {
	name, verb                 string
	valid                      input.Range
	sex, ages, status, byOrder bool
	// borrows says that the added events may be taken from later years.
	borrows bool
}

// The levers' values are allowed far beyond any real policy; the limits catch slips of unit.
var (
	validFactor      = input.Range{Max: 100}
	validSexRatio    = input.Range{Min: 0.5, Max: 2}    // boys per girl
	validMigrants    = input.Range{Min: -1e9, Max: 1e9} // people a year
	validDelay       = input.Range{Min: -10, Max: 10}   // years
	validSpouseShift = input.Range{Min: -20, Max: 20}   // years
	validLegalAge    = input.Range{Min: 10, Max: 50}
)

var leverRules = [...]leverRule{
	MarriageLever: {
		name: "marriage", verb: "multiply", valid: validFactor, sex: true, ages: true, status: true, borrows: true,
	},
	DivorceLever: {
		name: "divorce", verb: "multiply", valid: validFactor, sex: true, ages: true, status: true, borrows: true,
	},
	MortalityLever: {name: "mortality", verb: "multiply", valid: validFactor, sex: true, ages: true, status: true},
	BirthsLever: {
		name: "births", verb: "multiply", valid: validFactor, sex: true, ages: true, status: true, byOrder: true,
		borrows: true,
	},
	SexRatioLever:       {name: "sex_ratio", verb: "set", valid: validSexRatio},
	MigrationLever:      {name: "migration", verb: "add", valid: validMigrants, sex: true, ages: true, status: true},
	MarriageTimingLever: {name: "marriage_timing", verb: "shift", valid: validDelay, sex: true},
	BirthTimingLever:    {name: "birth_timing", verb: "shift", valid: validDelay, byOrder: true},
	SpouseAgeLever:      {name: "spouse_age", verb: "shift", valid: validSpouseShift, sex: true, ages: true},
	MinimumAgeLever:     {name: "minimum_age", verb: "set", valid: validLegalAge, sex: true},
	CohabitationLever:   {name: "cohabitation", verb: "multiply", valid: validFactor, sex: true, ages: true},
	SeparationLever:     {name: "separation", verb: "multiply", valid: validFactor, sex: true, ages: true},
}

// wholeMarket holds the levers that cannot be aimed at strata.
var wholeMarket = []Lever{SexRatioLever, BirthTimingLever, SpouseAgeLever}

// Levers returns every lever.
func Levers() []Lever {
	all := make([]Lever, len(leverRules))
	for i := range all {
		all[i] = Lever(i)
	}
	return all
}

func (l Lever) known() bool { return l >= 0 && int(l) < len(leverRules) }

// String returns the name used in scenarios.
func (l Lever) String() string {
	if !l.known() {
		return strconv.Itoa(int(l))
	}
	return leverRules[l].name
}

// Verb returns the scenario key that holds the lever's value, such as "multiply".
func (l Lever) Verb() string {
	if !l.known() {
		return ""
	}
	return leverRules[l].verb
}

// levers is what the policies together do in one year, by age at the event.
type levers struct {
	marriage, mortality demog.ByGroup    // factors
	divorce             [2]demog.ByAge   // factors, by sex
	entry, separation   [2]demog.ByAge   // factors of cohabitation, by sex
	spouseAge           [2]demog.ByAge   // years added, by the sex that wishes
	births              [4]demog.ByOrder // factors, by the mother's status
	sexRatio            float64          // boys per girl
}

// ones is a factor of 1 at every age.
var ones = func() (all demog.ByAge) {
	for age := range all {
		all[age] = 1
	}
	return all
}()

// neutral has every factor at 1.
var neutral = func() (l levers) {
	statuses := [4]demog.ByAge{ones, ones, ones, ones}
	orders := demog.ByOrder{ones, ones, ones, ones, ones}
	l.marriage = demog.ByGroup{statuses, statuses}
	l.mortality = demog.ByGroup{statuses, statuses}
	l.divorce = [2]demog.ByAge{ones, ones}
	l.entry = [2]demog.ByAge{ones, ones}
	l.separation = [2]demog.ByAge{ones, ones}
	l.births = [4]demog.ByOrder{orders, orders, orders, orders}
	return l
}()

func (l *levers) set(policies []Policy, year int, rates *Year) {
	*l = neutral
	l.sexRatio = rates.SexRatio
	for i := range policies {
		p := &policies[i]
		if !p.acts(year) && p.carried == nil {
			continue
		}
		switch p.Lever {
		case SexRatioLever:
			l.sexRatio = p.toward(l.sexRatio, year)
		case MinimumAgeLever:
			l.forbidYoung(p, year, rates.Market)
		case SpouseAgeLever:
			r := p.ages()
			for _, sex := range p.sexes() {
				floats.AddConst(p.toward(0, year), l.spouseAge[sex][r.Min:r.Max+1])
			}
		default:
			l.scale(p, year)
		}
	}
	l.retimeMarriage(policies, year, rates.Market)
}

// scale applies a policy that multiplies rates.
func (l *levers) scale(p *Policy, year int) {
	for _, g := range p.groups() {
		factors := p.factors(year)
		if repayment := p.carried.at(g, year); repayment != nil {
			floats.Add(factors[:], repayment[:])
		}
		switch p.Lever {
		case MarriageLever:
			multiply(&l.marriage[g.sex][g.status], &factors)
		case MortalityLever:
			multiply(&l.mortality[g.sex][g.status], &factors)
		case DivorceLever:
			multiply(&l.divorce[g.sex], &factors)
		case CohabitationLever:
			multiply(&l.entry[g.sex], &factors)
		case SeparationLever:
			multiply(&l.separation[g.sex], &factors)
		case BirthsLever:
			for status, chosen := range p.statusSet() {
				if chosen {
					multiply(&l.births[status][g.order], &factors)
				}
			}
		}
	}
}

func multiply(values, factors *demog.ByAge) { floats.Mul(values[:], factors[:]) }
