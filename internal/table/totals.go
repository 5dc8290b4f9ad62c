package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

const (
	// exact is the share by which floating-point sums of the same numbers may differ.
	exact = 1e-9
	// A total is wrong, not just a little off, if it misses its parts by both
	// this many times the slack of rounding and this share of itself.
	wrongSlacks = 5
	wrongShare  = 0.01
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

// refineStep allows for the decimals of counts in thousands or millions.
func (r *reading) refineStep() error {
	const noise = 1e-6 // of floating point, in steps
	for i := 0; i < len(r.Values) && r.step > 1; i++ {
		for r.step > 1 && math.Abs(math.Remainder(r.Values[i].Number/r.step, 1)) > noise {
			r.step /= 10
		}
	}
	return nil
}

// withoutTotals returns one year's finest values, once the totals beside them
// have been checked and the unknown shared out. It reuses their storage.
func (r *reading) withoutTotals(year []value) []value {
	if !slices.ContainsFunc(year, hasNumber) {
		return nil
	}
	year = r.withoutJointStatuses(year)
	leaves, totals := year[:0], r.totals[:0]
	overlapping := r.overlappingGroups(year)
	for i := range year {
		v := &year[i] // a copy would escape to the heap
		if r.isLeaf(v) && !overlapping(&v.Place) {
			leaves = append(leaves, *v)
		} else if !math.IsNaN(v.Number) {
			totals = append(totals, *v)
		}
	}
	if !r.has[PartnerAge] {
		leaves, totals = r.finestAges(leaves, totals)
	}
	r.totals = totals
	if len(totals) > 0 {
		leaves = r.checkTotals(leaves, totals)
	}
	r.questionUnknown(leaves)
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

// byAge finds a year's finest values quickly.
type byAge struct {
	all []*value
	at  [MaxAge + 1][]*value
}

func indexByAge(leaves []value) *byAge {
	index := &byAge{all: make([]*value, len(leaves))}
	for i := range leaves {
		index.all[i] = &leaves[i]
		s := leaves[i].Place[Age]
		for age := s.Lo; age <= s.Hi && s.Known(); age++ {
			index.at[age] = append(index.at[age], &leaves[i])
		}
	}
	return index
}

// tally is what the table holds of a total's parts.
type tally struct {
	sum    float64
	known  int
	blanks []*value
}

// tallyParts reports false if the parts cannot be compared with the total.
func (r *reading) tallyParts(total *value, leaves *byAge) (parts tally, ok bool) {
	candidates := leaves.all
	if age := total.Place[Age]; age.Known() && age.Lo == age.Hi {
		candidates = leaves.at[age.Lo]
	}
	for _, leaf := range candidates {
		inside, straddles := within(&leaf.Place, &total.Place)
		switch {
		case straddles, inside && schemas[r.Kind].rates && leaf.Place[Age] != total.Place[Age]:
			return parts, false
		case inside && math.IsNaN(leaf.Number):
			parts.blanks = append(parts.blanks, leaf)
		case inside:
			parts.sum += leaf.Number
			parts.known++
		}
	}
	return parts, true
}

// checkTotals compares each total with its parts, and returns those with
// whatever only the totals hold.
func (r *reading) checkTotals(leaves, totals []value) []value {
	index := indexByAge(leaves)
	children := r.childrenWithoutStatus(totals, index)
	if !schemas[r.Kind].rates {
		r.fillSuppressed(totals, index)
	}
	if len(children) > 0 {
		// A publisher who gives children no status leaves them out of the total of the never married.
		for i := range totals {
			if totals[i].Place[Status].Form != labels.Total {
				r.checkTotal(&totals[i], index)
			}
		}
		totals = slices.DeleteFunc(totals, func(v value) bool { return v.Place[Status].Form != labels.Total })
		leaves = r.withChildren(leaves, children)
		index = indexByAge(leaves)
	}
	if unknown := r.ofUnknownAge(totals, index); len(unknown) > 0 {
		leaves = slices.Concat(leaves, unknown)
		index = indexByAge(leaves)
	}
	for i := range totals {
		r.checkTotal(&totals[i], index)
	}
	return leaves
}

// checkTotal takes blank parts for 0 where the others already make up the total.
func (r *reading) checkTotal(total *value, leaves *byAge) {
	r.noteTotal(total)
	// Rates add up over birth orders, and over nothing else.
	overOrders := r.Kind == Fertility && total.Place[Age].Form != labels.Total &&
		total.Place[Order].Form != labels.Single
	if schemas[r.Kind].rates && !overOrders {
		return
	}
	parts, ok := r.tallyParts(total, leaves)
	gap := math.Abs(parts.sum - total.Number)
	switch {
	case !ok:
	case gap <= exact*math.Abs(parts.sum):
		for _, blank := range parts.blanks {
			blank.Number = 0
		}
	case gap <= r.slack(parts.known), r.source.narrows(total, r.words):
		// Rounding, or the parts that were left out, may make up the gap.
	case parts.known == 0:
		r.noteUnplaced(total, gap)
	case len(parts.blanks) > 0 && parts.sum < total.Number:
		if r.isWrong(total, parts) {
			r.noteUnplaced(total, gap)
		}
	case r.isWrong(total, parts):
		r.faultf(int(total.Place[Year].Lo), int(total.Line),
			"the total for %s is %.10g, but its parts add up to %.10g; correct the table, or remove the total",
			r.describe(&total.Place), total.Number, parts.sum)
	case !r.warnedOfTotals:
		r.warnedOfTotals = true
		r.warnf("some totals differ a little from their parts, which are used: on line %d, %.10g against %.10g",
			total.Line, total.Number, parts.sum)
	}
}

// isWrong reports a total that is more than a little off its parts.
func (r *reading) isWrong(total *value, parts tally) bool {
	gap := math.Abs(parts.sum - total.Number)
	return gap > wrongSlacks*r.slack(parts.known) && gap > wrongShare*math.Abs(total.Number)
}

// noteUnplaced records, once a year, a total that holds more than the clean table will.
func (r *reading) noteUnplaced(total *value, gap float64) {
	year := int(total.Place[Year].Lo)
	if slices.ContainsFunc(r.unplaced, func(u unplaced) bool { return u.year == year }) {
		return
	}
	what := fmt.Sprintf("line %d: %.10g of the total for %s is in none of its parts, which are blank or missing, "+
		"and is left out", total.Line, gap, r.describe(&total.Place))
	r.unplaced = append(r.unplaced, unplaced{year, what})
}

// unplaced is a year's first total whose parts are missing.
type unplaced struct {
	year int
	what string
}

// warnOfUnplaced speaks of the years from first to last that have rows.
func (t *Table) warnOfUnplaced(first, last int) {
	if len(t.unplaced) == 0 {
		return
	}
	var years []int
	what := ""
	have := t.Years()
	for _, u := range t.unplaced {
		if slices.Contains(have, u.year) && (!t.has[Year] || (u.year >= first && u.year <= last)) {
			years = append(years, u.year)
			what = u.what
		}
	}
	if len(years) == 1 {
		t.warnf("%s", what)
	} else if len(years) > 1 {
		t.warnf("%s; there are such totals in %s", what, input.Spans(years))
	}
}

// narrows reports whether a filter has left out some of a total's parts.
func (s Source) narrows(total *value, words *labels.Reader) bool {
	filtered := slices.ContainsFunc(s.Where, func(filter string) bool {
		column, _, _ := strings.Cut(filter, "=")
		name, ok := words.Name(column)
		return ok && name.Dimension != Year && total.Place[name.Dimension].Form != labels.Single
	})
	ignores := func(pair string) bool { return strings.HasSuffix(pair, "="+labels.Ignore) }
	return filtered || slices.ContainsFunc(s.Labels, ignores)
}

// noteTotal says, once for each kind of total, that it was dropped.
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
