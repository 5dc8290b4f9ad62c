package table

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// keepCohabitants drops the other living arrangements that a table of cohabitants may list.
func (r *reading) keepCohabitants() error {
	if r.Kind != Cohabiting || !r.has[Status] {
		return nil
	}
	r.Rows = slices.DeleteFunc(r.Rows, func(row Row) bool { return row.Status != labels.Cohabitant })
	r.has[Status] = false
	if len(r.Rows) == 0 {
		return input.Errorf("has statuses, but none that counts cohabitants alone, " +
			"such as cohabiting or consensual union; add their rows")
	}
	r.understand("status: only the cohabitants are kept")
	return nil
}

// Cohabitants returns one year's, by sex, and the groups of ages in which they were published.
func (t *Table) Cohabitants(year int) (people [2]demog.ByAge, groups []demog.AgeRange, err error) {
	return t.countsInGroups(year, "cohabitants")
}

// Entry returns rates of moving in with a partner, by year and sex. A table without sexes is of
// women. Ages outside the table have none, unless its last group is open.
func (t *Table) Entry(span Span) (Series[[2]demog.ByAge], error) {
	return series(t, span, func(_ int, rows []Row) (rates [2]demog.ByAge, err error) {
		var columns [2]column
		var given [2]bool
		for _, r := range rows {
			if math.IsNaN(r.Value) {
				return rates, t.blank(r)
			}
			if !t.has[Sex] {
				r.Sex = demog.Female
			}
			columns[r.Sex].set(r)
			given[r.Sex] = true
		}
		if !given[demog.Female] {
			return rates, t.errorf(0, "has no rates for women; add them. Men's may be left out")
		}
		for sex := range columns {
			if !given[sex] {
				continue
			}
			c := &columns[sex]
			ages := c.span()
			if missing := c.missing(ages); len(missing) > 0 {
				return rates, t.errorf(0, "has no rate at age %s; add it", input.Spans(missing))
			}
			for age := ages.Min; age <= demog.OpenAge && (age <= ages.Max || t.OpenEnded); age++ {
				rates[sex][age] = c.value[min(age, ages.Max)]
			}
		}
		return rates, nil
	})
}
