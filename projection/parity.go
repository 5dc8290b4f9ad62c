package projection

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
)

// ParityShares divides women by the number of children they have had, from 0
// to 5 or more. The shares add to 1, even in a group with nobody in it.
type ParityShares [demog.Orders + 1]float64

// mix makes s, the shares of n women, those of them and m others together.
func (s *ParityShares) mix(n float64, others *ParityShares, m float64) {
	if m == 0 {
		return
	}
	weight := m / (n + m)
	for parity := range s {
		s[parity] = (1-weight)*s[parity] + weight*others[parity]
	}
}

// atRisk returns the share who can have a birth of an order, counted from 0.
func (s *ParityShares) atRisk(order int) float64 {
	if order == demog.Orders-1 {
		return s[order] + s[order+1]
	}
	return s[order]
}

// bear applies a year's chances of a birth of each order.
func (s *ParityShares) bear(chances *[demog.Orders]float64) {
	for order := demog.Orders - 1; order >= 0; order-- {
		mothers := s[order] * chances[order]
		s[order] -= mothers
		s[order+1] += mothers
	}
}

// ParityAfter returns the parities, by age, of women who have lived through
// the given years' birth rates, latest year last. The first year's rates stand
// for any earlier ones.
func ParityAfter(past []demog.ByOrder) *[demog.OpenAge + 1]ParityShares {
	var all [ages]ParityShares
	for now := range all {
		all[now] = ParityShares{1}
		for age := 0; age < now && len(past) > 0; age++ {
			yearsAgo := now - age
			rates := &past[max(len(past)-yearsAgo, 0)]
			plan, _ := planBirths(rates, age, &all[now])
			all[now].bear(&plan.chance)
		}
	}
	return &all
}

// SetParity gives each age of women the shares in byAge. It spreads them over
// the statuses by assuming that motherhood is rare among the never married:
// their odds of one child are a tenth of other women's, and lower for more.
func (p *Population) SetParity(byAge *[demog.OpenAge + 1]ParityShares) {
	const roundingShare = 1e-12 // a smaller share of women ever married is nobody
	neverMarriedOdds := ParityShares{1, 0.1, 0.06, 0.036, 0.022, 0.013}
	women := p.People.AllStatuses(demog.Female)
	for age := range byAge {
		never, ever := byAge[age], byAge[age]
		single := p.People[demog.Female][demog.NeverMarried][age]
		if single > 0 && single < women[age]*(1-roundingShare) {
			never, ever = splitParity(&byAge[age], &neverMarriedOdds, single/women[age])
		}
		for status := range p.Parity {
			p.Parity[status][age] = ever
		}
		p.Parity[demog.NeverMarried][age] = never
	}
}

// splitParity divides women into a group, of the given share and relative odds
// at each parity, and the rest. This is raking, solved for its one unknown.
func splitParity(all, odds *ParityShares, share float64) (group, rest ParityShares) {
	const maxLogOdds = 60 // beyond this, one group has everyone to within rounding
	fill := func(logOdds float64) float64 {
		scale := math.Exp(logOdds)
		total := 0.0
		for parity := range all {
			rest[parity] = all[parity] / (1 + scale*odds[parity])
			group[parity] = rest[parity] * scale * odds[parity]
			total += group[parity]
		}
		return total - share
	}
	fill(optimize.Root(fill, -maxLogOdds, maxLogOdds))
	group.normalize()
	rest.normalize()
	return group, rest
}

func (s *ParityShares) normalize() {
	total := 0.0
	for _, v := range s {
		total += v
	}
	for parity := range s {
		s[parity] /= total
	}
}
