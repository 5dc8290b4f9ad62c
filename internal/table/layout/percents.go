package layout

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// readPercentsAsRates takes headings such as "rate (%)" for rates per hundred,
// where rates are wanted and no other column holds them.
func (b *body) readPercentsAsRates(all []*column) {
	holdsRates := func(c *column) bool {
		return c.heading.Measure > labels.Count && slices.Contains(b.Measures, c.heading.Measure)
	}
	if !slices.Contains(b.Measures, labels.Rate) || slices.ContainsFunc(all, holdsRates) {
		return
	}
	alone := !slices.ContainsFunc(all, func(c *column) bool { return c.heading.Measure != labels.OtherMeasure })
	for _, c := range all {
		h, inPercent := b.withoutPercent(c)
		unnamed := alone && h.Measure <= labels.Value && h.Rest == ""
		if !inPercent || (h.Measure != labels.Rate && !unnamed) {
			continue
		}
		if unnamed {
			addOnce(&b.Warnings, "its percentages are read as rates per 100 people of each age; "+
				"if they are each age's share of a total, use a table of rates")
		}
		h.Measure = labels.Rate
		h.Scale = 0.01 // per cent
		c.heading = h
	}
}

// withoutPercent returns what a column's headings say apart from a closing "%", and whether they have one.
func (b *body) withoutPercent(c *column) (h labels.Heading, found bool) {
	bare := *c
	bare.headings = nil
	for _, text := range c.headings {
		if m := endsInPerCent.FindStringSubmatch(text); m != nil {
			found = true
			text = m[1]
		}
		if text != "" {
			bare.headings = append(bare.headings, text)
		}
	}
	b.readHeading(&bare)
	return bare.heading, found
}
