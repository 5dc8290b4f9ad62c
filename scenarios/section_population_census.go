package scenarios

import (
	"cmp"
	"slices"
	"time"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
)

// Days of the year are held as text, in the layout monthAndDay.
const (
	monthAndDay = "01-02"
	newYearsDay = "01-01"
)

// census is the date of a table's stocks.
type census struct{ time.Time }

// censusOf settles the date between the scenario and the file. Stocks of 31
// December are those of the year before the start.
func (c populationSettings) censusOf(r *remarks, t *table.Table) (census, error) {
	day := cmp.Or(c.Day, t.Day, t.Begins[c.Year], newYearsDay)
	switch {
	case c.Day == "" && t.Day == "" && day != newYearsDay:
		r.warnf("%s names a quarter or month but no day, and its first day (%s) is assumed; "+
			"if the people were counted on another, give it as population.date", c.File.base(), day)
	case t.Day == table.YearEnd && day == newYearsDay, t.Day == newYearsDay && day == table.YearEnd:
		day = t.Day
	case t.Day != "" && t.Day != day && (t.Day == table.YearEnd || day == table.YearEnd):
		return census{}, input.Keyf("date", "is %s, but %s is dated %s; remove the key", day, c.File.base(), t.Day)
	case t.Day != "" && t.Day != day:
		r.warnf("population.date is %s and is used, though %s seems to be dated %s", day, c.File.base(), t.Day)
	}
	year := c.Year
	if day == table.YearEnd {
		year--
		if !slices.Contains(t.Years(), year) {
			return census{}, input.At(t.File, 0, "has no stocks of 31 December %d, which would serve as the "+
				"start of %d; it has %s, so change projection.start", year, c.Year, input.Spans(t.Years()))
		}
	}
	date, _ := time.Parse(monthAndDay, day)
	return census{date.AddDate(year, 0, 0)}, nil
}

func (c census) String() string { return c.Format("2 January 2006") }

// fraction is how far through the start year the stocks are counted. Months
// count as twelfths, so that 1 July is the middle.
func (c census) fraction() float64 {
	if c.Format(monthAndDay) == table.YearEnd {
		return 0
	}
	const longestMonth, months = 31, 12
	return (float64(c.Month()-1) + float64(c.Day()-1)/longestMonth) / months
}
