package download

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/table"
)

// The codes of births by the mother's status.
const (
	inMarriage      = "MAR"
	outsideMarriage = "NMAR"
)

// unmarriedShare returns the latest share of births outside marriage, or 0 if there is none.
func (p *preparation) unmarriedShare() float64 {
	cells := p.cells(birthsByStatus)
	if cells == nil {
		return 0
	}
	for _, year := range slices.Backward(cells.years()) {
		inside := birthsAtAllAges(cells[year], inMarriage)
		outside := birthsAtAllAges(cells[year], outsideMarriage)
		if inside == 0 || outside == 0 {
			continue
		}
		share := outside / (inside + outside)
		p.notef("The share of births outside marriage is taken to be %.1f%%, as in %d "+
			"among those of known status (%s).", 100*share, year, birthsByStatus.code)
		return share
	}
	p.goWithout(birthsByStatus, p.tooLate())
	return 0
}

// birthsAtAllAges returns the published total, or else the sum of groups that do not overlap.
// It is 0 if those leave out one of the main ages.
func birthsAtAllAges(cells []cell, class string) float64 {
	cells = slices.DeleteFunc(slices.Clone(cells), func(c cell) bool { return c.class != class })
	if at := slices.IndexFunc(cells, func(c cell) bool { return c.age == totalCode }); at >= 0 {
		return cells[at].value
	}
	// The widest come first, since a group is whole where its single ages may not be.
	slices.SortStableFunc(cells, func(a, b cell) int {
		first, _ := agesOf(a.age)
		second, _ := agesOf(b.age)
		return width(second) - width(first)
	})
	var counted [table.MaxAge + 1]bool
	births := 0.0
	for _, c := range cells {
		ages, known := agesOf(c.age)
		if !known || slices.Contains(counted[ages.Min:ages.Max+1], true) {
			continue
		}
		births += c.value
		for age := ages.Min; age <= ages.Max; age++ {
			counted[age] = true
		}
	}
	if slices.Contains(counted[mainAges.Min:mainAges.Max+1], false) {
		return 0
	}
	return births
}
