package table

import (
	"cmp"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// The bits that each part of a label takes in a key.
const (
	formBits     = 3
	ageBits      = 8 // an age, an order, or the part of a status
	categoryBits = 2 // a sex, a status, or the side of a change of borders
)

// withRange appends a range of ages or orders to a key.
func withRange(key uint64, s labels.Span) uint64 {
	key = key<<ageBits | uint64(s.Lo)
	key = key<<ageBits | uint64(s.Hi)
	return key<<formBits | uint64(s.Form)
}

// withCategory appends a sex or a status to a key.
func withCategory(key uint64, s labels.Span) uint64 {
	key = key<<formBits | uint64(s.Form)
	key = key<<categoryBits | uint64(s.Lo)
	return key<<ageBits | uint64(s.Hi)
}

// sortKeys order values by year and series, then by age.
func sortKeys(p *labels.Place) (series, age uint64) {
	series = uint64(p[Year].Lo)<<categoryBits | uint64(p[Year].Hi)
	series = withCategory(series, p[Sex])
	series = withCategory(series, p[Status])
	series = withRange(series, p[Order])
	age = withRange(0, p[Age])
	age = withRange(age, p[PartnerAge])
	return series, age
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
		}
		if a.age != b.age {
			return cmp.Compare(a.age, b.age)
		}
		return a.at - b.at
	})
	// Following the cycles of the permutation saves a second copy.
	for i := range order {
		first, at := values[i], i
		for order[at].at != at {
			from := order[at].at
			order[at].at = at
			if from == i {
				values[at] = first
				break
			}
			values[at] = values[from]
			at = from
		}
	}
}
