package projection

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

const (
	open = demog.OpenAge
	ages = open + 1 // how many there are
)

// maxInput is beyond any real count, rate or payment, and below where whole numbers are rounded.
const maxInput = 1e15

// older returns the age a year on.
func older(age int) int { return min(age+1, open) }

// Stock is the people alive at one date.
type Stock struct {
	// People counts persons by sex, marital status and completed age.
	People demog.ByGroup
	// Parity divides the women of each [demog.Status] and age by the number of
	// children they have had.
	Parity [4][demog.OpenAge + 1]ParityShares
}

// Population is the whole state of a projection.
type Population struct {
	Stock
	// Couples is indexed by husband's age, then wife's.
	Couples [demog.OpenAge + 1]demog.ByAge
	// Elsewhere counts, by sex, the married whose spouse is not in Couples:
	// abroad, or of the same sex.
	Elsewhere [2]demog.ByAge
}

// NewPopulation returns people with the married paired by an assumed pattern
// of age gaps. The more numerous sex's excess, the same share at every age,
// has its spouses elsewhere. No woman has children until
// [Population.SetParity] is called.
func NewPopulation(people *demog.ByGroup) (*Population, error) {
	for _, sex := range demog.Sexes() {
		for _, status := range demog.Statuses() {
			for age, n := range &people[sex][status] {
				if !(n >= 0 && n < maxInput) {
					return nil, input.Errorf("%s, %s, age %d: %v is not a count of people", sex, status, age, n)
				}
			}
		}
	}
	if people.Sum() == 0 {
		return nil, input.Errorf("the population is empty")
	}
	p := &Population{Stock: Stock{People: *people}}
	for status := range p.Parity {
		for age := range p.Parity[status] {
			p.Parity[status][age][0] = 1
		}
	}
	p.Elsewhere = p.married()
	// This pairing is made once, so it can be nearly exact.
	const rounds, tolerance = 5000, 1e-10
	p.pairUp(new(rake), &p.Elsewhere, rounds, tolerance)
	return p, nil
}

func (s *Stock) married() [2]demog.ByAge {
	return [2]demog.ByAge{s.People[demog.Male][demog.Married], s.People[demog.Female][demog.Married]}
}

// unmarried returns those of each sex and age.
func (s *Stock) unmarried() (people [2]demog.ByAge) {
	for sex := range people {
		for _, status := range demog.Unmarried() {
			for age, n := range &s.People[sex][status] {
				people[sex][age] += n
			}
		}
	}
	return people
}

// SetCouples replaces the assumed couples with a table. Where the table has
// more husbands or wives of some age than the population, its cells are scaled
// down; SetCouples returns the number of couples lost in that way.
func (p *Population) SetCouples(couples demog.Matrix) (lost float64) {
	married := p.married()
	listed := couples.Margins()
	p.Couples = [ages]demog.ByAge{}
	p.Elsewhere = married
	for man := range ages {
		for woman := range ages {
			n := couples.At(man, woman)
			if n <= 0 {
				continue
			}
			husbandsPerListed := married[demog.Male][man] / listed[demog.Male][man]
			wivesPerListed := married[demog.Female][woman] / listed[demog.Female][woman]
			kept := n * min(1, husbandsPerListed, wivesPerListed)
			p.Couples[man][woman] = kept
			take(&p.Elsewhere[demog.Male][man], kept)
			take(&p.Elsewhere[demog.Female][woman], kept)
			lost += n - kept
		}
	}
	return lost
}

// take subtracts n from a count that rounding must not leave negative.
func take(count *float64, n float64) {
	*count -= n
	if *count < 0 {
		*count = 0
	}
}

// move changes the status of n people of one sex and age. Women take their
// parities with them.
func (s *Stock) move(sex demog.Sex, from, to demog.Status, age int, n float64) {
	if n == 0 {
		return
	}
	if sex == demog.Female {
		s.Parity[to][age].mix(s.People[sex][to][age], &s.Parity[from][age], n)
	}
	take(&s.People[sex][from][age], n)
	s.People[sex][to][age] += n
}

// age moves everyone up a year, and leaves age 0 empty.
func (s *Stock) age() {
	for status := range s.Parity {
		women := &s.People[demog.Female][status]
		parity := &s.Parity[status]
		parity[open].mix(women[open], &parity[open-1], women[open-1])
		copy(parity[1:open], parity[:open-1])
		parity[0] = ParityShares{1}
	}
	for sex := range s.People {
		for status := range s.People[sex] {
			shift(&s.People[sex][status])
		}
	}
}

// shift moves counts up a year of age, into the open group at the top.
func shift(counts *demog.ByAge) {
	counts[open] += counts[open-1]
	copy(counts[1:open], counts[:open-1])
	counts[0] = 0
}

// finite reports whether every count is still a number.
func (s *Stock) finite() bool {
	const headroom = 1e200 // the next step multiplies counts together
	return s.People.Sum() < math.MaxFloat64/headroom
}
