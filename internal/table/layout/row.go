package layout

import (
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// at returns a cell, which is empty past the end of its row.
func at(row []string, column int) string {
	if column >= 0 && column < len(row) {
		return row[column]
	}
	return ""
}

// filled returns the number of cells with anything in them, and the first.
func filled(row []string) (n, first int) {
	for i := len(row) - 1; i >= 0; i-- {
		if row[i] != "" {
			n++
			first = i
		}
	}
	return n, first
}

func isNumber(text string) bool {
	_, _, ok := labels.Number(text)
	return ok && text != ""
}

// isLone reports a row that has nothing past its first cell.
func isLone(row []string) bool { return len(row) < 2 }

func hasDigits(text string) bool { return strings.ContainsAny(text, "0123456789") }

// holdsNumbers reports a row with a number after its first filled cell.
func holdsNumbers(row []string) bool {
	n, first := filled(row)
	return n >= 2 && slices.ContainsFunc(row[first+1:], isNumber)
}

// usualWidth is the commonest length among the rows that hold numbers.
func usualWidth(top []cells.Row) int {
	counts := map[int]int{}
	usual := 0
	for _, row := range top {
		if n := len(row.Cells); holdsNumbers(row.Cells) {
			counts[n]++
			if counts[n] >= counts[usual] {
				usual = n
			}
		}
	}
	return usual
}

// isRule reports a row of several cells with nothing but dashes: a line drawn
// under the headings, or a row of units that names none.
func isRule(row []string) bool {
	hasMore := func(text string) bool { return strings.Trim(text, "-–—=:+") != "" }
	return !isLone(row) && !slices.ContainsFunc(row, hasMore)
}

// underHeadings reports whether the next row comes before any values. A heading's numbers can only be years.
func underHeadings(top []cells.Row) bool {
	isValue := func(text string) bool {
		_, isDate := labels.DateOf(text)
		return !isDate && isNumber(text)
	}
	return !slices.ContainsFunc(top, func(row cells.Row) bool { return slices.ContainsFunc(row.Cells, isValue) })
}
