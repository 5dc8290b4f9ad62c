package table

import (
	"errors"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/migrants"
	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

// explainRepeatedTotals adds the other likely cause to an error of several rows for a year.
func (r *reading) explainRepeatedTotals(err error) error {
	return errors.Join(err, input.Errorf("has no age column, so it is read as yearly totals; "+
		"if one of %s holds ages, name it with --label NAME=age", layout.Brief(r.Unused)))
}

// spreadYearlyTotals gives each total of migrants the ages that migration.net gives one.
func (r *reading) spreadYearlyTotals() error {
	if !r.yearlyTotals {
		return nil
	}
	for _, period := range r.Periods {
		if period.Last > period.First+1 { // 2019/20 is one year
			return input.Errorf("has migrants for %d-%d, which may be for the whole period or for each year of it; "+
				"give a row for each year", period.First, period.Last)
		}
	}
	totals := r.Rows
	r.Rows = nil
	for _, total := range totals {
		spread := migrants.Typical(total.Value)
		for _, sex := range demog.Sexes() {
			if r.has[Sex] && sex != total.Sex {
				continue
			}
			for age, n := range spread[sex] {
				row := total
				row.Sex = sex
				row.Age = age
				row.Value = n
				if r.has[Sex] {
					row.Value = spread[demog.Male][age] + spread[demog.Female][age]
				}
				r.Rows = append(r.Rows, row)
			}
		}
	}
	if r.has[Sex] {
		r.assume("it has only yearly totals for each sex, which are given an assumed pattern of ages")
	} else {
		r.assume("it has only yearly totals, which are given an assumed pattern of ages, the same for each sex")
	}
	r.has[Sex] = true
	r.has[Age] = true
	return nil
}
