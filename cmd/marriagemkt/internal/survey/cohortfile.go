package survey

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// yearRange holds the years that a table of rates may speak of.
var yearRange = input.Range{Min: 1500, Max: 2500}

// cohorts divides a table of rates by year of birth, oldest first. It leaves out
// the rates whose cohort plus age is after the year until, unless that is 0.
func (f *file) cohorts(by string, until int) ([]Cohort, error) {
	born, err := f.yearsBorn(by)
	if err != nil {
		return nil, err
	}
	rowsOf := map[int][]int{}
	for i, rate := range f.rates {
		if f.unused[i] || (until != 0 && born[i]+rate.Age > until) {
			continue
		}
		if rate.Width > 1 {
			return nil, f.Errorf(i, "cohorts are completed from rates by single age, and this is a group of ages")
		}
		rowsOf[born[i]] = append(rowsOf[born[i]], i)
	}
	if len(rowsOf) == 0 {
		return nil, f.Errorf(wholeFile, "has no rates in the years asked for")
	}
	var cohorts []Cohort
	for _, year := range slices.Sorted(maps.Keys(rowsOf)) {
		rows := rowsOf[year]
		slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(f.rates[a].Age, f.rates[b].Age) })
		if err := f.checkCohort(year, rows); err != nil {
			return nil, err
		}
		cohorts = append(cohorts, Cohort{Born: year, Rates: pick(f.rates, rows)})
	}
	return cohorts, nil
}

// yearsBorn returns each row's year of birth, from a column of cohorts or of calendar years.
func (f *file) yearsBorn(by string) ([]int, error) {
	if by == "" {
		by = "cohort"
		if f.Column(by) < 0 && f.Column("year") >= 0 {
			by = "year"
		}
	}
	column, err := f.column("--by", by)
	if err != nil {
		return nil, err
	}
	isPeriod := column == f.Column("year")
	aged := 0
	if m := agedSuffix.FindStringSubmatch(by); m != nil {
		aged, _ = strconv.Atoi(m[1]) // the pattern lets only digits through
	} else if !isPeriod && !namesCohorts(by) {
		return nil, f.Errorf(wholeFile, "the heading %q does not say what its years are; "+
			"call it cohort for years of birth, year for calendar years, or a name like year_aged_20", by)
	}
	born := make([]int, len(f.Rows))
	for i, row := range f.Rows {
		if f.unused[i] {
			continue
		}
		year, err := strconv.Atoi(strings.TrimSuffix(row.Cells[column], ".0")) // as statistical programs export it
		if err != nil || yearRange.Check(by, float64(year)) != nil {
			return nil, f.Errorf(i, "the %s %q is not a single year, such as 1970", by, row.Cells[column])
		}
		born[i] = year - aged
		if isPeriod {
			born[i] = year - f.rates[i].Age
		}
	}
	return born, nil
}

// checkCohort makes sure that rows, in order of age, tell how many are still single at each.
func (f *file) checkCohort(born int, rows []int) error {
	married := 0.0
	for i, row := range rows {
		rate := f.rates[row]
		married += rate.Rate
		if i == 0 {
			continue
		}
		previous := f.rates[rows[i-1]].Age
		switch {
		case rate.Age == previous:
			return f.Errorf(row, "repeats the cohort and age of line %d; give one sex and one population at a time",
				f.Rows[rows[i-1]].Line)
		case rate.Age > previous+1:
			return f.Errorf(row, "the cohort born in %d has no rate at age %d; give every age, with 0 if none married",
				born, previous+1)
		case married >= 1:
			return f.Errorf(row,
				"by age %d the rates of the cohort born in %d add up to %.3f, which leaves nobody single; "+
					"they should be per person of any status, not per single person", rate.Age, born, married)
		}
	}
	return nil
}

// checkSex keeps one sex's rates from being saved as the other's.
func (f *file) checkSex(sex demog.Sex) error {
	column := f.Column("sex")
	if column < 0 {
		return nil
	}
	for i, row := range f.Rows {
		own, ok := f.Words.Value(labels.Sex, row.Cells[column])
		if !f.unused[i] && (!ok || !own.Known() || own.Lo != int16(sex)) {
			return f.Errorf(i, "the sex is %q, and --sex is %v; give the rates of that sex alone",
				row.Cells[column], sex)
		}
	}
	return nil
}
