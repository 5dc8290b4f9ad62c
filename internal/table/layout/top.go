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
	topRows      = 400    // several series of single ages
	topCells     = 40_000 // fewer rows of a wide sheet,
	leastTopRows = 30     // but enough to get past its titles
)

// Sizes that tell headings from titles and data.
const (
	// maxUpperHeadings is the most rows of headings above the lowest.
	maxUpperHeadings = 5
	// headingsWithin is how many rows below a title with numbers the headings are looked for.
	headingsWithin = 4
	// A heading in the corner has at most cornerWords, or shortRowWords in a row narrower than the table.
	cornerWords   = 4
	shortRowWords = 2
	// A block of descriptions is this large at least, so that it is not headings that happen to agree.
	descriptionRows  = 3
	descriptionCells = 6
	// nameColumns is how far along a row the names of dimensions are looked for.
	nameColumns = 40
	// widestGroup is the largest step in a run of ages.
	widestGroup = 10
)

// readTop keeps the first rows of a sheet, with each run of blank ones as one, and no rule among the headings.
func readTop(sheet cells.Sheet) ([]cells.Row, error) {
	var top []cells.Row
	size := 0
	for len(top) < topRows && (size < topCells || len(top) < leastTopRows) {
		row, err := sheet.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		if isRule(row.Cells) && underHeadings(top) {
			continue
		}
		if len(row.Cells) > 0 || (len(top) > 0 && len(top[len(top)-1].Cells) > 0) {
			top = append(top, cells.Row{Line: row.Line, Cells: slices.Clone(row.Cells)})
			size += len(row.Cells)
		}
	}
	return top, nil
}

// rowsAfter gives the rows already read from a sheet, and then the rest of it.
func rowsAfter(top []cells.Row, sheet cells.Sheet) (next func() (cells.Row, error)) {
	return func() (cells.Row, error) {
		if len(top) == 0 {
			return sheet.Next()
		}
		row := top[0]
		top = top[1:]
		return row, nil
	}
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
	}
	if first < 0 {
		return parts{}, input.Errorf(
			"has no row of headings above rows of numbers; name the columns, as in year,sex,age,count")
	}
	begin, end := last, last+1
	for !unaligned && begin > 0 && last-begin < maxUpperHeadings {
		if !isUpperHeading(top[begin-1].Cells, len(top[last].Cells), words) {
			break
		}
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
	width := usualWidth(top)
	named := false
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
			last = i
			named = named || names
		case start > 0 && last == i-1 && len(row.Cells) > len(top[last].Cells):
			last = i
		}
	}
	return last, -1
}

// headingsFollow reports whether a full row of names comes soon, so that the
// numbers above it are only those of a title.
func headingsFollow(rows []cells.Row, words *labels.Reader, width int) bool {
	return slices.ContainsFunc(rows[:min(len(rows), headingsWithin)], func(row cells.Row) bool {
		heading, names := isHeading(row.Cells, words, true)
		return heading && names && len(row.Cells) == width && !slices.ContainsFunc(row.Cells, isNumber)
	})
}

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
	name, _ := words.Name(row[0])
	if name.Leads {
		return false
	}
	n := len(strings.Fields(row[0]))
	if name.Dimension == labels.Age && name.Whose.Known() && n <= cornerWords {
		return false // "Bride's age group"
	}
	return n > cornerWords || (n > shortRowWords && len(row) < width && !slices.Contains(row, ""))
}

// namesRows reports a lone "Age" below the headings. It names the first column,
// and the cell above it then names the others.
func namesRows(row []string, words *labels.Reader) bool {
	if len(row) != 1 || hasDigits(row[0]) {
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
		if len(c) < descriptionCells || c[0] == "" || hasDigits(c[0]) {
			return false
		}
		return !slices.ContainsFunc(c[2:], func(cell string) bool { return cell != c[1] })
	}
	begin := slices.IndexFunc(top, describes)
	if begin < 1 || isNumber(top[begin].Cells[1]) {
		return top, nil
	}
	end := begin
	for ; end < len(top) && describes(top[end]); end++ {
		descriptions = append(descriptions, strings.Join(top[end].Cells[:2], " "))
	}
	if end-begin < descriptionRows {
		return top, nil
	}
	return slices.Concat(top[:begin], top[end:]), descriptions
}

// isHeading tells a row of headings from a row of data, and says whether it
// names a dimension. Headings may be numbers too: years, or a run of ages. Once
// the dimensions are named, a row that starts with a label is data.
func isHeading(row []string, words *labels.Reader, named bool) (heading, names bool) {
	if isSymbolRow(row, words) {
		return true, true
	}
	var numbers []float64
	years := true
	for i, cell := range row {
		if cell == "" {
			continue
		}
		v, _, ok := labels.Number(cell)
		// In a life table, "x" heads the ages; elsewhere it marks a missing value.
		if ok && (cell != "x" || named) {
			_, isYear := labels.DateOf(cell)
			numbers = append(numbers, v)
			years = years && isYear && v >= labels.FirstYear && v < labels.LastYear
		} else if name, ok := words.Name(cell); ok && i < nameColumns && !hasDigits(cell) {
			names = names || name.Exact || !named
		}
	}
	if len(numbers) == 0 {
		return true, names
	}
	if !names && (isNumber(row[0]) || (named && row[0] != "")) {
		return false, false
	}
	if distinct := slices.Compact(slices.Clone(numbers)); row[0] == "" && len(distinct) >= manyAges {
		numbers = distinct // an upper heading may repeat each age over the columns that it spans
	}
	return years || (isRun(numbers) && !labels.IsPlainAge(row[0])), names
}

// manyAges is a run too long for values to make by chance.
const manyAges = 15

// isRun reports whether numbers rise by small whole steps, perhaps several times over.
func isRun(numbers []float64) bool {
	rises := 0
	for i, v := range numbers {
		if v != math.Trunc(v) || v < 0 || v > labels.MaxAge {
			return false
		}
		if i > 0 && v > numbers[i-1] && v <= numbers[i-1]+widestGroup {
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
			below := slices.ContainsFunc(headings[level+1:], func(lower cells.Row) bool {
				return at(lower.Cells, column) != ""
			})
			if text != "" || starts[column] {
				spanning = text
				starts[column] = true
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
