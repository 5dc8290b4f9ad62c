package projection

import (
	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
)

// pairUp moves married people from unpaired into the couples.
func (p *Population) pairUp(unpaired *[2]demog.ByAge, rounds int, tolerance float64) {
	men, women := rake(assumedGaps{}, unpaired, rounds, tolerance)
	from, to := occupied(&women)
	wives := women[from:to]
	for man, factor := range &men {
		if factor == 0 {
			continue
		}
		row := p.Couples[man][from:to]
		kernel := gapKernel[open-man+from:][:len(wives)]
		for j, hers := range wives {
			row[j] += factor * kernel[j] * hers
		}
	}
	factors := [2]*demog.ByAge{&men, &women}
	for _, sex := range demog.Sexes() {
		totals := assumedGaps{}.totals(sex, unpaired[sex], *factors[sex.Other()])
		for age, n := range &totals {
			take(&unpaired[sex][age], factors[sex][age]*n)
		}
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
func (p *Population) marriedLeave(leaving *[2]demog.ByAge, table *residents) {
	table.couples = (*coupleTable)(&p.Couples)
	men, women := rake(table, leaving, migrantRounds, migrantTolerance)
	from, to := occupied(&women)
	var wives demog.ByAge
	for man, factor := range &men {
		row := &p.Couples[man]
		husbands := 0.0
		for woman := from; woman < to && factor > 0; woman++ {
			n := row[woman]
			if share := factor * women[woman]; share < 1 {
				n *= share
			}
			row[woman] -= n
			husbands += n
			wives[woman] += n
		}
		take(&leaving[demog.Male][man], husbands)
	}
	for woman, n := range &wives {
		take(&leaving[demog.Female][woman], n)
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
	var couples demog.ByAge
	for spouse := range couples {
		couples[spouse] = *p.couplesOf(sex, age, spouse)
	}
	if couples.Sum() == 0 {
		return
	}
	share := min(n/couples.Sum(), 1)
	for spouse, all := range &couples {
		left := all * share
		p.Elsewhere[sex.Other()][spouse] += left
		*p.couplesOf(sex, age, spouse) -= left
	}
}

// couplesOf returns the cell for people of one sex and age with spouses of another age.
func (p *Population) couplesOf(sex demog.Sex, age, spouse int) *float64 {
	if sex == demog.Male {
		return &p.Couples[age][spouse]
	}
	return &p.Couples[spouse][age]
}
