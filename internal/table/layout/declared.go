package layout

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// heedDeclared lets a cube's metadata overrule what its titles and labels seem to say.
func (b *body) heedDeclared() {
	declared := b.sheet.Declared
	if declared.Totals != nil {
		b.Declared = append(b.Declared, declared)
	}
	for _, unit := range declared.Units {
		scale := b.Labels.Heading(unit).Scale
		if scale != 0 && declared.UnitsByRow {
			b.whole.Scale = 0 // a title's unit is then that of some rows only
		} else if scale != 0 {
			b.whole.Scale = scale
		}
	}
	for total := range declared.Totals {
		for _, c := range b.stub {
			_, understood := b.Labels.Value(c.name.Dimension, total.Text)
			mayBeTotal := c.name.Dimension != labels.Year && !b.Labels.Ignored(c.name.Dimension, total.Text)
			if c.title() != total.Column || understood || !mayBeTotal {
				continue
			}
			c.seen[total.Text] = label{text: total.Text, ok: true}
		}
	}
}

// dateByContent takes the day of the stocks from the contents that were kept.
func (b *body) dateByContent() {
	if b.Day != "" || len(b.sheet.Declared.Dates) == 0 {
		return
	}
	var seen []Extra
	for _, set := range b.extras.sets {
		for _, e := range set {
			if b.sheet.Declared.Dates[cells.Category(e)] != nil && !slices.Contains(seen, e) {
				seen = append(seen, e)
				b.noteDate(labels.Date{Day: b.DayOf(e, b.Labels)})
			}
		}
	}
}

// DayOf returns the month and day that the file declares for a label's numbers, if any.
func (r *Result) DayOf(e Extra, words *labels.Reader) string {
	for _, declared := range r.Declared {
		for _, text := range declared.Dates[cells.Category(e)] {
			// A name with a year in it more likely dates a border than the count.
			date := words.Title(text).Date
			if date.Day != "" && (date.First == 0 || text != e.Text) {
				return date.Day
			}
		}
	}
	return ""
}

// IsDeclaredTotal reports a label that the file says stands for all the others in its column.
func (r *Result) IsDeclaredTotal(e Extra) bool {
	return slices.ContainsFunc(r.Declared, func(d cells.Declared) bool { return d.Totals[cells.Category(e)] })
}

// Above lists the labels that the file says hold a label, at any level.
func (r *Result) Above(e Extra) []string {
	const most = 100 // far deeper than any real hierarchy
	found := []string{e.Text}
	for i := 0; i < len(found); i++ {
		for _, declared := range r.Declared {
			for _, parent := range declared.Parents[cells.Category{Column: e.Column, Text: found[i]}] {
				if len(found) < most && !slices.Contains(found, parent) {
					found = append(found, parent)
				}
			}
		}
	}
	return found[1:]
}
