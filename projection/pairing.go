package projection

import (
	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
)

// pairUp moves married people from unpaired into the couples.
func (p *Population) pairUp(r *rake, unpaired *[2]demog.ByAge, rounds int, tolerance float64) {
	r.fit(assumedGaps{}, unpaired, rounds, tolerance)
	from, to := occupied(&r.factors[demog.Female])
	wives := r.factors[demog.Female][from:to]
	for man, factor := range &r.factors[demog.Male] {
		if factor == 0 {
			continue
		}
		row := p.Couples[man][from:to]
		kernel := gapKernel[open-man+from:][:len(wives)]
		for j, hers := range wives {
			row[j] += factor * kernel[j] * hers
		}
	}
	for _, sex := range demog.Sexes() {
		assumedGaps{}.total(sex, &unpaired[sex], &r.factors[sex.Other()], &r.totals[sex])
		for age, n := range &r.totals[sex] {
			take(&unpaired[sex][age], r.factors[sex][age]*n)
		}
	}
}

// Married migrants are a small part of the couples, so a rough pairing will do.
const (
	migrantRounds    = 20
	migrantTolerance = 1e-3
)

// marriedArrive adds married immigrants, as couples where numbers allow.
func (p *Population) marriedArrive(r *rake, arriving *[2]demog.ByAge) {
	p.pairUp(r, arriving, migrantRounds, migrantTolerance)
	for sex := range arriving {
		floats.Add(p.Elsewhere[sex][:], arriving[sex][:])
	}
}

// marriedLeave removes married emigrants: as couples where numbers allow, then
// from those whose spouse is elsewhere, and last by leaving a spouse behind.
func (p *Population) marriedLeave(r *rake, leaving *[2]demog.ByAge) {
	r.fit((*coupleTable)(&p.Couples), leaving, migrantRounds, migrantTolerance)
	women := &r.factors[demog.Female]
	from, to := occupied(women)
	var wives demog.ByAge
	for man, factor := range &r.factors[demog.Male] {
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
	husbands := p.leaveFromElsewhere(demog.Male, &leaving[demog.Male])
	p.leaveWives(&husbands)
	wives = p.leaveFromElsewhere(demog.Female, &leaving[demog.Female])
	p.leaveHusbands(&wives)
}

// leaveFromElsewhere takes emigrants from those whose spouse is elsewhere, and returns the rest.
func (p *Population) leaveFromElsewhere(sex demog.Sex, leaving *demog.ByAge) (rest demog.ByAge) {
	for age, n := range leaving {
		rest[age] = max(n-p.Elsewhere[sex][age], 0)
		take(&p.Elsewhere[sex][age], n)
	}
	return rest
}

// leaveHusbands breaks up some couples for each age of wife, as she goes. It takes every
// age at once, so as to read the table along its rows.
func (p *Population) leaveHusbands(going *demog.ByAge) {
	from, to := occupied(going)
	if from == to {
		return
	}
	var wives, shares demog.ByAge
	for man := range p.Couples {
		for j, n := range p.Couples[man][from:to] {
			wives[from+j] += n
		}
	}
	for age, n := range &wives {
		if n > 0 {
			shares[age] = min(going[age]/n, 1)
		}
	}
	for man := range p.Couples {
		row := p.Couples[man][from:to]
		left := 0.0
		for j, share := range shares[from:to] {
			n := row[j] * share
			row[j] -= n
			left += n
		}
		p.Elsewhere[demog.Male][man] += left
	}
}

// leaveWives is the same for husbands who go.
func (p *Population) leaveWives(going *demog.ByAge) {
	for man, n := range going {
		if n == 0 {
			continue
		}
		row := &p.Couples[man]
		if husbands := row.Sum(); husbands > 0 {
			share := min(n/husbands, 1)
			floats.AddScaled(p.Elsewhere[demog.Female][:], share, row[:])
			floats.Scale(1-share, row[:])
		}
	}
}
