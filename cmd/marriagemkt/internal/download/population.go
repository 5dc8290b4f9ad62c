package download

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// population chooses the year, and returns the whole years of stocks up to it, with their breaks.
func (p *preparation) population(wanted int) (file scenarios.Table, breaks []int, err error) {
	cells := p.cells(stocks)
	t := newYearTable("year,sex,age,status,count")
	faulty := leftOut{}
	for year := range cells {
		t.rows[year] = stockRows(year, countedOnce(cells[year]))
		if err := checkStocks(t, year); err != nil {
			faulty[year] = err
			delete(t.rows, year)
		}
	}
	usable := t.years()
	if len(usable) == 0 {
		return file, nil, p.noUsableYear(stocks, faulty)
	}
	p.year = usable[len(usable)-1]
	if wanted != 0 {
		if !slices.Contains(usable, wanted) {
			return file, nil, noSuchYear(wanted, usable, faulty[wanted])
		}
		p.year = wanted
		maps.DeleteFunc(faulty, func(year int, _ error) bool { return year > wanted })
	}
	maps.DeleteFunc(faulty, func(year int, _ error) bool { return year < p.year-lookBack })
	maps.DeleteFunc(t.rows, func(year int, _ string) bool { return year < p.year-lookBack || year > p.year })
	if len(t.rows) == 1 {
		why := fmt.Errorf("it has no count before %d to compare with; its whole years are %s",
			p.year, input.Spans(usable))
		return file, nil, p.lacks(stocks, why)
	}
	p.warnOfLeftOut(stocks, faulty)
	return p.add(stocks.code, t), p.breaks(cells.flagged(), t.years()), nil
}

func noSuchYear(wanted int, usable []int, why error) error {
	words := fmt.Sprint("has no people by marital status in ", wanted)
	if why != nil {
		words = fmt.Sprintf("cannot be used in %d, as it %s", wanted, fault(why))
	}
	return input.Keyf("--year", "%s %s; choose among %s", stocks.code, words, input.Spans(usable))
}

// stockRows writes the ages and statuses that a year uses. An absent cell among those
// is a blank, which the reader may work out from its total.
func stockRows(year int, cells []cell) string {
	type place struct{ sex, age, status string }
	counts := map[place]string{}
	var ages, statuses []string
	for _, c := range cells {
		counts[place{c.sex, c.age, c.class}] = number(c.value)
		if !slices.Contains(ages, c.age) {
			ages = append(ages, c.age)
		}
		if !slices.Contains(statuses, c.class) {
			statuses = append(statuses, c.class)
		}
	}
	var rows strings.Builder
	for _, sex := range eachSex.codes {
		for _, age := range ages {
			for _, status := range statuses {
				count, given := counts[place{sex, age, status}]
				if given || (age != unknownCode && status != unknownCode) {
					fmt.Fprintf(&rows, "%d,%s,%s,%s,%s\n", year, sex, age, status, count)
				}
			}
		}
	}
	return rows.String()
}

// checkStocks reports why a year is not a whole population by status.
func checkStocks(t yearTable, year int) error {
	read, err := t.read(year, table.Population)
	if err != nil {
		return err
	}
	people, err := read.Population(year)
	if err != nil {
		return err
	}
	// The reader would take a status that was not published for one that nobody has.
	for _, sex := range demog.Sexes() {
		for _, status := range demog.Statuses() {
			if people[sex][status].Sum() == 0 {
				return input.Errorf("has nobody who is %v and %v", sex, status)
			}
		}
	}
	return nil
}

// breaks returns the flagged years that fall between two counts.
func (p *preparation) breaks(flagged, counts []int) []int {
	flagged = slices.DeleteFunc(flagged, func(year int) bool { return year <= counts[0] || year > p.year })
	if len(flagged) == 0 {
		return nil
	}
	for i, count := range counts[1:] {
		divides := func(year int) bool { return counts[i] < year && year <= count }
		if !slices.ContainsFunc(flagged, divides) {
			p.notef("Eurostat flags a break in %s in %s, which the calibration is given.",
				stocks.code, input.Spans(flagged))
			return flagged
		}
	}
	p.warnf("%s flags a break in %s, which would leave no two counts to compare; they are compared all the same, "+
		"so a change of method may pass for marriage, divorce or migration", stocks.code, input.Spans(flagged))
	return nil
}
