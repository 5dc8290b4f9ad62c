package download

import (
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// mortality returns the whole years of death rates.
func (p *preparation) mortality() (scenarios.Table, error) {
	cells := p.cells(deathRates)
	t := newYearTable("year,sex,age,mx")
	faulty := leftOut{}
	for _, year := range slices.Backward(cells.years()) {
		if len(t.rows) == lookBack {
			break
		}
		t.rows[year] = deathRateRows(cells[year])
		if err := checkDeathRates(t, year); err != nil {
			faulty[year] = err
			delete(t.rows, year)
		}
	}
	if len(t.rows) == 0 {
		return scenarios.Table{}, p.noUsableYear(deathRates, faulty)
	}
	p.warnOfLeftOut(deathRates, faulty)
	p.noteZeros(cells[slices.Max(t.years())])
	return p.add(deathRates.code, t), nil
}

// noteZeros speaks of the year from which the projection starts.
func (p *preparation) noteZeros(latest []cell) {
	const veryOld = 90 // from here, a 0 shows only that few are left
	isZero := func(c cell) bool {
		ages, known := agesOf(c.age)
		return known && ages.Max < veryOld && c.value == 0
	}
	if slices.ContainsFunc(latest, isZero) {
		p.notef("Some death rates of %d are 0, as happens in a small population. They are used as published.",
			latest[0].year)
	}
}

// deathRateRows writes each sex's ages up to one open group.
func deathRateRows(cells []cell) string {
	var rows strings.Builder
	for _, sex := range eachSex.codes {
		own := slices.DeleteFunc(slices.Clone(cells), func(c cell) bool { return c.sex != sex })
		openFrom := openGroup(own)
		for _, c := range own {
			ages, known := agesOf(c.age)
			isOpen := ages.Min == openFrom && ages.Max == table.MaxAge
			if known && (ages.Max < min(openFrom, table.MaxAge) || isOpen) {
				fmt.Fprintf(&rows, "%d,%s,%s,%s\n", c.year, sex, c.age, number(c.value))
			}
		}
	}
	return rows.String()
}

// openGroup returns where the oldest open group starts that the other ages reach without
// a gap. If there is none, it returns an age past all others.
func openGroup(cells []cell) int {
	var covered [table.MaxAge + 1]bool
	var starts []int
	for _, c := range cells {
		ages, known := agesOf(c.age)
		switch {
		case !known:
		case ages.Max < table.MaxAge:
			for age := ages.Min; age <= ages.Max; age++ {
				covered[age] = true
			}
		case c.value > 0: // at a rate of 0, the oldest would live for ever
			starts = append(starts, ages.Min)
		}
	}
	gap := slices.Index(covered[:], false)
	starts = slices.DeleteFunc(starts, func(start int) bool { return start > gap })
	if len(starts) == 0 {
		return table.MaxAge + 1
	}
	return slices.Max(starts)
}

func checkDeathRates(t yearTable, year int) error {
	read, err := t.read(year, table.Mortality)
	if err != nil {
		return err
	}
	_, err = read.Mortality(table.Span{First: year, Last: year})
	return err
}
