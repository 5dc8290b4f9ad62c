package layout

import (
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

type role int

const (
	emptyColumn role = iota
	extraColumn      // text that is no dimension: a region, a unit, a flag
	labelColumn
	numberColumn
)

// column is one column of a sheet.
type column struct {
	index    int
	headings []string
	role     role
	// ditto says that an empty cell repeats the one above.
	ditto bool
	above string
	// empty says that the top of the sheet has nothing in the column.
	empty bool
	// aside says that it must not be taken for labels, and multiplies that it holds powers of ten.
	aside, multiplies bool

	// A column of labels has a dimension, and a score for how well its cells fit it.
	name  labels.Name
	score float64
	seen  map[string]label
	last  label
	// guesses holds the first line of each age that has words not known.
	guesses map[string]int

	// A column of numbers has what its headings say, and the labels that go with it.
	heading labels.Heading
	stub    []*column
	// variant is its heading, if that says more than where its values lie.
	variant string
}

// title is the column's own heading.
func (c *column) title() string {
	if len(c.headings) == 0 {
		return ""
	}
	return c.headings[len(c.headings)-1]
}

func (c *column) fullTitle() string { return strings.Join(c.headings, " ") }

// sample is a column's distinct cells at the top of the sheet.
type sample struct {
	texts           []string
	numbers, blanks float64 // shares
}

func sampleOf(data [][]string, index int) sample {
	var s sample
	filled := 0.0
	for _, row := range data {
		text := at(row, index)
		if text == "" {
			s.blanks += 1 / float64(len(data))
			continue
		}
		if filled++; isNumber(text) {
			s.numbers++
		}
		if len(s.texts) < 40 && !slices.Contains(s.texts, text) {
			s.texts = append(s.texts, text)
		}
	}
	s.numbers /= max(filled, 1)
	return s
}

// fit returns the share of a sample's cells that are labels of a dimension,
// and whether any is more than a total.
func (s sample) fit(words *labels.Reader, d labels.Dimension, strict bool) (share float64, telling bool) {
	for _, text := range s.texts {
		span, ok := words.Value(d, text)
		if ok && strict && span.Known() && d == labels.Age {
			ok = labels.IsPlainAge(text)
		}
		if ok || words.Ignored(d, text) {
			share += 1 / float64(len(s.texts))
			telling = telling || span.Known()
		}
	}
	return share, telling
}

// classify gives each column its role, from its heading where that names a
// dimension, and otherwise from its cells.
func (b *body) classify(data [][]string) {
	samples := make([]sample, len(b.columns))
	for i, c := range b.columns {
		s := sampleOf(data, i)
		samples[i], c.empty, c.ditto = s, len(s.texts) == 0, s.blanks >= 0.3 && at(data[0], i) != ""
		switch {
		case len(s.texts) == 0 && len(c.headings) == 0:
		case b.Labels.Ignored(labels.Year, c.title()), b.strayCohort(c):
			c.role, c.aside = extraColumn, true
		case b.byName(c, s):
			c.role, c.ditto = labelColumn, s.blanks >= 0.3 && c.score > 0
		case s.numbers >= 0.5 || len(s.texts) == 0:
			c.role = numberColumn
		default:
			c.role = extraColumn
		}
	}
	leading := true
	for i, c := range b.columns {
		if c.role == extraColumn || (c.role == numberColumn && leading && i < len(b.columns)-1) {
			b.byContent(c, samples[i])
		}
		leading = leading && c.role != numberColumn
	}
	b.dropTwins(samples)
}

// strayCohort reports years of birth in a table whose years cannot be those.
func (b *body) strayCohort(c *column) bool {
	name, _ := b.Labels.Name(c.title())
	return name.Cohort && !b.Cohorts
}

// byName recognises a column of labels by the lowest heading that names a dimension.
func (b *body) byName(c *column, s sample) bool {
	for _, text := range slices.Backward(c.headings) {
		own := text == c.title()
		name, ok := b.Labels.Name(text)
		if !ok && own {
			name, ok = b.spouseAge(text)
		}
		if !ok {
			continue
		}
		if !b.Takes[name.Dimension] || headsValues(b.Labels.Heading(c.title()), name, own, s) {
			return false
		}
		c.name = name
		c.score, _ = s.fit(b.Labels, name.Dimension, false)
		// "Status" also heads a column of flags, which is mostly empty.
		flags := name.Dimension == labels.Status && c.score == 0 && s.blanks > 0.7
		return (name.Exact && own && !flags) || c.score >= 0.6
	}
	return false
}

// spouseAge reads "Groom" alone as the heading of ages, in a table by two ages.
func (b *body) spouseAge(text string) (labels.Name, bool) {
	rows, _, _ := strings.Cut(ColumnName(text), "/")
	whose, isSex := b.Labels.Value(labels.Sex, rows)
	return labels.Name{Dimension: labels.Age, Whose: whose}, b.Takes[labels.PartnerAge] && isSex && whose.Known()
}

// headsValues reports whether a column holds values though a heading names a
// dimension: "Males" under "Sex", "Age 20", or "Deaths at age x".
func headsValues(h labels.Heading, name labels.Name, own bool, s sample) bool {
	numeric := s.numbers >= 0.5
	switch {
	case !own && numeric && says(h):
		return true
	case name.Exact:
		return false
	}
	return h.Place[name.Dimension].Known() || h.Number.Known() || (numeric && !name.Leads && h.Measure > labels.Count && !h.Remark)
}

func (b *body) holdsValues(c *column) bool {
	if c.role != numberColumn {
		return false
	}
	h := b.Labels.Heading(c.fullTitle())
	return says(h) && !h.Remark
}

// says reports whether a heading tells anything about a column of numbers.
func says(h labels.Heading) bool {
	return h.Place != labels.Place{} || h.Total || h.Number.Form != labels.Total || h.Measure != labels.Unstated
}

// byContent recognises a column of labels that its heading does not name.
func (b *body) byContent(c *column, s sample) {
	if c.aside || b.Labels.IsUnit(c.title()) || (c.role == numberColumn && says(b.Labels.Heading(c.title()))) {
		return
	}
	for _, d := range []labels.Dimension{labels.Sex, labels.Status, labels.Year, labels.Age} {
		if !b.Takes[d] || slices.ContainsFunc(b.columns, func(o *column) bool { return o.role == labelColumn && o.name.Dimension == d && o.score > 0.5 }) {
			continue
		}
		share, telling := s.fit(b.Labels, d, true)
		if share >= 0.8 && telling && !s.mayBeFlags(d) && !s.mayBeCodes(d, len(c.headings) > 0) {
			c.role, c.name, c.score, c.ditto = labelColumn, labels.Name{Dimension: d}, share, s.blanks >= 0.3
			return
		}
	}
}

// mayBeFlags reports single letters, which are evidence only as M and F are.
func (s sample) mayBeFlags(d labels.Dimension) bool {
	short := !slices.ContainsFunc(s.texts, func(text string) bool { return len(text) > 1 })
	return short && (d != labels.Sex || len(s.texts) < 2 || s.blanks > 0.3)
}

// mayBeCodes reports bare numbers that are too few to be ages, or do not start as ages do.
func (s sample) mayBeCodes(d labels.Dimension, headed bool) bool {
	return d == labels.Age && s.numbers == 1 && (len(s.texts) < 10 || (headed && s.texts[0] != "0"))
}

// dropTwins keeps the best of the columns that give one dimension twice, as a
// code and a name do. Two with numbers between belong to tables side by side.
func (b *body) dropTwins(samples []sample) {
	worth := func(c *column) float64 {
		v := c.score
		if c.name.Exact {
			v += 0.1
		}
		if c.name.Dimension == labels.Age { // a language that is known beats one that is not
			known, _ := samples[c.index].fit(b.Labels, labels.Age, true)
			v += known / 2
		}
		if c.name.Cohort {
			v -= 0.2
		}
		if c.name.Dimension != labels.Year && samples[c.index].numbers < 0.5 && len(samples[c.index].texts) > 0 {
			v += 1.5 * float64(min(1, len(c.headings))) * c.score // words beat codes
		}
		return v
	}
	for i, c := range b.columns {
		for _, earlier := range slices.Backward(b.columns[:i]) {
			if c.role != labelColumn || (b.holdsValues(earlier) && slices.ContainsFunc(b.columns[i:], b.holdsValues)) {
				break
			}
			if earlier.role != labelColumn || earlier.name.Dimension != c.name.Dimension || (b.Takes[labels.PartnerAge] && earlier.name.Whose != c.name.Whose) {
				continue
			}
			// Numbered codes must not stand in for words that were not understood.
			codes := samples[i].numbers == 1 && samples[earlier.index].numbers < 0.5 && c.title() == earlier.title()
			if worth(c) > worth(earlier) && !codes {
				earlier.role = extraColumn
			} else {
				c.role = extraColumn
			}
		}
	}
}
