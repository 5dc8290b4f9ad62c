package report

import (
	"cmp"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/tw"

	"github.com/marriagemkt/marriagemkt/internal/sheet"
)

// lineWidth is where running text is wrapped: about as wide as the tables beside it.
const lineWidth = 100

// terminal collects a screen's text, and the first error in laying it out.
type terminal struct {
	strings.Builder
	err error
}

func (t *terminal) note(err error) { t.err = cmp.Or(t.err, err) }

// WriteText writes the document as plain text.
func (d Document) WriteText(w io.Writer) error {
	var t terminal
	t.wrap(d.Title, "", "")
	for _, block := range d.Blocks {
		block.writeText(&t)
	}
	_, err := io.WriteString(w, t.String())
	return cmp.Or(t.err, err)
}

// wrap writes text in lines, the first and the others each after a prefix.
func (t *terminal) wrap(text, first, others string) {
	line := first
	for i, word := range strings.Fields(sheet.Printable(text)) {
		if i > 0 && utf8.RuneCountInString(line+word) >= lineWidth {
			t.WriteString(line + "\n")
			line = others
		} else if i > 0 {
			line += " "
		}
		line += word
	}
	t.WriteString(line + "\n")
}

func (p Paragraph) writeText(t *terminal) { t.wrap(string(p), "\n", "") }

func (d Details) writeText(t *terminal) {
	if !d.Shown {
		return
	}
	for _, block := range d.Blocks {
		block.writeText(t)
	}
}

func (l List) writeText(t *terminal) {
	if len(l.Items) == 0 {
		return
	}
	t.wrap(l.Title, "\n", "")
	for _, item := range l.Items {
		t.wrap(item, "- ", "  ")
	}
}

func (table Table) writeText(t *terminal) {
	t.WriteString("\n")
	if table.Title != "" {
		t.wrap(table.Title, "", "")
	}
	align := tw.MakeAlign(len(table.Header), tw.AlignRight)
	for i := range table.Labels {
		align[i] = tw.AlignLeft
	}
	var drawn strings.Builder
	writer := tablewriter.NewTable(&drawn,
		tablewriter.WithRendition(tw.Rendition{
			Borders:  tw.BorderNone,
			Settings: tw.Settings{Separators: tw.SeparatorsNone, Lines: tw.LinesNone},
		}),
		tablewriter.WithPadding(tw.Padding{Right: "  ", Overwrite: true}),
		tablewriter.WithAlignment(align),
		tablewriter.WithTrimSpace(tw.Off),
		tablewriter.WithRowAutoWrap(tw.WrapNone),
	)
	for _, row := range append([][]string{table.Header}, table.Rows...) {
		cells := make([]string, len(table.Header))
		for i := range row {
			cells[i] = sheet.Printable(row[i])
		}
		t.note(writer.Append(cells))
	}
	t.note(writer.Render())
	for line := range strings.Lines(drawn.String()) {
		t.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
}
