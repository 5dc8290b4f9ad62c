package projection

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
)

// allowed returns the part of each year of age in which a legal age lets a sex marry.
// A ramp raises the legal age from the youngest at which anyone marries.
func (p *Policy) allowed(sex demog.Sex, year int, m *Market) demog.ByAge {
	parts := ones
	if !p.acts(year) || !includes(p.Sexes, sex) {
		return parts
	}
	youngest := float64(m.youngest(sex))
	for age := range int(validLegalAge.Max) {
		parts[age] = p.lagged(year, func(year int) float64 {
			if p.strength(year) == 0 {
				return 1
			}
			legal := p.towardNow(min(youngest, p.Value.At(year)), year)
			return min(max(float64(age+1)-legal, 0), 1)
		})
	}
	return parts
}

// forbidYoung applies a legal age of marriage, and the catching up of those whom it has held back.
func (l *levers) forbidYoung(p *Policy, year int, m *Market) {
	for _, sex := range demog.Sexes() {
		factors := p.allowed(sex, year, m)
		if catchingUp := p.carried.at(group{sex: sex}, year); catchingUp != nil {
			for age := range factors {
				factors[age] *= 1 + catchingUp[age]
			}
		}
		for status := range l.marriage[sex] {
			multiply(&l.marriage[sex][status], &factors)
		}
	}
}

// youngest returns the first age at which anyone of a sex marries.
func (m *Market) youngest(sex demog.Sex) int {
	return max(slices.IndexFunc(m.Keenness[sex][:], func(v float64) bool { return v > 0 }), 0)
}

// heldBack follows the couples whom a legal age keeps from marrying. Each field is by step, and then by sex.
type heldBack struct {
	allowed [][2]demog.ByAge
	// unmarried is the baseline's years at risk of marrying.
	unmarried [][2]demog.ByAge
	// due is the rate of marriage that catching up adds.
	due [][2]demog.ByAge
}

// catchingUp moves some of the baseline's marriages that a legal age prevents to
// the years after both spouses have reached it. It raises the wish of both, since
// the market would meet only part of a rise on one side.
func (a *Assumptions) catchingUp(p *Policy, baseline *Run) *carryOver {
	const maxRise = 100 // for ages at which hardly anyone marries
	steps := len(a.Years)
	h := heldBack{
		allowed:   make([][2]demog.ByAge, steps),
		unmarried: make([][2]demog.ByAge, steps),
		due:       make([][2]demog.ByAge, steps),
	}
	unmarried := demog.Unmarried()
	for i := range steps {
		for _, sex := range demog.Sexes() {
			h.allowed[i][sex] = p.allowed(sex, a.Start+i, a.Years[i].Market)
			h.unmarried[i][sex] = baseline.exposure(baseline.stepOf(a.Start+i), sex, unmarried[:]...)
		}
	}
	c := &carryOver{start: a.Start, changes: map[group][]demog.ByAge{}}
	for i := range steps {
		flows := &baseline.Flows[baseline.stepOf(a.Start+i)]
		h.putOff(p, i, flows.Marriages)
		for _, sex := range demog.Sexes() {
			usual := experience{events: flows.Marrying.AllStatuses(sex), exposure: h.unmarried[i][sex]}
			var rises demog.ByAge
			for age, due := range &h.due[i][sex] {
				if rate := usual.rate(age); rate > 0 {
					rises[age] = min(due/rate, maxRise)
				}
			}
			c.changes[group{sex: sex}] = append(c.changes[group{sex: sex}], rises)
		}
	}
	return c
}

// putOff makes one step's prevented marriages due in later steps.
func (h *heldBack) putOff(p *Policy, step int, marriages demog.Matrix) {
	shares := p.repaymentShares()
	for man := marriages.MaleAges.Min; man <= marriages.MaleAges.Max; man++ {
		for j, n := range marriages.Row(man) {
			couple := [2]int{man, marriages.FemaleAges.Min + j}
			moved := p.CatchUp * n * (1 - h.mayMarry(step, couple, 0))
			if moved <= 0 {
				continue
			}
			wait := 1
			for step+wait < len(h.due) && h.mayMarry(step, couple, wait) < 1 {
				wait++
			}
			for sex, age := range couple {
				if atRisk := h.unmarried[step][sex][age]; atRisk > 0 {
					h.spread(step+wait, sex, age+wait, moved/atRisk, shares)
				}
			}
		}
	}
}

// mayMarry returns the share of a couple's marriages that the law allows, some years after a step.
func (h *heldBack) mayMarry(step int, couple [2]int, wait int) float64 {
	allowed := &h.allowed[step+wait]
	his := allowed[demog.Male][min(couple[demog.Male]+wait, open)]
	hers := allowed[demog.Female][min(couple[demog.Female]+wait, open)]
	return his * hers
}

// spread adds a rate to a cohort's, over the years from a step on.
func (h *heldBack) spread(step, sex, age int, rate float64, shares []float64) {
	for k, share := range shares {
		if step+k < len(h.due) {
			h.due[step+k][sex][min(age+k, open)] += share * rate
		}
	}
}
