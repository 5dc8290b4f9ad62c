package table

import (
	"cmp"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// sortKeys order values by year and series, then by age.
func sortKeys(p *labels.Place) (series, age uint64) {
	pack := func(key uint64, s labels.Span) uint64 {
		return key<<19 | uint64(s.Lo)<<11 | uint64(s.Hi)<<3 | uint64(s.Form)
	}
	small := func(key uint64, s labels.Span) uint64 {
		return key<<13 | uint64(s.Form)<<10 | uint64(s.Lo)<<8 | uint64(s.Hi)
	}
	series = uint64(p[Year].Lo)<<2 | uint64(p[Year].Hi)
	return pack(small(small(series, p[Sex]), p[Status]), p[Order]), pack(pack(0, p[Age]), p[PartnerAge])
}

// sortValues sorts in place, one year at a time if the years are already in order.
func sortValues(values []value) []value {
	for i := 1; i < len(values); i++ {
		if values[i].Place[Year].Lo < values[i-1].Place[Year].Lo {
			sortRun(values)
			return values
		}
	}
	for year := range runs(values, func(a, b *value) bool { return a.Place[Year].Lo == b.Place[Year].Lo }) {
		sortRun(year)
	}
	return values
}

func sortRun(values []value) {
	type entry struct {
		series, age uint64
		at          int
	}
	order := make([]entry, len(values))
	for i := range values {
		order[i].series, order[i].age = sortKeys(&values[i].Place)
		order[i].at = i
	}
	slices.SortFunc(order, func(a, b entry) int {
		if a.series != b.series {
			return cmp.Compare(a.series, b.series)
		} else if a.age != b.age {
			return cmp.Compare(a.age, b.age)
		}
		return a.at - b.at
	})
	// Following the cycles of the permutation saves a second copy.
	for i := range order {
		first, at := values[i], i
		for order[at].at != at {
			from := order[at].at
			if values[at] = values[from]; from == i {
				values[at] = first
			}
			order[at].at, at = at, from
			if from == i {
				break
			}
		}
	}
}
