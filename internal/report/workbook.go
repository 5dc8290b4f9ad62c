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
)

// WriteWorkbook writes sheets as one xlsx file. A sheet too long for a
// spreadsheet goes on in another, with a number after its name.
func WriteWorkbook(w io.Writer, sheets []Sheet) (err error) {
	book := workbook{File: excelize.NewFile(), rowLimit: excelize.TotalRows}
	defer func() { err = errors.Join(err, book.Close()) }()
	return book.write(w, sheets)
}

type workbook struct {
	*excelize.File
	rowLimit int
	err      error
}

func (b *workbook) write(w io.Writer, sheets []Sheet) error {
	b.note(b.SetSheetName("Sheet1", sheets[0].Name))
	for _, sheet := range sheets {
		if b.add(sheet); b.err != nil {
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
	largest    float64
	fractional bool
	width      int
}

func (c column) format(name string) string {
	switch {
	// Years have no comma, whatever their column is called.
	case !c.fractional && (c.largest < 3000 || name == "year" || name == "cohort"):
		return "0"
	case !c.fractional || c.largest >= 1e5:
		return "#,##0"
	case c.largest >= 100:
		return "#,##0.00"
	case c.largest < 0.01:
		return "0.000000"
	default:
		return "0.0000"
	}
}

func (b *workbook) add(s Sheet) {
	columns := make([]column, len(s.Columns))
	s.Rows(func(cells ...Cell) {
		for i, c := range cells {
			columns[i] = column{max(columns[i].largest, math.Abs(c.number)), columns[i].fractional || c.number != math.Trunc(c.number), max(columns[i].width, len(c.text))}
		}
	})
	styles := make([]int, len(columns))
	for i, c := range columns {
		format := c.format(s.Columns[i])
		// A column of mixed measures, such as a share among counts, keeps small numbers visible.
		if c.fractional && format == "#,##0" {
			format = "[>=100]#,##0;[<=-100]-#,##0;0.0000"
		}
		styles[i] = b.style(&excelize.Style{CustomNumFmt: &format})
	}
	stream, row, part := b.begin(s.Name, s.Columns, columns), 1, 1
	values := make([]any, len(columns))
	s.Rows(func(cells ...Cell) {
		if b.err == nil && row == b.rowLimit {
			b.note(stream.Flush())
			row, part = 1, part+1
			stream = b.begin(fmt.Sprint(s.Name, " ", part), s.Columns, columns)
		}
		if b.err != nil {
			return
		}
		clear(values)
		for i, c := range cells {
			if c.isNumber {
				values[i] = excelize.Cell{StyleID: styles[i], Value: c.number}
			} else if c.text != "" {
				values[i] = Printable(c.text) // a string is stored as text, never as a formula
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
	if b.note(err); b.err != nil {
		return nil
	}
	header, bold := make([]any, len(names)), b.style(&excelize.Style{Font: &excelize.Font{Bold: true}})
	for i, c := range columns {
		header[i] = excelize.Cell{StyleID: bold, Value: Printable(names[i])}
		b.note(stream.SetColWidth(i+1, i+1, float64(min(max(c.width, len(names[i]), int(1.4*math.Log10(c.largest+1))+5)+2, 150))))
	}
	b.note(stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	b.note(stream.SetRow("A1", header))
	return stream
}
