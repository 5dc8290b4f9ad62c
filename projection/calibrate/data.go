package calibrate

import (
	"cmp"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/multistate"
	"github.com/marriagemkt/marriagemkt/market"
)

// Stock is the people counted in one year.
type Stock struct {
	Year   int
	People *demog.ByGroup
}

// Data is what a calibration works from. It should hold nothing later than the last stock.
type Data struct {
	// Stocks holds two years or more, oldest first. They need not be consecutive.
	Stocks []Stock
	// Mortality returns a year's death rates, or the nearest year's.
	Mortality func(year int) *demog.ByGroup
	// Liking, if not nil, gives the liking for each gap in age, and is otherwise assumed.
	Liking *market.Flexible
	// Marrying, if not nil, counts the people who married in a recent year, by sex
	// and age at the wedding. With ByStatus it is by their status before, and
	// otherwise all are under the first.
	Marrying *demog.ByGroup
	ByStatus bool
	// MarryingYear is the year of Marrying; 0 is the year before the last stock.
	MarryingYear int

	// AgeGroups, if not nil, returns the first age of each group in which a year's
	// stock was published, the last being open. Ages within a group are not relied on.
	AgeGroups func(year int) []int
	// Marriages and Divorces are the registered totals, in couples, of the years that have them, oldest first.
	Marriages, Divorces []demog.Point
	// Divorcing counts the people who divorced in some years.
	Divorcing []Divorcing
	// Breaks lists years whose stocks were rebased, and so cannot be compared with
	// the stocks before. In a yearly series, others are looked for.
	Breaks []int
}

// Divorcing is the people who divorced in one year.
type Divorcing struct {
	Year int
	// People is by sex and age at the divorce. A sex that has nobody is taken to be unknown.
	People [2]demog.ByAge
}

func (d *Data) check() error {
	const need = "a calibration needs death rates, and the population by marital status in two years or more, oldest first"
	if len(d.Stocks) < 2 || d.Mortality == nil {
		return input.Errorf(need)
	}
	for i, stock := range d.Stocks {
		if stock.People == nil || (i > 0 && stock.Year <= d.Stocks[i-1].Year) {
			return input.Errorf(need)
		}
		if total := stock.People.Sum(); !(total > 0) || math.IsInf(total, 0) {
			return input.Errorf("the population of %d is %v, which is no count of people", stock.Year, total)
		}
	}
	for _, total := range slices.Concat(d.Marriages, d.Divorces) {
		if !(total.Value > 0) || math.IsInf(total.Value, 0) {
			return input.Errorf("a registered total of %d is %v; leave out a year that has none", total.Year, total.Value)
		}
	}
	return nil
}

func countsOf(stocks []Stock, ageGroups func(year int) []int) multistate.Counts {
	var counts multistate.Counts
	for _, stock := range stocks {
		count := multistate.Count{Year: stock.Year, People: stock.People}
		if ageGroups != nil {
			count.Groups = ageGroups(stock.Year)
		}
		counts = append(counts, count)
	}
	return counts
}

// yearly returns up to the last n + 1 years of stocks, oldest first, with the
// years between censuses filled in. Where only shares matter, mortality may be nil.
func yearly(counts multistate.Counts, n int, mortality multistate.Mortality) []*demog.ByGroup {
	last := counts.Last().Year
	var all []*demog.ByGroup
	for year := max(last-n, counts[0].Year); year <= last; year++ {
		all = append(all, counts.At(year, mortality))
	}
	return all
}

// tallies returns the registered events of the years that the stocks span.
func (d *Data) tallies() []multistate.Tally {
	last := d.Stocks[len(d.Stocks)-1].Year
	var all []multistate.Tally
	for _, total := range d.Marriages {
		all = append(all, multistate.Total(multistate.Marriages, total.Year, total.Value))
	}
	for _, total := range d.Divorces {
		all = append(all, multistate.Total(multistate.Divorces, total.Year, total.Value))
	}
	for _, sex := range demog.Sexes() {
		one := multistate.Tally{Sexes: []demog.Sex{sex}, Event: multistate.Divorces}
		for _, divorcing := range d.Divorcing {
			one.Year = divorcing.Year
			all = appendByAge(all, one, &divorcing.People[sex])
		}
		if d.Marrying == nil {
			continue
		}
		one.Event = multistate.Marriages
		one.Year = d.marryingYear()
		for _, status := range demog.Unmarried() {
			if d.ByStatus {
				one.Before = []demog.Status{status}
			}
			all = appendByAge(all, one, &d.Marrying[sex][status])
		}
	}
	first := max(last-multistate.Memory, d.Stocks[0].Year)
	return slices.DeleteFunc(all, func(t multistate.Tally) bool { return t.Year < first || t.Year > last })
}

func (d *Data) marryingYear() int {
	return cmp.Or(d.MarryingYear, d.Stocks[len(d.Stocks)-1].Year-1)
}

// marriageTotals returns the registered totals, or for want of them that of the table of marriages.
func (d *Data) marriageTotals() []demog.Point {
	if len(d.Marriages) > 0 || d.Marrying == nil {
		return d.Marriages
	}
	weddings := max(marryingOf(d.Marrying, demog.Male), marryingOf(d.Marrying, demog.Female))
	if weddings == 0 {
		return nil
	}
	return []demog.Point{{Year: d.marryingYear(), Value: weddings}}
}

// tallyAges are the first ages of the groups in which events are compared. Tables
// often end in an open group at 60 or 65, whose single ages are a guess.
var tallyAges = []int{0, 20, 25, 30, 35, 40, 45, 50, 55, 60, demog.OpenAge + 1}

func appendByAge(all []multistate.Tally, one multistate.Tally, people *demog.ByAge) []multistate.Tally {
	if people.Sum() == 0 {
		return all
	}
	for i, first := range tallyAges[:len(tallyAges)-1] {
		one.Ages = demog.AgeRange{Min: first, Max: tallyAges[i+1] - 1}
		one.People = 0
		for age := one.Ages.Min; age <= one.Ages.Max; age++ {
			one.People += people[age]
		}
		all = append(all, one)
	}
	return all
}
