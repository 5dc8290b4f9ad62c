package table

import (
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// named is a table whose rows are classified by names of the user's own, which the usual
// reader cannot know. It has one row of headings, and one value on each line below.
type named struct {
	source Source
	sha256 string
	// roles holds the meaning of each column, and "" for one that has none.
	headings, roles []string
	records         []namedRecord
}

type namedRecord struct {
	line int
	// cells has the user's own meanings in place of their labels, and written does not.
	cells, written []string
	value          float64
}

// The roles of a column of values.
const (
	countRole = "count"
	shareRole = "share"
)

// readNamed reads such a table. roleOf gives the meaning of a heading in small letters.
// If one column has none, and none has the spare role, it takes that.
func readNamed(source Source, roleOf func(heading string) string, spare string) (*named, error) {
	n := &named{source: source}
	var err error
	n.sha256, err = source.hashed(func(file io.Reader) error {
		return cells.Read(file, labels.Known, n.addSheet)
	})
	if err != nil {
		return nil, err
	}
	if len(n.records) == 0 {
		return nil, input.Errorf("has no rows below a row of headings")
	}
	if err := n.filter(); err != nil {
		return nil, err
	}
	if err := n.assignRoles(roleOf, spare); err != nil {
		return nil, err
	}
	return n, errors.Join(n.readValues(), n.checkRepeats())
}

func (n *named) addSheet(sheet cells.Sheet) error {
	earlier := n.headings != nil
	for {
		row, err := sheet.Next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case len(row.Cells) == 0:
		case earlier:
			return input.Errorf("has more than one sheet; keep the table alone in its workbook")
		case n.headings == nil && len(row.Cells) > 1: // a lone cell is a title
			n.headings = slices.Clone(row.Cells)
		case n.headings == nil:
		case len(row.Cells) > len(n.headings):
			return input.At("", row.Line, "has %d cells, for %d columns", len(row.Cells), len(n.headings))
		default:
			record := namedRecord{line: row.Line, written: make([]string, len(n.headings))}
			copy(record.written, row.Cells)
			for _, text := range record.written {
				record.cells = append(record.cells, n.meaning(text))
			}
			n.records = append(n.records, record)
		}
	}
}

// meaning returns the user's own word for a label, or else the label.
func (n *named) meaning(text string) string {
	for _, pair := range n.source.Labels {
		if at := strings.LastIndex(pair, "="); at >= 0 && strings.EqualFold(strings.TrimSpace(pair[:at]), text) {
			return strings.TrimSpace(pair[at+1:])
		}
	}
	return text
}

func (n *named) headed(name string) int {
	return slices.IndexFunc(n.headings, func(h string) bool { return strings.EqualFold(h, strings.TrimSpace(name)) })
}

// filter keeps the rows that have any one of the values wanted of each column.
func (n *named) filter() error {
	wanted := map[int][]string{}
	for _, where := range n.source.Where {
		name, value, _ := strings.Cut(where, "=")
		name, unwanted := strings.CutSuffix(name, "!")
		column := n.headed(name)
		switch {
		case column < 0:
			return input.Errorf("has no column %q to filter by; %s", name, input.Suggest(name, n.headings))
		case unwanted:
			n.records = slices.DeleteFunc(n.records, func(r namedRecord) bool { return r.has(column, value) })
		default:
			wanted[column] = append(wanted[column], value)
		}
	}
	for column, values := range wanted {
		n.records = slices.DeleteFunc(n.records, func(r namedRecord) bool { return !r.has(column, values...) })
	}
	if len(n.records) == 0 {
		return input.Errorf("has no rows with %s", input.Join(n.source.Where, "and"))
	}
	return nil
}

func (r namedRecord) has(column int, values ...string) bool {
	return slices.ContainsFunc(values, func(v string) bool { return strings.EqualFold(r.written[column], strings.TrimSpace(v)) })
}

// assignRoles refuses a column that tells rows apart, and whose meaning is not known.
func (n *named) assignRoles(roleOf func(string) string, spare string) error {
	var strange []int
	for column, heading := range n.headings {
		meaning := strings.ToLower(n.meaning(heading))
		role := roleOf(strings.ReplaceAll(meaning, " ", "_"))
		if role != "" && slices.Contains(n.roles, role) {
			return input.Errorf("has two columns for the %s; remove %q", role, heading)
		}
		n.roles = append(n.roles, role)
		summed := slices.ContainsFunc(n.source.Sum, func(name string) bool { return n.headed(name) == column })
		differs := func(r namedRecord) bool { return r.written[column] != n.records[0].written[column] }
		if role == "" && meaning != labels.Ignore && !summed && slices.ContainsFunc(n.records, differs) {
			strange = append(strange, column)
		}
	}
	if len(strange) == 1 && spare != "" && !n.has(spare) && (n.has(countRole) || n.has(shareRole)) {
		n.roles[strange[0]] = spare
		return nil
	}
	if len(strange) > 0 {
		return input.Errorf("has a column %q whose meaning is not known; rename it, remove it, or name it in "+
			"the table's where, sum or labels", n.headings[strange[0]])
	}
	return nil
}

func (n *named) has(role string) bool { return slices.Contains(n.roles, role) }

// text returns a record's cell for a role, or "" if the table has no such column.
func (n *named) text(r namedRecord, role string) string {
	if column := slices.Index(n.roles, role); column >= 0 {
		return r.cells[column]
	}
	return ""
}

func (n *named) readValues() error {
	if n.has(countRole) == n.has(shareRole) {
		return input.Errorf("needs one column of values, headed count or share")
	}
	power, _, err := n.source.power()
	if err != nil {
		return err
	}
	column := max(slices.Index(n.roles, countRole), slices.Index(n.roles, shareRole))
	decimal := n.decimalMark(column)
	for i, r := range n.records {
		text := r.written[column]
		value, mark, ok := labels.Number(text)
		inDoubt := mark == labels.PointInDoubt || mark == labels.CommaInDoubt
		switch {
		case inDoubt && decimal == labels.NoMark:
			return input.At("", r.line, "%q may have a decimal mark or a mark of thousands; "+
				"say which mark is the decimal one, with decimal = \"point\" beside the file, or else comma", text)
		case inDoubt && (mark == labels.PointInDoubt) == (decimal == labels.DecimalPoint):
			value, ok = plainNumber(text)
		}
		if !ok || !(value >= 0) || math.IsInf(value, 0) {
			return input.At("", r.line, "%q is not a number of 0 or more", text)
		}
		n.records[i].value = scaled(value, power)
	}
	return nil
}

// decimalMark returns the user's, or else the one that a column's other numbers show.
func (n *named) decimalMark(column int) labels.Mark {
	if request, _ := (Source{Decimal: n.source.Decimal}).request(Population); request.Decimal != labels.NoMark {
		return request.Decimal
	}
	for _, r := range n.records {
		_, mark, _ := labels.Number(r.written[column])
		switch {
		case mark == labels.DecimalPoint, mark == labels.PointInDoubt && n.has(shareRole):
			return labels.DecimalPoint
		case mark == labels.DecimalComma, mark == labels.CommaInDoubt && n.has(shareRole):
			return labels.DecimalComma
		}
	}
	return labels.NoMark
}

// checkRepeats refuses two rows that differ in nothing but their values.
func (n *named) checkRepeats() error {
	lines := map[string]int{}
	for _, r := range n.records {
		var key []string
		for column, role := range n.roles {
			ignored := strings.EqualFold(n.meaning(n.headings[column]), labels.Ignore)
			if role != countRole && role != shareRole && !ignored {
				key = append(key, strings.ToLower(r.written[column]))
			}
		}
		joined := strings.Join(key, ", ")
		if first, seen := lines[joined]; seen {
			return input.At("", r.line, "repeats line %d (%s); remove one", first, joined)
		}
		lines[joined] = r.line
	}
	return nil
}

// keepYear keeps the latest year up to one, or else the earliest. It returns 0 for a table without years.
func (n *named) keepYear(wanted int) (kept int, err error) {
	if !n.has("year") {
		return 0, nil
	}
	var years []int
	for _, r := range n.records {
		year, err := strconv.Atoi(n.text(r, "year"))
		if err != nil || year < 1000 || year > 9999 {
			return 0, input.At("", r.line, "%q is not a year", n.text(r, "year"))
		}
		years = append(years, year)
	}
	kept = slices.Min(years)
	for _, year := range years {
		if year <= wanted {
			kept = max(kept, year)
		}
	}
	n.records = slices.DeleteFunc(n.records, func(r namedRecord) bool { return n.text(r, "year") != strconv.Itoa(kept) })
	return kept, nil
}

// span reads a record's sex, status or age. The zero Span is of a column that the table lacks.
func (n *named) span(r namedRecord, role string, d Dimension) (labels.Span, error) {
	if !n.has(role) {
		return labels.Span{}, nil
	}
	s, ok := new(labels.Reader).Value(d, n.text(r, role))
	if !ok || !s.Known() {
		return s, input.At("", r.line, "%q is not one %s; leave out totals and the unknown, with where",
			n.text(r, role), d)
	}
	return s, nil
}

func agesOf(s labels.Span) demog.AgeRange {
	return demog.AgeRange{Min: min(int(s.Lo), demog.OpenAge), Max: min(int(s.Hi), demog.OpenAge)}
}

// checkApart refuses groups of ages or cohorts that overlap.
func checkApart(what string, groups []demog.AgeRange) error {
	for i, a := range groups {
		for _, b := range groups[:i] {
			if a != b && a.Min <= b.Max && b.Min <= a.Max {
				return input.Errorf("has the %s %d-%d and %d-%d, which overlap; keep one of them", what, b.Min, b.Max, a.Min, a.Max)
			}
		}
	}
	return nil
}
