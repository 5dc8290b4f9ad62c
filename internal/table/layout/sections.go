package layout

import (
	"cmp"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// A section's heading is short, and has few words that are not known.
const (
	longestSection      = 60
	maxStrangeInSection = 2
)

// withoutValues deals with a row that has no numbers: a section's heading, a
// step of a staircase, headings again, or a footnote. It reports false for a
// row of data whose values are blank or faulty.
func (b *body) withoutValues(row cells.Row) bool {
	n, first := filled(row.Cells)
	if b.headingsAgain(row) {
		return true
	}
	labelled := 0
	for _, c := range b.stub {
		if text := at(row.Cells, c.index); text != "" {
			b.label(c, text)
			isNote := b.gap.open && len(c.last.guessed) > 0 // "Note 1" is no age
			if c.last.ok && !isNote && (n > 1 || b.standsAlone(c)) {
				labelled++
			}
		}
	}
	if labelled > 0 && (n > 1 || len(b.stub) == 1 || b.columns[min(first, len(b.columns)-1)].ditto) {
		innermost := b.stub[len(b.stub)-1]
		return at(row.Cells, innermost.index) == "" && slices.ContainsFunc(b.stub, func(c *column) bool { return c.ditto })
	}
	text := strings.TrimSpace(strings.Join(row.Cells, " "))
	if first < len(b.columns) && b.columns[first].ditto && b.columns[first].role == extraColumn {
		return true
	}
	b.openGap()
	if !b.isLegend(text) && !b.openSection(text) {
		b.sectionName = strings.Clone(text)
		b.noteUnit(text)
	}
	return true
}

// standsAlone reports whether the last label, with nothing beside it, is still
// a label and no heading or footnote.
func (b *body) standsAlone(c *column) bool {
	if !c.last.span.Known() {
		return false
	}
	if c.name.Dimension != labels.Year {
		return c.ditto || labels.IsPlainAge(c.last.text)
	}
	if c.ditto && c != b.stub[len(b.stub)-1] {
		return true
	}
	// A footer may have a date in it, among other words.
	h := b.Labels.Heading(c.last.text)
	return h.Rest == "" && h.Place == labels.Place{labels.Year: h.Place[labels.Year]}
}

// openSection takes a label such as "Females" to apply to the rows below it.
func (b *body) openSection(text string) bool {
	h := b.Labels.Heading(text)
	if len(text) > longestSection || len(strings.Fields(h.Rest)) > maxStrangeInSection {
		return false
	}
	if b.Labels.Title(text).Place[labels.Year] != h.Place[labels.Year] {
		return false
	}
	if h.Number.Known() && h.Rest == "" && !b.labelled(labels.Age) && !b.inHeadings(labels.Age) {
		h.Place[labels.Age] = h.Number
	}
	if h.BothSexes && b.Takes[labels.Sex] {
		b.section[labels.Sex] = labels.Span{}
		b.sectionOpened = [labels.Dimensions]bool{labels.Sex: true}
		b.beginSections(labels.Sex)
		return true
	}
	if b.enter(h) {
		return true
	}
	for d, was := range b.sectionOpened {
		if was && h.Total {
			b.section[d] = labels.Span{}
		}
	}
	return h.Total && h.Rest == "" && b.sectionName == ""
}

// enter applies a heading to the rows below, in the dimensions that they lack.
func (b *body) enter(h labels.Heading) bool {
	var opened [labels.Dimensions]bool
	for d := range labels.Dimensions {
		opened[d] = h.Place[d].Form != labels.Total && b.Takes[d] && !b.labelled(d) && !b.inHeadings(d)
		if opened[d] {
			b.section[d] = h.Place[d]
			b.Labelled[d] = true
			b.beginSections(d)
		}
	}
	if !slices.Contains(opened[:], true) {
		return false
	}
	b.noteDate(h.Date)
	// A later "Total" ends the last section that was not of a year.
	opened[labels.Year] = false
	if slices.Contains(opened[:], true) {
		b.sectionOpened = opened
	}
	return true
}

func (b *body) beginSections(d labels.Dimension) {
	if b.sectionBegan[d] == 0 {
		b.sectionBegan[d] = 1 + b.begin + b.pile.count
	}
}

// fillFirstSection gives the rows above the first section row what the title
// says, since the first section's own heading may stand above the table's.
func (b *body) fillFirstSection() {
	var nearest labels.Title
	if n := len(b.parts.titles); n > 0 {
		nearest = b.Labels.Title(b.parts.titles[n-1])
	}
	for d, began := range b.sectionBegan {
		span := cmp.Or(nearest.Place[d], b.whole.Place[d])
		for i := b.begin; i < began-1 && span.Known(); i++ {
			if place := &b.Values[i].Place; place[d].Form == labels.Total {
				place[d] = span
			}
		}
	}
}

// headingsAgain follows a row that repeats the headings, perhaps with other years.
func (b *body) headingsAgain(row cells.Row) bool {
	repeated := func(c *column) bool { return c.title() != "" && strings.EqualFold(at(row.Cells, c.index), c.title()) }
	if !slices.ContainsFunc(b.stub, repeated) {
		return false
	}
	for _, c := range b.numbers {
		if text := at(row.Cells, c.index); text != c.title() && len(c.headings) > 0 {
			c.headings[len(c.headings)-1] = strings.Clone(text)
			b.readHeading(c)
		}
	}
	b.tellColumnsApart()
	// The line above repeated headings is a title, however long.
	if b.sectionName != "" && b.enter(b.Labels.Title(b.sectionName).Heading) {
		b.sectionName = ""
	}
	return true
}
