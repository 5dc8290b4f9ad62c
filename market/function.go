package market

import (
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Function is a matching function that gives marriages straight from the
// numbers eligible. It makes a [Matcher] of any such rule.
type Function struct {
	// MaleAges and FemaleAges are the ages that take part.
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
	if f.Marry == nil || !validAges(men) || !validAges(women) {
		return input.Errorf("a matching function needs a rule, and ages within 0-%d", demog.OpenAge)
	}
	if dst.Marriages.MaleAges != men || dst.Marriages.FemaleAges != women || dst.Marriages.Cells == nil {
		dst.Marriages = demog.NewMatrix(men, women)
	}
	clear(dst.Marriages.Cells)
	dst.Scarcity = demog.Matrix{}
	dst.ExAnte = [2]demog.ByAge{}
	remarriage := f.Remarriage
	if remarriage == [2]demog.ByAge{} {
		for age := range demog.OpenAge + 1 {
			remarriage[demog.Male][age] = 1
			remarriage[demog.Female][age] = 1
		}
	}
	pool := pool{remarriage: &remarriage, people: people, weights: weights}
	dst.Eligible, err = pool.eligible([2]demog.AgeRange{men, women})
	if err != nil {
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
			} else if !(n >= 0 && n < maxCount) {
				return input.Errorf("the matching function gives %v marriages of men aged %d and women aged %d",
					n, man, women.Min+j)
			}
		}
	}
	pool.share(dst)
	return nil
}
