package cells

import (
	"cmp"
	"strings"

	"github.com/xuri/excelize/v2"
)

// address is a cell of a workbook.
type address struct {
	sheet        string
	column, line int
}

// restsOnItself reports whether a cell's formula leads into a circle, for which the library would make up a number.
func (c *calculator) restsOnItself(cell address) bool {
	if circular, seen := c.circular[cell]; seen {
		return circular
	}
	name, err := excelize.CoordinatesToCellName(cell.column, cell.line)
	if err != nil {
		return false // working it out reports this
	}
	formula, err := c.book.GetCellFormula(cell.sheet, name)
	if err != nil || formula == "" {
		return false
	}
	c.circular[cell] = true // which is what a formula that comes back here finds
	for _, ends := range reference.FindAllStringSubmatch(formula, -1) {
		sheet := cell.sheet
		if other, _, found := strings.Cut(ends[0], "!"); found {
			sheet = strings.Trim(other, "'")
		}
		if c.holdsCircle(sheet, ends[1], cmp.Or(ends[2], ends[1])) {
			return true
		}
	}
	c.circular[cell] = false
	return false
}

// holdsCircle looks through the range between two corners.
func (c *calculator) holdsCircle(sheet, first, last string) bool {
	left, top, errFirst := excelize.CellNameToCoordinates(first)
	right, bottom, errLast := excelize.CellNameToCoordinates(last)
	if errFirst != nil || errLast != nil {
		return false
	}
	for line := top; line <= bottom; line++ {
		for column := left; column <= right; column++ {
			if c.restsOnItself(address{sheet, column, line}) {
				return true
			}
		}
	}
	return false
}
