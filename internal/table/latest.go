package table

import (
	"math"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Latest returns the last unbroken run of the table's years up to one, at most n long.
func (t *Table) Latest(until, n int) Span {
	years := slices.DeleteFunc(t.Years(), func(year int) bool { return year > until })
	span := Span{First: until, Last: until, Until: until}
	if len(years) > 0 {
		span.Last = years[len(years)-1]
		for span.First = span.Last; span.Last-span.First < n-1 && slices.Contains(years, span.First-1); {
			span.First--
		}
	}
	return span
}

// MortalityUpTo returns death rates for at most n years up to one. Years between
// those that the table has are joined in a line, in logs.
func (t *Table) MortalityUpTo(until, n int) (all Series[demog.ByGroup], err error) {
	last := t.Latest(until, 1).Last
	years := slices.DeleteFunc(t.Years(), func(year int) bool { return year >= last || year <= last-n })
	for _, year := range append(years, last) {
		one, err := t.Mortality(Span{First: year, Last: year, Until: until})
		if err != nil {
			return all, err
		}
		if len(all.Values) == 0 {
			all.First = year
		}
		for from, gap := all.Last(), year-all.Last(); all.Last() < year-1; {
			between, share := *all.At(from), float64(all.Last()+1-from)/float64(gap)
			for sex := range between {
				for status := range between[sex] {
					for age, rate := range &between[sex][status] {
						between[sex][status][age] = math.Pow(rate, 1-share) * math.Pow(one.Values[0][sex][status][age], share)
					}
				}
			}
			all.Values = append(all.Values, between)
		}
		all.Values = append(all.Values, one.Values[0])
	}
	return all, nil
}

// LacksColumns reports whether reading failed for want of a column, so that the
// file may be of another kind.
func LacksColumns(err error) bool {
	return slices.ContainsFunc(input.Split(err), func(e error) bool {
		return strings.Contains(e.Error(), " column") && strings.Contains(e.Error(), "has no ") || strings.Contains(e.Error(), "whose age")
	})
}
