package projection

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
)

// The assumed pattern of husband's age less wife's: a Laplace distribution,
// which is positive at every gap.
const (
	typicalGap = 2
	gapSpread  = 3.2
)

var gapKernel = sync.OnceValue(func() *[ages]demog.ByAge {
	var kernel [ages]demog.ByAge
	for man := range kernel {
		for woman := range kernel[man] {
			kernel[man][woman] = math.Exp(-math.Abs(float64(man-woman-typicalGap)) / gapSpread)
		}
	}
	return &kernel
})

// typicalSpouse returns the age assumed for a spouse of whom nothing is known.
func typicalSpouse(sex demog.Sex, age int) int {
	if sex == demog.Male {
		return max(age-typicalGap, 0)
	}
	return min(age+typicalGap, open)
}

// rake returns factors for the rows and columns of seed that pair as many of
// the men and women as the scarcer sex allows, and never more of any age than
// there are. It stops when the margins are within the relative tolerance.
func rake(seed *[ages]demog.ByAge, people *[2]demog.ByAge, rounds int, tolerance float64) (men, women demog.ByAge) {
	totals := [2]float64{people[demog.Male].Sum(), people[demog.Female].Sum()}
	pairs := min(totals[demog.Male], totals[demog.Female])
	if pairs == 0 {
		return men, women
	}
	// A seed with holes can make the margins unreachable, and the factors grow.
	ratio := func(wanted, got float64) float64 {
		if got < 1e-100*wanted || got == 0 {
			return 0
		}
		return wanted / got
	}
	women = people[demog.Female]
	for round := 0; ; round++ {
		var columns demog.ByAge
		for man, n := range &people[demog.Male] {
			if n > 0 {
				men[man] = ratio(n*pairs/totals[demog.Male], floats.Dot(seed[man][:], women[:]))
				floats.AddScaled(columns[:], men[man], seed[man][:])
			}
		}
		var next demog.ByAge
		misplaced := 0.0
		for woman, n := range &people[demog.Female] {
			wanted := n * pairs / totals[demog.Female]
			misplaced += math.Abs(wanted - women[woman]*columns[woman])
			next[woman] = ratio(wanted, columns[woman])
		}
		if misplaced <= tolerance*pairs || round == rounds {
			for woman := range women {
				women[woman] = min(women[woman], next[woman])
			}
			return men, women
		}
		women = next
	}
}

// pairUp moves married people from unpaired into the couples.
func (p *Population) pairUp(unpaired *[2]demog.ByAge, rounds int, tolerance float64) {
	kernel := gapKernel()
	men, women := rake(kernel, unpaired, rounds, tolerance)
	var wives demog.ByAge
	for man, factor := range &men {
		if factor == 0 {
			continue
		}
		husbands := 0.0
		for woman := range women {
			n := factor * kernel[man][woman] * women[woman]
			p.Couples[man][woman] += n
			wives[woman] += n
			husbands += n
		}
		take(&unpaired[demog.Male][man], husbands)
	}
	for woman, n := range &wives {
		take(&unpaired[demog.Female][woman], n)
	}
}

// Married migrants are a small part of the couples, so a rough pairing will do.
const (
	migrantRounds    = 20
	migrantTolerance = 1e-3
)

// marriedArrive adds married immigrants, as couples where numbers allow.
func (p *Population) marriedArrive(arriving *[2]demog.ByAge) {
	p.pairUp(arriving, migrantRounds, migrantTolerance)
	for sex := range arriving {
		floats.Add(p.Elsewhere[sex][:], arriving[sex][:])
	}
}

// marriedLeave removes married emigrants: as couples where numbers allow, then
// from those whose spouse is elsewhere, and last by leaving a spouse behind.
func (p *Population) marriedLeave(leaving *[2]demog.ByAge) {
	men, women := rake(&p.Couples, leaving, migrantRounds, migrantTolerance)
	for man, factor := range &men {
		if factor == 0 {
			continue
		}
		for woman, couples := range &p.Couples[man] {
			n := couples * min(factor*women[woman], 1)
			p.Couples[man][woman] -= n
			take(&leaving[demog.Male][man], n)
			take(&leaving[demog.Female][woman], n)
		}
	}
	for _, sex := range demog.Sexes() {
		for age, n := range &leaving[sex] {
			if alone := n - p.Elsewhere[sex][age]; alone > 0 {
				p.leaveSpouses(sex, age, alone)
			}
			take(&p.Elsewhere[sex][age], n)
		}
	}
}

// leaveSpouses breaks up n couples in which the partner of one sex and age goes.
func (p *Population) leaveSpouses(sex demog.Sex, age int, n float64) {
	cell := func(spouse int) *float64 {
		if sex == demog.Male {
			return &p.Couples[age][spouse]
		}
		return &p.Couples[spouse][age]
	}
	couples := 0.0
	for spouse := range ages {
		couples += *cell(spouse)
	}
	if couples == 0 {
		return
	}
	for spouse := range ages {
		left := *cell(spouse) * min(n/couples, 1)
		*cell(spouse) -= left
		p.Elsewhere[sex.Other()][spouse] += left
	}
}
