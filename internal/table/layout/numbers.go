package layout

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// readHeading joins what each of a column's headings says.
func (b *body) readHeading(c *column) {
	h := &c.heading
	*h = labels.Heading{}
	for _, text := range c.headings {
		one := b.headingBesideRows(text)
		if b.Takes[labels.PartnerAge] && one.Place[labels.Sex].Known() {
			b.across = one.Place[labels.Sex]
			one.Place[labels.Sex] = labels.Span{}
		}
		for d, span := range one.Place {
			if !b.Takes[d] && span.Form != labels.Total {
				one.Place[d] = labels.Span{}
				one.Rest = text
			}
		}
		h.Place.Overlay(&one.Place)
		h.Total = h.Total || one.Total
		h.AgeAtEnd = h.AgeAtEnd || one.AgeAtEnd
		if one.Measure != labels.Unstated && (h.Measure <= labels.Count || one.Measure > labels.Count) {
			h.Measure = one.Measure
		}
		h.Scale = cmp.Or(one.Scale, h.Scale)
		h.Number = cmp.Or(one.Number, h.Number)
		h.Date = cmp.Or(one.Date, h.Date)
		if one.Rest != "" {
			h.Rest = one.Rest
		}
	}
	// A bare number is an age, unless the rows give that.
	d := labels.Age
	if b.labelled(labels.Age) {
		d = labels.Order
		if b.Takes[labels.PartnerAge] {
			d = labels.PartnerAge
			h.Number = cmp.Or(h.Number, h.Place[labels.Age])
			h.Place[labels.Age] = labels.Span{}
		} else if h.Number.Form == labels.Unknown && b.Takes[labels.Status] && !b.Takes[labels.Order] {
			d = labels.Status
		}
	}
	if h.Number.Form != labels.Total && b.Takes[d] && !b.labelled(d) {
		h.Place[d] = h.Number
	} else if h.Number.Form != labels.Total {
		h.Rest = c.title()
	}
}

// headingBesideRows reads one heading in the light of what the rows already give.
func (b *body) headingBesideRows(text string) labels.Heading {
	h := b.Labels.Heading(text)
	switch {
	case text == "000" && b.labelled(labels.Age) && !b.Takes[labels.PartnerAge]:
		return labels.Heading{Scale: 1e3} // a spreadsheet has dropped the mark from '000
	case len(text) == 1 && b.labelled(labels.Sex):
		if status, _ := b.Labels.Value(labels.Status, text); status.Known() { // M is then "married"
			return labels.Heading{Place: labels.Place{labels.Status: status}}
		}
	case h.Scale > 0 && h.Scale < 1 && h.Measure == labels.Unstated && slices.Contains(b.Measures, labels.Count):
		h.Measure = labels.OtherMeasure // "men per 100 women"
	}
	return h
}

func (b *body) labelled(d labels.Dimension) bool {
	return slices.ContainsFunc(b.columns, func(c *column) bool { return c.role == labelColumn && c.name.Dimension == d })
}

// numberColumns reads the headings of the columns of numbers, and returns those that may hold values.
func (b *body) numberColumns() []*column {
	var all []*column
	for _, c := range b.columns {
		if c.role != numberColumn {
			continue
		}
		// A column that is empty at the top may fill up later, if it has a place of its own.
		b.readHeading(c)
		if slices.Contains(b.Measures, labels.Count) && b.holdsShares(c) {
			c.heading.Measure = labels.OtherMeasure
		}
		if c.empty && c.heading.Place == (labels.Place{}) && labels.Fold(c.fullTitle()) != b.ValueName {
			c.role = extraColumn
		} else {
			all = append(all, c)
		}
	}
	// A "%" in a heading marks a column of shares, unless rates are wanted and it alone can hold them.
	if len(all) == 1 && slices.Contains(b.Measures, labels.Rate) && b.holdsShares(all[0]) {
		if h := &all[0].heading; h.Measure == labels.OtherMeasure {
			h.Measure = labels.Rate
		}
	}
	b.readPercentsAsRates(all)
	b.doubtDeathRates(all)
	return all
}

// holdsShares reports a column whose numbers are mostly written as percentages.
func (b *body) holdsShares(c *column) bool {
	shares := 0
	for _, row := range b.parts.data {
		if labels.ShownIn(at(row, c.index)).Power < 0 {
			shares++
		}
	}
	return 2*shares > len(b.parts.data)
}

// those returns the columns that pass a test.
func those(columns []*column, test func(*column) bool) []*column {
	return slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return !test(c) })
}

// placed reports whether a column's headings give its values some label.
func placed(c *column) bool { return c.heading.Place != labels.Place{} }

// chooseNumbers picks the columns that hold the table's values.
func (b *body) chooseNumbers() error {
	all := b.numberColumns()
	firstLabel := b.firstLabel()
	lastLabel := b.lastLabel()
	plain := func(c *column) bool {
		return c.heading.Measure <= labels.Value || slices.Contains(b.Measures, c.heading.Measure)
	}
	filtered := slices.ContainsFunc(b.filters, func(f *filter) bool { return f.names(headingColumn) })
	if filtered || b.EveryColumn || slices.ContainsFunc(b.Sum, isHeadingColumn) {
		b.numbers = those(all, func(c *column) bool {
			return c.index > firstLabel && c.heading.Measure != labels.OtherMeasure
		})
	}
	if len(b.numbers) == 0 {
		b.numbers = b.chooseIngredients(all)
	}
	// The clean table's own column, then the best measure, then any with labels.
	long := !slices.ContainsFunc(all, placed)
	tests := []func(*column) bool{func(c *column) bool { return long && labels.Fold(c.fullTitle()) == b.ValueName }}
	for _, m := range append(slices.Clone(b.Measures), labels.Value) {
		measures := func(c *column) bool { return c.heading.Measure == m }
		// A column called "Persons" gives way to "Men" and "Women" beside it.
		outdone := !m.OfDeath() && placesMore(those(all, plain), those(all, measures))
		if !outdone {
			tests = append(tests, measures)
		}
	}
	tests = append(tests,
		func(c *column) bool { return plain(c) && (placed(c) || c.heading.Total) },
		func(c *column) bool {
			return plain(c) && c.index > lastLabel && (len(c.headings) > 0 || len(all) == 1)
		})
	for _, test := range tests {
		if len(b.numbers) == 0 {
			b.numbers = those(all, test)
		}
	}
	if len(b.numbers) == 0 {
		return input.At("", b.headingLine,
			"has no %s column; its columns are %s. Add it, or name it with --label NAME=%[1]s",
			b.ValueName, Brief(b.titles(b.columns)))
	}
	b.chooseAskedYear(all)
	b.setAsideOthers(all, lastLabel)
	b.questionAgeless()
	return b.attachLabels()
}

// setAsideOthers takes the columns that were not chosen for extras, and warns
// of any that may be a part of the table.
func (b *body) setAsideOthers(all []*column, lastLabel int) {
	wide := slices.ContainsFunc(b.numbers, placed)
	// Any column after the labels may be one more status or order.
	partsFrom := b.numbers[0].index
	if b.inHeadings(labels.Status) || b.inHeadings(labels.Order) {
		partsFrom = min(partsFrom, lastLabel)
	}
	for _, c := range all {
		if slices.Contains(b.numbers, c) {
			continue
		}
		c.role = extraColumn
		unexplained := c.heading.Measure <= labels.Value && !c.heading.Total && len(c.headings) > 0
		mayBePart := c.index > partsFrom || (c.index > lastLabel && c.heading.Place[labels.Sex].Known())
		if wide && unexplained && mayBePart && !b.inOtherYear(c) {
			addOnce(&b.Warnings,
				"the column %s was not understood, and is left out; add --label %s, "+
					"where MEANING is its year, sex, age, status or order, or ignore if it is no part of the table",
				quote(c.fullTitle()), input.ShellWord(c.title()+"=MEANING"))
		}
	}
}

// questionAgeless warns of a heading among ages that passes for their total only because it was not understood.
func (b *body) questionAgeless() {
	if !b.inHeadings(labels.Age) {
		return
	}
	for _, c := range b.numbers {
		if h := &c.heading; h.Place[labels.Age].Form == labels.Total && !h.Total && hasDigits(h.Rest) {
			addOnce(&b.Warnings, "no age was understood in the column %s, so it is left out as a total; "+
				"if it is an age, correct its heading", quote(c.fullTitle()))
			return
		}
	}
}

// placesMore reports whether some columns' headings give a dimension or a label that the others' lack.
func placesMore(some, others []*column) bool {
	for d := range labels.Dimensions {
		gives := func(c *column) bool { return c.heading.Place[d].Form != labels.Total }
		if slices.ContainsFunc(some, gives) && !slices.ContainsFunc(others, gives) {
			return true
		}
		// "Males" completes "Number of females", and "2021" follows "Population 2020".
		completes := func(c *column) bool {
			same := func(o *column) bool { return o.heading.Place[d] == c.heading.Place[d] }
			alike := func(o *column) bool { return o.heading.Rest == c.heading.Rest }
			explained := c.heading.Rest == "" || slices.ContainsFunc(others, alike)
			return c.heading.Place[d].Known() && explained && !slices.ContainsFunc(others, same)
		}
		if slices.ContainsFunc(some, completes) {
			return true
		}
	}
	return false
}

// doubtDeathRates sets aside an "M(x)" that is nothing like the chances of dying
// beside it: actuaries use the letter for a discounted sum.
func (b *body) doubtDeathRates(all []*column) {
	const (
		firstRows = 20 // the young ages, where a rate and a chance are nearly equal
		times     = 5  // far more than the two can differ there
	)
	size := func(m labels.Measure) (sum float64) {
		i := slices.IndexFunc(all, func(c *column) bool { return c.heading.Measure == m })
		if i < 0 {
			return 0
		}
		for _, row := range b.parts.data[:min(len(b.parts.data), firstRows)] {
			if v, mark, _ := labels.Number(at(row, all[i].index)); v > 0 && mark < labels.PointInDoubt {
				sum += v * cmp.Or(all[i].heading.Scale, 1)
			}
		}
		return sum
	}
	if chances := size(labels.DeathChance); chances > 0 && size(labels.DeathRate) > times*chances {
		for _, c := range all {
			if c.heading.Measure == labels.DeathRate {
				c.heading.Measure = labels.OtherMeasure
			}
		}
	}
}

// nameVariants marks the columns that only their own headings may tell apart.
func (b *body) nameVariants() {
	for _, c := range b.numbers {
		h := &c.heading
		c.id = int32(len(b.Columns))
		b.Columns = append(b.Columns, fmt.Sprintf("column %d (%s)", c.index+1, quote(c.fullTitle())))
		b.Titles = append(b.Titles, c.fullTitle())
		c.variant = ""
		if h.Rest != "" || (len(b.numbers) > 1 && (h.Place == labels.Place{} || h.Date.Day != "")) {
			c.variant = c.fullTitle()
		}
	}
}

func isHeadingColumn(name string) bool { return labels.Fold(name) == headingColumn }

func (b *body) firstLabel() int {
	return slices.IndexFunc(b.columns, func(c *column) bool { return c.role == labelColumn })
}

func (b *body) lastLabel() int {
	last := -1
	for _, c := range b.columns {
		if c.role == labelColumn {
			last = c.index
		}
	}
	return last
}

func (b *body) titles(columns []*column) []string {
	var titles []string
	for _, c := range columns {
		if len(c.headings) > 0 && !slices.Contains(titles, c.fullTitle()) {
			titles = append(titles, c.fullTitle())
		}
	}
	return titles
}
