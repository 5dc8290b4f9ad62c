// Package table reads users' tables as they come. Package cells turns bytes
// into text, package layout turns that into labelled values, and this one gives
// those their meaning: clean rows, and then the arrays that the models take.
package table

import (
	"errors"
	"fmt"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

// MaxAge is the highest age that a table may have.
const MaxAge = labels.MaxAge

// Key is a row's place in each dimension; it is 0 in those the table lacks.
type Key struct {
	// Year is the cohort in a table by cohort.
	Year            int
	Sex             demog.Sex
	Status          demog.Status
	Age, PartnerAge int
	// Order is the parity in a table of parities.
	Order int
	Event Event
}

// Row is one value. A blank one is NaN.
type Row struct {
	Key
	Value float64
	// Line is where in the file the value came from.
	Line int
	// LastAge and LastPartnerAge end the groups of a table by two ages, which
	// alone are not split into single years.
	LastAge, LastPartnerAge uint8
}

// Table is the rows of one file, each with a key of its own.
type Table struct {
	Kind Kind
	File string
	Rows []Row
	// SHA256 is the hash of the file, and OtherSHA256 that of any second one.
	SHA256, OtherSHA256 string
	// Cohort says that the years are years of birth.
	Cohort bool
	// OpenEnded says that the last age of a table of divorce or birth rates stands for all later ones.
	OpenEnded bool
	// Day is the month and day of the stocks, such as "12-31", if the file says.
	Day string
	// Begins holds, for each year that names a quarter or month but no day, the first day of it.
	Begins map[int]string
	// Breaks lists in order the years in which a JSON-stat file flags a kept value as a break in series.
	Breaks []int
	// Understood says how the file was read, and Assumed what was added to it.
	Understood, Assumed []string
	// Warnings grows as arrays are taken from the table.
	Warnings []string

	// has holds the dimensions by which the rows are classified.
	has [labels.Dimensions]bool
	// periods are the spans of years whose rows stand under their middle year.
	periods []labels.Date
	// faults are the problems that matter only if their year is used.
	faults []fault
	// unplaced are the totals with missing parts, which matter only if their year is used.
	unplaced []unplaced
	// openFrom holds, by year and sex, the first age of a population's open group, if it was spread.
	openFrom map[Key]int
	// ageGroups marks, by year, the ages of a population that do not start a published group.
	ageGroups map[int]*[MaxAge + 1]bool
	// spikes counts the warnings of cells out of line.
	spikes int
}

// Has reports whether the table is classified by a dimension.
func (t *Table) Has(d Dimension) bool { return t.has[d] }

func (t *Table) errorf(line int, format string, args ...any) error {
	return input.At(t.File, line, format, args...)
}

func (t *Table) warnf(format string, args ...any) {
	addOnce(&t.Warnings, "%s: %s", t.File, fmt.Sprintf(format, args...))
}

func (t *Table) understand(format string, args ...any) { addOnce(&t.Understood, format, args...) }
func (t *Table) assume(format string, args ...any)     { addOnce(&t.Assumed, format, args...) }

func addOnce(list *[]string, format string, args ...any) {
	if line := fmt.Sprintf(format, args...); !slices.Contains(*list, line) {
		*list = append(*list, line)
	}
}

// fault is a problem with one year's values.
type fault struct {
	year int
	err  error
}

// faultf records the first problem of a year.
func (t *Table) faultf(year, line int, format string, args ...any) {
	if !slices.ContainsFunc(t.faults, func(f fault) bool { return f.year == year }) {
		t.faults = append(t.faults, fault{year, t.errorf(line, format, args...)})
	}
}

// Faults returns the problems in the years from first to last, and warns of the lesser ones.
func (t *Table) Faults(first, last int) error {
	t.warnOfUnplaced(first, last)
	var problems input.List
	for _, f := range t.faults {
		if (!t.has[Year] || (f.year >= first && f.year <= last)) && problems.Len() < layout.MaxProblems {
			problems.Add(f.err)
		}
	}
	return problems.Err()
}

// needs reports a dimension that a clean table may lack, but a model may not.
func (t *Table) needs(d Dimension, why string) error {
	if t.has[d] {
		return nil
	}
	return t.errorf(0, "has no %v column; %s", d, why)
}

// Years lists the table's years, or cohorts, in rising order.
func (t *Table) Years() []int {
	var years []int
	for i := range t.Rows {
		if at, found := slices.BinarySearch(years, t.Rows[i].Year); !found {
			years = slices.Insert(years, at, t.Rows[i].Year)
		}
	}
	return years
}

// in returns the rows of one year.
func (t *Table) in(year int) ([]Row, error) {
	var rows []Row
	for _, r := range t.Rows {
		if r.Year == year {
			rows = append(rows, r)
		}
	}
	if len(rows) == 0 {
		return nil, t.errorf(0, "has no rows for the year %d; it has %s", year, input.Spans(t.Years()))
	}
	return rows, t.Faults(year, year)
}

// Series is a value for each of consecutive years. The last is held.
type Series[T any] struct {
	First  int
	Values []T
}

// Last returns the last year that has a value of its own.
func (s Series[T]) Last() int { return s.First + len(s.Values) - 1 }

// At returns a year's value.
func (s Series[T]) At(year int) *T { return &s.Values[min(max(year-s.First, 0), len(s.Values)-1)] }

// Span is the years that a projection needs from a table of rates.
type Span struct {
	First, Last int
	// Until is the last year whose data may be used, or 0 for no limit.
	Until int
}

// series converts the years that a span needs. Where the data end before the
// span starts, that is just their last year.
func series[T any](t *Table, span Span, convert func(year int, rows []Row) (T, error)) (Series[T], error) {
	years := t.Years()
	if slices.Contains(schemas[t.Kind].needed, Sex) && !t.has[Sex] {
		return Series[T]{}, t.needs(Sex, bothSexes)
	}
	if !t.has[Year] {
		value, err := convert(0, t.Rows)
		return Series[T]{span.First, []T{value}}, errors.Join(t.Faults(0, 0), err)
	}
	usable := slices.DeleteFunc(slices.Clone(years), func(y int) bool { return span.Until != 0 && y > span.Until })
	if len(usable) == 0 {
		return Series[T]{}, t.errorf(0, "has no year up to %d, which is data_until; it has %s",
			span.Until, input.Spans(years))
	}
	last := min(usable[len(usable)-1], span.Last)
	s := Series[T]{First: min(span.First, last)}
	var missing []int
	var sources []int // the year whose rows each year takes
	for year := s.First; year <= last; year++ {
		source, ok := t.standsFor(year, usable)
		if !ok {
			missing = append(missing, year)
		}
		sources = append(sources, source)
	}
	if len(missing) > 0 {
		return s, t.errorf(0, "has no rows for %s, which the projection needs; it has %s. "+
			"Add the rows, or change projection.start or projection.data_until",
			input.Spans(missing), input.Spans(years))
	}
	from := slices.Min(sources)
	to := slices.Max(sources)
	byYear := make([][]Row, to-from+1)
	for _, r := range t.Rows {
		if r.Year >= from && r.Year <= to {
			byYear[r.Year-from] = append(byYear[r.Year-from], r)
		}
	}
	var problems input.List
	problems.Add(t.Faults(from, to))
	for i, source := range sources {
		if i > 0 && source == sources[i-1] {
			s.Values = append(s.Values, s.Values[i-1])
			continue
		}
		value, err := convert(source, byYear[source-from])
		s.Values = append(s.Values, value)
		problems.Add(err)
		if err != nil && problems.Len() >= layout.MaxProblems {
			break
		}
	}
	return s, problems.Err()
}

const bothSexes = "its values are for both sexes together, and each sex's are needed"
