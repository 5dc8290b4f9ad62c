package layout

import (
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// role is what a column is for.
type role int

const (
	emptyColumn role = iota
	extraColumn      // text that is no dimension: a region, a unit, a flag
	labelColumn
	numberColumn
)

// column is one column of a sheet.
type column struct {
	// id is its place in Result.Columns, if it holds values.
	id       int32
	index    int      // from 0
	headings []string // top first
	role     role
	// ditto says that an empty cell repeats the one above.
	ditto bool
	above string // the last cell that was not empty
	// empty says that the top of the sheet has nothing in the column.
	empty bool
	// aside says that it must not be taken for labels, and multiplies that it holds powers of ten.
	aside, multiplies bool

	// A column of labels has a dimension, and a score for how well its cells fit it.
	name  labels.Name
	score float64
	seen  map[string]label // each distinct cell, read once
	last  label            // the current row's
	// guesses holds the first line of each age that has words not known.
	guesses map[string]int

	// A column of numbers has what its headings say, and the labels that go with it.
	heading labels.Heading
	stub    []*column
	// variant is its heading, if that says more than where its values lie.
	variant string
	// date is the month or quarter among its headings.
	date string
}

// title is the column's own heading.
func (c *column) title() string {
	if len(c.headings) == 0 {
		return ""
	}
	return c.headings[len(c.headings)-1]
}

func (c *column) fullTitle() string { return strings.Join(c.headings, " ") }

// Shares of a column's cells, by which its role is told.
const (
	// mostly is the share of numbers in a column of numbers, or of labels in one that gives a dimension.
	mostly = 0.5
	// dittoBlanks is the share of blanks from which a label is taken to be written only where it changes.
	dittoBlanks = 0.3
	// flagBlanks is the share of blanks above which a column holds flags.
	flagBlanks = 0.7
	// namedFit is the share that must be labels under a heading that mentions their
	// dimension, and unnamedFit the larger one needed with no such heading.
	namedFit   = 0.6
	unnamedFit = 0.8
)

const (
	// sampleTexts is enough distinct cells to tell labels from other text.
	sampleTexts = 40
	// fewestAges is the number of bare numbers below which they are likelier to be codes.
	fewestAges = 10
)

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
		filled++
		if isNumber(text) {
			s.numbers++
		}
		if len(s.texts) < sampleTexts && !slices.Contains(s.texts, text) {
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
		span, ok := valueOf(words, d, text)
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
		samples[i] = s
		c.empty = len(s.texts) == 0
		c.ditto = s.blanks >= dittoBlanks && at(data[0], i) != ""
		switch {
		case len(s.texts) == 0 && len(c.headings) == 0:
		case b.Labels.Ignored(labels.Year, c.title()), b.strayCohort(c):
			c.role = extraColumn
			c.aside = true
		case b.byName(c, s):
			c.role = labelColumn
			c.ditto = s.blanks >= dittoBlanks && c.score > 0
		case s.numbers >= mostly || len(s.texts) == 0:
			c.role = numberColumn
		case s.numbers > 0 && labels.Fold(c.fullTitle()) == b.ValueName: // its other cells are then reported
			c.role = numberColumn
		default:
			c.role = extraColumn
		}
	}
	leading := true // no column of numbers has come yet
	for i, c := range b.columns {
		if c.role == extraColumn || (c.role == numberColumn && leading && i < len(b.columns)-1) {
			b.byContent(c, samples[i])
		}
		leading = leading && c.role != numberColumn
	}
	b.dropTwins(samples)
	b.preferNamesToCodes(samples)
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
		flags := name.Dimension == labels.Status && c.score == 0 && s.blanks > flagBlanks
		return (name.Exact && own && !flags) || c.score >= namedFit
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
	numeric := s.numbers >= mostly
	switch {
	case !own && numeric && says(h):
		return true
	case name.Exact:
		return false
	}
	measured := numeric && !name.Leads && (h.Measure > labels.Count || h.Scale != 0) && !h.Remark
	return h.Place[name.Dimension].Known() || h.Number.Known() || measured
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
		gives := func(o *column) bool { return o.role == labelColumn && o.name.Dimension == d && o.score > mostly }
		if !b.Takes[d] || slices.ContainsFunc(b.columns, gives) {
			continue
		}
		share, telling := s.fit(b.Labels, d, true)
		fits := share >= unnamedFit || (d == labels.Age && s.hasAgeGroups(b.Labels) && !b.agesAbove())
		if fits && telling && !s.mayBeFlags(d) && !s.mayBeCodes(d, len(c.headings) > 0) {
			c.role = labelColumn
			c.name = labels.Name{Dimension: d}
			c.score = share
			c.ditto = s.blanks >= dittoBlanks
			return
		}
	}
}

// hasAgeGroups reports a run of adjoining age groups, whatever other rows stand round it.
func (s sample) hasAgeGroups(words *labels.Reader) bool {
	const enough = 5 // more than the broad groups of a table of indicators
	run := 0
	var last labels.Span
	for _, text := range s.texts {
		span, _ := words.Value(labels.Age, text)
		if !span.Known() || !isAgeGroup(text) {
			run = 0
			continue
		}
		if span.Lo != last.Hi+1 {
			run = 0
		}
		run++
		if run == enough {
			return true
		}
		last = span
	}
	return false
}

// agesAbove reports whether some column's heading is an age.
func (b *body) agesAbove() bool {
	return slices.ContainsFunc(b.columns, func(c *column) bool { return labels.IsPlainAge(c.title()) })
}

// mayBeFlags reports single letters, which are evidence only as M and F are.
func (s sample) mayBeFlags(d labels.Dimension) bool {
	short := !slices.ContainsFunc(s.texts, func(text string) bool { return len(text) > 1 })
	return short && (d != labels.Sex || len(s.texts) < 2 || s.blanks > dittoBlanks)
}

// mayBeCodes reports bare numbers that are too few to be ages, or do not start as ages do.
func (s sample) mayBeCodes(d labels.Dimension, headed bool) bool {
	return d == labels.Age && s.numbers == 1 && (len(s.texts) < fewestAges || (headed && s.texts[0] != "0"))
}
