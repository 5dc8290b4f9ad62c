// Package table reads users' tables into typed rows, and those into the arrays
// that the models take.
package table

import (
	"fmt"
	"io/fs"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// The limits on a table.
const (
	MaxBytes = 1 << 30
	MaxAge   = 130
)

// Source says where a table is.
type Source struct {
	Path string
	// FS holds the file; nil is the operating system.
	FS fs.FS
}

// Key is a row's place in each dimension; it is 0 in those the table lacks.
type Key struct {
	// Year is the cohort in a table by cohort.
	Year            int
	Sex             demog.Sex
	Status          demog.Status
	Age, PartnerAge int
	// Order is the parity in a table of parities.
	Order int
}

// Row is one value. A blank one is NaN.
type Row struct {
	Key
	Value float64
	Line  int
}

// Table is the rows of one file, each with a key of its own.
type Table struct {
	Kind Kind
	File string
	Rows []Row
	// SHA256 is the hash of the file.
	SHA256 string
	// Warnings grows as arrays are taken from the table.
	Warnings []string

	has [dimensions]bool
}

// Has reports whether the table is classified by a dimension.
func (t *Table) Has(d Dimension) bool { return t.has[d] }

func (t *Table) errorf(line int, format string, args ...any) error {
	return input.At(t.File, line, format, args...)
}

func (t *Table) warnf(format string, args ...any) {
	if w := t.File + ": " + fmt.Sprintf(format, args...); !slices.Contains(t.Warnings, w) {
		t.Warnings = append(t.Warnings, w)
	}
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
	return rows, nil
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
	if !t.has[Year] {
		value, err := convert(0, t.Rows)
		return Series[T]{span.First, []T{value}}, err
	}
	usable := slices.DeleteFunc(slices.Clone(years), func(y int) bool { return span.Until != 0 && y > span.Until })
	if len(usable) == 0 {
		return Series[T]{}, t.errorf(0, "has no year up to %d, which is data_until; it has %s", span.Until, input.Spans(years))
	}
	last := min(usable[len(usable)-1], span.Last)
	s := Series[T]{First: min(span.First, last)}
	var missing []int
	for year := s.First; year <= last; year++ {
		if !slices.Contains(years, year) {
			missing = append(missing, year)
		}
	}
	if len(missing) > 0 {
		return s, t.errorf(0, "has no rows for %s, which the projection needs; it has %s. Add the rows, or change projection.start or projection.data_until", input.Spans(missing), input.Spans(years))
	}
	byYear := make([][]Row, last-s.First+1)
	for _, r := range t.Rows {
		if r.Year >= s.First && r.Year <= last {
			byYear[r.Year-s.First] = append(byYear[r.Year-s.First], r)
		}
	}
	var problems input.List
	for i, rows := range byYear {
		value, err := convert(s.First+i, rows)
		if s.Values = append(s.Values, value); !problems.Add(err) && problems.Len() >= maxProblems {
			break
		}
	}
	return s, problems.Err()
}

// maxProblems is how many faults of one file are worth listing.
const maxProblems = 20
