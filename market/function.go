package market

import (
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Function is a matching function that gives marriages straight from the
// numbers eligible. It makes a [Matcher] of any such rule.
type Function struct {
	MaleAges, FemaleAges demog.AgeRange
	// Remarriage is, by sex, the weight of the divorced and widowed among the
	// eligible, where the never married have 1. Left empty, it is 1 too.
	Remarriage [2]demog.ByAge
	// Marry fills dst, which holds zeros, with a year's marriages within these ages. Any for which
	// there are too few people are cut afterwards.
	Marry func(dst demog.Matrix, eligible *[2]demog.ByAge) error
}

// ClearTo implements [Matcher].
func (f *Function) ClearTo(dst *Outcome, people, weights *demog.ByGroup) (err error) {
	men, women := f.MaleAges, f.FemaleAges
	if f.Marry == nil || min(men.Min, women.Min) < 0 || max(men.Max, women.Max) > demog.OpenAge || min(men.Len(), women.Len()) < 1 {
		return input.Errorf("a matching function needs a rule, and ages within 0-%d", demog.OpenAge)
	}
	if dst.Marriages.MaleAges != men || dst.Marriages.FemaleAges != women || dst.Marriages.Cells == nil {
		dst.Marriages = demog.NewMatrix(men, women)
	}
	clear(dst.Marriages.Cells)
	dst.Scarcity, dst.ExAnte = demog.Matrix{}, [2]demog.ByAge{}
	remarriage, empty := f.Remarriage, f.Remarriage == [2]demog.ByAge{}
	for age := 0; empty && age <= demog.OpenAge; age++ {
		remarriage[demog.Male][age], remarriage[demog.Female][age] = 1, 1
	}
	pool := pool{&remarriage, people, weights}
	if dst.Eligible, err = pool.eligible([2]demog.AgeRange{men, women}); err != nil {
		return err
	}
	if err := f.Marry(dst.Marriages, &dst.Eligible); err != nil {
		return err
	}
	for man := men.Min; man <= men.Max; man++ {
		row := dst.Marriages.Row(man)
		for j, n := range row {
			if dst.Eligible[demog.Male][man] == 0 || dst.Eligible[demog.Female][women.Min+j] == 0 {
				row[j] = 0
			} else if !(n >= 0 && n < 1e100) {
				return input.Errorf("the matching function gives %v marriages of men aged %d and women aged %d", n, man, women.Min+j)
			}
		}
	}
	pool.share(dst)
	return nil
}
