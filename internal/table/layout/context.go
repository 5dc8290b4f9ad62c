package layout

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// bind ties the filters and sums to this sheet's columns.
func (b *body) bind() {
	for _, f := range b.filters {
		if f.onDimension && b.Takes[f.dimension] {
			f.found = true
			continue
		}
		f.onDimension = false
		if b.onDateHeadings(f) {
			f.found = true
			b.dateFilters = append(b.dateFilters, f)
			continue
		}
		t := test{filter: f}
		for _, c := range slices.Concat(b.stub, b.others) {
			if f.names(c.title()) {
				t.columns = append(t.columns, c)
			}
		}
		if len(t.columns) == 0 { // a long heading may be named by its start
			t.columns = b.withNameBesideCode(b.startingWith(f.key))
		}
		if len(t.columns) > 0 {
			f.found = true
			b.tests = append(b.tests, t)
		}
	}
	b.bindSums()
	for _, c := range b.others {
		if c.title() == "" {
			c.headings = []string{fmt.Sprintf("column %d", c.index+1)}
			b.bindUnnamed(c)
		}
		if name := ColumnName(c.title()); !slices.Contains(b.Unused, name) {
			b.Unused = append(b.Unused, name)
		}
	}
}

// bindSums finds the headings that each name to be added up means.
func (b *body) bindSums() {
	b.sumNames = map[sumName]bool{}
	for _, name := range b.Sum {
		key := labels.Fold(name)
		b.sumNames[sumName{name, key}] = true
		columns := those(b.others, func(c *column) bool { return sameColumn(key, c.title()) })
		if len(columns) == 0 {
			columns = b.startingWith(key)
		}
		for _, c := range columns {
			b.sumNames[sumName{name, c.title()}] = true
		}
	}
}

// bindUnnamed is bind for a column that is known only by its number.
func (b *body) bindUnnamed(c *column) {
	for _, f := range b.filters {
		if f.names(c.title()) {
			f.found = true
			b.tests = append(b.tests, test{f, []*column{c}})
		}
	}
	for _, name := range b.Sum {
		b.sumNames[sumName{name, c.title()}] = sameColumn(labels.Fold(name), c.title())
	}
}

// withNameBesideCode adds a column headed "name" that follows one such as
// "country_code", so that a filter on the country takes either.
func (b *body) withNameBesideCode(columns []*column) []*column {
	if len(columns) != 1 || !strings.HasSuffix(labels.Fold(columns[0].title()), " code") {
		return columns
	}
	for _, c := range b.others {
		if c.index == columns[0].index+1 && labels.Fold(c.title()) == "name" {
			return append(columns, c)
		}
	}
	return columns
}

// startingWith returns the other columns whose one heading starts with the words.
func (b *body) startingWith(key string) []*column {
	found := those(b.others, func(c *column) bool { return strings.HasPrefix(labels.Fold(c.title()), key+" ") })
	if len(b.titles(found)) != 1 {
		return nil
	}
	return found
}

// keeps applies the filters that look at a value's place, section or heading.
// One on a dimension that the value lacks waits for the end of the sheet.
func (b *body) keeps(p *labels.Place, c *column) bool {
	for _, f := range b.dateFilters {
		if !f.keeps(c.date) {
			return false
		}
	}
	for _, f := range b.filters {
		switch {
		case f.onDimension:
			if (p[f.dimension].Form != labels.Total || b.labelled(f.dimension)) && !f.keepsPlace(p) {
				return false
			}
		case f.key == sectionColumn:
			f.found = true
			if !f.keeps(b.sectionName) {
				return false
			}
		case f.key == headingColumn:
			f.found = true
			matches := f.matches(c.title()) || f.matches(c.fullTitle()) || f.matches(c.heading.Rest) ||
				(c.variant != "" && f.matches(c.variant))
			if matches == f.exclude {
				return false
			}
		}
	}
	return true
}

// finish gives the sheet's values what only its name, its titles or the user
// can say, and describes the layout.
func (b *body) finish() {
	b.fillFirstSection()
	values := b.Values[b.begin:]
	named := b.Labels.Title(b.sheet.Name)
	var described []string
	var fill labels.Place
	for d := range labels.Dimensions {
		where := b.whereIs(d)
		if where == "" && b.Takes[d] && d != labels.PartnerAge {
			fill[d], where = b.fromOutside(d, named)
		}
		if where != "" {
			b.Labelled[d] = true
			described = append(described, b.nameOf(d)+" "+where)
		}
	}
	kept := values[:0]
	for _, v := range values {
		v.Place.Overlay(&fill)
		v.setScale(b.whole.Scale)
		if v.Measure <= labels.Value || v.Measure == labels.Rate {
			v.Measure = cmp.Or(b.whole.Measure, v.Measure)
		}
		if !slices.ContainsFunc(b.filters, func(f *filter) bool { return f.onDimension && !f.keepsPlace(&v.Place) }) {
			kept = append(kept, v)
		}
	}
	b.Values = b.Values[:b.begin+len(kept)]
	b.Title = b.whole
	for _, c := range b.stub {
		b.whole.AgeAtEnd = b.whole.AgeAtEnd || b.Labels.Heading(c.title()).AgeAtEnd
	}
	b.dateByContent()
	b.Day = cmp.Or(b.Day, b.whole.Date.Day)
	b.AgeAtEnd = b.AgeAtEnd || b.whole.AgeAtEnd
	if len(b.sheets) == 1 {
		b.understand("format: %s", b.sheet.Format)
		b.understand("layout: headings on line %d; %s", b.headingLine, strings.Join(described, "; "))
		b.understand("values: %s", Brief(b.titles(b.numbers)))
		if len(b.others) > 0 {
			b.understand("other columns: %s", Brief(b.titles(b.others)))
		}
	}
}

func (b *body) nameOf(d labels.Dimension) string {
	switch {
	case d == labels.Year && b.Cohort:
		return "cohort"
	case d == labels.PartnerAge:
		return "woman's age"
	case d == labels.Age && b.Takes[labels.PartnerAge]:
		return "man's age"
	}
	return d.String()
}

// whereIs says where in the grid a dimension is given, if it is.
func (b *body) whereIs(d labels.Dimension) string {
	for _, c := range b.stub {
		if c.name.Dimension == d {
			b.Cohort = b.Cohort || c.name.Cohort
			if c.title() == "" {
				return fmt.Sprintf("in column %d", c.index+1)
			}
			return "in the column " + quote(c.title())
		}
	}
	given := func(v Value) bool { return v.Place[d].Form != labels.Total }
	where := ""
	if b.inHeadings(d) {
		where = "in the headings"
	} else if b.section[d].Form != labels.Total || slices.ContainsFunc(b.Values[b.begin:], given) {
		where = "in section rows"
	}
	if where != "" && d == labels.Year && b.Cohorts {
		var words []string
		for _, row := range b.parts.headings {
			words = append(words, row.Cells...)
		}
		b.Cohort = b.Cohort || b.whole.Cohort || b.Labels.Title(words...).Cohort
	}
	return where
}

// fromOutside looks for a dimension in the sheet's name, a filter or the titles.
func (b *body) fromOutside(d labels.Dimension, named labels.Title) (labels.Span, string) {
	span, date := named.Place[d], named.Date
	source := "the sheet's name"
	if span.Form == labels.Total {
		span, date = b.whole.Place[d], b.whole.Date
		source = "the title"
	}
	if d == labels.Status || d == labels.Order {
		if h := b.Labels.Heading(b.sheet.Name); h.Rest == "" && h.Place[d].Form != labels.Total {
			span = h.Place[d]
			source = "the sheet's name"
		}
	}
	for _, f := range b.filters {
		// A filter chooses among sheets, but is the last word on a single one.
		alone := b.sheet.Name == "" || slices.ContainsFunc(b.filters, func(f *filter) bool { return f.key == sheetColumn })
		if !f.gives(d) || (span.Known() && !alone) {
			continue
		}
		year := int(f.spans[0].Lo)
		inPeriod := d == labels.Year && year >= date.First && year <= date.Last
		if span.Known() && span != f.spans[0] && !inPeriod {
			if d != labels.Year {
				break // the filter then finds no rows, and says so
			}
			addOnce(&b.Warnings, "%s gives the year as %d, but %d was asked for and is used", source, span.Lo, year)
		}
		return f.spans[0], "as given"
	}
	switch {
	case !span.Known() && d == labels.Sex && b.whole.Total && b.whole.Whose.Form == labels.Total:
		return span, "is both together, from the title"
	case !span.Known():
		return span, ""
	case d == labels.Year:
		b.noteDate(date)
		b.Cohort = b.Cohort || (b.whole.Cohort && b.Cohorts)
		return span, fmt.Sprintf("%d from %s", span.Lo, source)
	case d == labels.Sex:
		return span, fmt.Sprintf("%v from %s", demog.Sex(span.Lo), source)
	}
	return span, "from " + source
}
