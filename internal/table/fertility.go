package table

import (
	"cmp"
	"math"
	"regexp"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

// Ages of mothers, by which a table's odd cells are judged.
var (
	// primeAges are those at which a blank, up to primeOrder, cannot stand for no births.
	primeAges = demog.AgeRange{Min: 20, Max: 39}
	// fertileAges are those at which a rate of 0 is kept. Beyond them it is padding.
	fertileAges = demog.AgeRange{Min: 10, Max: 60}
	// possibleAges are those at which a birth is believed.
	possibleAges = demog.AgeRange{Min: 8, Max: 70}
)

const primeOrder = 2

// conditionalSymbol is the Human Fertility Database's heading for a rate or chance at one parity, such as m1x.
var conditionalSymbol = regexp.MustCompile(`^[mq][1-5]p?x$`)

// refuseConditional stops birth rates that are per woman of one parity, which would pass for rates per woman.
func (r *reading) refuseConditional() error {
	if r.Kind != Fertility {
		return nil
	}
	isSymbol := func(e layout.Extra) bool { return conditionalSymbol.MatchString(e.Text) }
	hasSymbol := func(set []layout.Extra) bool { return slices.ContainsFunc(set, isSymbol) }
	if !r.Title.Conditional && !slices.ContainsFunc(r.Extras, hasSymbol) {
		return nil
	}
	return input.Errorf("has conditional rates, such as first births per childless woman; " +
		"use births of each order divided by all women of the age, as in the Human Fertility Database's asfrRRbo")
}

// Fertility returns the birth rates up to the year until, or all if that is 0.
// An absent cell of a year or cohort that the table has reached is 0. In a
// table without orders, all births are under the first.
func (t *Table) Fertility(until int) (*demog.FertilityTable, error) {
	if err := t.Faults(0, cmp.Or(until, math.MaxInt)); err != nil {
		return nil, err
	}
	f := &demog.FertilityTable{ByCohort: t.Cohort, Ages: demog.AgeRange{Min: MaxAge}}
	var rows []Row
	var years []int
	for _, r := range t.Rows {
		year := r.Year
		if f.ByCohort {
			year += r.Age
		}
		switch {
		case until != 0 && year > until:
			continue
		case math.IsNaN(r.Value) && primeAges.Contains(r.Age) && r.Order <= primeOrder:
			return nil, t.blank(r)
		case math.IsNaN(r.Value), r.Value == 0 && !fertileAges.Contains(r.Age):
			continue
		case !possibleAges.Contains(r.Age):
			return nil, t.errorf(r.Line, "%d is not an age at which women give birth", r.Age)
		}
		rows = append(rows, r)
		f.LastYear = max(f.LastYear, year)
		f.Ages = demog.AgeRange{Min: min(f.Ages.Min, r.Age), Max: max(f.Ages.Max, r.Age)}
		if at, found := slices.BinarySearch(years, r.Year); !found {
			years = slices.Insert(years, at, r.Year)
		}
	}
	if len(rows) == 0 {
		if until != 0 {
			return nil, t.errorf(0, "has no birth rates up to %d, the last year of data to be used; it has %s",
				until, input.Spans(t.Years()))
		}
		return nil, t.errorf(0, "has no birth rates")
	}
	f.First = years[0]
	var missing []int
	for year := f.First; year < years[len(years)-1]; year++ {
		if !slices.Contains(years, year) {
			missing = append(missing, year)
		}
	}
	if len(missing) > 0 {
		return nil, t.errorf(0,
			"has no rates for %s, between those it has; add them, or use only the later ones, with --where year=%d-%d",
			input.Spans(missing), missing[len(missing)-1]+1, years[len(years)-1])
	}
	f.Rates = make([]demog.ByOrder, len(years))
	for _, r := range rows {
		order := min(max(r.Order, 1), demog.Orders)
		f.Rates[r.Year-f.First][order-1][r.Age] += r.Value
	}
	return f, nil
}
