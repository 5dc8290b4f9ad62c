// Package report presents results: a [Document] for people, and a [Sheet] for
// programs. It knows nothing of what the numbers mean.
package report

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// Cell is a number, a piece of text, or blank.
type Cell struct {
	text     string
	number   float64
	isNumber bool
}

// Text returns a cell of text.
func Text(text string) Cell { return Cell{text: text} }

// Bool returns a cell that says true or false.
func Bool(b bool) Cell { return Text(strconv.FormatBool(b)) }

// Int returns a cell that holds a whole number.
func Int(n int) Cell { return Number(float64(n)) }

// Number returns a cell that holds v, or is blank if v is not finite.
func Number(v float64) Cell { return Maybe(v, true) }

// Maybe returns a cell that holds v if ok, and is otherwise blank.
func Maybe(v float64, ok bool) Cell {
	if !ok || math.IsNaN(v) || math.IsInf(v, 0) {
		return Cell{}
	}
	return Cell{number: v, isNumber: true}
}

// Sheet is a long table.
type Sheet struct {
	// Name has no extension.
	Name    string
	Columns []string
	// Rows calls add once for each row, and may be run again.
	Rows func(add func(...Cell))
}

// digits is enough for accounts to balance to a hundredth of a person in the
// largest country, and hides the last bits of rounding.
const digits = 12

// WriteCSV writes the sheet with a header.
func (s Sheet) WriteCSV(w io.Writer) error {
	out := bufio.NewWriterSize(w, 1<<16)
	var line []byte
	var err error
	add := func(cells ...Cell) {
		if err != nil {
			return
		}
		line = line[:0]
		for i, c := range cells {
			if i > 0 {
				line = append(line, ',')
			}
			line = c.appendCSV(line)
		}
		line = append(line, '\n')
		_, err = out.Write(line)
	}
	header := make([]Cell, len(s.Columns))
	for i, name := range s.Columns {
		header[i] = Text(name)
	}
	add(header...)
	if s.Rows(add); err != nil {
		return err
	}
	return out.Flush()
}

func (c Cell) appendCSV(line []byte) []byte {
	if c.isNumber {
		if whole := int64(c.number); float64(whole) == c.number {
			return strconv.AppendInt(line, whole, 10)
		}
		return strconv.AppendFloat(line, c.number, 'g', digits, 64)
	}
	text := Printable(c.text)
	// A spreadsheet would run these as formulas.
	if trimmed := strings.TrimLeft(text, " "); trimmed != "" && strings.ContainsRune("=+-@", rune(trimmed[0])) {
		text = "'" + text
	}
	if strings.ContainsAny(text, `,;"`) {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return append(line, text...)
}

// MarshalJSON writes the sheet as a list of objects, one for each row.
func (s Sheet) MarshalJSON() ([]byte, error) {
	out := []byte{'['}
	s.Rows(func(cells ...Cell) {
		if len(out) > 1 {
			out = append(out, ',')
		}
		for i, c := range cells {
			out = append(appendJSON(append(out, "{,"[min(i, 1)]), s.Columns[i]), ':')
			switch {
			case c.isNumber:
				out = c.appendCSV(out)
			case c.text == "":
				out = append(out, "null"...)
			default:
				out = appendJSON(out, c.text)
			}
		}
		out = append(out, '}')
	})
	return append(out, ']'), nil
}

func appendJSON(out []byte, text string) []byte {
	encoded, _ := json.Marshal(text)
	return append(out, encoded...)
}

// Preview lays out the first rows of a sheet for reading.
func (s Sheet) Preview(rows int) Table {
	t, all := Table{Header: s.Columns}, 0
	s.Rows(func(cells ...Cell) {
		if all++; all > rows {
			return
		}
		row := make([]string, len(cells))
		for i, c := range cells {
			if row[i] = c.text; c.isNumber {
				row[i] = string(c.appendCSV(nil))
			}
		}
		t.Row(row...)
	})
	if all > rows {
		t.Title = fmt.Sprintf("The first %d of %d rows; --format csv gives them all", rows, all)
	}
	return t
}
