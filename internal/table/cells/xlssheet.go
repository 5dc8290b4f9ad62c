package cells

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
)

// xlsColumns is the width of a sheet.
const xlsColumns = 256

// xlsCells gathers a sheet's cells, which may come in any order.
type xlsCells struct {
	book *xlsBook
	rows map[int][]stored
	// formulaRow is the row of the last formula, whose text follows in a record of its own.
	formulaRow int
}

// readSheet reads up to the sheet's end. It reports false if the records are damaged.
func (b *xlsBook) readSheet(source *records) ([]storedRow, bool) {
	first, ok := source.next()
	if !ok || first.kind != recordBegin {
		return nil, false
	}
	cells := xlsCells{book: b, rows: map[int][]stored{}}
	for depth := 1; depth > 0; { // a chart lies inside its sheet, with numbers of its own
		r, ok := source.next()
		switch {
		case !ok:
			return nil, false
		case r.kind == recordBegin:
			depth++
		case r.kind == recordEnd:
			depth--
		case depth == 1 && !cells.read(r):
			return nil, false
		}
	}
	var rows []storedRow
	for _, row := range slices.Sorted(maps.Keys(cells.rows)) {
		slices.SortStableFunc(cells.rows[row], func(a, b stored) int { return cmp.Compare(a.column, b.column) })
		rows = append(rows, storedRow{line: row + 1, cells: cells.rows[row]})
	}
	return rows, true
}

// read takes the cells of one record, if it has any, and reports whether it is sound.
func (c *xlsCells) read(r *record) bool {
	switch r.kind {
	case recordResultText:
		if row := c.rows[c.formulaRow]; len(row) > 0 && row[len(row)-1].text == noResult {
			row[len(row)-1].text = r.text(r.uint16(), nil)
		}
		return !r.short
	case recordNumber, recordShort, recordShortRun, recordFormula,
		recordSharedText, recordLabel, recordRichLabel, recordBoolError:
	default:
		return true
	}
	const shortBytes = 6 // a style and a number
	row := r.uint16()
	for column := r.uint16(); column < xlsColumns; column++ {
		cell, ok := c.book.cell(r)
		cell.column = column
		c.rows[row] = append(c.rows[row], cell)
		if r.kind == recordFormula {
			c.formulaRow = row
		}
		if r.kind != recordShortRun || len(r.data) < shortBytes {
			return ok && !r.short
		}
	}
	return false
}

// cell reads a style and a value.
func (b *xlsBook) cell(r *record) (cell stored, ok bool) {
	if style := r.uint16(); style < len(b.styles) {
		cell.format = formatOf(b.styles[style], b.own)
	}
	switch r.kind {
	case recordNumber:
		cell.isNumber = true
		cell.number = math.Float64frombits(r.uint64())
	case recordShort, recordShortRun:
		cell.isNumber = true
		cell.number = shortNumber(uint32(r.uint32()))
	case recordFormula:
		cell.setResult(r.uint64())
	case recordSharedText:
		index := r.uint32()
		if index < 0 || index >= len(b.strings) {
			return cell, false
		}
		cell.text = b.strings[index]
	case recordBoolError:
		value := r.uint8()
		cell.text = strconv.Itoa(value)
		if r.uint8() != 0 {
			cell.text = errorText(value)
		}
	default:
		cell.text = r.text(r.uint16(), nil)
	}
	return cell, true
}

// shortNumber unpacks a number of 30 bits: a whole one or the top of a float, perhaps in hundredths.
func shortNumber(bits uint32) float64 {
	const inHundredths, isWhole, flagBits = 1, 2, 2
	number := math.Float64frombits(uint64(bits&^(inHundredths|isWhole)) << 32)
	if bits&isWhole != 0 {
		number = float64(int32(bits) >> flagBits)
	}
	if bits&inHundredths != 0 {
		return number / 100
	}
	return number
}

// setResult unpacks a formula's result. One that is no number has its kind in
// the first byte, and its value in the third.
func (s *stored) setResult(bits uint64) {
	const noNumber = 0xffff
	const isText, isBool, isError = 0, 1, 2
	kind := uint8(bits)
	value := int(uint8(bits >> 16))
	switch {
	case bits>>48 != noNumber:
		s.isNumber = true
		s.number = math.Float64frombits(bits)
	case kind == isText:
		s.text = noResult // until the record with its text
	case kind == isBool:
		s.text = strconv.Itoa(value)
	case kind == isError:
		s.text = errorText(value)
	}
}

var errorTexts = map[int]string{
	0x00: "#NULL!", 0x07: "#DIV/0!", 0x0f: "#VALUE!", 0x17: "#REF!", 0x1d: "#NAME?", 0x24: "#NUM!", 0x2a: "#N/A",
}

func errorText(code int) string { return cmp.Or(errorTexts[code], "#VALUE!") }
