package layout

import (
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// The layout is worked out from the top of a sheet; the rest is streamed.
const (
	topRows  = 400
	topCells = 40_000
)

func readTop(sheet cells.Sheet) ([]cells.Row, error) {
	var top []cells.Row
	for size := 0; len(top) < topRows && (size < topCells || len(top) < 30); {
		row, err := sheet.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if len(row.Cells) > 0 || (len(top) > 0 && len(top[len(top)-1].Cells) > 0) {
			top, size = append(top, cells.Row{Line: row.Line, Cells: slices.Clone(row.Cells)}), size+len(row.Cells)
		}
	}
	return top, nil
}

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
			n, first = n+1, i
		}
	}
	return n, first
}

func isNumber(text string) bool {
	_, _, ok := labels.Number(text)
	return ok && text != ""
}

// parts is a sheet's top, cut up.
type parts struct {
	titles   []string
	headings []cells.Row
	// body starts after the headings; data is its rows that hold numbers.
	body []cells.Row
	data [][]string
}

// cut finds the headings: the rows of several cells just above the first row of data.
func cut(top []cells.Row, words *labels.Reader, unaligned bool) (parts, error) {
	if !slices.ContainsFunc(top, func(row cells.Row) bool { return len(row.Cells) > 0 }) {
		return parts{}, input.Errorf("is empty")
	}
	top, descriptions := withoutDescriptions(top)
	last, first := findHeadings(top, words)
	if first < 0 && last >= 0 {
		return parts{}, input.Errorf("has no rows of numbers below its headings")
	} else if first < 0 {
		return parts{}, input.Errorf("has no row of headings above rows of numbers; name the columns, as in year,sex,age,count")
	}
	begin, end := last, last+1
	for !unaligned && begin > 0 && last-begin < 5 && isUpperHeading(top[begin-1].Cells, len(top[last].Cells), words) {
		begin--
	}
	if !unaligned && namesRows(top[end].Cells, words) {
		end++
	}
	p := parts{headings: top[begin:end], body: top[end:]}
	for _, row := range top[:begin] {
		if len(row.Cells) > 0 {
			p.titles = append(p.titles, strings.Join(row.Cells, " "))
		}
	}
	// What looks like an upper heading may be a short title with a comma in it.
	for _, row := range top[begin:last] {
		if row.Cells[0] != "" {
			p.titles = append(p.titles, row.Cells[0])
		}
	}
	p.titles = append(p.titles, descriptions...)
	for _, row := range top[first:] {
		if holdsNumbers(row.Cells) && !slices.Equal(row.Cells, top[last].Cells) {
			p.data = append(p.data, row.Cells)
		}
	}
	return p, nil
}

// findHeadings returns the last row of headings and the first of data, or -1.
func findHeadings(top []cells.Row, words *labels.Reader) (last, first int) {
	width, named := usualWidth(top), false
	last = -1
	for i, row := range top {
		if isLone(row.Cells) {
			continue
		}
		n, start := filled(row.Cells)
		heading, names := isHeading(row.Cells, words, named)
		wide := 2*len(row.Cells) > width
		switch {
		case !heading && last >= 0 && wide && (len(row.Cells) == width || !headingsFollow(top[i+1:], words, width)):
			return last, i
		case !heading:
		case last >= 0 && n == 1 && !names && len(row.Cells) < len(top[last].Cells):
			// A label alone, in a staircase or above a section, belongs to the body.
		case last < 0 || names || wide || (start > 0 && !named && len(row.Cells) >= len(top[last].Cells)/2):
			last, named = i, named || names
		case start > 0 && last == i-1 && len(row.Cells) > len(top[last].Cells):
			last = i
		}
	}
	return last, -1
}

// headingsFollow reports whether a full row of names comes soon, so that the
// numbers above it are only those of a title.
func headingsFollow(rows []cells.Row, words *labels.Reader, width int) bool {
	return slices.ContainsFunc(rows[:min(len(rows), 4)], func(row cells.Row) bool {
		heading, names := isHeading(row.Cells, words, true)
		return heading && names && len(row.Cells) == width && !slices.ContainsFunc(row.Cells, isNumber)
	})
}

// isLone reports a row that has nothing past its first cell.
func isLone(row []string) bool { return len(row) < 2 }

func isUpperHeading(row []string, width int, words *labels.Reader) bool {
	if isLone(row) {
		return false
	}
	heading, _ := isHeading(row, words, false)
	return heading && !isTitle(row, width, words)
}

// isTitle spots a sentence or a "key: value" line that a separator has cut into cells.
func isTitle(row []string, width int, words *labels.Reader) bool {
	if strings.HasSuffix(row[0], ":") || strings.HasPrefix(row[0], "#") {
		return true
	}
	if name, _ := words.Name(row[0]); name.Leads {
		return false
	} else if name.Dimension == labels.Age && name.Whose.Known() && len(strings.Fields(row[0])) <= 4 {
		return false // "Bride's age group"
	}
	n := len(strings.Fields(row[0]))
	return n > 4 || (n > 2 && len(row) < width && !slices.Contains(row, ""))
}

// namesRows reports a lone "Age" below the headings. It names the first column,
// and the cell above it then names the others.
func namesRows(row []string, words *labels.Reader) bool {
	if len(row) != 1 || strings.ContainsAny(row[0], "0123456789") {
		return false
	}
	name, _ := words.Name(row[0])
	return name.Leads && name.Dimension != labels.Year
}

// withoutDescriptions takes out a block of rows that say the same of every
// column, such as "Frequency, Annual, Annual, ...".
func withoutDescriptions(top []cells.Row) (rest []cells.Row, descriptions []string) {
	describes := func(row cells.Row) bool {
		c := row.Cells
		return len(c) > 5 && c[0] != "" && !strings.ContainsAny(c[0], "0123456789") && !slices.ContainsFunc(c[2:], func(cell string) bool { return cell != c[1] })
	}
	begin := slices.IndexFunc(top, describes)
	if begin < 1 || isNumber(top[begin].Cells[1]) {
		return top, nil
	}
	end := begin
	for ; end < len(top) && describes(top[end]); end++ {
		descriptions = append(descriptions, strings.Join(top[end].Cells[:2], " "))
	}
	if end-begin < 3 {
		return top, nil
	}
	return slices.Concat(top[:begin], top[end:]), descriptions
}

func holdsNumbers(row []string) bool {
	n, first := filled(row)
	return n >= 2 && slices.ContainsFunc(row[first+1:], isNumber)
}

// usualWidth is the commonest length among the rows that hold numbers.
func usualWidth(top []cells.Row) int {
	counts, usual := map[int]int{}, 0
	for _, row := range top {
		if n := len(row.Cells); holdsNumbers(row.Cells) {
			if counts[n]++; counts[n] >= counts[usual] {
				usual = n
			}
		}
	}
	return usual
}

// isHeading tells a row of headings from a row of data, and says whether it
// names a dimension. Headings may be numbers too: years, or a run of ages. Once
// the dimensions are named, a row that starts with a label is data.
func isHeading(row []string, words *labels.Reader, named bool) (heading, names bool) {
	var numbers []float64
	years := true
	for i, cell := range row {
		v, _, ok := labels.Number(cell)
		if cell == "" {
			continue
		} else if ok && !(math.IsNaN(v) && cell == "x" && !named) {
			_, isYear := labels.DateOf(cell)
			numbers, years = append(numbers, v), years && isYear && v < 2600 && v >= 1500
		} else if name, ok := words.Name(cell); ok && i < 40 && !strings.ContainsAny(cell, "0123456789") {
			names = names || name.Exact || !named
		}
	}
	if len(numbers) == 0 {
		return true, names
	}
	if !names && (isNumber(row[0]) || (named && row[0] != "")) {
		return false, false
	}
	return years || (isRun(numbers) && !labels.IsPlainAge(row[0])), names
}

// isRun reports whether numbers rise by small whole steps, perhaps several times over.
func isRun(numbers []float64) bool {
	rises := 0
	for i, v := range numbers {
		if v != math.Trunc(v) || v < 0 || v > labels.MaxAge {
			return false
		}
		if i > 0 && v > numbers[i-1] && v <= numbers[i-1]+10 {
			rises++
		} else if i > 0 && v != numbers[0] {
			return false
		}
	}
	return rises > 0 || len(numbers) == 1
}

// stack returns the headings above each column, top first. A heading in an
// upper row spans the columns to its right, up to the next one.
func stack(headings []cells.Row, width int) [][]string {
	stacks := make([][]string, width)
	starts := make([]bool, width)
	for level, row := range headings {
		spanning := ""
		for column := range stacks {
			text := at(row.Cells, column)
			below := slices.ContainsFunc(headings[level+1:], func(lower cells.Row) bool { return at(lower.Cells, column) != "" })
			if text != "" || starts[column] {
				spanning, starts[column] = text, true
			} else if below {
				text = spanning
			}
			if text != "" {
				stacks[column] = append(stacks[column], text)
			}
		}
	}
	return stacks
}
