package layout

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// headingRows is how far down a sheet the headings are mended.
const headingRows = 30

var (
	// marked is a name followed by the numbers of footnotes: "Age group 2 5", "Age (1)(2)", "Alter 1)".
	marked = regexp.MustCompile(`^(\D*\pL\)?)((?:[ ,]*[(\[]?[1-9]\d?[)\]]?)+)$`)
	// pointedMonth is a month that looks like a number: 2023.11 or 202311.
	pointedMonth  = regexp.MustCompile(`^((?:19|20)\d\d)\.?(0[1-9]|1[0-2])$`)
	endsInPerCent = regexp.MustCompile(`(?i)^(.*?)[ ,(\[]*(\bin )?(%|per ?cent)[)\]]?$`)
	// oneOver is a unit such as "1/1000".
	oneOver = regexp.MustCompile(`^[(\[]?1 ?/ ?(10{2,5})[)\]]?$`)
	// unitOfLabels is what a row of units says of a column of years or ages.
	unitOfLabels = regexp.MustCompile(`^(in )?(yyyy|jjjj|aaaa|text|code|n a|)$`)
)

// mendHeadings rewrites the headings that would pass for data.
func mendHeadings(top []cells.Row, words *labels.Reader) {
	for i, row := range top[:min(len(top), headingRows)] {
		writeMonthsAsDates(row.Cells, top[i+1:])
		blankDashesAmongUnits(row.Cells, words)
		if slices.ContainsFunc(row.Cells, isQuantity) {
			return
		}
		for column := range row.Cells {
			row.Cells[column] = withoutMarks(row.Cells, column, top[i+1:], words)
		}
	}
}

// blankDashesAmongUnits clears the dashes that stand for no unit, as they would pass for zeros.
func blankDashesAmongUnits(row []string, words *labels.Reader) {
	isDash := func(text string) bool { return text == "-" || text == "–" }
	if !slices.ContainsFunc(row, isDash) {
		return
	}
	unit := -1
	for i, text := range row {
		if isNumber(text) && !isDash(text) {
			return
		}
		if words.Heading(text).Scale != 0 {
			unit = i
		}
	}
	for i := range unit { // values come after their unit, if this is a row of data
		if isDash(row[i]) {
			row[i] = ""
		}
	}
}

// isQuantity reports a number that cannot be a year.
func isQuantity(text string) bool {
	if !isNumber(text) {
		return false
	}
	date, ok := labels.DateOf(text)
	return !ok || date.First < labels.FirstYear || date.First > labels.LastYear
}

// withoutMarks returns a cell, less the numbers of footnotes if it names the labels below it.
func withoutMarks(row []string, column int, below []cells.Row, words *labels.Reader) string {
	text := row[column]
	m := marked.FindStringSubmatch(text)
	if m == nil {
		return text
	}
	bare := m[1]
	name, ok := words.Name(labels.WithoutBrackets(bare))
	if !ok || !name.Exact || name.Dimension == labels.Order {
		return text
	}
	// "Age 1" beside or above "Age 2" is a label.
	alike := func(other string) bool { return other != text && strings.HasPrefix(other, bare) }
	if slices.ContainsFunc(row, alike) {
		return text
	}
	for _, lower := range below {
		first := at(lower.Cells, column)
		if first == "" || !holdsNumbers(lower.Cells) {
			continue
		}
		own, _ := words.Value(name.Dimension, text)
		next, isLabel := words.Value(name.Dimension, first)
		follows := name.Dimension == labels.Age && own.Known() && next.Lo == own.Hi+1
		mayBeValue := column > 0 && name.Dimension == labels.Age && isNumber(first) && first != "0"
		if isLabel && !alike(first) && !follows && !mayBeValue {
			return bare
		}
		break
	}
	return text
}

// writeMonthsAsDates turns a row of headings such as 2023.11 and 2023.12 into 2023-11 and 2023-12.
func writeMonthsAsDates(row []string, below []cells.Row) {
	const monthsInYear = 12
	var months []int // each counted from the year 0
	for _, text := range row {
		if m := pointedMonth.FindStringSubmatch(text); m != nil {
			year, _ := strconv.Atoi(m[1])
			month, _ := strconv.Atoi(m[2])
			months = append(months, year*monthsInYear+month)
		} else if isQuantity(text) {
			return
		}
	}
	if len(months) == 0 || len(below) == 0 || hasDigits(row[0]) {
		return
	}
	// Values might look like months, but would not run in order or stand above headings.
	next := below[0].Cells
	aboveHeadings := len(next) >= len(row) && !holdsNumbers(next)
	inOrder := len(months) > 1
	for i := 1; i < len(months); i++ {
		step := months[i] - months[i-1]
		inOrder = inOrder && max(step, -step) <= monthsInYear
	}
	if !aboveHeadings && !inOrder {
		return
	}
	for i, text := range row {
		row[i] = asDate(text)
	}
}

// asDate writes a month such as 2023.11 so that it is no number.
func asDate(text string) string { return pointedMonth.ReplaceAllString(text, "$1-$2") }

// withoutUnit reads the row of units that may stand under a column's name.
// Under the name of a dimension, a unit such as "years" says nothing.
func (r *reader) withoutUnit(headings []string) []string {
	n := len(headings)
	if n < 2 {
		return headings
	}
	above := headings[n-2]
	if strings.HasSuffix(above, "("+headings[n-1]+")") { // "qx (%)" above "%"
		return headings[:n-1]
	}
	unit := labels.Fold(headings[n-1])
	name, ok := r.Labels.Name(above)
	if ok && (name.Exact || name.Dimension == labels.Age) {
		ofTime := !hasDigits(unit) && labels.IsPlainAge("1 "+strings.TrimPrefix(unit, "in "))
		own, named := r.Labels.Name(unit)
		// "Year" under "Age" names the rows, where the one above names the columns.
		namesRows := named && own.Dimension != name.Dimension
		if (ofTime && !namesRows) || unitOfLabels.MatchString(unit) {
			return headings[:n-1]
		}
	}
	if m := oneOver.FindStringSubmatch(headings[n-1]); m != nil {
		headings[n-1] = "per " + m[1]
	}
	return headings
}

// withPerCent reads "rate (%)", in one cell or two, as a rate per hundred.
// Births in per cent are left alone, being shares of total fertility.
func (r *reader) withPerCent(headings []string) []string {
	n := len(headings)
	if n == 0 || !slices.Contains(r.Measures, labels.Rate) || r.Takes[labels.Order] {
		return headings
	}
	m := endsInPerCent.FindStringSubmatch(headings[n-1])
	if m == nil {
		return headings
	}
	name := m[1]
	if name == "" && n > 1 {
		name = headings[n-2]
	}
	if r.Labels.Heading(name).Measure == labels.Rate {
		headings[n-1] = strings.TrimSpace(m[1] + " per 100")
	}
	return headings
}
