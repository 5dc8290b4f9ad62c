package report

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func open(t *testing.T, file []byte) *excelize.File {
	t.Helper()
	book, err := excelize.OpenReader(bytes.NewReader(file))
	testkit.NoError(t, err)
	t.Cleanup(func() { testkit.NoError(t, book.Close()) })
	return book
}

func TestWorkbookCellsAreTypedAndFormatted(t *testing.T) {
	var file bytes.Buffer
	testkit.NoError(t, WriteWorkbook(&file, []sheet.Sheet{{Name: "s", Columns: []string{"policy.1.from", "count", "rate", "tiny", "label"}, Rows: func(add func(...sheet.Cell)) {
		add(sheet.Int(2030), sheet.Number(1234567.891), sheet.Number(0.25), sheet.Number(0.00002), sheet.Text("007"))
		add(sheet.Int(2031), sheet.Number(0.5), sheet.Number(math.NaN()), sheet.Number(0), sheet.Text(""))
	}}}))
	book := open(t, file.Bytes())
	for cell, want := range map[string][2]string{"A2": {"2030", "2030"}, "B2": {"1234567.891", ""}, "C2": {"0.25", "0.2500"}, "D2": {"0.00002", "0.000020"}, "C3": {}} {
		raw, err := book.GetCellValue("s", cell, excelize.Options{RawCellValue: true})
		testkit.NoError(t, err)
		shown, err := book.GetCellValue("s", cell)
		testkit.NoError(t, err)
		kind, err := book.GetCellType("s", cell)
		if testkit.NoError(t, err); raw != want[0] || (want[1] != "" && shown != want[1]) || (kind != excelize.CellTypeUnset && kind != excelize.CellTypeNumber) {
			t.Errorf("%s holds %q of type %d, shown as %q; want the number %q", cell, raw, kind, shown, want)
		}
	}
	if kind, err := book.GetCellType("s", "E2"); err != nil || kind != excelize.CellTypeInlineString {
		t.Errorf("a label of figures has type %d (%v)", kind, err)
	}
}

func TestWorkbookHasNoFormula(t *testing.T) {
	texts := []string{"=1+1", "+1", "-1", "@SUM(A1)", `</t></is><f>1</f>"`, "婚姻", "a\x00\x1bb", strings.Repeat("x", 40_000)}
	var file bytes.Buffer
	testkit.NoError(t, WriteWorkbook(&file, []sheet.Sheet{{Name: "s", Columns: []string{"=A2"}, Rows: func(add func(...sheet.Cell)) {
		for _, text := range texts {
			add(sheet.Text(text))
		}
	}}}))
	columns, err := open(t, file.Bytes()).GetCols("s")
	want := slices.Concat([]string{"=A2"}, texts[:6], []string{"a  b", strings.Repeat("x", excelize.TotalCellChars)})
	if testkit.NoError(t, err); !slices.Equal(columns[0], want) {
		t.Errorf("got %.30q", columns[0])
	}
	archive, err := zip.NewReader(bytes.NewReader(file.Bytes()), int64(file.Len()))
	testkit.NoError(t, err)
	part, err := archive.Open("xl/worksheets/sheet1.xml")
	testkit.NoError(t, err)
	if xml, err := io.ReadAll(part); err != nil || bytes.Contains(xml, []byte("<f")) {
		t.Errorf("the sheet has a formula (%v)", err)
	}
}

func TestLongSheetGoesOn(t *testing.T) {
	for rows, want := range map[int]string{0: "s [[n]]", 2: "s [[n] [1] [2]]", 5: "s [[n] [1] [2]], s 2 [[n] [3] [4]], s 3 [[n] [5]]"} {
		var file bytes.Buffer
		short := workbook{File: excelize.NewFile(), rowLimit: 3}
		testkit.NoError(t, short.write(&file, []sheet.Sheet{{Name: "s", Columns: []string{"n"}, Rows: func(add func(...sheet.Cell)) {
			for i := range rows {
				add(sheet.Int(i + 1))
			}
		}}}))
		testkit.NoError(t, short.Close())
		var got []string
		book := open(t, file.Bytes())
		for _, name := range book.GetSheetList() {
			cells, err := book.GetRows(name)
			testkit.NoError(t, err)
			got = append(got, fmt.Sprint(name, " ", cells))
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}

func TestSameTablesGiveSameWorkbook(t *testing.T) {
	var sheets []sheet.Sheet
	for name := range strings.SplitSeq("abcdefghij", "") {
		sheets = append(sheets, sheet.Sheet{Name: name, Columns: []string{"n"}, Rows: func(add func(...sheet.Cell)) { add(sheet.Int(1)) }})
	}
	var first, second bytes.Buffer
	testkit.NoError(t, WriteWorkbook(&first, sheets))
	if testkit.NoError(t, WriteWorkbook(&second, sheets)); !bytes.Equal(first.Bytes(), second.Bytes()) {
		t.Error("two files differ")
	}
}
