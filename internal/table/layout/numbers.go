package layout

import (
	"cmp"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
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
			b.across, one.Place[labels.Sex] = one.Place[labels.Sex], labels.Span{}
		}
		for d, span := range one.Place {
			if !b.Takes[d] && span.Form != labels.Total {
				one.Place[d], one.Rest = labels.Span{}, text
			}
		}
		h.Place.Overlay(&one.Place)
		h.Total, h.AgeAtEnd = h.Total || one.Total, h.AgeAtEnd || one.AgeAtEnd
		if one.Measure != labels.Unstated && (h.Measure <= labels.Count || one.Measure > labels.Count) {
			h.Measure = one.Measure
		}
		h.Scale, h.Number, h.Date = cmp.Or(one.Scale, h.Scale), cmp.Or(one.Number, h.Number), cmp.Or(one.Date, h.Date)
		if one.Rest != "" {
			h.Rest = one.Rest
		}
	}
	// A bare number is an age, unless the rows give that.
	d := labels.Age
	if b.labelled(labels.Age) {
		if d = labels.Order; b.Takes[labels.PartnerAge] {
			d = labels.PartnerAge
			h.Number, h.Place[labels.Age] = cmp.Or(h.Number, h.Place[labels.Age]), labels.Span{}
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

// chooseNumbers picks the columns that hold the table's values.
func (b *body) chooseNumbers() error {
	var all []*column
	for _, c := range b.columns {
		if c.role != numberColumn {
			continue
		}
		// A column that is empty at the top may fill up later, if it has a place of its own.
		if b.readHeading(c); c.empty && c.heading.Place == (labels.Place{}) && labels.Fold(c.fullTitle()) != b.ValueName {
			c.role = extraColumn
		} else {
			all = append(all, c)
		}
	}
	b.doubtDeathRates(all)
	firstLabel, lastLabel := b.firstLabel(), b.lastLabel()
	keep := func(test func(*column) bool) []*column {
		return slices.DeleteFunc(slices.Clone(all), func(c *column) bool { return !test(c) })
	}
	placed := func(c *column) bool { return c.heading.Place != labels.Place{} }
	plain := func(c *column) bool {
		return c.heading.Measure <= labels.Value || slices.Contains(b.Measures, c.heading.Measure)
	}
	if slices.ContainsFunc(b.filters, func(f *filter) bool { return f.names(headingColumn) }) || slices.ContainsFunc(b.Sum, isHeadingColumn) {
		b.numbers = keep(func(c *column) bool { return c.index > firstLabel && c.heading.Measure != labels.OtherMeasure })
	}
	// The clean table's own column, then the best measure, then any with labels.
	long := !slices.ContainsFunc(all, placed)
	tests := []func(*column) bool{func(c *column) bool { return long && labels.Fold(c.fullTitle()) == b.ValueName }}
	for _, m := range append(slices.Clone(b.Measures), labels.Value) {
		// A column called "Persons" gives way to "Men" and "Women" beside it.
		outdone := !m.OfDeath() && placesMore(keep(plain), keep(func(c *column) bool { return c.heading.Measure == m }))
		tests = append(tests, func(c *column) bool {
			return c.heading.Measure == m && !outdone
		})
	}
	tests = append(tests,
		func(c *column) bool { return plain(c) && (placed(c) || c.heading.Total) },
		func(c *column) bool {
			return plain(c) && c.index > lastLabel && (len(c.headings) > 0 || len(all) == 1)
		})
	for _, test := range tests {
		if len(b.numbers) == 0 {
			b.numbers = keep(test)
		}
	}
	if len(b.numbers) == 0 {
		return input.At("", b.headingLine, "has no %s column; its columns are %s. Add it, or name it with --label NAME=%[1]s", b.ValueName, Brief(b.titles(b.columns)))
	}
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
		if wide && unexplained && c.index > partsFrom {
			addOnce(&b.Warnings, "the column %s was not understood, and is left out; give its meaning with --label, or --label %s", quote(c.fullTitle()), input.ShellWord(c.title()+"=ignore"))
		}
	}
	return b.attachLabels()
}

// placesMore reports whether some columns' headings give a dimension that the others' lack.
func placesMore(some, others []*column) bool {
	for d := range labels.Dimensions {
		gives := func(c *column) bool { return c.heading.Place[d].Form != labels.Total }
		if slices.ContainsFunc(some, gives) && !slices.ContainsFunc(others, gives) {
			return true
		}
	}
	return false
}

// doubtDeathRates sets aside an "M(x)" that is nothing like the chances of dying
// beside it: actuaries use the letter for a discounted sum.
func (b *body) doubtDeathRates(all []*column) {
	size := func(m labels.Measure) (sum float64) {
		i := slices.IndexFunc(all, func(c *column) bool { return c.heading.Measure == m })
		for j := 0; i >= 0 && j < min(len(b.parts.data), 20); j++ {
			if v, mark, _ := labels.Number(at(b.parts.data[j], all[i].index)); v > 0 && mark < labels.PointInDoubt {
				sum += v * cmp.Or(all[i].heading.Scale, 1)
			}
		}
		return sum
	}
	if chances := size(labels.DeathChance); chances > 0 && size(labels.DeathRate) > 5*chances {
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
		if c.variant = ""; h.Rest != "" || (len(b.numbers) > 1 && (h.Place == labels.Place{} || h.Date.Day != "")) {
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

// attachLabels gives each column of numbers the nearest labels of each
// dimension to its left, or failing that to its right.
func (b *body) attachLabels() error {
	if b.Takes[labels.PartnerAge] {
		if err := b.tellSpousesApart(); err != nil {
			return err
		}
	}
	for _, c := range b.numbers {
		var nearest [labels.Dimensions]*column
		for _, l := range b.columns {
			if l.role == labelColumn && (l.index < c.index || nearest[l.name.Dimension] == nil) {
				nearest[l.name.Dimension] = l
			}
		}
		c.stub = slices.DeleteFunc(nearest[:], func(l *column) bool { return l == nil })
	}
	return nil
}

// tellSpousesApart makes Age the man's and PartnerAge the woman's.
func (b *body) tellSpousesApart() error {
	var ages []*column
	for _, c := range b.columns {
		if c.role == labelColumn && c.name.Dimension != labels.Year {
			ages = append(ages, c)
		}
	}
	if len(ages) == 0 {
		return nil
	}
	male, female := labels.Span{Form: labels.Single, Lo: int16(demog.Male)}, labels.Span{Form: labels.Single, Lo: int16(demog.Female)}
	opposite := map[labels.Span]labels.Span{male: female, female: male}
	first := cmp.Or(ages[0].name.Whose, opposite[b.across], opposite[ages[len(ages)-1].name.Whose])
	for _, f := range b.filters {
		if whose, ok := b.Labels.Value(labels.Sex, f.values[0]); ok && f.names(rowsColumn) {
			first, f.found, f.matched = whose, true, true
		}
	}
	if !first.Known() {
		return input.At("", b.headingLine, "does not say whose age the rows give; head the column groom_age or bride_age, or add --where rows=groom or --where rows=bride")
	}
	for i, c := range ages {
		if c.name.Dimension = labels.Age; (i == 0) == (first == female) {
			c.name.Dimension = labels.PartnerAge
		}
	}
	for _, c := range b.numbers {
		if p := &c.heading.Place; first == female {
			p[labels.Age], p[labels.PartnerAge] = p[labels.PartnerAge], labels.Span{}
		}
	}
	return nil
}
