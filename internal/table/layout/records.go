package layout

import (
	"errors"
	"io"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// Records is a table with one row of headings, such as a survey's, left as text.
type Records struct {
	Columns []string
	Rows    []cells.Row
	// Unfiltered lists the columns that it lacks, of filters meant for several tables.
	Unfiltered []string

	// decimal is the mark that the user gave, and points is what the format allows.
	decimal labels.Mark
	points  cells.Points
}

// maxRecords bounds memory, since every row is kept as text.
const maxRecords = 5_000_000

// ReadRecords reads the first sheet that has headings for which isHeading holds.
func ReadRecords(file io.Reader, request Request, isHeading func(row []string) bool) (*Records, error) {
	filters, err := parseFilters(request.Where, request.Labels)
	if err != nil {
		return nil, err
	}
	var r *Records
	err = cells.Read(file, labels.Known, func(sheet cells.Sheet) error {
		if slices.ContainsFunc(filters, func(f *filter) bool { return f.names(sheetColumn) && !f.keeps(sheet.Name) }) {
			return nil
		}
		top, err := readTop(sheet)
		heading := slices.IndexFunc(top, func(row cells.Row) bool { return len(row.Cells) > 1 && isHeading(row.Cells) })
		if err != nil || heading < 0 {
			return err
		}
		if r != nil {
			return input.Errorf("has more than one sheet of data; choose one, as in --where %s",
				input.ShellWord("sheet="+sheet.Name))
		}
		r = &Records{Columns: top[heading].Cells, decimal: request.Decimal, points: sheet.Points}
		if request.Shared {
			filters = r.ownFilters(filters, sheet)
		}
		return r.readRows(top[heading+1:], sheet, filters)
	})
	return r, err
}

// ownFilters drops those that are meant for other tables.
func (r *Records) ownFilters(filters []*filter, sheet cells.Sheet) (own []*filter) {
	for _, f := range filters {
		if slices.ContainsFunc(r.Columns, f.names) || (f.names(sheetColumn) && sheet.Name != "") {
			own = append(own, f)
		} else {
			r.Unfiltered = append(r.Unfiltered, f.column)
		}
	}
	return own
}

// keepsCell is keeps, but also knows a range of years.
func (f *filter) keepsCell(text string) bool {
	if !f.onDimension || f.dimension != labels.Year || !slices.ContainsFunc(f.values, yearRange.MatchString) {
		return f.keeps(text)
	}
	date, ok := labels.DateOf(text)
	if !ok || date.First != date.Last {
		return f.keeps(text)
	}
	var place labels.Place
	place[labels.Year] = date.Span()
	return f.keepsPlace(&place)
}

func (r *Records) readRows(top []cells.Row, sheet cells.Sheet, filters []*filter) error {
	filters = slices.DeleteFunc(slices.Clone(filters), func(f *filter) bool {
		return f.names(sheetColumn) && sheet.Name != ""
	})
	columns := make([]int, len(filters))
	for i, f := range filters {
		columns[i] = slices.IndexFunc(r.Columns, f.names)
		if columns[i] < 0 {
			return input.Errorf("has no column %q to filter by; %s", f.column, input.Suggest(f.column, r.Columns))
		}
	}
	next := rowsAfter(top, sheet)
	for {
		row, err := next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		_, _, isNumber := labels.Number(at(row.Cells, 0))
		kept := len(row.Cells) > 1 || (len(row.Cells) == 1 && isNumber) // a lone phrase is a footnote
		for j, f := range filters {
			kept = kept && f.keepsCell(at(row.Cells, columns[j]))
		}
		switch {
		case !kept || slices.Equal(row.Cells, r.Columns):
		case len(row.Cells) > len(r.Columns):
			return tooManyCells(row, len(r.Columns))
		case len(r.Rows) == maxRecords:
			return input.Errorf("has more than the limit of %d rows; "+
				"choose a part with --where, or add up rows that are alike under a count column", maxRecords)
		default:
			blanks := make([]string, len(r.Columns)-len(row.Cells))
			row.Cells = slices.Concat(row.Cells, blanks)
			r.Rows = append(r.Rows, row)
		}
	}
	for _, f := range filters {
		if len(r.Rows) == 0 && !f.exclude && !f.matched && len(f.seen) > 0 {
			return input.Errorf("has no rows where %s is %s; %s",
				f.column, Brief(f.values), input.Suggest(f.values[0], f.seen))
		}
	}
	if len(r.Rows) == 0 {
		return input.Errorf("has no rows below its headings, or none that the filters keep")
	}
	return nil
}

// Numbers reads a column. A blank gives NaN, and so does any other cell that
// isBlank accepts. With small, the numbers are below a thousand, so that 28.333
// cannot be read two ways.
func (r *Records) Numbers(column int, small bool, isBlank func(string) bool) ([]float64, error) {
	if slices.Contains(r.Columns[column+1:], r.Columns[column]) {
		return nil, input.Errorf("has two columns headed %s; rename one", quote(r.Columns[column]))
	}
	m := marks{points: r.points}
	for _, row := range r.Rows[:min(len(r.Rows), topRows)] {
		for _, text := range row.Cells {
			m.seeIfClear(row.Line, text)
		}
	}
	values := make([]Value, len(r.Rows))
	for i, row := range r.Rows {
		var ok bool
		text := row.Cells[column]
		v := &values[i]
		if isBlank != nil && isBlank(text) {
			text = ""
		}
		v.Number, v.mark, ok = labels.Number(text)
		if !ok {
			return nil, notANumber(row.Line, text, r.Columns[column])
		}
		if small && (v.mark == labels.PointInDoubt || v.mark == labels.CommaInDoubt) {
			v.Number = v.Number / thousand
			v.mark = labels.NoMark
		} else {
			m.see(v.mark, row.Line, text)
		}
	}
	err := m.settle(values, r.decimal, func(string, ...any) {})
	numbers := make([]float64, len(values))
	for i, v := range values {
		numbers[i] = v.Number
	}
	return numbers, err
}
