package table

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Population returns a whole population in one year.
func (t *Table) Population(year int) (*demog.ByGroup, error) {
	statuses := demog.Statuses()
	return t.people(year, nil, statuses[:])
}

// AgeGroup is the people of one sex and group of ages, whatever their status.
type AgeGroup struct {
	Sex   demog.Sex
	Ages  demog.AgeRange
	Count float64
}

// PublishedGroups returns one year of a population, in the groups in which it was published.
func (t *Table) PublishedGroups(year int) (groups []AgeGroup, err error) {
	if err := t.needs(Sex, bothSexes); err != nil {
		return nil, err
	}
	people, ages, err := t.countsInGroups(year, "people")
	for _, sex := range demog.Sexes() {
		if err == nil && people[sex].Sum() == 0 {
			err = t.errorf(0, "has no %s rows for %d; add them", sex, year)
		}
		for _, own := range ages {
			groups = append(groups, AgeGroup{sex, own, floats.Sum(people[sex][own.Min : own.Max+1])})
		}
	}
	return groups, err
}

// Unmarried returns one year's people, of whom only the unmarried at the given
// ages of each sex need be in the table.
func (t *Table) Unmarried(year int, ages [2]demog.AgeRange) (*demog.ByGroup, error) {
	statuses := demog.Unmarried()
	return t.people(year, &ages, statuses[:])
}

// people returns one year's counts, which must cover the given statuses, and the
// given ages or, if those are nil, all.
func (t *Table) people(year int, ages *[2]demog.AgeRange, statuses []demog.Status) (*demog.ByGroup, error) {
	const byStatus = "a marriage market needs the population by marital status: " +
		"never_married, married, divorced and widowed"
	if err := errors.Join(t.needs(Sex, bothSexes), t.needs(Status, byStatus)); err != nil {
		return nil, err
	}
	return t.checkedCounts(year, ages, statuses)
}

// checkedCounts is people, for a table that need not have statuses.
func (t *Table) checkedCounts(year int, ages *[2]demog.AgeRange, statuses []demog.Status) (*demog.ByGroup, error) {
	rows, err := t.in(year)
	if err != nil {
		return nil, err
	}
	g := newGrid(rows)
	var problems input.List
	for _, sex := range demog.Sexes() {
		all := g.either(sex)
		if all.empty() {
			problems.Add(t.errorf(0, "has no %s rows for %d; add them", sex, year))
			continue
		}
		needed := demog.AgeRange{Max: demog.OpenAge}
		if ages != nil {
			needed = ages[sex]
		}
		if missing := slices.DeleteFunc(all.missing(needed), all.suppressed); len(missing) > 0 {
			problems.Add(t.errorf(0,
				"has no %s count at age %s in %d; ages %v are needed, so add the rows, with 0 where there is nobody",
				sex, input.Spans(missing), year, needed))
			continue
		}
		for _, status := range statuses {
			problems.Add(t.checkStatus(&g[sex][status], needed, Key{Year: year, Sex: sex, Status: status}))
		}
	}
	if problems.Len() == 0 && ages == nil {
		t.questionSpikes(g, year)
	}
	return g.counts(), problems.Err()
}

// many is a count so large that the age beside it is not empty by chance.
const many = 20

// checkStatus lets a table leave out empty cells, but not one between cells
// that are far from empty.
func (t *Table) checkStatus(c *column, ages demog.AgeRange, k Key) error {
	const adult = 21 // the age from which people of every status are expected
	if c.empty() {
		if k.Status == demog.NeverMarried {
			return t.errorf(0, "has no %s %s rows for %d; add them", k.Sex, k.Status, k.Year)
		}
		t.warnf("has no %s %s rows for %d, so there are taken to be none", k.Sex, k.Status, k.Year)
		return nil
	}
	var holes, suppressed []int
	line := 0
	span := c.span()
	for _, age := range c.missing(ages) {
		// The neighbour on each side; past an end, whether people are expected there.
		below := math.Inf(1)
		above := math.Inf(1)
		if age < span.Min && k.Status != demog.NeverMarried && age < adult {
			below = 0
		}
		for a := range c.value {
			if c.known(a) && a < age {
				below = c.value[a]
			}
			if b := MaxAge - a; c.known(b) && b > age {
				above = c.value[b]
			}
		}
		if min(below, above) >= many {
			holes = append(holes, age)
			line = max(line, c.line[age])
		} else if c.line[age] > 0 && min(below, above) > 0 {
			suppressed = append(suppressed, age)
		}
	}
	if len(suppressed) > 0 {
		t.warnf("has no count for %s %s at age %s in %d, where there are few, so there are taken to be none",
			k.Sex, k.Status, input.Spans(suppressed), k.Year)
	}
	if len(holes) > 0 {
		return t.errorf(line, "has no count for %s %s at age %s in %d, though the ages beside it have many; "+
			"add it, as 0 if there is nobody", k.Sex, k.Status, input.Spans(holes), k.Year)
	}
	return nil
}

// Parities is women by status, age and number of children. In a table without
// statuses, all are under the first.
type Parities [4][demog.OpenAge + 1][demog.Orders + 1]float64

// Parities returns one year of a parity table.
func (t *Table) Parities(year int) (*Parities, error) {
	rows, err := t.in(year)
	var p Parities
	for _, r := range rows {
		if math.IsNaN(r.Value) {
			return nil, t.blank(r)
		}
		p[r.Status][min(r.Age, demog.OpenAge)][min(r.Order, demog.Orders)] += r.Value
	}
	return &p, err
}

func (t *Table) blank(r Row) error {
	return t.errorf(r.Line, "the %s is blank; give a number, 0 if that is what is meant", schemas[t.Kind].value)
}
