package layout

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// maxNumber is about the largest whole number that a float64 holds exactly.
const maxNumber = 1e15

// readExtras puts a row's other cells in b.extraRow, and returns the unit and
// measure that they give its values.
func (b *body) readExtras(row cells.Row) labels.Heading {
	b.extraRow = b.extraRow[:0]
	var said labels.Heading
	for _, c := range b.others {
		text := c.cell(row.Cells)
		b.extraRow = append(b.extraRow, Extra{c.title(), text})
		if c.multiplies {
			said.Scale = cmp.Or(multiplier(text), said.Scale)
		} else if text != "" && (text[0] > '9' || len(text) > longestMark && !isNumber(text)) {
			h := b.note(c, text)
			said.Scale = cmp.Or(h.Scale, said.Scale)
			said.Measure = cmp.Or(h.Measure, said.Measure)
		}
	}
	for _, c := range b.stub {
		if c.last.scale != 0 {
			said.Scale = c.last.scale
		}
		if c.last.partOfYear != "" {
			b.extraRow = append(b.extraRow, Extra{c.title(), c.last.partOfYear})
		}
	}
	if b.sheet.Name != "" {
		b.extraRow = append(b.extraRow, Extra{sheetColumn, b.sheet.Name})
	}
	if b.sectionName != "" {
		b.extraRow = append(b.extraRow, Extra{sectionColumn, b.sectionName})
	}
	return said
}

func (b *body) readValues(row cells.Row) error {
	said := b.readExtras(row)
	shared := len(b.extraRow)
	for _, c := range b.numbers {
		v := Value{Line: int32(row.Line), Column: c.id, Place: b.section, Measure: c.heading.Measure}
		v.Place.Overlay(&c.heading.Place)
		for _, l := range c.stub {
			v.Place[l.name.Dimension] = l.last.span
		}
		b.extraRow = b.extraRow[:shared]
		if c.date != "" {
			b.extraRow = append(b.extraRow, Extra{dateColumn, c.date})
		}
		if c.variant != "" {
			b.extraRow = append(b.extraRow, Extra{headingColumn, c.variant})
		}
		if !b.keeps(&v.Place, c) {
			continue
		}
		text := at(row.Cells, c.index)
		var ok bool
		v.Number, v.mark, ok = labels.Number(text)
		if !ok {
			v.Number, v.mark, ok = labels.NumberAmongValues(text)
		}
		if !ok || math.Abs(v.Number) > maxNumber {
			return notANumber(row.Line, text, c.fullTitle())
		}
		b.marks.see(v.mark, row.Line, text)
		if v.Measure <= labels.Value || (v.Measure == labels.Rate && said.Measure.Qualifies()) {
			v.Measure = said.Measure
		}
		v.setShown(labels.ShownIn(text))
		v.setScale(cmp.Or(c.heading.Scale, said.Scale))
		v.Extras = b.extras.id(b.extraRow)
		v.Part = b.partOf(b.extraRow)
		b.pile.add(&v)
		b.noteDatesOf(c)
	}
	return nil
}

// multiplier reads a power of ten, such as "3" or "3: Thousands". It is 0 for none.
func multiplier(text string) float64 {
	const billions = 9
	code, _, _ := strings.Cut(text, ":")
	if power, err := strconv.Atoi(code); err == nil && power > 0 && power <= billions {
		return math.Pow10(power)
	}
	return 0
}

// setShown lets a cell's own % or ‰ beat the unit of its heading or title.
func (v *Value) setShown(shown labels.Shown) {
	v.Shown = shown
	if shown.Power < 0 {
		v.Scale = shown.Power
		v.HasScale = true
	}
}

func (v *Value) setScale(scale float64) {
	if scale != 0 && !v.HasScale {
		v.Scale = int8(math.Round(math.Log10(scale)))
		v.HasScale = true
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
		h = b.Labels.Heading(text)
		if !b.Labels.IsUnit(c.title()) {
			h.Scale = title.Scale
		}
		// Only a life table mixes measures that can be told by name.
		told := h.Measure.OfDeath() || (h.Measure == labels.OtherMeasure && h.Rest == "")
		if !told || !slices.Contains(b.Measures, labels.DeathRate) {
			h.Measure = labels.Unstated
		}
		h.Measure = cmp.Or(b.ingredientInRow(text, h), h.Measure)
		b.whole.AgeAtEnd = b.whole.AgeAtEnd || h.AgeAtEnd
		if len(b.notes) < maxRemembered {
			b.notes[strings.Clone(text)] = h
		}
	}
	c.last.text = text
	c.heading = h
	return h
}

// partOf numbers a value's cells in the columns to be added up.
func (b *body) partOf(extras []Extra) int32 {
	b.part = b.part[:0]
	for i, name := range b.Sum {
		at := slices.IndexFunc(extras, func(e Extra) bool {
			return e.Column == name || b.sumNames[sumName{name, e.Column}]
		})
		b.part = append(b.part, Extra{})
		if at >= 0 {
			b.part[i] = extras[at]
			b.summed[i] = true
		}
	}
	return b.reader.parts.id(b.part)
}
