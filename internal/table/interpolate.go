package table

import (
	"errors"
	"fmt"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// widestGap is the most years across which a population is interpolated: those between two censuses.
const widestGap = 10

// outOfReach says why a population cannot be had for a year, or returns "".
func (t *Table) outOfReach(year int) string {
	years := t.Years()
	at, found := slices.BinarySearch(years, year)
	switch {
	case found:
		return ""
	case at == 0 || at == len(years):
		return fmt.Sprintf("is outside the years of %s (%d to %d)", t.File, years[0], years[len(years)-1])
	case years[at]-years[at-1] > widestGap:
		return fmt.Sprintf("falls between %s in %s, which are over %d years apart",
			input.Spans(years[at-1:at+1]), t.File, widestGap)
	}
	return ""
}

// interpolated returns a population without statuses in a year that is within
// its reach, and the ages at which its published groups start.
func (t *Table) interpolated(
	year int, deathRates func(year int) *demog.ByGroup,
) (people [2]demog.ByAge, starts []int, err error) {
	years := t.Years()
	at, found := slices.BinarySearch(years, year)
	if found {
		people, err = t.everybody(year, deathRates)
		return people, t.AgeGroups(year), err
	}
	from := years[at-1]
	to := years[at]
	before, errBefore := t.everybody(from, deathRates)
	after, errAfter := t.everybody(to, deathRates)
	if err := errors.Join(errBefore, errAfter); err != nil {
		return people, nil, err
	}
	for sex := range people {
		people[sex] = alongCohorts(&before[sex], &after[sex], year-from, to-year)
	}
	t.assume("the people of %d are interpolated along cohorts between %d and %d", year, from, to)
	later := t.AgeGroups(to)
	return people, slices.DeleteFunc(t.AgeGroups(from), func(age int) bool { return !slices.Contains(later, age) }), nil
}

// everybody returns one of the years of a population without statuses.
func (t *Table) everybody(year int, deathRates func(year int) *demog.ByGroup) (all [2]demog.ByAge, err error) {
	if err := t.needs(Sex, bothSexes); err != nil {
		return all, err
	}
	people, err := t.checkedCounts(year, nil, []demog.Status{demog.NeverMarried}) // where such a table has them all
	if err != nil {
		return all, err
	}
	t.spreadByLifeTable(people, year, func() *demog.ByGroup { return deathRates(year) })
	for _, sex := range demog.Sexes() {
		all[sex] = people.AllStatuses(sex)
	}
	return all, nil
}

// alongCohorts returns the people some years after one count and before the next. A line
// between the same ages of the two would blur a large cohort into its neighbours.
func alongCohorts(before, after *demog.ByAge, since, until int) (people demog.ByAge) {
	// From this age a cohort dies off too fast for a straight line, so the same ages are joined.
	const oldest = 85
	weight := float64(since) / float64(since+until)
	for age := since; age <= demog.OpenAge; age++ {
		was := before[age]
		will := after[age]
		if age+until < oldest {
			was = before[age-since]
			will = after[age+until]
		}
		people[age] = was + weight*(will-was)
	}
	// Those born since the first count are taken to change as the cohort just above them does.
	change := 1.0
	if next := after[since+until]; next > 0 {
		change = people[since] / next
	}
	for age := range since {
		people[age] = change * after[age+until]
	}
	return people
}
