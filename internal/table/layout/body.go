package layout

import (
	"errors"
	"io"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// body reads the rows of one sheet.
type body struct {
	*reader
	sheet cells.Sheet
	parts parts
	// headingLine is the line of the lowest row of headings.
	headingLine int

	// Among the columns, numbers hold values, stub holds labels, and others the rest.
	columns, numbers, stub, others []*column
	// across is the sex that the headings of a matrix's columns name.
	across labels.Span
	// tests pairs each filter on words with the columns that it looks at.
	tests []test
	// dateFilters choose among the dates above the columns.
	dateFilters []*filter

	// whole is what the titles say of every value, and section what the last
	// section's heading says.
	whole   labels.Title
	section labels.Place
	// sectionName is the last section's heading, if it was not understood.
	sectionName string
	// sectionOpened holds the dimensions whose section a "Total" ends.
	sectionOpened [labels.Dimensions]bool
	// sectionBegan counts from 1 to the first value that a section gave each dimension.
	sectionBegan [labels.Dimensions]int
	// hadValues says that a row of values has been met, and gap follows the rows since the last.
	hadValues bool
	gap       gap
	// pile holds this sheet's values, which go into the result from begin on.
	pile  pile
	begin int
	// extraRow and part are storage that each value uses in turn.
	extraRow, part []Extra
	// notes remembers what the cells of the other columns say.
	notes map[string]labels.Heading
	// sumNames holds each name to be added up with each heading that it means.
	sumNames map[sumName]bool
}

// test is a filter on words, and the columns that it looks at.
type test struct {
	*filter
	columns []*column
}

// sumName is a name in Request.Sum, and a column's heading.
type sumName struct{ name, heading string }

func (r *reader) newBody(sheet cells.Sheet, top []cells.Row) (*body, error) {
	mendHeadings(top, r.Labels)
	p, err := cut(top, r.Labels, sheet.Unaligned)
	if err != nil {
		return nil, err
	}
	b := &body{reader: r, sheet: sheet, parts: p, begin: len(r.Values), notes: map[string]labels.Heading{}}
	b.headingLine = p.headings[len(p.headings)-1].Line
	width := 0
	for _, row := range p.headings {
		width = max(width, len(row.Cells))
	}
	// Some writers leave out the heading of the first column.
	if usual := usualWidth(p.body); usual == width+1 && sheet.Unaligned {
		p.headings[0].Cells = slices.Insert(p.headings[0].Cells, 0, "")
		width = usual
	} else if len(p.headings) > 1 {
		width = max(width, usual)
	}
	for i, headings := range stack(p.headings, width) {
		b.columns = append(b.columns, &column{
			index:    i,
			headings: r.withPerCent(r.withoutUnit(headings)),
			seen:     map[string]label{},
			guesses:  map[string]int{},
		})
	}
	b.classify(p.data)
	if err := b.chooseNumbers(); err != nil {
		return nil, err
	}
	b.tellColumnsApart()
	for _, c := range b.columns {
		if c.role == labelColumn {
			b.stub = append(b.stub, c)
		} else if c.role == extraColumn && (len(c.headings) > 0 || c.index < b.numbers[0].index) {
			c.headings = slices.Compact(c.headings)
			c.multiplies = labels.IsMultiplier(c.title())
			b.others = append(b.others, c)
		}
	}
	hasAges := b.labelled(labels.Age) || b.labelled(labels.PartnerAge) || b.inHeadings(labels.Age)
	if sheet.Name != "" && !hasAges && !r.Ageless {
		return nil, input.Errorf("has no ages")
	}
	b.warnOfTextColumns()
	b.bind()
	return b, nil
}

func (b *body) inHeadings(d labels.Dimension) bool {
	return slices.ContainsFunc(b.numbers, func(c *column) bool { return c.heading.Place[d].Form != labels.Total })
}

func (b *body) read() error {
	b.marks.points = b.sheet.Points
	if len(b.filters) > 0 {
		b.seeMarksAtTop()
	}
	b.whole = b.Labels.Title(slices.Concat(b.sheet.Titles, b.parts.titles)...)
	b.seeNote(slices.Concat(b.sheet.Titles, b.parts.titles))
	b.heedDeclared()
	next := rowsAfter(b.parts.body, b.sheet)
	for {
		row, err := next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		if err := b.readRow(row); err != nil {
			b.problems.Add(inSheet(b.sheet.Name, err))
		}
		if b.begin+b.pile.count > maxValues {
			return tooManyValues()
		}
		if b.problems.Len() >= MaxProblems {
			return errEnough
		}
	}
	b.Values = b.pile.moveTo(b.Values)
	b.forgetFooter()
	b.checkGuesses()
	b.checkInitials()
	b.warnOfLabels()
	b.finish()
	return nil
}

// seeMarksAtTop lets the rows that a filter drops still show the decimal mark.
func (b *body) seeMarksAtTop() {
	for _, row := range b.parts.data {
		for _, c := range b.numbers {
			b.marks.seeIfClear(b.headingLine+1, at(row, c.index))
		}
	}
}

// seeNote looks in a title or a note for what the totals hold.
func (b *body) seeNote(texts []string) {
	b.HoldsUnknownAge = b.HoldsUnknownAge || slices.ContainsFunc(texts, labels.SpeaksOfUnknownAge)
}

func (b *body) readRow(row cells.Row) error {
	if len(row.Cells) <= 2 && !b.hasValues(row.Cells) {
		b.seeNote(row.Cells)
	}
	if len(row.Cells) == 0 || b.isFootnote(row.Cells) {
		b.openGap()
		return nil
	}
	lastNumber := b.numbers[len(b.numbers)-1]
	for _, c := range b.columns[:lastNumber.index] {
		if text := at(row.Cells, c.index); c.ditto && text != "" {
			c.above = text
		}
	}
	if b.hasValues(row.Cells) {
		if b.gap.open && b.isProse(row.Cells) {
			return nil
		}
		b.hadValues = true
		b.gap.open = false
	} else if b.withoutValues(row) {
		return nil
	}
	for _, t := range b.tests {
		matches := slices.ContainsFunc(t.columns, func(c *column) bool { return t.matches(c.cell(row.Cells)) })
		if matches == t.exclude {
			return nil
		}
	}
	for _, c := range b.stub {
		b.label(c, c.cell(row.Cells))
		switch {
		case c.last.ignored:
			return nil
		case !c.last.ok:
			if skip, err := b.notALabel(c, row); skip || err != nil {
				return err
			}
		case c.last.bothSexes:
			b.section[labels.Sex] = labels.Span{}
		case c.last.guessed != nil && c.guesses[c.last.text] == 0:
			c.guesses[c.last.text] = row.Line
		}
	}
	if len(row.Cells) > len(b.columns) && slices.ContainsFunc(row.Cells[len(b.columns):], isNumber) {
		return tooManyCells(row, len(b.columns))
	}
	return b.readValues(row)
}

func tooManyCells(row cells.Row, headings int) error {
	return input.At("", row.Line,
		"has %d cells, but the headings have %d; if a number has a comma in it, put it in quotes",
		len(row.Cells), headings)
}

func notANumber(line int, text, heading string) error {
	return input.At("", line, "%s under %s is not a number; correct it", quote(text), quote(heading))
}

// cell returns the column's text in a row, which may be the one above it.
func (c *column) cell(row []string) string {
	if text := at(row, c.index); text != "" || !c.ditto {
		return text
	}
	return c.above
}

func (b *body) hasValues(row []string) bool {
	for _, c := range b.numbers {
		if text := at(row, c.index); text != "" && (text[0] >= '0' && text[0] <= '9' || isNumber(text)) {
			return true
		}
	}
	return false
}
