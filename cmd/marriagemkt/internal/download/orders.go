package download

import (
	"maps"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// The birth orders, as Eurostat codes them and as the prepared table labels them.
var (
	orderCodes  = [...]string{"1", "2", "3", "GE4"}
	orderLabels = [len(orderCodes)]string{"1", "2", "3", "4+"}
)

// orderShares add up to 1.
type orderShares [len(orderCodes)]float64

type sharesByAge [demog.OpenAge + 1]orderShares

// orders returns the shares of births by order for each of some years, or nil if there are none.
func (p *preparation) orders(years []int) map[int]*sharesByAge {
	cells := p.cells(birthOrders)
	if cells == nil {
		return nil
	}
	own := map[int]*sharesByAge{}
	for year := range cells {
		if shares := sharesOfYear(cells[year]); shares != nil {
			own[year] = shares
		}
	}
	if len(own) == 0 {
		p.goWithout(birthOrders, p.tooLate())
		return nil
	}
	known := slices.Sorted(maps.Keys(own))
	all := map[int]*sharesByAge{}
	var borrowing []int
	for _, year := range years {
		all[year] = own[nearest(known, year)]
		if own[year] == nil {
			borrowing = append(borrowing, year)
		}
	}
	p.notef("Each age's birth rate is split by the births of known order in %s. "+
		"An age without them is assumed to be like the nearest one.", birthOrders.code)
	if len(borrowing) > 0 {
		p.notef("Birth orders are missing for %s, and are assumed to be those of the nearest year among %s.",
			input.Spans(borrowing), input.Spans(known))
	}
	return all
}

// sharesOfYear gives each age the shares of the narrowest group that holds it.
// It is nil if most of the main ages have none.
func sharesOfYear(cells []cell) *sharesByAge {
	groups := map[string][]cell{}
	for _, c := range cells {
		groups[c.age] = append(groups[c.age], c)
	}
	var all sharesByAge
	widths := map[int]int{} // by age, of the group that gave its shares
	for _, code := range slices.Sorted(maps.Keys(groups)) {
		ages, isAge := agesOf(code)
		shares, ok := sharesOfGroup(groups[code])
		if !isAge || !ok {
			continue
		}
		for age := ages.Min; age <= min(ages.Max, motherAges.Max); age++ {
			if widths[age] == 0 || width(ages) < widths[age] {
				widths[age] = width(ages)
				all[age] = shares
			}
		}
	}
	known := slices.Sorted(maps.Keys(widths))
	main := slices.DeleteFunc(slices.Clone(known), func(age int) bool { return !mainAges.Contains(age) })
	const leastCovered = 0.8 // a small country has a few ages with empty cells
	if float64(len(main)) < leastCovered*float64(width(mainAges)) {
		return nil
	}
	for age := range all {
		all[age] = all[nearest(known, age)]
	}
	return &all
}

// sharesOfGroup takes an absent order for 0 only if the total leaves nothing for it.
// It reports false too if most births are of unknown order.
func sharesOfGroup(cells []cell) (shares orderShares, ok bool) {
	var known, unknown, total float64
	given := 0
	for _, c := range cells {
		switch order := slices.Index(orderCodes[:], c.class); {
		case order >= 0:
			shares[order] = c.value
			known += c.value
			given++
		case c.class == unknownCode:
			unknown = c.value
		case c.class == totalCode:
			total = c.value
		}
	}
	whole := given == len(orderCodes) || (total > 0 && known+unknown >= total)
	if !whole || known == 0 || known < unknown {
		return shares, false
	}
	for order := range shares {
		shares[order] /= known
	}
	return shares, true
}

// nearest returns the closest of some rising numbers, and the lower of two as close.
func nearest(numbers []int, to int) int {
	at, _ := slices.BinarySearch(numbers, to)
	below := numbers[max(at-1, 0)]
	above := numbers[min(at, len(numbers)-1)]
	if above-to < to-below {
		return above
	}
	return below
}
