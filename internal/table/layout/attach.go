package layout

import (
	"cmp"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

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
	male := labels.Span{Form: labels.Single, Lo: int16(demog.Male)}
	female := labels.Span{Form: labels.Single, Lo: int16(demog.Female)}
	opposite := map[labels.Span]labels.Span{male: female, female: male}
	first := cmp.Or(ages[0].name.Whose, opposite[b.across], opposite[ages[len(ages)-1].name.Whose])
	for _, f := range b.filters {
		if whose, ok := b.Labels.Value(labels.Sex, f.values[0]); ok && f.names(rowsColumn) {
			first = whose
			f.found = true
			f.matched = true
		}
	}
	if !first.Known() {
		return input.At("", b.headingLine, "does not say whose age the rows give; "+
			"head the column groom_age or bride_age, or add --where rows=groom or --where rows=bride")
	}
	for i, c := range ages {
		c.name.Dimension = labels.Age
		if (i == 0) == (first == female) {
			c.name.Dimension = labels.PartnerAge
		}
	}
	for _, c := range b.numbers {
		if p := &c.heading.Place; first == female {
			p[labels.Age] = p[labels.PartnerAge]
			p[labels.PartnerAge] = labels.Span{}
		}
	}
	return nil
}
