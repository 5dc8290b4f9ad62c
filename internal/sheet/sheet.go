// Package sheet holds long tables for programs to read, and the wording of
// numbers for people. It knows nothing of what the numbers mean.
package sheet

import (
	"bufio"
	"encoding/json"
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

// Number returns the cell's number, and whether it holds one.
func (c Cell) Number() (float64, bool) { return c.number, c.isNumber }

// Text returns the cell's text, which is empty for a number or a blank.
func (c Cell) Text() string { return c.text }

// String returns the cell's text, or its number as a file has it.
func (c Cell) String() string {
	if c.isNumber {
		return string(c.appendCSV(nil))
	}
	return c.text
}

// Sheet is a long table.
type Sheet struct {
	// Name has no extension.
	Name    string
	Columns []string
	// Large marks a table that small results leave out.
	Large bool
	// Rows calls add once for each row, and may be run again.
	Rows func(add func(...Cell))
}

// digits is enough for accounts to balance to a hundredth of a person in the
// largest country, and hides the last bits of rounding.
const digits = 12

// bufferSize makes few system calls of a long table.
const bufferSize = 64 << 10

// WriteCSV writes the sheet with a header.
func (s Sheet) WriteCSV(w io.Writer) error {
	out := bufio.NewWriterSize(w, bufferSize)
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
	s.Rows(add)
	if err != nil {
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
	trimmed := strings.TrimLeft(text, " ")
	if trimmed != "" && strings.ContainsRune("=+-@", rune(trimmed[0])) {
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
			if i == 0 {
				out = append(out, '{')
			} else {
				out = append(out, ',')
			}
			out = appendJSON(out, s.Columns[i])
			out = append(out, ':')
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
	encoded, _ := json.Marshal(text) // a string always has an encoding
	return append(out, encoded...)
}
