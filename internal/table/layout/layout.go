// Package layout is the second stage of reading a table: rows of text to
// labelled values. It finds the headings, tells labels from numbers, and
// follows sections, whatever the table holds.
package layout

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// Request says what to look for.
type Request struct {
	// Takes holds the dimensions that the table may have. Any other is treated
	// like a column of regions.
	Takes [labels.Dimensions]bool
	// Measures are the numbers wanted, best first, and ValueName is their
	// column in a clean table.
	Measures  []labels.Measure
	ValueName string
	// Cohorts says that years may be years of birth.
	Cohorts bool
	// Ageless says that a sheet with no ages may be the table.
	Ageless bool
	// EveryColumn says that each column of numbers holds values, of a kind of its own.
	EveryColumn bool
	// Where holds filters of the form COLUMN=VALUE or COLUMN!=VALUE.
	Where []string
	// Sum names the columns whose rows are to be added up.
	Sum []string
	// Shared makes a filter or sum on a column that the table lacks a warning.
	Shared bool
	// Labels reads the words.
	Labels *labels.Reader
	// Decimal settles what a file leaves in doubt.
	Decimal labels.Mark
	// Whole says that the values are people or events, one by one, unless the file gives a unit.
	Whole bool
}

// Value is one number. A missing one is NaN.
type Value struct {
	Number float64
	Place  labels.Place
	Line   int32
	// Extras, Part and Column index the result's lists of the same names.
	Extras, Part, Column int32
	// Scale is the power of ten that the file says to multiply by, if HasScale.
	Scale    int8
	HasScale bool
	Measure  labels.Measure
	// Shown is what its cell puts round the number.
	Shown labels.Shown
	// mark is what its text shows of the file's decimal mark.
	mark labels.Mark
}

// Extra is a cell of a column that is neither a dimension nor a value.
type Extra struct{ Column, Text string }

// Result is a file's values, in no order, and what was learnt on the way.
type Result struct {
	Values []Value
	// Extras lists the distinct sets of other cells that rows have.
	Extras [][]Extra
	// Parts lists the distinct sets of cells in the columns to be added up, one
	// for each name in Sum; it is empty where the table has no such column.
	Parts [][]Extra
	// Columns names the columns of values, for messages.
	Columns []string
	// Titles holds their headings.
	Titles []string
	// HoldsUnknownAge says that a title or note speaks of people whose age is not known.
	HoldsUnknownAge bool
	// Labelled says which dimensions have a label anywhere, even if only "total".
	Labelled [labels.Dimensions]bool
	// Cohort says that the years are years of birth.
	Cohort bool
	// Title is what the lines above the last table say.
	Title labels.Title
	// Periods lists the spans of several years that stand as their middle year.
	Periods []labels.Date
	// Day is the month and day of the stocks, if the file names one.
	Day string
	// Begins holds, for each year that names a quarter or month but no day, the first day of it.
	Begins map[int]string
	// AgeAtEnd says that the ages are those reached by the end of the year.
	AgeAtEnd bool
	// Declared is what each cube's metadata say.
	Declared []cells.Declared
	// Understood describes the layout, and Unused names the columns passed over.
	Understood, Warnings, Unused []string
}

// maxValues bounds memory at about a gigabyte.
const maxValues = 12_000_000

func tooManyValues() error {
	return input.Errorf("has more than the limit of %d values; choose a part of it with --where", maxValues)
}

// MaxProblems is how many faults of one file are worth listing.
const MaxProblems = 20

// reader is the state that lasts for a whole file.
type reader struct {
	Request
	Result
	filters []*filter
	// summed says, for each name in Sum, whether the file has such a column.
	summed        []bool
	extras, parts interner
	marks         marks
	problems      input.List
	// mixedDays keeps a remark from being made for every value.
	mixedDays bool
	// sheets are those that held a table, and others those that did not.
	sheets, others []string
	// skipped is why the longest of the others did not, and skippedRows is its length.
	skipped     error
	skippedRows int
}

// Read finds the values in a file.
func Read(file io.Reader, request Request) (*Result, error) {
	r := &reader{Request: request, summed: make([]bool, len(request.Sum))}
	var err error
	r.filters, err = parseFilters(request.Where, request.Labels)
	if err != nil {
		return nil, err
	}
	if err := cells.Read(file, labels.Known, r.readSheet); err != nil && !errors.Is(err, errEnough) {
		return nil, err
	}
	if len(r.sheets) == 0 && r.skipped != nil {
		return nil, r.skipped
	}
	if r.problems.Len() == 0 {
		r.problems.Add(r.checkOptions())
	}
	if r.problems.Len() == 0 {
		r.marks.whole = r.Whole && !slices.ContainsFunc(r.Values, func(v Value) bool { return v.Scale != 0 })
		r.problems.Add(r.marks.settle(r.Values, request.Decimal, r.understand))
	}
	if len(r.sheets) > 1 {
		r.understand("sheets: %s", Brief(r.sheets))
	}
	if len(r.others) > 0 {
		r.understand("sheets passed over, as holding no such table: %s", Brief(r.others))
	}
	r.Extras, r.Parts = r.extras.sets, r.parts.sets
	return &r.Result, r.problems.Err()
}

// errEnough stops the reading at MaxProblems.
var errEnough = errors.New("enough problems")

func (r *reader) readSheet(sheet cells.Sheet) error {
	for _, f := range r.filters {
		if sheet.Name != "" && f.names(sheetColumn) {
			f.found = true
			if !f.keeps(sheet.Name) {
				return nil
			}
		}
	}
	if sheet.Rows > maxValues && len(r.filters) == 0 {
		return tooManyValues()
	}
	top, err := readTop(sheet)
	if err != nil {
		return err
	}
	b, err := r.newBody(sheet, top)
	if err != nil && sheet.Name != "" {
		// A workbook has sheets of notes too.
		r.others = append(r.others, sheet.Name)
		if len(top) >= r.skippedRows {
			r.skipped = inSheet(sheet.Name, err)
			r.skippedRows = len(top)
		}
		return nil
	}
	if err != nil {
		return err
	}
	r.sheets = append(r.sheets, sheet.Name)
	return inSheet(sheet.Name, b.read())
}

func inSheet(name string, err error) error {
	if e, ok := errors.AsType[*input.Error](err); ok && name != "" {
		e.Key = fmt.Sprintf("sheet %q", name)
	}
	return err
}

func (r *reader) understand(format string, args ...any) { addOnce(&r.Understood, format, args...) }

func addOnce(list *[]string, format string, args ...any) {
	const most = 40 // a file may give cause for a remark on every row
	if line := fmt.Sprintf(format, args...); !slices.Contains(*list, line) && len(*list) < most {
		*list = append(*list, line)
	}
}

// Brief quotes the first few of a list.
func Brief(items []string) string {
	const most = 6
	var quoted []string
	for _, item := range items[:min(len(items), most)] {
		quoted = append(quoted, quote(item))
	}
	if len(items) > most {
		quoted = append(quoted, "others")
	}
	return input.Join(quoted, "and")
}

func quote(text string) string {
	const longest, cut = 70, "..." // so that a message fits a line or two
	if runes := []rune(text); len(runes) > longest {
		text = string(runes[:longest-len(cut)]) + cut
	}
	return `"` + text + `"`
}

// interner numbers the distinct sets of cells.
type interner struct {
	sets  [][]Extra
	index map[string]int32 // each set's number, by its cells joined
	key   []byte           // storage for a key of index
	last  int32            // the next row usually has the same set
}

func (in *interner) id(set []Extra) int32 {
	if len(in.sets) > 0 && slices.Equal(in.sets[in.last], set) {
		return in.last
	}
	in.key = in.key[:0]
	for _, e := range set {
		in.key = append(in.key, e.Column...)
		in.key = append(in.key, 0)
		in.key = append(in.key, e.Text...)
		in.key = append(in.key, 0)
	}
	id, ok := in.index[string(in.key)]
	if !ok {
		if in.index == nil {
			in.index = map[string]int32{}
		}
		kept := slices.Clone(set)
		for i := range kept {
			kept[i].Text = strings.Clone(kept[i].Text) // lets go of the line
		}
		id = int32(len(in.sets))
		in.sets = append(in.sets, kept)
		in.index[string(in.key)] = id
	}
	in.last = id
	return id
}
