package table

import (
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

// checkOneDate refuses to add up a stock over the months or quarters of a year,
// which count the same people. The values must be in order.
func (r *reading) checkOneDate() error {
	isStock := r.Kind == Population || r.Kind == Couples || r.Kind == Parity || r.Kind == Cohabiting
	if !isStock || len(r.Parts) < 2 {
		return nil
	}
	dates := make([]layout.Extra, len(r.Extras))
	for id, set := range r.Extras {
		if i := slices.IndexFunc(set, layout.Extra.IsPartOfYear); i >= 0 {
			dates[id] = set[i]
		}
	}
	for same := range runs(r.Values, func(a, b *value) bool { return a.Place == b.Place }) {
		first := dates[same[0].Extras]
		for _, v := range same[1:] {
			other := dates[v.Extras]
			if other.Column != first.Column || other.Text == first.Text || !r.addsDates(first, same[0], v) {
				continue
			}
			return input.Errorf("%q and %q count the same people, so they cannot be added up; "+
				"choose one with --where %s",
				first.Text, other.Text, input.ShellWord(layout.ColumnName(first.Column)+"="+first.Text))
		}
	}
	return nil
}

// addsDates reports whether two values are parts of a sum by their dates alone.
// Regions may well have been counted in different months.
func (r *reading) addsDates(date layout.Extra, a, b value) bool {
	hasDate := func(e layout.Extra) bool { return strings.Contains(e.Text, date.Text) }
	return date.Text != "" && a.Part != b.Part && slices.ContainsFunc(r.Parts[a.Part], hasDate)
}
