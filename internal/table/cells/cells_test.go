package cells_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// grid returns a file's first rows, as "a|b / c|d".
func grid(file string) (string, error) {
	var rows []string
	err := cells.Read(strings.NewReader(file), labels.Known, func(sheet cells.Sheet) error {
		if sheet.Name != "" {
			rows = append(rows, "["+sheet.Name+"]")
		}
		for range 1000 {
			row, err := sheet.Next()
			if errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				return err
			}
			rows = append(rows, strings.Join(row.Cells, "|"))
		}
		return nil
	})
	return strings.Join(rows, " / "), err
}

func wantGrid(t *testing.T, name, file, want string) {
	t.Helper()
	if got, err := grid(file); err != nil || got != want {
		t.Errorf("%s: got %q, %v; want %q", name, got, err, want)
	}
}

func wantRefusal(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want a message with %q", err, words)
	}
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	testkit.Must(io.WriteString(w, text))
	testkit.Must(0, w.Close())
	return out.String()
}

func zipped(text string, names ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, name := range names {
		testkit.Must(io.WriteString(testkit.Must(w.Create(name)), text))
	}
	testkit.Must(0, w.Close())
	return out.String()
}

func encoded(e encoding.Encoding, text string) string {
	return testkit.Must(e.NewEncoder().String(text))
}

func TestSeparators(t *testing.T) {
	for _, c := range []struct{ name, file, want string }{
		{"commas", "age,n\n1,2.5\n", "age|n / 1|2.5"},
		{"semicolons and decimal commas", "age;n\r\n1;2,5\r\n2;3,5", "age|n / 1|2,5 / 2|3,5"},
		{"tabs and old line ends", "age\tn\r1\t2\r", "age|n / 1|2"},
		{"single spaces", "age n\n1 2\n", "age|n / 1|2"},
		{"columns of spaces", "age group   n\n85 and over   1 200\n", "age group|n / 85 and over|1 200"},
		{"columns that nearly touch", "a  b  c\nage  mx  qx  ax\n1    2    0.1 0.2\n", "a|b|c / age|mx|qx|ax / 1|2|0.1|0.2"},
		{"quotes", "age,n\n \"a \"\"b\"\",\nc\" ,\"1,200\"\n", `age|n / a "b", c|1,200`},
		{"stray spaces", "age , n ,,\n\u00a01 , 2\u200b,,\n", "age|n / 1|2"},
		{"packed keys", "sex,age\\time\t2020 \nF,Y1\t7 p\n", `sex|age\time|2020 / F|Y1|7 p`},
	} {
		wantGrid(t, c.name, c.file, c.want)
	}
}

func TestEncodings(t *testing.T) {
	for _, c := range []struct {
		encoding encoding.Encoding
		word     string
	}{
		{unicode.UTF8BOM, "männlich"},
		{unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "männlich"},
		{unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "männlich"},
		{unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "männlich"},
		{unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "männlich"},
		{utf32.UTF32(utf32.BigEndian, utf32.UseBOM), "männlich"},
		{charmap.Windows1252, "männlich"},
		{charmap.CodePage850, "männlich"},
		{charmap.Macintosh, "männlich"},
		{charmap.Windows1250, "mężczyźni"},
		{charmap.ISO8859_2, "muži"},
		{japanese.ShiftJIS, "男性"},
	} {
		wantGrid(t, c.word, encoded(c.encoding, "sex,n\r\n"+c.word+",1\r\n"), "sex|n / "+c.word+"|1")
	}
}

func TestArchives(t *testing.T) {
	const file, want = "age,n\n1,2\n", "age|n / 1|2"
	wantGrid(t, "gzip", gzipped(file), want)
	wantGrid(t, "zip", zipped(file, "table.csv", "__MACOSX/table.csv"), want)
}

func workbook() string {
	book := excelize.NewFile()
	testkit.Must(0, book.SetSheetRow("Sheet1", "A1", &[]any{"age", "Men", nil, time.Date(2020, 12, 31, 0, 0, 0, 0, time.UTC)}))
	testkit.Must(0, book.MergeCell("Sheet1", "B1", "C1"))
	testkit.Must(0, book.SetSheetRow("Sheet1", "A2", &[]any{1, 0.012345, 1234.0}))
	const twoDecimals = 4
	testkit.Must(0, book.SetCellStyle("Sheet1", "B2", "C2", testkit.Must(book.NewStyle(&excelize.Style{NumFmt: twoDecimals}))))
	testkit.Must(book.NewSheet("hidden"))
	testkit.Must(0, book.SetSheetVisible("hidden", false))
	return testkit.Must(book.WriteToBuffer()).String()
}

func TestWorkbookGivesStoredNumbersAndDates(t *testing.T) {
	const want = "[Sheet1] / age|Men||2020-12-31 / 1|0.012345|1234"
	wantGrid(t, "plain", workbook(), want)
	wantGrid(t, "gzipped", gzipped(workbook()), want)
}

const cube = `CHARSET="ANSI";
STUB="sex";HEADING="year";
VALUES("sex")="men","wo"
"men";
TIMEVAL("year")=TLIST(A1,"2019"-"2020");
`

const keyedCube = cube + "CODES(\"sex\")=\"1\",\"2\";KEYS(\"sex\")=CODES;\nDATA=\n\"2\",3 4;"

func TestPCAxis(t *testing.T) {
	wantGrid(t, "plain", cube+"DATA=\n1 \"..\"\n3,4.5;", "sex|year|value / men|2019|1 / men|2020|.. / women|2019|3 / women|2020|4.5")
	wantGrid(t, "keys", keyedCube, "sex|sex|year|value / women|2|2019|3 / women|2|2020|4 / men|1|2019|0 / men|1|2020|0")
	wantGrid(t, "code page and languages", encoded(charmap.Windows1251, `CODEPAGE="windows-1251";LANGUAGES="bg","en";
STUB="пол";STUB[en]="sex";VALUES("пол")="мъже; всички";VALUES[en]("sex")="men";DATA=7;`), "пол|sex|value / мъже; всички|men|7")
}

func TestRefusals(t *testing.T) {
	many := `="1"` + strings.Repeat(`,"1"`, 999) + ";"
	for _, c := range [][2]string{
		{"%PDF-1.7", "a PDF"},
		{"\n<!DOCTYPE html>", "login page"},
		{`{"value":[1]}`, "JSON"},
		{"\xd0\xcf\x11\xe0", "damaged workbook"},
		{"age\x00\x00\x00\x01", "not text"},
		{"age,n\n1,\"2\n", "never closed"},
		{gzipped(strings.Repeat("age,n\n", 99))[:30], "cut short"},
		{gzipped(gzipped("age,n\n")), "more than once"},
		{zipped("", "a.csv", "b.csv"), "archive of 2 files"},
		{zipped("", "content.xml"), "OpenDocument"},
		{cube, "no DATA"},
		{cube + "DATA=1 2 3;", "ends after 3 of its 4"},
		{cube + "DATA=1 2 3 4 5;", "more than the 4"},
		{strings.Replace(keyedCube, `"2",3`, `"9",3`, 1), "not one of the KEYS"},
		{`STUB="a","b","c";VALUES("a")` + many + `VALUES("b")` + many + `VALUES("c")` + many + "DATA=1;", "limit of 1 GiB"},
		{"age,n\n1,2\n" + strings.Repeat("1,", 30_000), "limit of 20000 columns"},
		{"age n\n1 2\n3 4\n" + strings.Repeat("1 ", 30_000), "limit of 20000 columns"},
		{"age,n\n" + strings.Repeat("1", 17<<20), "limit of 16 MiB"},
	} {
		_, err := grid(c[0])
		wantRefusal(t, err, c[1])
	}
}

func TestGzipBombIsRefusedBeforeItIsKept(t *testing.T) {
	// Members may be strung together, which saves compressing a gibibyte.
	bomb := strings.Repeat(gzipped(strings.Repeat("\n", 1<<20)), 1025)
	wantRefusal(t, cells.CheckSize(strings.NewReader(bomb)), "limit of 1 GiB")
}

func TestLargeFileIsRefusedUnread(t *testing.T) {
	wantRefusal(t, cells.CheckSize(io.NewSectionReader(nil, 0, cells.MaxBytes+1)), "limit of 1 GiB")
}

func TestZipBombs(t *testing.T) {
	declaring := func(name string, size uint64) string {
		const text = "age,n\n1,2\n"
		var out bytes.Buffer
		w := zip.NewWriter(&out)
		testkit.Must(io.WriteString(testkit.Must(w.CreateRaw(&zip.FileHeader{Name: name, CompressedSize64: uint64(len(text)), UncompressedSize64: size})), text))
		testkit.Must(0, w.Close())
		return out.String()
	}
	for _, name := range []string{"table.csv", "[Content_Types].xml"} {
		_, err := grid(declaring(name, cells.MaxBytes+1))
		wantRefusal(t, err, "limit of 1 GiB")
	}
	_, err := grid(declaring("understated.csv", 3))
	wantRefusal(t, err, "cannot be read")
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{"age,n\n\"1\",2\n", "a,b\\c\t1\nx,y\t2\n", "\xff\xfea\x00", cube + "DATA=1 2 3 4;", keyedCube, gzipped("a;1"), zipped("a 1", "a")} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file string) {
		if _, err := grid(file); err != nil && !errors.Is(err, demog.ErrInput) {
			t.Errorf("%v is not reported as bad input", err)
		}
	})
}
