package table

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// duplicate explains two values in one place, with nothing to tell them apart.
func (r *reading) duplicate(a, b *value) error {
	if a.Line != b.Line || a.Column == b.Column {
		return input.At("", int(b.Line), "is a duplicate of line %d (%s); remove one", a.Line, r.describe(&a.Place))
	}
	if r.Kind.takes(Sex) && !a.Place[Sex].Known() && a.Place[Status].Known() {
		return input.At("", int(b.Line), "%s and %s are both read as %s, since their headings name no sex; "+
			"if one is of men and one of women, add male or female to the heading of each status",
			r.Columns[a.Column], r.Columns[b.Column], r.describe(&a.Place))
	}
	return input.At("", int(b.Line), "%s and %s are both read as %s; remove one, or give each a heading of its own",
		r.Columns[a.Column], r.Columns[b.Column], r.describe(&a.Place))
}

// missingColumn explains the values of one place if such repeats run through
// the whole table, as when a column has been cut from it.
func (r *reading) missingColumn(same []value) error {
	first := &same[0]
	toldApart := func(v value) bool { return v.Extras != first.Extras || v.Column != first.Column }
	if slices.ContainsFunc(same, toldApart) {
		return nil
	}
	const enough = 3 // places, since one or two may be slips
	places, repeated := 0, 0
	for run := range runs(r.Values, func(a, b *value) bool { return a.Place == b.Place }) {
		places++
		if slices.ContainsFunc(run, func(v value) bool { return v.Number != run[0].Number && hasNumber(v) }) {
			repeated++
		}
	}
	if repeated < enough || 2*repeated < places {
		return nil
	}
	remedy := "add the column in which they differ"
	switch {
	case r.Kind.takes(Status) && !r.has[Status]:
		remedy = "if they are marital statuses, add a status column: never_married, married, divorced or widowed"
	case r.Kind.takes(Order) && !r.has[Order]:
		remedy += ", such as " + r.Kind.column(Order)
	}
	return input.At("", int(first.Line), "has %d rows for %s, and several for most ages, "+
		"but no column that tells them apart; %s", len(same), r.describe(&first.Place), remedy)
}
