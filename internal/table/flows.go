package table

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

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
			// A table that starts at birth is meant to be whole; any other lists
			// only the ages at which people move.
			if ages := all.span(); all.empty() {
				problems.Add(t.errorf(0, "has no %s rows for %d; add them, with 0 if there were none", sex, year))
			} else if missing := all.missing(demog.AgeRange{Max: min(ages.Max, 85)}); ages.Min == 0 && len(missing) > 0 {
				problems.Add(t.errorf(0, "has no %s count at age %s in %d; add it, as 0 if there were none", sex, input.Spans(missing), year))
			}
		}
		return *g.counts(), problems.Err()
	})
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
