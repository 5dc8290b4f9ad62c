package cells

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"regexp"

	"github.com/xuri/excelize/v2"
)

// calculator works out the formulas that a file gives no result for.
type calculator struct {
	file    []byte
	archive *zip.Reader
	// book is opened for the first of them.
	book   *excelize.File
	failed bool
	// circular holds the formulas that have been traced.
	circular map[address]bool
}

// noResult stands in a cell whose formula cannot be worked out, and is refused if its number is needed.
const noResult = "a formula with no result (open the workbook and save it again)"

func (c *calculator) result(sheet string, column, line int) (text string) {
	if c.book == nil && !c.failed {
		c.failed = !isPlainArithmetic(c.archive)
	}
	if c.book == nil && !c.failed {
		err := guard(func() (err error) {
			c.book, err = excelize.OpenReader(bytes.NewReader(c.file), excelize.Options{UnzipSizeLimit: MaxBytes})
			return err
		})
		c.failed = err != nil
		c.circular = map[address]bool{}
	}
	if c.failed {
		return noResult
	}
	err := guard(func() error {
		if c.restsOnItself(address{sheet, column, line}) {
			text = noResult
			return nil
		}
		name, err := excelize.CoordinatesToCellName(column, line)
		if err != nil {
			return err
		}
		text, err = c.book.CalcCellValue(sheet, name, excelize.Options{RawCellValue: true})
		return err
	})
	if err != nil {
		return noResult
	}
	return text
}

func (c *calculator) close() {
	if c.book != nil {
		_ = c.book.Close()
	}
}

// Limits on a workbook whose formulas are worked out. The library keeps every cell of a sheet or range, even if empty.
const (
	maxFormulas   = 100_000
	maxSheetCells = 2_000_000
	maxRangeCells = 2_000_000 // of all formulas together
)

var (
	reference = regexp.MustCompile(`(?:'[^':]+'!|\w+!)?(\$?[A-Z]{1,3}\$?\d+)(?::(\$?[A-Z]{1,3}\$?\d+))?`)
	// arithmetic is what may be left of a formula without its references.
	arithmetic = regexp.MustCompile(
		`^(?:[-+*/^%=<>(),.\d\s]|""|(?:SUM|AVERAGE|MIN|MAX|ROUND|ABS|EXP|LN|POWER|IF|IFERROR)\()*$`)
)

// workload measures what it would take to work out a workbook's formulas.
type workload struct{ formulas, sheetCells, rangeCells int }

// isPlainArithmetic reports whether a workbook's formulas are all simple, and few enough.
func isPlainArithmetic(archive *zip.Reader) bool {
	var w workload
	for _, file := range archive.File {
		if !w.addPart(file) {
			return false
		}
	}
	return true
}

// addPart reports whether the work is still within the limits.
func (w *workload) addPart(file *zip.File) bool {
	part, err := file.Open()
	if err != nil {
		return false
	}
	defer func() { _ = part.Close() }()
	rows := xlsxRows{decoder: newDecoder(part)}
	inSheet := false
	width, height := 1, 0
	for w.sheetCells+width*height <= maxSheetCells {
		token, err := rows.decoder.Token()
		if err != nil {
			w.sheetCells += width * height
			return !inSheet || errors.Is(err, io.EOF) // a picture is no XML
		}
		element, _ := token.(xml.StartElement)
		switch name := element.Name.Local; {
		case name == "sheetData":
			inSheet = true
		case inSheet && name == "row":
			err = rows.startRow(element)
		case inSheet && name == "c":
			var c xlsxCell
			c, err = rows.decodeCell(element)
			if c.Formula != nil && !w.addFormula(*c.Formula) {
				return false
			}
		}
		if err != nil {
			return false
		}
		width = max(width, rows.column)
		height = max(height, rows.line)
	}
	return false
}

func (w *workload) addFormula(formula string) bool {
	w.formulas++
	for _, ends := range reference.FindAllStringSubmatch(formula, -1) {
		if ends[2] == "" {
			continue
		}
		left, top, errFirst := excelize.CellNameToCoordinates(ends[1])
		right, bottom, errLast := excelize.CellNameToCoordinates(ends[2])
		if errFirst != nil || errLast != nil || right < left || bottom < top {
			return false
		}
		w.rangeCells += (right - left + 1) * (bottom - top + 1)
	}
	simple := arithmetic.MatchString(reference.ReplaceAllString(formula, ""))
	return simple && w.formulas <= maxFormulas && w.rangeCells <= maxRangeCells
}
