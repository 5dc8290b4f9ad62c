package projection

import "github.com/marriagemkt/marriagemkt/demog"

// marry clears the market among those unmarried at the start of the year. The
// new couples join the others in divorce.
func (s *step) marry() error {
	var weights, late demog.ByGroup
	s.rates.Market.cohortWeights(&s.levers.marriage, &weights, &late)
	o := &s.outcome
	if err := s.rates.Market.Matcher.ClearTo(o, &s.People, &weights); err != nil {
		return err
	}
	s.flows.Cuts.Marriages = o.Limited
	s.flows.squeeze.value, s.flows.squeeze.ok = o.Squeeze()
	var lateBySex [2]demog.ByAge
	for _, sex := range demog.Sexes() {
		for age := range ages {
			all := 0.0
			for _, status := range demog.Unmarried() {
				n, share := o.Marrying[sex][status][age], late[sex][status][age]
				if n > 0 {
					s.changeStatus(sex, status, demog.Married, age, n, func(a *Account) *float64 { return &a.Marriages })
					record(&s.flows.Marrying[sex][status], age, n, share)
					all += n
					lateBySex[sex][age] += n * share
				}
			}
			if all > 0 {
				lateBySex[sex][age] /= all
			}
		}
	}
	s.flows.Marriages = atWedding(o.Marriages, &lateBySex)
	return nil
}

// atWedding turns marriages by age at the start of the year into marriages by
// age at the wedding, given the share of each cohort's that follow its
// birthday. Spouses' ages move together as far as those shares allow.
func atWedding(m demog.Matrix, late *[2]demog.ByAge) demog.Matrix {
	widen := func(r demog.AgeRange) demog.AgeRange { return demog.AgeRange{Min: r.Min, Max: older(r.Max)} }
	out := demog.NewMatrix(widen(m.MaleAges), widen(m.FemaleAges))
	first := m.FemaleAges.Min
	for man := m.MaleAges.Min; man <= m.MaleAges.Max; man++ {
		same, next, his := out.Row(man), out.Row(older(man)), late[demog.Male][man]
		for j, n := range m.Row(man) {
			hers, k := late[demog.Female][first+j], older(first+j)-first
			if his > hers {
				same[j] += n * (1 - his)
				next[j] += n * (his - hers)
				next[k] += n * hers
			} else {
				same[j] += n * (1 - hers)
				same[k] += n * (hers - his)
				next[k] += n * his
			}
		}
	}
	return out
}
