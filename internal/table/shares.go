package table

import (
	"maps"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

// unitOf returns what a row's column of units says.
func (r *reading) unitOf(set []layout.Extra, isUnit map[string]bool) string {
	for _, e := range set {
		if _, known := isUnit[e.Column]; !known {
			isUnit[e.Column] = r.words.IsUnit(e.Column)
		}
		if isUnit[e.Column] {
			return e.Text
		}
	}
	return ""
}

// unitsOfParts lists the units of the values that have a label in a column.
func (r *reading) unitsOfParts(column string) []string {
	units := map[string]bool{}
	isUnit := map[string]bool{}
	for set, used := range r.extrasInUse() {
		labelled := slices.ContainsFunc(r.Extras[set], func(e layout.Extra) bool { return e.Column == column })
		if unit := r.unitOf(r.Extras[set], isUnit); used && labelled && unit != "" {
			units[strings.ToLower(unit)] = true
		}
	}
	return slices.Sorted(maps.Keys(units))
}

func (r *reading) extrasInUse() []bool {
	used := make([]bool, len(r.Extras))
	for i := range r.Values {
		used[r.Values[i].Extras] = true
	}
	return used
}

// dropShares leaves out the rows of percentages that stand beside counts.
func (r *reading) dropShares() error {
	if schemas[r.Kind].rates {
		return nil
	}
	isUnit := map[string]bool{}
	shares := map[string]bool{}
	isShare := make([]bool, len(r.Extras))
	for i, set := range r.Extras {
		unit := r.unitOf(set, isUnit)
		if _, known := shares[unit]; !known {
			shares[unit] = labels.IsPercent(unit)
		}
		isShare[i] = shares[unit]
	}
	inShares := func(v value) bool { return isShare[v.Extras] }
	isCount := func(v value) bool { return !inShares(v) }
	if !slices.Contains(isShare, true) || !slices.ContainsFunc(r.Values, inShares) {
		return nil
	}
	if slices.ContainsFunc(r.Values, isCount) {
		r.Values = slices.DeleteFunc(r.Values, inShares)
		r.warnf("its rows of percentages are left out, and its counts are used")
	} else if r.source.Unit == "" {
		return input.Errorf("says that its values are percentages, where counts are needed")
	}
	return nil
}
