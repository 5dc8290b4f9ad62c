package table

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// overlappingGroups returns a test for an order, or a group of a table by two
// ages, that holds finer ones.
func (r *reading) overlappingGroups(year []value) func(*labels.Place) bool {
	var dimensions []Dimension
	if r.has[PartnerAge] {
		dimensions = []Dimension{Age, PartnerAge}
	} else if r.has[Order] {
		dimensions = []Dimension{Order}
	}
	var covered [labels.Dimensions][MaxAge + 1]int16 // the width of the narrowest group at each age
	for _, d := range dimensions {
		for i := range year {
			s := year[i].Place[d]
			for age := s.Lo; age <= s.Hi && s.Known(); age++ {
				if c := &covered[d][age]; *c == 0 || s.Hi-s.Lo+1 < *c {
					*c = s.Hi - s.Lo + 1
				}
			}
		}
	}
	return func(p *labels.Place) bool {
		return slices.ContainsFunc(dimensions, func(d Dimension) bool {
			s := p[d]
			return s.Known() && slices.ContainsFunc(covered[d][s.Lo:s.Hi+1], func(width int16) bool {
				return width < s.Hi-s.Lo+1
			})
		})
	}
}

func sameSeries(a, b *value) bool {
	return a.Place[Sex] == b.Place[Sex] && a.Place[Status] == b.Place[Status] && a.Place[Order] == b.Place[Order]
}

// finestAges keeps the narrowest groups of each series. A wider one becomes a
// total, and stands for whatever ages the narrower ones leave out.
func (r *reading) finestAges(leaves, totals []value) (finest, allTotals []value) {
	finest = leaves[:0]
	for series := range runs(leaves, sameSeries) {
		overlap := false
		for i := 1; i < len(series); i++ {
			before, age := series[i-1].Place[Age], series[i].Place[Age]
			overlap = overlap || (age.Known() && before.Known() && age.Lo <= before.Hi)
		}
		if overlap {
			series, totals = r.tile(slices.Clone(series), totals)
		}
		finest = append(finest, series...)
	}
	return finest, totals
}

// tile covers one series' ages once each, with the narrowest groups first.
func (r *reading) tile(series, totals []value) (kept, allTotals []value) {
	const blankWidth = MaxAge + 1 // wider than any group, as a blank only fills a gap
	width := func(v value) int {
		if math.IsNaN(v.Number) {
			return blankWidth + int(v.Place[Age].Hi-v.Place[Age].Lo)
		}
		return int(v.Place[Age].Hi - v.Place[Age].Lo)
	}
	slices.SortStableFunc(series, func(a, b value) int { return width(a) - width(b) })
	var taken [MaxAge + 1]bool
	for _, v := range series {
		span := v.Place[Age]
		if !span.Known() {
			kept = append(kept, v)
			continue
		}
		rest, whole := span, v
		for rest.Lo <= rest.Hi && taken[rest.Lo] {
			rest.Lo++
		}
		for rest.Lo <= rest.Hi && taken[rest.Hi] {
			rest.Hi--
		}
		usable := rest.Lo <= rest.Hi && !slices.Contains(taken[rest.Lo:rest.Hi+1], true)
		if usable && rest != span {
			v.Number, usable = r.remainder(v, rest, kept)
		}
		if usable {
			v.Place[Age] = rest
			kept = append(kept, v)
			for age := rest.Lo; age <= rest.Hi; age++ {
				taken[age] = true
			}
		}
		if (!usable || rest != span) && !math.IsNaN(whole.Number) {
			totals = append(totals, whole)
		}
	}
	return sortValues(kept), totals
}

// remainder returns what a group leaves for the ages that its parts do not cover.
func (r *reading) remainder(whole value, rest labels.Span, parts []value) (float64, bool) {
	span, left := whole.Place[Age], whole.Number
	// A rate counts once for each of its ages, and a count just once.
	years := func(s labels.Span) float64 {
		if schemas[r.Kind].rates {
			return float64(s.Hi - s.Lo + 1)
		}
		return 1
	}
	if math.IsNaN(left) || (schemas[r.Kind].rates && (span.Form != labels.Closed || r.chances)) {
		return 0, false
	}
	left *= years(span)
	for _, p := range parts {
		if s := p.Place[Age]; s.Known() && s.Lo <= span.Hi && s.Hi >= span.Lo {
			if s.Lo < span.Lo || s.Hi > span.Hi {
				return 0, false
			}
			left -= p.Number * years(s)
		}
	}
	if !schemas[r.Kind].signed {
		left = max(left, 0)
	}
	return left / years(rest), left != 0 || span.Form != labels.Open
}
