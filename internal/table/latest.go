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
		span.First = span.Last
		for span.Last-span.First < n-1 && slices.Contains(years, span.First-1) {
			span.First--
		}
	}
	return span
}

// standsFor returns the year, among the usable ones, whose rows serve for
// another: itself, or for rates the nearest middle of a period that holds it.
func (t *Table) standsFor(year int, usable []int) (source int, ok bool) {
	if slices.Contains(usable, year) {
		return year, true
	}
	distance := func(other int) int { return max(other-year, year-other) }
	for _, period := range t.periods {
		middle := int(period.Span().Lo)
		holds := period.First <= year && year <= period.Last && slices.Contains(usable, middle)
		if holds && schemas[t.Kind].rates && (!ok || distance(middle) < distance(source)) {
			source = middle
			ok = true
			t.assume("each year takes the rates of the period that holds it")
		}
	}
	return source, ok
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
		from := all.Last()
		for between := from + 1; between < year; between++ {
			share := float64(between-from) / float64(year-from)
			all.Values = append(all.Values, blendInLogs(all.At(from), &one.Values[0], share))
		}
		all.Values = append(all.Values, one.Values[0])
	}
	return all, nil
}

// NotePeriodsAfter says what becomes of periods that end after a year. The
// United Nations' tables run on into projections, and do not mark where.
func (t *Table) NotePeriodsAfter(year int) {
	const shortest = 4 // years from a five-year period's first to its last
	for _, period := range t.periods {
		switch {
		case period.Last <= year || period.Last-period.First < shortest:
		case int(period.Span().Lo) > year:
			t.assume("periods whose middle is after %d, projected or not, are left out", year)
		default:
			t.assume("the period %d-%d is used, though it ends after %d and may be a projection",
				period.First, period.Last, year)
		}
	}
}

// blendInLogs returns the rates that lie a share of the way from one year's to another's.
func blendInLogs(from, to *demog.ByGroup, share float64) demog.ByGroup {
	var rates demog.ByGroup
	for sex := range rates {
		for status := range rates[sex] {
			for age, rate := range &from[sex][status] {
				rates[sex][status][age] = math.Pow(rate, 1-share) * math.Pow(to[sex][status][age], share)
			}
		}
	}
	return rates
}

// LacksColumns reports whether reading failed for want of a column, so that the
// file may be of another kind.
func LacksColumns(err error) bool {
	return slices.ContainsFunc(input.Split(err), func(e error) bool {
		text := e.Error()
		noColumn := strings.Contains(text, "has no ") && strings.Contains(text, " column")
		return noColumn || strings.Contains(text, "whose age")
	})
}
