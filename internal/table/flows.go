package table

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// wholeTo is the age up to which a whole table of flows must have every row.
// Past it so few move that publishers leave ages out.
const wholeTo = 85

// Counts returns, by year, a table of people who migrate or marry. In one
// without statuses, all are under the first.
func (t *Table) Counts(span Span) (Series[demog.ByGroup], error) {
	return series(t, span, func(year int, rows []Row) (demog.ByGroup, error) {
		var problems input.List
		for _, r := range rows {
			if math.IsNaN(r.Value) && r.Age <= demog.OpenAge {
				return demog.ByGroup{}, t.blank(r)
			}
		}
		g := newGrid(rows)
		for _, sex := range demog.Sexes() {
			all := g.either(sex)
			if all.empty() {
				problems.Add(t.errorf(0, "has no %s rows for %d; add them, with 0 if there were none", sex, year))
				continue
			}
			// A table that starts at birth is meant to be whole; any other lists
			// only the ages at which people move.
			ages := all.span()
			missing := all.missing(demog.AgeRange{Max: min(ages.Max, wholeTo)})
			if ages.Min == 0 && len(missing) > 0 {
				problems.Add(t.errorf(0, "has no %s count at age %s in %d; add it, as 0 if there were none",
					sex, input.Spans(missing), year))
			}
		}
		return *g.counts(), problems.Err()
	})
}

// BySex returns one year of a table of people who divorce. A sex that it lacks has nobody.
func (t *Table) BySex(year int) (people [2]demog.ByAge, err error) {
	if err := t.needs(Sex, "its values are for both sexes together, and at least one sex's are needed"); err != nil {
		return people, err
	}
	rows, err := t.in(year)
	if err != nil {
		return people, err
	}
	for _, r := range rows {
		if math.IsNaN(r.Value) {
			return people, t.blank(r)
		}
		people[r.Sex][min(r.Age, demog.OpenAge)] += r.Value
	}
	return people, nil
}

// Divorce returns divorce rates by year. Ages below the table's take its first
// rate, and ages above it its last.
func (t *Table) Divorce(span Span) (Series[demog.ByAge], error) {
	return series(t, span, func(_ int, rows []Row) (rates demog.ByAge, err error) {
		var c column
		for _, r := range rows {
			c.set(r)
		}
		ages := c.span()
		if missing := c.missing(ages); len(missing) > 0 {
			return rates, t.errorf(c.line[missing[0]], "has no divorce rate at age %s; add it", input.Spans(missing))
		}
		for age := range rates {
			rates[age] = c.value[min(max(age, ages.Min), ages.Max)]
		}
		return rates, nil
	})
}
