package cells

import (
	"errors"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// stored is a cell as a workbook of either format keeps it: text, or a number with its format.
type stored struct {
	column   int
	text     string
	isNumber bool
	number   float64
	format   numberFormat
}

// storedRow holds the cells of a line that are not empty.
type storedRow struct {
	line  int
	cells []stored
}

// The top of a sheet is searched for age groups that have become dates.
const (
	searchedRows  = 2000
	searchedCells = 100_000
)

// worksheet turns stored cells into text. A merged cell holds its text at the
// top left, which is how the layout expects a heading that spans.
type worksheet struct {
	// read gives the rows in order, and then io.EOF.
	read     func() (storedRow, error)
	from1904 bool

	ahead  []storedRow
	ended  bool
	groups map[float64]string // the age groups, by the dates that they became
	line   int
	texts  []string
}

func (w *worksheet) sheet(name string) Sheet {
	return Sheet{Name: name, Format: "an Excel workbook", Points: PointInStored, Next: w.next}
}

// readAhead reads on until it holds that many rows.
func (w *worksheet) readAhead(rows int) error {
	for size := 0; !w.ended && len(w.ahead) < rows && size < searchedCells; {
		row, err := w.read()
		if errors.Is(err, io.EOF) {
			w.ended = true
			break
		}
		if err != nil {
			return err
		}
		w.ahead = append(w.ahead, row)
		size += len(row.cells)
	}
	return nil
}

func (w *worksheet) next() (Row, error) {
	if w.groups == nil {
		if err := w.readAhead(searchedRows); err != nil {
			return Row{}, err
		}
		w.groups = w.findAgeGroups(w.ahead)
	}
	if err := w.readAhead(1); err != nil {
		return Row{}, err
	}
	if len(w.ahead) == 0 {
		return Row{}, io.EOF
	}
	row := w.ahead[0]
	if row.line > w.line+1 {
		// One blank row stands for a gap of any length.
		blank := Row{Line: w.line + 1}
		w.line = row.line - 1
		return blank, nil
	}
	w.ahead = w.ahead[1:]
	w.line = row.line
	w.texts = w.texts[:0]
	for _, cell := range row.cells {
		for len(w.texts) <= cell.column {
			w.texts = append(w.texts, "")
		}
		w.texts[cell.column] = w.text(cell)
	}
	return Row{Line: row.line, Cells: tidy(w.texts)}, nil
}

// text writes a cell with all its stored digits, and with what its format adds to their meaning.
func (w *worksheet) text(cell stored) string {
	if !cell.isNumber {
		return cell.text
	}
	if date, ok := w.date(cell); ok {
		if group, ok := w.groups[cell.number]; ok {
			return group
		}
		if _, _, ok := ageGroupOf(date); ok && cell.format.date == monthAndYear {
			return date.Format("Jan-06")
		}
		return date.Format(cell.format.date.layout())
	}
	if cell.format.power == 0 {
		return digits(cell.number) + cell.format.sign
	}
	const exactDigits = 15 // the division leaves noise beyond these
	rounded := strconv.FormatFloat(cell.number/math.Pow10(cell.format.power), 'e', exactDigits-1, 64)
	shown, _ := strconv.ParseFloat(rounded, 64)
	return digits(shown) + cell.format.sign
}

// digits writes a number so that its point cannot be taken for a separator of thousands.
func digits(number float64) string {
	text := strconv.FormatFloat(number, 'f', -1, 64)
	whole, decimals, _ := strings.Cut(strings.TrimPrefix(text, "-"), ".")
	if len(decimals) == len("000") && whole != "0" {
		return text + "0"
	}
	return text
}

// date returns the day that a cell is shown as, if it is.
func (w *worksheet) date(cell stored) (time.Time, bool) {
	const (
		lastYear = 2600      // a number up to this is a year or an age in a cell with the wrong format
		lastDay  = 2_958_465 // the end of 9999
	)
	if !cell.isNumber || cell.format.date == noDate || !(cell.number > lastYear && cell.number <= lastDay) {
		return time.Time{}, false
	}
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if w.from1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	return epoch.AddDate(0, 0, int(cell.number)), true
}

// run is a stretch of a cell's text in one font.
type run struct {
	text   string
	raised bool
}

// withoutFootnotes joins a cell's runs, but for the raised ones after its start: 1000¹ is not 10001.
func withoutFootnotes(runs []run) string {
	var text strings.Builder
	for i, r := range runs {
		switch {
		case !r.raised:
			text.WriteString(r.text)
		case i == 0: // the mark that opens a footnote
			text.WriteString(r.text + " ")
		}
	}
	return text.String()
}

var errDamaged = errors.New("is a damaged workbook; open it in a spreadsheet and save it again")

func damaged() error { return input.Errorf("%v", errDamaged) }

// guard turns a library's panic on a damaged workbook into an error.
func guard(f func() error) (err error) {
	defer func() {
		if recover() != nil {
			err = errDamaged
		}
	}()
	return f()
}
