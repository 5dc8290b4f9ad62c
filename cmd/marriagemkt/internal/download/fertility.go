package download

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

var (
	// motherAges are those written.
	motherAges = demog.AgeRange{Min: 10, Max: 59}
	// mainAges are those at which an absent figure cannot stand for no births.
	mainAges = demog.AgeRange{Min: 18, Max: 42}
)

// fertility returns birth rates by single age for consecutive years, and by order if possible.
func (p *preparation) fertility() (scenarios.Table, error) {
	rates, err := p.ratesByYear()
	if err != nil {
		return scenarios.Table{}, err
	}
	p.fillYears(rates)
	years := slices.Sorted(maps.Keys(rates))
	orders := p.orders(years)
	t := newYearTable("year,age,rate")
	if orders != nil {
		t.heading = "year,age,order,rate"
	}
	for _, year := range years {
		t.rows[year] = birthRateRows(year, rates[year], orders[year])
	}
	return p.add(birthRates.code, t), nil
}

// birthRateRows splits the rates by order, unless shares is nil.
func birthRateRows(year int, rates *demog.ByAge, shares *sharesByAge) string {
	const format = "%.9f\n" // four digits more than Eurostat gives
	var rows strings.Builder
	for age := motherAges.Min; age <= motherAges.Max; age++ {
		if shares == nil {
			fmt.Fprintf(&rows, "%d,%d,"+format, year, age, rates[age])
			continue
		}
		for order, share := range shares[age] {
			fmt.Fprintf(&rows, "%d,%d,%s,"+format, year, age, orderLabels[order], share*rates[age])
		}
	}
	return rows.String()
}

// ratesByYear lets the reader settle each year's mixture of single ages, groups and total.
func (p *preparation) ratesByYear() (map[int]*demog.ByAge, error) {
	cells := p.cells(birthRates)
	rates := map[int]*demog.ByAge{}
	faulty := leftOut{}
	var assumed []string
	for _, year := range cells.years() {
		t := newYearTable("year,age,rate")
		for _, c := range cells[year] {
			t.rows[year] += fmt.Sprintf("%d,%s,%s\n", year, c.age, number(c.value))
		}
		read, err := t.read(year, table.Fertility)
		var own *demog.ByAge
		if err == nil {
			own, err = singleRates(read, cells[year])
		}
		if err != nil {
			faulty[year] = err
			continue
		}
		rates[year] = own
		assumed = append(assumed, read.Assumed...)
	}
	if len(rates) == 0 {
		return nil, p.noUsableYear(birthRates, faulty)
	}
	p.warnOfLeftOut(birthRates, faulty)
	if len(assumed) > 0 {
		slices.Sort(assumed)
		p.notef("In %s: %s.", birthRates.code, strings.Join(slices.Compact(assumed), "; "))
	}
	return rates, nil
}

// singleRates returns one year's rates, if they are whole.
func singleRates(read *table.Table, cells []cell) (*demog.ByAge, error) {
	var rates demog.ByAge
	var given []int
	for _, row := range read.Rows {
		if motherAges.Contains(row.Age) && !math.IsNaN(row.Value) {
			rates[row.Age] = row.Value
			given = append(given, row.Age)
		}
	}
	for age := mainAges.Min; age <= mainAges.Max; age++ {
		if !slices.Contains(given, age) {
			return nil, input.Errorf("has no birth rate at age %d", age)
		}
	}
	if rates.Sum() == 0 {
		return nil, input.Errorf("has only birth rates of 0")
	}
	// Rates of age groups add up to the total of single ages only roughly.
	const furthest = 0.03
	for _, c := range cells {
		if c.age == totalCode && math.Abs(rates.Sum()-c.value) > furthest*c.value {
			return nil, input.Errorf("has rates that add up to %.3f, and a total of %.3f", rates.Sum(), c.value)
		}
	}
	return &rates, nil
}

// fillYears draws straight lines across missing years, since cohorts need every one.
func (p *preparation) fillYears(rates map[int]*demog.ByAge) {
	years := slices.Sorted(maps.Keys(rates))
	var filled []int
	for i, after := range years[1:] {
		before := years[i]
		for year := before + 1; year < after; year++ {
			share := float64(year-before) / float64(after-before)
			var between demog.ByAge
			for age := range between {
				between[age] = (1-share)*rates[before][age] + share*rates[after][age]
			}
			rates[year] = &between
			filled = append(filled, year)
		}
	}
	if len(filled) > 0 {
		p.notef("The birth rates of %s are missing, and are assumed to lie on a line between the years on both sides.",
			input.Spans(filled))
	}
}
