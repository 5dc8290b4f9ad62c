package cells_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"html"
	"io"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// newWorkbook returns an .xlsx file of one sheet, in which style 1 has the given format.
func newWorkbook(format, rows string) string {
	const space = "http://schemas.openxmlformats.org/"
	const main = ` xmlns="` + space + `spreadsheetml/2006/main"`
	link := func(kind, target string) string {
		return fmt.Sprintf(`<Relationship Id="%s" Type="%sofficeDocument/2006/relationships/%[1]s" Target="%[3]s"/>`,
			kind, space, target)
	}
	links := func(list string) string {
		return `<Relationships xmlns="` + space + `package/2006/relationships">` + list + `</Relationships>`
	}
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for name, text := range map[string]string{
		"[Content_Types].xml": `<Types xmlns="` + space + `package/2006/content-types"/>`,
		"_rels/.rels":         links(link("officeDocument", "xl/workbook.xml")),
		"xl/workbook.xml": `<workbook` + main + ` xmlns:r="` + space + `officeDocument/2006/relationships">` +
			`<sheets><sheet name="s" sheetId="1" r:id="worksheet"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": links(link("worksheet", "/xl/worksheets/sheet1.xml") + link("styles", "styles.xml")),
		"xl/styles.xml": `<styleSheet` + main + `><numFmts><numFmt numFmtId="164" formatCode="` +
			html.EscapeString(format) + `"/></numFmts><cellXfs><xf/><xf numFmtId="164"/></cellXfs></styleSheet>`,
		"xl/worksheets/sheet1.xml": `<worksheet` + main + `><sheetData>` + rows + `</sheetData></worksheet>`,
	} {
		part := testkit.Must(w.CreateHeader(&zip.FileHeader{Name: name}))
		testkit.Must(io.WriteString(part, text))
	}
	testkit.Must(0, w.Close())
	return out.String()
}

func styled(value string) string { return `<c s="1"><v>` + value + `</v></c>` }

func inline(text string) string { return `<c t="inlineStr"><is><t>` + text + `</t></is></c>` }

func rowOf(cells ...string) string { return "<row>" + strings.Join(cells, "") + "</row>" }

func TestNumberFormats(t *testing.T) {
	for _, c := range []struct{ format, stored, want string }{
		{`General`, "1.5E-5", "0.000015"},
		{`0.0%`, "0.013579", "1.3579%"},
		{`0.0" %"`, "1.36", "1.36%"},
		{`0.0\‰`, "13.6", "13.6‰"},
		{`#,##0.0,`, "12300", "12.3×10³"},
		{`#,##0,,"m";\-#,##0,,"m"`, "2500000", "2.5×10⁶"},
		{`#,##0 "days, yearly"`, "43831", "43831"},
		{`_-* #,##0_-;[Red]\-#,##0`, "43831", "43831"},
		{`[Red]#\ ###\ ##0`, "43831", "43831"},
		{`0.00E+00`, "43831", "43831"},
		{`0"+"`, "85", "85+"},
		{`\+0;\-0`, "85", "85"},
		{`yyyy`, "43831", "2020"},
		{`yyyy`, "2020", "2020"},
		{`[$-407]d\.\ mmmm\ yyyy;@`, "43830.5", "2019-12-31"},
		{`yyyy"年"m"月"d"日"`, "43830", "2019-12-31"},
		{`mmm\-yy`, "43831", "2020-01-01"},
		{`mmm\-yy`, "41913", "Oct-14"},
		{`d\-mmm`, "44079", "5-Sep"},
	} {
		wantGrid(t, c.format, newWorkbook(c.format, rowOf(styled(c.stored))), "[s] / "+c.want)
	}
}

func TestAgeGroupsThatBecameDates(t *testing.T) {
	const format = "yyyy-mm-dd"
	april1, september5, october2014 := styled("43922"), styled("44079"), styled("41913")
	wantGrid(t, "along a row", newWorkbook(format, rowOf(inline("0"), april1, september5, october2014, inline("15-19"))),
		"[s] / 0|1-4|5-9|10-14|15-19")
	wantGrid(t, "repeated", newWorkbook(format, rowOf(october2014)+rowOf(october2014)+rowOf(inline("15 - 19"))),
		"[s] / 10-14 / 10-14 / 15 - 19")
	wantGrid(t, "a census day", newWorkbook(format, rowOf(april1)+rowOf(inline("0-4"))), "[s] / 2020-04-01 / 0-4")
}

func TestFormulasWithNoResult(t *testing.T) {
	const noResult = "a formula with no result (open the workbook and save it again)"
	for formula, want := range map[string]string{
		"A1/4":               "0.75",
		"SUM(A1:A3)":         "3",
		"SUM(A:A)":           noResult,
		"A1+B1":              noResult,
		"SUM(A1:C1)":         noResult,
		"A1+s!$B$1":          noResult,
		"A1/0":               noResult,
		"UNKNOWN(A1)":        noResult,
		"SUM(C2:XFD1000000)": noResult,
	} {
		rows := `<row r="1"><c r="A1"><v>3</v></c><c r="B1"><f>` + formula + `</f></c></row>`
		wantGrid(t, formula, newWorkbook("0", rows), "[s] / 3|"+want)
	}
}

func TestSheetCutShortIsRefused(t *testing.T) {
	_, err := grid(newWorkbook("0", rowOf(styled("1"))+"<row><c><v>2"))
	wantRefusal(t, err, "damaged")
}

func FuzzXLSX(f *testing.F) {
	f.Add(`#,##0.0,;"x"`, rowOf(styled("12345"), inline("a_x000D_")))
	f.Add("d-mmm", `<row r="3"><c r="B3" s="1"><v>44079</v></c><c r="C3" t="s"><v>0</v></c></row>`)
	f.Add("0%", `<row r="1"><c r="A1"><v>3</v></c><c r="B1"><f>SUM(A1:A2)*2</f></c></row>`)
	f.Fuzz(func(t *testing.T, format, rows string) { wantGridOrBadInput(t, newWorkbook(format, rows)) })
}
