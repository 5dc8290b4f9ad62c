package cells

import (
	"bytes"
	"io"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// readWorkbook visits the sheets that are not hidden. A merged cell holds its
// text at the top left, which is how the layout expects a heading that spans.
func readWorkbook(data []byte, visit func(Sheet) error) error {
	var book *excelize.File
	err := guard(func() (err error) {
		book, err = excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: MaxBytes})
		return err
	})
	if err != nil {
		return err
	}
	defer func() { _ = book.Close() }()
	for _, name := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(name); !visible {
			continue
		}
		s := worksheet{book: book, name: name}
		err := visit(Sheet{Name: name, Format: "an Excel workbook", Points: PointAlways, Next: s.next})
		for _, rows := range s.rows {
			if rows != nil {
				_ = rows.Close()
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// guard reports a damaged workbook, on which the library may panic.
func guard(f func() error) (err error) {
	defer func() {
		if recover() != nil {
			err = input.Errorf("is a damaged workbook; open it in a spreadsheet and save it again")
		}
	}()
	if err = f(); err != nil && err != io.EOF { //nolint:errorlint // our own, never wrapped
		return unreadable(err)
	}
	return err
}

// worksheet reads each row twice: numbers as stored, since a format may round
// them, and as shown, since only the format tells a date from a number.
type worksheet struct {
	book *excelize.File
	name string
	rows [2]*excelize.Rows
	line int
}

var shownAsDate = regexp.MustCompile(`^\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\pL{3}`)

func (s *worksheet) next() (row Row, err error) {
	err = guard(func() (err error) {
		var both [2][]string
		for i := range s.rows {
			if s.rows[i] == nil {
				if s.rows[i], err = s.book.Rows(s.name); err != nil {
					return err
				}
			}
			if !s.rows[i].Next() {
				if err := s.rows[i].Error(); err != nil {
					return err
				}
				return io.EOF
			}
			if both[i], err = s.rows[i].Columns(excelize.Options{RawCellValue: i == 0}); err != nil {
				return err
			}
		}
		stored, shown := both[0], both[1]
		for i := range min(len(stored), len(shown)) {
			serial, err := strconv.Atoi(stored[i])
			if err != nil || stored[i] == shown[i] || strings.Contains(shown[i], stored[i]) || !shownAsDate.MatchString(shown[i]) {
				continue
			}
			if len(shown[i]) <= len("Oct-14") {
				stored[i] = shown[i] // an age group that the spreadsheet took for a date
			} else if date, err := excelize.ExcelDateToTime(float64(serial), false); err == nil {
				stored[i] = date.Format(time.DateOnly)
			}
		}
		s.line++
		row = Row{s.line, tidy(stored)}
		return nil
	})
	return row, err
}
