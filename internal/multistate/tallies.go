package multistate

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
)

// expected returns the people whom the rates give for a tally, and adds their derivatives to a row.
func (l *likelihood) expected(t Tally, row []float64) float64 {
	return l.weighted(t, row, func(int) float64 { return 1 })
}

// weighted is [likelihood.expected] with each person counted at a weight, by age at the start of the year.
func (l *likelihood) weighted(t Tally, row []float64, weight func(age int) float64) float64 {
	ago := max(l.last().Year-t.Year-1, 0)
	people := l.people[ago]
	if t.Year == l.last().Year {
		people = l.last().People
	}
	total := 0.0
	for _, sex := range t.Sexes {
		for age := max(t.Ages.Min-1, Youngest); age <= min(t.Ages.Max, Oldest-1); age++ {
			// A cohort spends half of the year at its next age.
			part := weight(age)
			if age < t.Ages.Min || age == t.Ages.Max {
				part /= 2
			}
			c := &l.cells[ago][sex][age]
			var byFlow Chances
			for flow := range Changes {
				if t.counts(flow) {
					atRisk := part * people[sex][flow.From()][age]
					total += atRisk * c.chances[flow]
					byFlow[flow] = atRisk * c.slopes[flow]
				}
			}
			if l.withSlopes && row != nil {
				spread(row, &byFlow, sex, age, ago)
			}
		}
	}
	return total
}

func (t *Tally) counts(flow Flow) bool {
	if t.Event == Divorces {
		return flow == MarriedDivorce
	}
	return flow.To() == demog.Married && (len(t.Before) == 0 || slices.Contains(t.Before, flow.From()))
}

// observeTally compares logs. One person is added to each side, so that both may be 0.
func (l *likelihood) observeTally(t Tally) {
	row := l.rows[0]
	implied := l.expected(t, row)
	coverage := l.rates.Coverage(t.Event)
	fitted := coverage*implied + 1
	if l.withSlopes {
		row[coverageIndex(t.Event)] = implied
	}
	o := observation{source: registered, miss: math.Log((t.People + 1) / fitted), chance: 1 / (t.People + 1)}
	l.add(o, row, coverage/fitted)
}

func (l *likelihood) observeBalance(event Event) {
	all := Tally{Event: event, Year: l.last().Year, Ages: demog.AgeRange{Max: demog.OpenAge}}
	var totals [2]float64
	for _, sex := range demog.Sexes() {
		all.Sexes = []demog.Sex{sex}
		totals[sex] = l.expected(all, l.rows[sex]) + 1
	}
	men, women := l.rows[demog.Male], l.rows[demog.Female]
	for i := range men {
		men[i] = men[i]/totals[demog.Male] - women[i]/totals[demog.Female]
	}
	clear(women)
	l.add(observation{source: balance, miss: math.Log(totals[demog.Female] / totals[demog.Male])}, men, 1)
}

// observeLateFall expects first marriage to fall to about a fifth in the twenty years from middle age.
func (l *likelihood) observeLateFall(sex demog.Sex) {
	const middleAge, oldAge, fall = 47, 67, -1.6
	row := l.rows[0]
	change := 0.0
	for _, end := range []struct {
		age  int
		sign float64
	}{{middleAge, -1}, {oldAge, 1}} {
		change += end.sign * l.rates.log(FirstMarriage, sex, &midStep[FirstMarriage][end.age], lastYear)
		if l.withSlopes {
			spread(row, &Chances{SingleMarry: end.sign}, sex, end.age, 0)
		}
	}
	l.add(observation{source: lateMarriage, miss: fall - change}, row, 1)
}

// observeAgeGap expects the gap between the mean ages of all grooms and brides
// to be under a year wider than that in early first marriages.
func (l *likelihood) observeAgeGap() {
	const wider, early = 0.7, 44
	all := Tally{Event: Marriages, Year: l.last().Year, Ages: demog.AgeRange{Max: demog.OpenAge}}
	first := all
	first.Ages.Max = early
	first.Before = []demog.Status{demog.NeverMarried}
	row := l.rows[0]
	gap := l.meanAge(all, demog.Male, 1, row) + l.meanAge(all, demog.Female, -1, row)
	gap += l.meanAge(first, demog.Male, -1, row) + l.meanAge(first, demog.Female, 1, row)
	l.add(observation{source: lateMarriage, miss: wider - gap}, row, 1)
}

// meanAge returns a factor times one sex's mean age in a tally, and adds its derivatives to a row.
func (l *likelihood) meanAge(t Tally, sex demog.Sex, factor float64, row []float64) float64 {
	t.Sexes = []demog.Sex{sex}
	total := l.expected(t, nil)
	if total == 0 {
		return 0
	}
	mean := l.weighted(t, nil, func(age int) float64 { return float64(age) / total })
	l.weighted(t, row, func(age int) float64 { return factor * (float64(age) - mean) / total })
	return factor * mean
}
