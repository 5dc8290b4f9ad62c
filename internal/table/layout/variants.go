package layout

import (
	"regexp"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// dateColumn stands for the month, quarter or day that heads a column of numbers.
const dateColumn = "date"

// numberedPart is a month or a quarter, such as "2023-11", "2023M11" or "2023 Q4".
var numberedPart = regexp.MustCompile(`^\d{4}([-/]|[- ]?[MQKT])\d\d?$`)

// atMostOneWord fits "Nov 2023", but not a region whose name has a date in it.
var atMostOneWord = regexp.MustCompile(`^\PL*\pL*\PL*$`)

// IsPartOfYear reports a cell that gives its value's day, month or quarter, and nothing else.
func (e Extra) IsPartOfYear() bool {
	if !atMostOneWord.MatchString(e.Text) || !partOfYear(e.Text) {
		return false
	}
	date, _ := labels.DateOf(e.Text)
	return numberedPart.MatchString(e.Text) || date.Begins != "" || date.Day != ""
}

// tellColumnsApart names what separates the columns that lie in one place: a
// date within the year, or a heading such as a nationality.
func (b *body) tellColumnsApart() {
	b.nameVariants()
	for _, c := range b.numbers {
		c.date = ""
		for _, text := range c.headings {
			if b.isDateHeading(text, len(c.headings) > 1) {
				c.date = text
			}
		}
	}
	b.shortenVariants()
}

// shortenVariants names each column by only the headings that were not
// understood, or by its word for a total, so that a sum can leave that out.
func (b *body) shortenVariants() {
	uses := map[string]int{}
	for _, c := range b.numbers {
		for _, text := range slices.Compact(slices.Clone(c.headings)) {
			uses[text]++
		}
	}
	type position struct {
		place labels.Place
		name  string
	}
	titleAt := map[position]string{}
	names := make([]string, len(b.numbers))
	someStrange := false
	for i, c := range b.numbers {
		var strange []string
		names[i] = c.variant
		if c.date != "" || c.heading.Date.Day != "" || !placed(c) {
			continue
		}
		for _, text := range c.headings {
			h := b.Labels.Heading(text)
			if h.Rest != "" && uses[text] < len(b.numbers) {
				strange = append(strange, text)
			} else if h.Rest == "" && h.Total {
				names[i] = text
			}
		}
		if len(strange) > 0 {
			names[i] = strings.Join(strange, " ")
			someStrange = true
		}
		at := position{c.heading.Place, names[i]}
		if title, taken := titleAt[at]; taken && title != c.fullTitle() {
			return // only their whole headings tell these apart
		}
		titleAt[at] = c.fullTitle()
	}
	if !someStrange {
		return
	}
	for i, c := range b.numbers {
		c.variant = names[i]
	}
}

// isDateHeading reports a heading that gives a part of a year. Where it is a
// column's only one, the column can be chosen by it as it is.
func (b *body) isDateHeading(text string, stacked bool) bool {
	if !partOfYear(text) {
		return false
	}
	h := b.Labels.Heading(text)
	onlyYear := h.Place == labels.Place{labels.Year: h.Place[labels.Year]}
	return numberedPart.MatchString(text) || (stacked && onlyYear && labels.NamesMonth(text))
}

// onDateHeadings reports a filter that chooses among the dates above the columns.
func (b *body) onDateHeadings(f *filter) bool {
	name, ok := b.Labels.Name(f.column)
	if !ok || name.Dimension != labels.Year || b.labelled(labels.Year) {
		return false
	}
	return slices.ContainsFunc(b.numbers, func(c *column) bool { return c.date != "" })
}

// chooseAskedYear turns to the columns of the one year that the user asks for,
// if their headings were passed over for words that are not known.
func (b *body) chooseAskedYear(all []*column) {
	for _, f := range b.filters {
		if !f.gives(labels.Year) || !b.inHeadings(labels.Year) {
			continue
		}
		inYear := func(c *column) bool { return c.heading.Place[labels.Year] == f.spans[0] }
		asked := those(all, func(c *column) bool { return inYear(c) && c.heading.Measure == labels.Unstated })
		if len(asked) > 0 && !slices.ContainsFunc(b.numbers, inYear) {
			b.numbers = asked
			addOnce(&b.Warnings, "%s is read for its year, though the rest of the heading was not understood; "+
				"check that it holds the %s", Brief(b.titles(asked)), b.ValueName)
		}
	}
}

// inOtherYear reports a column that the user's choice of years leaves out.
func (b *body) inOtherYear(c *column) bool {
	year := c.heading.Place[labels.Year]
	return year.Known() && slices.ContainsFunc(b.filters, func(f *filter) bool {
		return f.gives(labels.Year) && f.spans[0].Lo != year.Lo
	})
}

// warnOfTextColumns names the columns that have a place in the table, but too few numbers to be read.
func (b *body) warnOfTextColumns() {
	if !slices.ContainsFunc(b.numbers, placed) {
		return
	}
	for _, c := range b.others {
		s := sampleOf(b.parts.data, c.index)
		if c.aside || c.empty || c.index < b.lastLabel() || s.numbers >= mostly {
			continue
		}
		h := b.Labels.Heading(c.title())
		hasPlace := h.Place != labels.Place{} && h.Rest == "" && h.Measure != labels.OtherMeasure
		// A column of flags may repeat the heading of its values.
		twin := func(n *column) bool { return n.fullTitle() == c.fullTitle() }
		text := slices.IndexFunc(s.texts, func(text string) bool { return !isNumber(text) })
		if !hasPlace || text < 0 || slices.ContainsFunc(b.numbers, twin) {
			continue
		}
		addOnce(&b.Warnings,
			"the column %s is left out, since it has cells that are not numbers, such as %s; correct them",
			quote(c.fullTitle()), quote(s.texts[text]))
	}
}
