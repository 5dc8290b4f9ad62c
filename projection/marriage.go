package projection

import (
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/market"
)

// marry clears the market among those unmarried at the start of the year. The
// new couples join the others in divorce.
func (s *step) marry() error {
	late, err := s.clear(&s.People)
	if err != nil {
		return err
	}
	o := &s.outcome
	s.flows.Cuts.Marriages = o.Limited
	s.flows.squeeze.value, s.flows.squeeze.ok = o.Squeeze()
	var lateBySex [2]demog.ByAge
	for _, sex := range demog.Sexes() {
		for age := range ages {
			all := 0.0
			for _, status := range demog.Unmarried() {
				n, share := o.Marrying[sex][status][age], late[sex][status][age]
				if n > 0 {
					s.changeStatus(sex, status, demog.Married, age, n, byWedding)
					record(&s.flows.Marrying[sex][status], age, n, share)
					all += n
					lateBySex[sex][age] += n * share
				}
			}
			if all > 0 {
				lateBySex[sex][age] /= all
			}
		}
		s.youngest[sex], _ = occupied(&s.People[sex][demog.Married])
	}
	s.flows.Marriages = atWedding(s.flows.Marriages.Cells, o.Marriages, &lateBySex)
	return nil
}

// clear finds the year's marriages among people, and returns the share of each
// cohort's that follow its birthday.
func (s *step) clear(people *demog.ByGroup) (*demog.ByGroup, error) {
	s.rates.Market.cohortWeights(&s.levers.marriage, &s.weights, &s.late)
	matcher := s.rates.Market.Matcher
	if years := &s.levers.spouseAge; *years != [2]demog.ByAge{} {
		if _, ok := matcher.(market.SpouseShifter); !ok {
			return nil, input.Errorf("the spouse_age lever cannot act on this matching function")
		}
		if s.shifted.from != matcher || s.shifted.years != *years {
			s.shifted.from = matcher
			s.shifted.to = shiftSpouses(matcher, years)
			s.shifted.years = *years
		}
		matcher = s.shifted.to
	}
	return &s.late, matcher.ClearTo(&s.outcome, people, &s.weights)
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
