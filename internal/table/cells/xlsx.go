package cells

import (
	"archive/zip"
	"encoding/xml"
	"fmt"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/net/html/charset"
)

// xlsxBook is what the sheets of an .xlsx file share. Its XML is read here, as
// excelize's stream of rows gives neither formats nor raised text.
type xlsxBook struct {
	parts    map[string]*zip.File // by name, in lower case
	strings  []string
	formats  []numberFormat // by style
	formulas calculator
	// stale says that the program that wrote the file left its formulas to be worked out.
	stale bool
}

type xlsxContents struct {
	Properties struct {
		From1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Calculation struct {
		OnLoad bool `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`
	Sheets []struct {
		Name  string `xml:"name,attr"`
		State string `xml:"state,attr"`
		Link  string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
}

// readXLSX visits the sheets that are not hidden.
func readXLSX(data []byte, archive *zip.Reader, visit func(Sheet) error) error {
	book := &xlsxBook{parts: map[string]*zip.File{}, formulas: calculator{file: data, archive: archive}}
	defer book.formulas.close()
	for _, f := range archive.File {
		book.parts[partName(f.Name)] = f
	}
	contents, links, err := book.open()
	if err != nil {
		return unreadable(err)
	}
	for _, sheet := range contents.Sheets {
		link := links[sheet.Link]
		if link.kind == "" {
			return damaged()
		}
		if link.kind != "worksheet" || sheet.State == "hidden" || sheet.State == "veryHidden" {
			continue
		}
		part, err := book.take(link.part)
		if err != nil {
			return unreadable(err)
		}
		rows := xlsxRows{book: book, sheet: sheet.Name, decoder: newDecoder(part)}
		w := worksheet{read: rows.next, from1904: contents.Properties.From1904}
		err = visit(w.sheet(sheet.Name))
		_ = part.Close()
		if err != nil {
			return err
		}
	}
	return nil
}

// open reads all but the sheets.
func (b *xlsxBook) open() (contents xlsxContents, links map[string]xlsxLink, err error) {
	links, err = b.links("")
	if err != nil {
		return contents, nil, err
	}
	main := "xl/workbook.xml"
	for _, link := range links {
		if link.kind == "officeDocument" {
			main = link.part
		}
	}
	if err := b.decode(main, &contents); err != nil {
		return contents, nil, err
	}
	b.stale = contents.Calculation.OnLoad
	links, err = b.links(main)
	if err != nil {
		return contents, nil, err
	}
	for _, link := range links {
		switch {
		case b.parts[link.part] == nil:
		case link.kind == "styles":
			err = b.readStyles(link.part)
		case link.kind == "sharedStrings":
			err = b.readStrings(link.part)
		}
		if err != nil {
			return contents, nil, err
		}
	}
	return contents, links, nil
}

func partName(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

// take opens a part, once only, so that the work is bounded by the file's size.
func (b *xlsxBook) take(name string) (io.ReadCloser, error) {
	file := b.parts[name]
	if file == nil {
		return nil, fmt.Errorf("it lacks the part %q of an .xlsx workbook", name)
	}
	delete(b.parts, name)
	return file.Open()
}

func newDecoder(part io.Reader) *xml.Decoder {
	decoder := xml.NewDecoder(part)
	decoder.CharsetReader = charset.NewReaderLabel
	return decoder
}

func (b *xlsxBook) decode(name string, into any) error {
	part, err := b.take(name)
	if err != nil {
		return err
	}
	defer func() { _ = part.Close() }()
	return newDecoder(part).Decode(into)
}

// xlsxLink leads from one part to another.
type xlsxLink struct{ kind, part string }

// links returns a part's links by their names.
func (b *xlsxBook) links(from string) (map[string]xlsxLink, error) {
	var list struct {
		Links []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	folder, file := path.Split(from)
	err := b.decode(folder+"_rels/"+file+".rels", &list)
	links := map[string]xlsxLink{}
	for _, link := range list.Links {
		if !path.IsAbs(link.Target) {
			link.Target = path.Join(folder, link.Target)
		}
		links[link.ID] = xlsxLink{kind: path.Base(link.Type), part: partName(link.Target)}
	}
	return links, err
}

func (b *xlsxBook) readStyles(name string) error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Own   []format `xml:"numFmts>numFmt"`
		Cells []format `xml:"cellXfs>xf"`
	}
	err := b.decode(name, &styles)
	own := map[int]numberFormat{}
	for _, f := range styles.Own {
		own[f.ID] = parseFormat(f.Code)
	}
	for _, f := range styles.Cells {
		b.formats = append(b.formats, formatOf(f.ID, own))
	}
	return err
}

func (b *xlsxBook) readStrings(name string) error {
	var table struct {
		Items []xlsxText `xml:"si"`
	}
	err := b.decode(name, &table)
	for _, item := range table.Items {
		b.strings = append(b.strings, item.String())
	}
	return err
}

// xlsxText is plain text, or runs in several fonts.
type xlsxText struct {
	Plain string `xml:"t"`
	Runs  []struct {
		Text     string `xml:"t"`
		Position struct {
			Value string `xml:"val,attr"`
		} `xml:"rPr>vertAlign"`
	} `xml:"r"`
}

var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func (t xlsxText) String() string {
	var runs []run
	if t.Plain != "" {
		runs = append(runs, run{text: t.Plain})
	}
	for _, r := range t.Runs {
		runs = append(runs, run{text: r.Text, raised: r.Position.Value == "superscript"})
	}
	return escapedCharacter.ReplaceAllStringFunc(withoutFootnotes(runs), func(escape string) string {
		code, _ := strconv.ParseUint(strings.Trim(escape, "_x"), 16, 16)
		return string(rune(code))
	})
}
