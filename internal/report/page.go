package report

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/sheet"
)

// Page is a report that stands alone: a finding, then charts, then a document's blocks.
type Page struct {
	Document
	Finding []string
	Figures []Figure
	// Warned counts the warnings among the blocks, so that the top can point to them.
	Warned int
	Footer string
}

// Figure is a drawn chart.
type Figure struct {
	Name string `json:"name"`
	// SVG goes into pages as it is, so any user's text in it must be escaped.
	SVG     string `json:"svg"`
	Caption string `json:"caption"`
	// Readout is the JSON of its values, for [Script]. It may be empty.
	Readout string `json:"readout"`
	// Earlier are the frames of a slider that come before this one, and Frame names each.
	Earlier []Figure `json:"-"`
	Frame   string   `json:"-"`
}

// Script lets a page's charts be read by pointer and keyboard.
//
//go:embed reader.js
var Script string

// Style is the style sheet of every page.
//
//go:embed page.css
var Style string

//go:embed page.html
var pageText string

// longestText keeps a page small whatever a user has written.
const longestText = 4000

var pages = template.Must(template.New("page").Funcs(template.FuncMap{
	"text":   func(text string) string { return sheet.Printable(sheet.Shorten(text, longestText)) },
	"style":  func() template.CSS { return template.CSS(Style) },
	"script": func() template.JS { return template.JS(Script) },
	"scriptHash": func() string {
		hash := sha256.Sum256([]byte(Script))
		return base64.StdEncoding.EncodeToString(hash[:])
	},
	"svg": func(f Figure) template.HTML { return template.HTML(f.SVG) },
}).Parse(pageText))

// WriteHTML writes the page as one file, which loads nothing from outside.
func (p Page) WriteHTML(w io.Writer) error {
	blocks, err := HTML(p.Blocks...)
	if err != nil {
		return err
	}
	return pages.Execute(w, struct {
		Page
		Body template.HTML
	}{p, template.HTML(blocks)})
}

// HTML returns blocks as part of a page.
func HTML(blocks ...Block) (string, error) {
	var out strings.Builder
	err := Details{Blocks: blocks}.writeHTML(&out)
	return out.String(), err
}

func (d Details) writeHTML(w io.Writer) error {
	for _, block := range d.Blocks {
		if err := block.writeHTML(w); err != nil {
			return err
		}
	}
	return nil
}

func (Brief) writeHTML(io.Writer) error { return nil }

func (p Paragraph) writeHTML(w io.Writer) error {
	return pages.ExecuteTemplate(w, "paragraph", string(p))
}
func (l List) writeHTML(w io.Writer) error      { return pages.ExecuteTemplate(w, "list", l) }
func (table Table) writeHTML(w io.Writer) error { return pages.ExecuteTemplate(w, "table", table) }
