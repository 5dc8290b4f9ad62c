package scenarios

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
)

// FirstMarriages sums up a cohort that lives through a market's chances of first marriage, with nobody dying.
type FirstMarriages struct {
	// EverMarrying is the share who marry at the market's ages, and MedianAge is theirs.
	EverMarrying, MedianAge float64
}

// firstMarriagesOf takes chances at ages that fall some years short of age at the wedding.
func firstMarriagesOf(chances *demog.ByAge, ageOffset float64) FirstMarriages {
	var marrying demog.ByAge
	single := 1.0
	for age, chance := range chances {
		marrying[age] = single * min(chance, 1)
		single -= marrying[age]
	}
	return FirstMarriages{EverMarrying: 1 - single, MedianAge: demog.MedianAge(&marrying) + ageOffset}
}

// compareFirstMarriages is Sanderson's comparison of what people wish with what they do.
func (s *Solution) compareFirstMarriages(people, weights *demog.ByGroup, ageOffset float64) {
	o := s.Outcome
	for _, sex := range demog.Sexes() {
		var wished, done demog.ByAge
		for age, single := range &people[sex][demog.NeverMarried] {
			if single > 0 && o.Eligible[sex][age] > 0 {
				wished[age] = weights[sex][demog.NeverMarried][age] * o.ExAnte[sex][age] / o.Eligible[sex][age]
				done[age] = o.Marrying[sex][demog.NeverMarried][age] / single
			}
		}
		s.ExPost[sex] = firstMarriagesOf(&done, ageOffset)
		s.ExAnte[sex] = FirstMarriages{EverMarrying: math.NaN(), MedianAge: math.NaN()}
		if len(o.Scarcity.Cells) > 0 {
			s.ExAnte[sex] = firstMarriagesOf(&wished, ageOffset)
		}
	}
}
