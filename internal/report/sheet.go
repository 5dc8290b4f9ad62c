// Package report presents results: a [Document] for people, and a [Sheet] for
// programs. It knows nothing of what the numbers mean.
package report

import (
	"bufio"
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
