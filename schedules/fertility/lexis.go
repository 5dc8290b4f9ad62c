package fertility

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
)

// lexis holds cohorts' rates, and is filled in a year at a time. A year is the
// cells with the same cohort plus age.
type lexis struct {
	observed
	oldest int
	// These run over cohorts, from the oldest. totals holds their births so far.
	rates, exposed []demog.ByOrder
	totals         [][demog.Orders]float64
}

// newLexis starts with the table's own rates.
func newLexis(o observed, oldest, youngest int) *lexis {
	n := youngest - oldest + 1
	l := &lexis{
		observed: o,
		oldest:   oldest,
		rates:    make([]demog.ByOrder, n),
		exposed:  make([]demog.ByOrder, n),
		totals:   make([][demog.Orders]float64, n),
	}
	for age := o.Ages.Min; age <= o.Ages.Max; age++ {
		for i := range l.latestAt(age) - oldest + 1 {
			for order := range demog.Orders {
				l.exposed[i][order][age] = atRisk(&l.totals[i], order)
				l.rates[i][order][age], _ = o.rate(oldest+i, order, age)
			}
			l.count(i, age)
		}
	}
	return l
}

func (l *lexis) count(row, age int) {
	for order := range demog.Orders {
		l.totals[row][order] += l.rates[row][order][age]
	}
}

// latestAt returns the youngest cohort that the table has at an age.
func (l *lexis) latestAt(age int) int { return latestCohort(l.LastYear, l.lastCohort(), age) }

// around adds up the ages within reach of one, some years before the latest that the table has.
func (l *lexis) around(order, age, reach, ago int) (births, exposure float64) {
	for a := max(age-reach, l.Ages.Min); a <= min(age+reach, l.Ages.Max); a++ {
		row := l.latestAt(a) - ago - l.oldest
		births += l.rates[row][order][a]
		exposure += l.exposed[row][order][a]
	}
	return births, exposure
}

// births returns the rate that a chance gives a cohort, at the next age to be filled in.
func (l *lexis) births(cohort, order int, chance float64) float64 {
	const maxChance = 0.6 // of a birth in one year: an assumed cap, for where few women are at risk
	return min(chance, maxChance) * atRisk(&l.totals[cohort-l.oldest], order)
}

// meet returns the chances of the next year to be filled in, scaled to give a total fertility.
func (l *lexis) meet(year int, chances *demog.ByOrder, total float64) *demog.ByOrder {
	const (
		widest = 8 // the logarithm of the factor is sought within this
		// It is assumed that families change in size more than in number.
		firstBirthsPart = 0.25
	)
	var moved demog.ByOrder
	excess := func(logFactor float64) float64 {
		sum := 0.0
		for order := range moved {
			factor := math.Exp(logFactor)
			if order == 0 {
				factor = math.Exp(firstBirthsPart * logFactor)
			}
			for age := l.Ages.Min; age <= l.Ages.Max; age++ {
				moved[order][age] = chances[order][age] * factor
				sum += l.births(year-age, order, moved[order][age])
			}
		}
		return sum - total
	}
	excess(optimize.Root(excess, -widest, widest))
	return &moved
}

// fill sets the rates of a year that the table lacks. Earlier years must have been filled.
func (l *lexis) fill(year int, chances *demog.ByOrder) {
	for age := l.Ages.Min; age <= l.Ages.Max; age++ {
		cohort := year - age
		if cohort <= l.latestAt(age) {
			continue
		}
		row := cohort - l.oldest
		for order := range chances {
			l.rates[row][order][age] = l.births(cohort, order, chances[order][age])
		}
		keepInOrder(&l.rates[row], age, &l.totals[row])
		l.count(row, age)
	}
}

// total returns a year's total fertility, over the cohorts held.
func (l *lexis) total(year int) (sum float64) {
	for age := l.Ages.Min; age <= min(l.Ages.Max, year-l.oldest); age++ {
		for order := range demog.Orders {
			sum += l.rates[year-age-l.oldest][order][age]
		}
	}
	return sum
}
