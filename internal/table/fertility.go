package table

import (
	"cmp"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Fertility returns the birth rates up to the year until, or all if that is 0.
// An absent cell of a year or cohort that the table has reached is 0. In a
// table without orders, all births are under the first.
func (t *Table) Fertility(until int) (*demog.FertilityTable, error) {
	if err := t.Faults(0, cmp.Or(until, math.MaxInt)); err != nil {
		return nil, err
	}
	f := &demog.FertilityTable{ByCohort: t.Cohort, Ages: demog.AgeRange{Min: MaxAge}}
	var rows []Row
	var years []int
	for _, r := range t.Rows {
		year := r.Year
		if f.ByCohort {
			year += r.Age
		}
		switch {
		case math.IsNaN(r.Value) && (until == 0 || year <= until) && r.Age >= 20 && r.Age < 40 && r.Order <= 2:
			return nil, t.blank(r)
		case math.IsNaN(r.Value) || (until != 0 && year > until) || (r.Value == 0 && (r.Age < 10 || r.Age > 60)):
			continue
		case r.Age < 8 || r.Age > 70:
			return nil, t.errorf(r.Line, "%d is not an age at which women give birth", r.Age)
		}
		rows, f.LastYear = append(rows, r), max(f.LastYear, year)
		f.Ages = demog.AgeRange{Min: min(f.Ages.Min, r.Age), Max: max(f.Ages.Max, r.Age)}
		if at, found := slices.BinarySearch(years, r.Year); !found {
			years = slices.Insert(years, at, r.Year)
		}
	}
	if len(rows) == 0 {
		if until != 0 {
			return nil, t.errorf(0, "has no birth rates up to %d, the last year of data to be used; it has %s", until, input.Spans(t.Years()))
		}
		return nil, t.errorf(0, "has no birth rates")
	}
	f.First = years[0]
	var missing []int
	for year := f.First; year < years[len(years)-1]; year++ {
		if !slices.Contains(years, year) {
			missing = append(missing, year)
		}
	}
	if len(missing) > 0 {
		return nil, t.errorf(0, "has no rates for %s, between those it has; add them, or use only the later ones, with --where year=%d-%d", input.Spans(missing), missing[len(missing)-1]+1, years[len(years)-1])
	}
	f.Rates = make([]demog.ByOrder, len(years))
	for _, r := range rows {
		f.Rates[r.Year-f.First][min(max(r.Order, 1), demog.Orders)-1][r.Age] += r.Value
	}
	return f, nil
}
