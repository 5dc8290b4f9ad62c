package table

import (
	"math"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// isLeaf reports whether a value is a total in none of the table's dimensions.
func (r *reading) isLeaf(v *value) bool {
	for d, has := range r.has {
		if has && v.Place[d].Form == labels.Total {
			return false
		}
	}
	return true
}

// slack is how far rounding can part a total from the sum of n values.
func (r *reading) slack(n int) float64 { return r.step * (1 + math.Sqrt(float64(n))) }

// withoutTotals returns one year's finest values, once the totals beside them
// have been checked and the unknown shared out. It reuses their storage.
func (r *reading) withoutTotals(year []value) []value {
	if !slices.ContainsFunc(year, func(v value) bool { return !math.IsNaN(v.Number) }) {
		return nil
	}
	leaves, totals := year[:0], r.totals[:0]
	overlapping := r.overlappingGroups(year)
	for _, v := range year {
		if r.isLeaf(&v) && !overlapping(&v.Place) {
			leaves = append(leaves, v)
		} else if !math.IsNaN(v.Number) {
			totals = append(totals, v)
		}
	}
	if !r.has[PartnerAge] {
		leaves, totals = r.finestAges(leaves, totals)
	}
	if r.totals = totals; len(totals) > 0 {
		leaves = r.checkTotals(leaves, totals)
	}
	return r.shareUnknown(leaves)
}

// within reports whether a leaf is part of a total, and whether it straddles its edge.
func within(leaf, total *labels.Place) (inside, straddles bool) {
	for d := Sex; d < labels.Dimensions; d++ {
		l, t := leaf[d], total[d]
		switch {
		case t.Form == labels.Total:
		case d == Sex || d == Status || !t.Known() || !l.Known():
			if l != t {
				return false, false
			}
		case l.Lo > t.Hi || l.Hi < t.Lo:
			return false, false
		default:
			straddles = straddles || l.Lo < t.Lo || l.Hi > t.Hi
		}
	}
	return true, straddles
}

// checkTotals compares each total with its parts. Blank parts are 0 where the
// others already make up the total.
func (r *reading) checkTotals(leaves, totals []value) []value {
	var byAge [MaxAge + 1][]*value
	all := make([]*value, len(leaves))
	for i := range leaves {
		all[i] = &leaves[i]
		for s, age := leaves[i].Place[Age], leaves[i].Place[Age].Lo; age <= s.Hi && s.Known(); age++ {
			byAge[age] = append(byAge[age], &leaves[i])
		}
	}
	var children []value
	for _, total := range totals {
		r.noteTotal(&total)
		age, candidates := total.Place[Age], all
		// Rates add up over birth orders, and over nothing else.
		if schemas[r.Kind].rates && (r.Kind != Fertility || age.Form == labels.Total || (total.Place[Order].Form == labels.Single)) {
			continue
		} else if age.Known() && age.Lo == age.Hi {
			candidates = byAge[age.Lo]
		}
		if r.checkTotal(&total, candidates) == 0 && r.Kind == Population && r.onlyStatusIsTotal(&total) && age.Hi < 20 {
			total.Place[Status] = labels.Span{Form: labels.Single, Lo: int16(demog.NeverMarried)}
			children = append(children, total)
			r.understand("status: children, who have none given, are never married")
		}
	}
	if len(children) == 0 {
		return leaves
	}
	leaves = slices.DeleteFunc(leaves, func(v value) bool {
		return math.IsNaN(v.Number) && slices.ContainsFunc(children, func(c value) bool { return c.Place == v.Place })
	})
	leaves, _ = r.finestAges(sortValues(append(leaves, children...)), nil)
	return leaves
}

func (r *reading) onlyStatusIsTotal(v *value) bool {
	return r.has[Status] && v.Place[Status].Form == labels.Total && v.Place[Age].Known() && (v.Place[Sex].Known() || !r.has[Sex])
}

// checkTotal returns the number of parts that have a value.
func (r *reading) checkTotal(total *value, candidates []*value) (known int) {
	sum := 0.0
	var blanks []*value
	for _, leaf := range candidates {
		inside, straddles := within(&leaf.Place, &total.Place)
		switch {
		case straddles, inside && schemas[r.Kind].rates && leaf.Place[Age] != total.Place[Age]:
			return -1
		case inside && math.IsNaN(leaf.Number):
			blanks = append(blanks, leaf)
		case inside:
			sum, known = sum+leaf.Number, known+1
		}
	}
	gap, year := math.Abs(sum-total.Number), int(total.Place[Year].Lo)
	switch {
	case gap <= 1e-9*math.Abs(sum):
		for _, blank := range blanks {
			blank.Number = 0
		}
	case known == 0, gap <= r.slack(known), len(blanks) > 0 && sum < total.Number, r.source.narrows(total, r.words):
	case gap > 5*r.slack(known) && gap > 0.01*math.Abs(total.Number):
		r.faultf(year, int(total.Line), "the total for %s is %.10g, but its parts add up to %.10g; correct the table, or remove the total", r.describe(&total.Place), total.Number, sum)
	case !r.warnedOfTotals:
		r.warnedOfTotals = true
		r.warnf("some totals differ a little from their parts, which are used: on line %d, %.10g against %.10g", total.Line, total.Number, sum)
	}
	return known
}

// narrows reports whether a filter has left out some of a total's parts.
func (s Source) narrows(total *value, words *labels.Reader) bool {
	return slices.ContainsFunc(s.Where, func(filter string) bool {
		column, _, _ := strings.Cut(filter, "=")
		name, ok := words.Name(column)
		return ok && name.Dimension != Year && total.Place[name.Dimension].Form != labels.Single
	}) || slices.ContainsFunc(s.Labels, func(pair string) bool { return strings.HasSuffix(pair, "="+labels.Ignore) })
}

func (r *reading) noteTotal(total *value) {
	var over [labels.Dimensions]bool
	for d, has := range r.has {
		over[d] = has && total.Place[d].Form == labels.Total
	}
	if slices.Contains(r.totalsNoted, over) {
		return
	}
	r.totalsNoted = append(r.totalsNoted, over)
	var names []string
	for d, is := range over {
		if is {
			names = append(names, r.Kind.column(Dimension(d)))
		}
	}
	if len(names) == 0 {
		r.understand("totals dropped: groups that hold finer ones")
	} else if len(names) == 1 {
		r.understand("totals dropped: over %s", input.Join(names, "and"))
	}
}
