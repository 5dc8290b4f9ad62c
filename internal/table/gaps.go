package table

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// fillSuppressed gives blank counts what the total of their own age leaves for
// them: all of it to one blank, and equal shares to several if those are small.
func (r *reading) fillSuppressed(totals []value, leaves *byAge) {
	const small = 10 // offices suppress counts below 3, 5 or 10
	if !slices.ContainsFunc(leaves.all, func(v *value) bool { return !hasNumber(*v) }) {
		return
	}
	for _, several := range []bool{false, true} { // what is certain comes first
		for i := range totals {
			total := &totals[i]
			if !total.Place[Age].Known() || r.source.narrows(total, r.words) {
				continue
			}
			parts, ok := r.tallyParts(total, leaves)
			gap := total.Number - parts.sum
			ofOtherAge := func(v *value) bool { return v.Place[Age] != total.Place[Age] }
			if !ok || parts.known == 0 || gap <= r.slack(parts.known) || slices.ContainsFunc(parts.blanks, ofOtherAge) {
				continue
			}
			share := gap / float64(len(parts.blanks))
			switch {
			case len(parts.blanks) == 1:
				r.assume("a blank count is what its total leaves for it")
			case several && share < small:
				r.assume("small blank counts share equally what their total leaves for them")
			default:
				continue
			}
			for _, blank := range parts.blanks {
				blank.Number = share
			}
		}
	}
}

// The most of a total that may be of unknown age, if the file says that there are such people and if it does not.
const (
	mostUnknownIfSaid = 0.25
	mostUnknown       = 0.05
)

// ofUnknownAge returns the people whom the totals over all ages hold, and no
// age does. Unless the file speaks of them, both sexes must have some, as a slip
// in one cell would not bring about.
func (r *reading) ofUnknownAge(totals []value, leaves *byAge) []value {
	if schemas[r.Kind].rates || r.has[PartnerAge] {
		return nil
	}
	var unknown []value
	var found [2]float64 // by sex, under the totals of single statuses
	var wrong [2]bool
	for _, allStatuses := range []bool{false, true} {
		for _, total := range totals {
			if !r.isOverAges(&total) || (total.Place[Status].Form == labels.Total) != allStatuses {
				continue
			}
			sex := total.Place[Sex].Lo
			parts, _ := r.tallyParts(&total, leaves)
			if allStatuses {
				parts.sum += found[sex]
			}
			gap := total.Number - parts.sum
			most := mostUnknown
			if r.HoldsUnknownAge {
				most = mostUnknownIfSaid
			}
			if gap <= r.slack(parts.known) || gap > most*total.Number || len(parts.blanks) > 0 ||
				!r.hasEveryAge(leaves, total.Place[Sex]) {
				continue
			}
			wrong[sex] = wrong[sex] || r.isWrong(&total, parts)
			found[sex] += gap
			total.Number = gap
			total.Place[Age].Form = labels.Unknown
			if allStatuses && r.has[Status] {
				total.Place[Status].Form = labels.Unknown
			}
			unknown = append(unknown, total)
		}
	}
	if r.HoldsUnknownAge {
		return unknown
	}
	if slices.Contains(found[:], 0) || !slices.Contains(wrong[:], true) {
		return nil
	}
	r.warnf("the totals of both sexes hold more than their ages add up to; " +
		"the rest are taken to be of unknown age, so check that the publisher says so")
	return unknown
}

// isOverAges reports a total over all ages, of one sex and order, that no filter has cut into.
func (r *reading) isOverAges(total *value) bool {
	p := &total.Place
	return p[Age].Form == labels.Total && p[Sex].Known() == r.has[Sex] && p[Order].Known() == r.has[Order] &&
		!r.source.narrows(total, r.words)
}

// hasEveryAge reports whether a sex's ages run without a break to the oldest.
func (r *reading) hasEveryAge(leaves *byAge, sex labels.Span) bool {
	first := 0
	if !r.Kind.startsAtBirth() {
		first = childrenBelow
	}
	for _, values := range leaves.at[first : demog.OpenAge+1] {
		if !slices.ContainsFunc(values, func(v *value) bool { return v.Place[Sex] == sex }) {
			return false
		}
	}
	return true
}

// questionUnknown refuses an "unknown" that equals all the others together, as only a total does.
func (r *reading) questionUnknown(leaves []value) {
	const byChance = 100 // a sum so small that two may well be equal
	if schemas[r.Kind].rates || !anyUnknown(leaves) {
		return
	}
	for d := Sex; d < labels.Dimensions; d++ {
		first := slices.IndexFunc(leaves, func(v value) bool { return v.Place[d].Form == labels.Unknown })
		if first < 0 {
			continue
		}
		var unknown, others float64
		for _, v := range leaves {
			if hasNumber(v) && v.Place[d].Form == labels.Unknown {
				unknown += v.Number
			} else if hasNumber(v) {
				others += v.Number
			}
		}
		if math.Abs(others) > byChance && math.Abs(unknown/others-1) < wrongShare {
			r.faultf(int(leaves[first].Place[Year].Lo), int(leaves[first].Line),
				"those of unknown %v are as many as all the others together (%.10g), so they are a total "+
					"and would be counted twice; give their label the meaning total, not unknown", d, unknown)
		}
	}
}
