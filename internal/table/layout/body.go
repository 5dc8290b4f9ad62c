package layout

import (
	"cmp"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// body reads the rows of one sheet.
type body struct {
	*reader
	sheet       cells.Sheet
	parts       parts
	headingLine int

	columns, numbers, stub, others []*column
	// across is the sex that the headings of a matrix's columns name.
	across labels.Span
	// tests pairs each filter on words with the columns that it looks at.
	tests []test

	// whole is what the titles say of every value, and section what the last
	// section's heading says.
	whole         labels.Title
	section       labels.Place
	sectionName   string
	sectionOpened [labels.Dimensions]bool
	// sectionBegan counts from 1 to the first value that a section gave each dimension.
	sectionBegan [labels.Dimensions]int
	// pile holds this sheet's values, which go into the result from begin on.
	pile           pile
	begin          int
	extraRow, part []Extra
	notes          map[string]labels.Heading
	// sumNames holds each name to be added up with each heading that it means.
	sumNames map[[2]string]bool
}

type test struct {
	*filter
	columns []*column
}

func (r *reader) newBody(sheet cells.Sheet, top []cells.Row) (*body, error) {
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
		p.headings[0].Cells, width = slices.Insert(p.headings[0].Cells, 0, ""), usual
	} else if len(p.headings) > 1 {
		width = max(width, usual)
	}
	for i, headings := range stack(p.headings, width) {
		b.columns = append(b.columns, &column{index: i, headings: headings, seen: map[string]label{}, guesses: map[string]int{}})
	}
	b.classify(p.data)
	if err := b.chooseNumbers(); err != nil {
		return nil, err
	}
	b.nameVariants()
	for _, c := range b.columns {
		if c.role == labelColumn {
			b.stub = append(b.stub, c)
		} else if c.role == extraColumn && (len(c.headings) > 0 || c.index < b.numbers[0].index) {
			c.multiplies = labels.IsMultiplier(c.title())
			b.others = append(b.others, c)
		}
	}
	if sheet.Name != "" && !b.labelled(labels.Age) && !b.labelled(labels.PartnerAge) && !b.inHeadings(labels.Age) {
		return nil, input.Errorf("has no ages")
	}
	b.bind()
	return b, nil
}

func (b *body) inHeadings(d labels.Dimension) bool {
	return slices.ContainsFunc(b.numbers, func(c *column) bool { return c.heading.Place[d].Form != labels.Total })
}

func (b *body) read() error {
	b.marks.points = b.sheet.Points
	for _, row := range b.parts.data { // rows that a filter drops still show the decimal mark
		for _, c := range b.numbers {
			if _, mark, ok := labels.Number(at(row, c.index)); ok && (mark == labels.DecimalPoint || mark == labels.DecimalComma) && len(b.filters) > 0 {
				b.marks.see(mark, b.headingLine+1, at(row, c.index))
			}
		}
	}
	b.whole = b.Labels.Title(slices.Concat(b.sheet.Titles, b.parts.titles)...)
	for i := 0; ; i++ {
		var row cells.Row
		var err error
		if i < len(b.parts.body) {
			row = b.parts.body[i]
		} else if row, err = b.sheet.Next(); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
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
	b.checkGuesses()
	b.checkInitials()
	b.finish()
	return nil
}

func (b *body) readRow(row cells.Row) error {
	if len(row.Cells) == 0 || isFootnote(row.Cells) {
		return nil
	}
	for _, c := range b.columns[:b.numbers[len(b.numbers)-1].index] {
		if text := at(row.Cells, c.index); c.ditto && text != "" {
			c.above = text
		}
	}
	if !b.hasValues(row.Cells) && b.withoutValues(row) {
		return nil
	}
	for _, t := range b.tests {
		if slices.ContainsFunc(t.columns, func(c *column) bool { return t.matches(c.cell(row.Cells)) }) == t.exclude {
			return nil
		}
	}
	for _, c := range b.stub {
		if b.label(c, c.cell(row.Cells)); c.last.ignored {
			return nil
		} else if !c.last.ok {
			if skip, err := b.notALabel(c, row); skip || err != nil {
				return err
			}
		} else if c.last.bothSexes {
			b.section[labels.Sex] = labels.Span{}
		} else if c.last.guessed != nil && c.guesses[c.last.text] == 0 {
			c.guesses[c.last.text] = row.Line
		}
	}
	if len(row.Cells) > len(b.columns) && holdsNumbers(append([]string{"-"}, row.Cells[len(b.columns):]...)) {
		return input.At("", row.Line, "has %d cells, but the headings have %d; if a number has a comma in it, put it in quotes", len(row.Cells), len(b.columns))
	}
	return b.readValues(row)
}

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

func (b *body) readValues(row cells.Row) error {
	b.extraRow = b.extraRow[:0]
	var said labels.Heading
	for _, c := range b.others {
		text := c.cell(row.Cells)
		b.extraRow = append(b.extraRow, Extra{c.title(), text})
		if c.multiplies {
			said.Scale = cmp.Or(multiplier(text), said.Scale)
		} else if text != "" && (text[0] > '9' || len(text) > 3 && !isNumber(text)) {
			h := b.note(c, text)
			said.Scale, said.Measure = cmp.Or(h.Scale, said.Scale), cmp.Or(h.Measure, said.Measure)
		}
	}
	for _, c := range b.stub {
		if c.last.partOfYear {
			b.extraRow = append(b.extraRow, Extra{c.title(), c.last.text})
		}
	}
	if b.sheet.Name != "" {
		b.extraRow = append(b.extraRow, Extra{sheetColumn, b.sheet.Name})
	}
	if b.sectionName != "" {
		b.extraRow = append(b.extraRow, Extra{sectionColumn, b.sectionName})
	}
	shared := len(b.extraRow)
	for _, c := range b.numbers {
		v := Value{Line: int32(row.Line), Place: b.section, Measure: c.heading.Measure}
		v.Place.Overlay(&c.heading.Place)
		for _, l := range c.stub {
			v.Place[l.name.Dimension] = l.last.span
		}
		if b.extraRow = b.extraRow[:shared]; c.variant != "" {
			b.extraRow = append(b.extraRow, Extra{headingColumn, c.variant})
		}
		if !b.keeps(&v.Place, c) {
			continue
		}
		text := at(row.Cells, c.index)
		var ok bool
		if v.Number, v.mark, ok = labels.Number(text); !ok || math.Abs(v.Number) > 1e15 {
			return input.At("", row.Line, "%s under %s is not a number; correct it", quote(text), quote(c.fullTitle()))
		}
		b.marks.see(v.mark, row.Line, text)
		if v.Measure <= labels.Value || (v.Measure == labels.Rate && said.Measure != labels.Unstated) {
			v.Measure = said.Measure
		}
		v.setScale(cmp.Or(c.heading.Scale, said.Scale))
		v.Extras, v.Part = b.extras.id(b.extraRow), b.partOf(b.extraRow)
		b.pile.add(&v)
		b.noteDatesOf(c)
	}
	return nil
}

// multiplier reads a power of ten, such as "3" or "3: Thousands". It is 0 for none.
func multiplier(text string) float64 {
	code, _, _ := strings.Cut(text, ":")
	if power, err := strconv.Atoi(code); err == nil && power > 0 && power <= 9 {
		return math.Pow10(power)
	}
	return 0
}

func (v *Value) setScale(scale float64) {
	if scale != 0 && !v.HasScale {
		v.Scale, v.HasScale = int8(math.Round(math.Log10(scale))), true
	}
}

// note returns what a cell of another column, such as "unit", says of its row.
func (b *body) note(c *column, text string) labels.Heading {
	if c.last.text == text {
		return c.heading
	}
	h, ok := b.notes[text]
	if !ok {
		title := b.Labels.Title(text)
		if h = b.Labels.Heading(text); !b.Labels.IsUnit(c.title()) {
			h.Scale = title.Scale
		}
		// Only a life table mixes measures that can be told by name.
		told := h.Measure.OfDeath() || (h.Measure == labels.OtherMeasure && h.Rest == "")
		if !told || !slices.Contains(b.Measures, labels.DeathRate) {
			h.Measure = labels.Unstated
		}
		b.whole.AgeAtEnd = b.whole.AgeAtEnd || h.AgeAtEnd
		if len(b.notes) < maxRemembered {
			b.notes[strings.Clone(text)] = h
		}
	}
	c.last.text, c.heading = text, h
	return h
}

func (b *body) partOf(extras []Extra) int32 {
	b.part = b.part[:0]
	for i, name := range b.Sum {
		at := slices.IndexFunc(extras, func(e Extra) bool { return e.Column == name || b.sumNames[[2]string{name, e.Column}] })
		if b.part = append(b.part, Extra{}); at >= 0 {
			b.part[i], b.summed[i] = extras[at], true
		}
	}
	return b.reader.parts.id(b.part)
}
