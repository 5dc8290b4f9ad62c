package table

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// shareUnknown spreads the values whose age, sex or status is not stated over
// the others in proportion.
func (r *reading) shareUnknown(leaves []value) []value {
	if !anyUnknown(leaves) {
		return leaves
	}
	unknown := func(v value) bool { return hasUnknown(&v.Place) }
	known := slices.DeleteFunc(slices.Clone(leaves), unknown)
	for _, u := range leaves {
		if !unknown(u) || u.Number == 0 || math.IsNaN(u.Number) {
			continue
		}
		if schemas[r.Kind].rates && u.Place[Order].Form != labels.Unknown { // rates add up only over orders
			continue
		}
		for d := range u.Place {
			if u.Place[d].Form == labels.Unknown {
				u.Place[d] = labels.Span{}
				r.assume("those of unknown %v are spread over the others in proportion", Dimension(d))
			}
		}
		var parts []*value
		size := 0.0
		for i := range known {
			if inside, _ := within(&known[i].Place, &u.Place); inside && !math.IsNaN(known[i].Number) {
				parts = append(parts, &known[i])
				size += math.Abs(known[i].Number)
			}
		}
		if size == 0 {
			r.warnf("%.10g on line %d could not be placed, and is left out", u.Number, u.Line)
			continue
		}
		for _, p := range parts {
			p.Number += u.Number * math.Abs(p.Number) / size
		}
	}
	return known
}

// anyUnknown runs over every value of every table, so it copies none.
func anyUnknown(values []value) bool {
	for i := range values {
		if hasUnknown(&values[i].Place) {
			return true
		}
	}
	return false
}

func hasUnknown(place *labels.Place) bool {
	for d := range place {
		if place[d].Form == labels.Unknown {
			return true
		}
	}
	return false
}
