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
	// Where holds filters of the form COLUMN=VALUE or COLUMN!=VALUE.
	Where []string
	// Sum names the columns whose rows are to be added up.
	Sum []string
	// Shared makes a filter or sum on a column that the table lacks a warning.
	Shared bool
	Labels *labels.Reader
	// Decimal settles what a file leaves in doubt.
	Decimal labels.Mark
}

// Value is one number. A missing one is NaN.
type Value struct {
	Number float64
	Place  labels.Place
	Line   int32
	// Extras and Part index the result's lists of the same names.
	Extras, Part int32
	// Scale is the power of ten that the file says to multiply by, if HasScale.
	Scale    int8
	HasScale bool
	Measure  labels.Measure
	mark     labels.Mark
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
	// Labelled says which dimensions have a label anywhere, even if only "total".
	Labelled [labels.Dimensions]bool
	// Cohort says that the years are years of birth.
	Cohort bool
	// Title is what the lines above the last table say.
	Title labels.Title
	// Day is the month and day of the stocks, if the file names one.
	Day string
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
	filters       []*filter
	summed        []bool
	extras, parts interner
	marks         marks
	problems      input.List
	// These keep a remark from being made for every value.
	periods, mixedDays bool
	// sheets are those that held a table, and skipped is why the longest of the others did not.
	sheets, others []string
	skipped        error
	skippedRows    int
}

// Read finds the values in a file.
func Read(file io.Reader, request Request) (*Result, error) {
	r := &reader{Request: request, summed: make([]bool, len(request.Sum))}
	var err error
	if r.filters, err = parseFilters(request.Where, request.Labels); err != nil {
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

var errEnough = errors.New("enough problems")

func (r *reader) readSheet(sheet cells.Sheet) error {
	for _, f := range r.filters {
		if sheet.Name != "" && f.names(sheetColumn) {
			if f.found = true; !f.keeps(sheet.Name) {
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
		if r.others = append(r.others, sheet.Name); len(top) >= r.skippedRows {
			r.skipped, r.skippedRows = inSheet(sheet.Name, err), len(top)
		}
		return nil
	} else if err != nil {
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
	if line := fmt.Sprintf(format, args...); !slices.Contains(*list, line) && len(*list) < 40 {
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
	if runes := []rune(text); len(runes) > 70 {
		text = string(runes[:67]) + "..."
	}
	return `"` + text + `"`
}

// interner numbers the distinct sets of cells.
type interner struct {
	sets  [][]Extra
	index map[string]int32
	key   []byte
	last  int32
}

func (in *interner) id(set []Extra) int32 {
	if len(in.sets) > 0 && slices.Equal(in.sets[in.last], set) {
		return in.last
	}
	in.key = in.key[:0]
	for _, e := range set {
		in.key = append(append(append(append(in.key, e.Column...), 0), e.Text...), 0)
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
		id, in.sets = int32(len(in.sets)), append(in.sets, kept)
		in.index[string(in.key)] = id
	}
	in.last = id
	return id
}
