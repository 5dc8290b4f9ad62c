package projection

import (
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/market"
)

// marry clears the market among those unmarried at the start of the year. The
// new couples join the others in divorce.
func (s *step) marry() error {
	if err := s.clear(func(g int) *demog.ByGroup { return &s.layers[g].People }); err != nil {
		return err
	}
	o := s.outcome
	s.flows.Cuts.Marriages = o.Limited
	s.flows.squeeze.value, s.flows.squeeze.ok = o.Squeeze()
	s.unions.marry()
	var late [2]demog.ByAge // the share of each cohort's marriages that follow its birthday
	for _, sex := range demog.Sexes() {
		var all demog.ByAge
		s.youngest[sex] = ages
		for _, l := range s.layers {
			l.marry(sex, s.flows, &all, &late[sex])
			first, _ := occupied(&l.People[sex][demog.Married])
			s.youngest[sex] = min(s.youngest[sex], first)
		}
		for age, n := range &all {
			if n > 0 {
				late[sex][age] /= n
			}
		}
	}
	if !s.noWeddingTable {
		s.flows.Marriages = atWedding(s.flows.Marriages.Cells, o.Marriages, &late)
	}
	for g, l := range s.layers {
		for h := 0; l.own != nil && h < len(s.layers); h++ {
			l.own.Wives[h] = s.weddings[g][h].Sum()
		}
	}
	return nil
}

// marry moves one sex's newly wed. It adds each cohort's to all, and those who wed after their birthday to late.
func (l *layer) marry(sex demog.Sex, flows *Flows, all, late *demog.ByAge) {
	for _, status := range demog.Unmarried() {
		for age, n := range &l.marrying[sex][status] {
			if n <= 0 {
				continue
			}
			share := l.late[sex][status][age]
			l.changeStatus(sex, status, demog.Married, age, n, byWedding)
			record(&flows.Marrying[sex][status], age, n, share)
			if l.own != nil {
				record(&l.own.Marrying[sex][status], age, n, share)
			}
			all[age] += n
			late[age] += n * share
		}
	}
}

// clear finds the year's marriages among each layer's people.
func (s *step) clear(people func(layer int) *demog.ByGroup) error {
	matcher, err := s.matcher()
	if err != nil {
		return err
	}
	for _, l := range s.layers {
		s.rates.Market.cohortWeights(&l.levers.marriage, &l.weights, &l.late)
	}
	if s.stratified() {
		return s.clearStrata(matcher, people)
	}
	l := s.layers[0]
	err = matcher.ClearTo(s.outcome, people(0), &l.weights)
	l.marrying = &s.outcome.Marrying
	s.weddings[0][0] = s.outcome.Marriages
	return err
}

func (s *step) clearStrata(matcher market.Matcher, people func(layer int) *demog.ByGroup) error {
	strata := make([]market.Stratum, len(s.layers))
	for g, l := range s.layers {
		for _, sex := range demog.Sexes() {
			for _, status := range demog.Unmarried() {
				multiply(&l.weights[sex][status], &l.stratum.Marriage[sex])
			}
		}
		strata[g] = market.Stratum{People: people(g), Weights: &l.weights}
	}
	wishes, _ := matcher.(*market.Preferences) // as Strata.check has seen
	if err := wishes.ClearStrata(&s.strataOutcome, strata, s.strata.Affinity); err != nil {
		return err
	}
	for g, l := range s.layers {
		l.marrying = &s.strataOutcome.Marrying[g]
	}
	s.weddings = s.strataOutcome.Marriages
	return nil
}

// matcher returns the year's, with any shift in the wished-for spouse's age.
func (s *step) matcher() (market.Matcher, error) {
	matcher := s.rates.Market.Matcher
	years := &s.layers[0].levers.spouseAge // the same in every layer
	if *years == [2]demog.ByAge{} {
		return matcher, nil
	}
	if _, ok := matcher.(market.SpouseShifter); !ok {
		return nil, input.Errorf("the spouse_age lever cannot act on this matching function")
	}
	if s.shifted.from != matcher || s.shifted.years != *years {
		s.shifted.from = matcher
		s.shifted.to = shiftSpouses(matcher, years)
		s.shifted.years = *years
	}
	return s.shifted.to, nil
}

// shiftSpouses takes years by age at the wedding, and gives each cohort the mean of its two.
func shiftSpouses(matcher market.Matcher, years *[2]demog.ByAge) market.Matcher {
	for _, sex := range demog.Sexes() {
		var own demog.ByAge
		for age := range own {
			own[age] = (years[sex][age] + years[sex][older(age)]) / 2
		}
		if shifter, ok := matcher.(market.SpouseShifter); ok && own != (demog.ByAge{}) {
			matcher = shifter.SpouseShifted(sex, &own)
		}
	}
	return matcher
}

// atWedding turns marriages by age at the start of the year into marriages by
// age at the wedding, given the share of each cohort's that follow its
// birthday. Spouses' ages move together as far as those shares allow.
func atWedding(storage []float64, m demog.Matrix, late *[2]demog.ByAge) demog.Matrix {
	widen := func(r demog.AgeRange) demog.AgeRange { return demog.AgeRange{Min: r.Min, Max: older(r.Max)} }
	out := demog.Matrix{MaleAges: widen(m.MaleAges), FemaleAges: widen(m.FemaleAges)}
	out.Cells = append(storage[:0], make([]float64, out.MaleAges.Len()*out.FemaleAges.Len())...)
	lateBrides := late[demog.Female][m.FemaleAges.Min:]
	for man := m.MaleAges.Min; man <= m.MaleAges.Max; man++ {
		divideWeddings(out.Row(man), out.Row(older(man)), m.Row(man), late[demog.Male][man], lateBrides)
	}
	return out
}

// divideWeddings adds one cohort of grooms to the rows of its two ages.
func divideWeddings(same, next, row []float64, his float64, late []float64) {
	// What goes to the bride's next age is carried to the next cell, and written once.
	var toSame, toNext float64
	last := len(same) - 1
	late = late[:len(row)]
	for j, n := range row {
		hers := late[j]
		// These are the shares of weddings that follow both birthdays, and at least one.
		both, either := his, hers
		if hers < his {
			both, either = hers, his
		}
		same[j] += toSame + n*(1-either)
		next[j] += toNext + n*(his-both)
		toSame = n * (hers - both)
		toNext = n * both
	}
	same[last] += toSame
	next[last] += toNext
}
