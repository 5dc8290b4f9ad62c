package report

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/marriagemkt/marriagemkt/internal/sheet"
)

// WriteWorkbook writes sheets as one xlsx file. A sheet too long for a
// spreadsheet goes on in another, with a number after its name.
func WriteWorkbook(w io.Writer, sheets []sheet.Sheet) (err error) {
	book := workbook{File: excelize.NewFile(), rowLimit: excelize.TotalRows}
	defer func() { err = errors.Join(err, book.Close()) }()
	return book.write(w, sheets)
}

type workbook struct {
	*excelize.File
	rowLimit int   // the most rows in a sheet, with its header
	err      error // the first that the library gave
}

func (b *workbook) write(w io.Writer, sheets []sheet.Sheet) error {
	b.note(b.SetSheetName("Sheet1", sheets[0].Name))
	for _, s := range sheets {
		b.add(s)
		if b.err != nil {
			return b.err
		}
	}
	packed, err := b.WriteToBuffer()
	if err != nil {
		return err
	}
	return repack(w, packed.Bytes())
}

// repack sorts a workbook's parts, which the library writes in any order, so
// that the same tables give the same bytes.
func repack(w io.Writer, packed []byte) error {
	parts, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		return err
	}
	slices.SortFunc(parts.File, func(a, b *zip.File) int { return cmp.Compare(a.Name, b.Name) })
	out := zip.NewWriter(w)
	for _, part := range parts.File {
		if err := out.Copy(part); err != nil {
			return err
		}
	}
	return out.Close()
}

func (b *workbook) note(err error) { b.err = cmp.Or(b.err, err) }

func (b *workbook) style(s *excelize.Style) int {
	id, err := b.NewStyle(s)
	b.note(err)
	return id
}

// column is what a column holds, from which its format follows.
type column struct {
	largest    float64 // in size, of its numbers
	fractional bool    // whether any number has a fraction
	width      int     // of its longest text
}

// include takes account of one more cell.
func (c *column) include(cell sheet.Cell) {
	number, _ := cell.Number()
	c.largest = max(c.largest, math.Abs(number))
	c.fractional = c.fractional || number != math.Trunc(number)
	c.width = max(c.width, len(cell.Text()))
}

// format returns a number format that shows about five figures of the largest.
func (c column) format(name string) string {
	const beyondYears = 3000
	switch {
	// Years have no comma, whatever their column is called.
	case !c.fractional && (c.largest < beyondYears || name == "year" || name == "cohort"):
		return "0"
	case !c.fractional:
		return "#,##0"
	// A column of mixed measures, such as a share among counts, keeps small numbers visible.
	case c.largest >= 1e5:
		return "[>=100]#,##0;[<=-100]-#,##0;0.0000"
	case c.largest >= 100:
		return "#,##0.00"
	case c.largest < 0.01:
		return "0.000000"
	default:
		return "0.0000"
	}
}

// room returns the width, in characters, that shows the column under its name.
func (c column) room(name string) float64 {
	const (
		perDigit = 1.4 // allows for the commas
		fraction = 5   // a point and four decimals
		padding  = 2
		widest   = 150 // about a screen
	)
	number := int(perDigit*math.Log10(c.largest+1)) + fraction
	return float64(min(max(c.width, len(name), number)+padding, widest))
}

func (b *workbook) add(s sheet.Sheet) {
	columns := make([]column, len(s.Columns))
	s.Rows(func(cells ...sheet.Cell) {
		for i, c := range cells {
			columns[i].include(c)
		}
	})
	styles := make([]int, len(columns))
	for i, c := range columns {
		format := c.format(s.Columns[i])
		styles[i] = b.style(&excelize.Style{CustomNumFmt: &format})
	}
	stream := b.begin(s.Name, s.Columns, columns)
	row, part := 1, 1
	values := make([]any, len(columns))
	s.Rows(func(cells ...sheet.Cell) {
		if b.err == nil && row == b.rowLimit {
			b.note(stream.Flush())
			row = 1
			part++
			stream = b.begin(fmt.Sprint(s.Name, " ", part), s.Columns, columns)
		}
		if b.err != nil {
			return
		}
		clear(values)
		for i, c := range cells {
			if number, ok := c.Number(); ok {
				values[i] = excelize.Cell{StyleID: styles[i], Value: number}
			} else if c.Text() != "" {
				values[i] = sheet.Printable(c.Text()) // a string is stored as text, never as a formula
			}
		}
		row++
		b.note(stream.SetRow(fmt.Sprint("A", row), values))
	})
	if b.err == nil {
		b.note(stream.Flush())
	}
}

// begin starts a sheet, with its header held in view.
func (b *workbook) begin(name string, names []string, columns []column) *excelize.StreamWriter {
	_, err := b.NewSheet(name)
	b.note(err)
	stream, err := b.NewStreamWriter(name)
	b.note(err)
	if b.err != nil {
		return nil
	}
	header := make([]any, len(names))
	bold := b.style(&excelize.Style{Font: &excelize.Font{Bold: true}})
	for i, c := range columns {
		header[i] = excelize.Cell{StyleID: bold, Value: sheet.Printable(names[i])}
		b.note(stream.SetColWidth(i+1, i+1, c.room(names[i])))
	}
	b.note(stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	b.note(stream.SetRow("A1", header))
	return stream
}
