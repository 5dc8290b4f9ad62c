package table

import (
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// plain is a table of settings: one row of headings, and a record on each line
// below. No office publishes such a table, so nothing is guessed of its layout.
type plain struct {
	sha256  string
	records []plainRecord
}

// plainRecord is one line's cells, in the order of the columns asked for.
type plainRecord struct {
	line  int
	cells []string
}

// readPlain reads a table that has just the given columns, in any order.
func readPlain(source Source, columns []string) (p plain, err error) {
	p.sha256, err = source.hashed(func(file io.Reader) error {
		return cells.Read(file, labels.Known, func(sheet cells.Sheet) error { return p.add(sheet, columns) })
	})
	if err == nil && len(p.records) == 0 {
		err = input.Errorf("has no rows; it needs the columns %s", input.Join(columns, "and"))
	}
	return p, err
}

func (p *plain) add(sheet cells.Sheet, columns []string) error {
	var places []int
	for {
		row, err := sheet.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		switch {
		case len(row.Cells) == 0:
		case places == nil:
			places, err = placesOf(row, columns)
		case len(row.Cells) != len(columns):
			err = input.At("", row.Line, "has %d cells, for %d columns", len(row.Cells), len(columns))
		default:
			record := plainRecord{line: row.Line}
			for _, place := range places {
				record.cells = append(record.cells, row.Cells[place])
			}
			p.records = append(p.records, record)
		}
		if err != nil {
			return err
		}
	}
}

// placesOf returns where each column stands in a row of headings.
func placesOf(headings cells.Row, columns []string) (places []int, err error) {
	for _, column := range columns {
		places = append(places, slices.IndexFunc(headings.Cells, func(text string) bool {
			return strings.EqualFold(text, column)
		}))
	}
	if slices.Contains(places, -1) || len(headings.Cells) != len(columns) {
		return nil, input.At("", headings.Line, "needs the headings %s, and no others", input.Join(columns, "and"))
	}
	return places, nil
}

// plainNumber reads a setting. None reaches the thousands, so a lone point or comma is the decimal mark.
func plainNumber(text string) (float64, bool) {
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return value, err == nil && !math.IsNaN(value)
}
