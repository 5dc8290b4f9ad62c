// Package report lays results out for people, on a screen, in a page or in a
// workbook. It knows nothing of what the numbers mean.
package report

import "io"

// Document is a result laid out for reading.
type Document struct {
	Title  string
	Blocks []Block
}

// Add appends blocks.
func (d *Document) Add(blocks ...Block) { d.Blocks = append(d.Blocks, blocks...) }

// Block is a [Paragraph], [List], [Table], [Details] or [Brief].
type Block interface {
	writeText(*terminal)
	writeHTML(io.Writer) error
}

// Paragraph is running text.
type Paragraph string

// List is items under a heading. An empty one is left out.
type List struct {
	Title string
	Items []string
}

// Table is cells that are already in words.
type Table struct {
	Title  string
	Header []string
	Rows   [][]string
	// Labels is the number of leading columns that hold words, not numbers.
	Labels int
}

// Row appends a row.
func (t *Table) Row(cells ...string) { t.Rows = append(t.Rows, cells) }

// Details are blocks that a page always has, and a screen only if they are Shown.
type Details struct {
	Blocks []Block
	Shown  bool
}

// Brief is a block for a screen only, where a page says the same in its finding.
type Brief struct{ Block }
