package market

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// pool is the unmarried, with their weights among the eligible: (36) and (37).
type pool struct {
	remarriage *[2]demog.ByAge // r: the weight of the divorced and widowed
	people     *demog.ByGroup
	weights    *demog.ByGroup // further factors for each group, or nil
}

const (
	// maxCount is beyond any population, yet products of counts below it stay finite.
	maxCount = 1e100
	// roundingShare is the part of an age's marriages that rounding alone may add.
	roundingShare = 1e-12
)

var unmarried = demog.Unmarried()

// weight returns how readily a group marries, where the never married of its age have 1.
func (p pool) weight(sex demog.Sex, status demog.Status, age int) float64 {
	w := 1.0
	if p.weights != nil {
		w = p.weights[sex][status][age]
	}
	if status != demog.NeverMarried {
		w *= p.remarriage[sex][age]
	}
	return w
}

// weighted returns M or F at one age: the unmarried, each at their weight.
func (p pool) weighted(sex demog.Sex, age int) float64 {
	return p.marrying(sex, age, 1, math.Inf(1))
}

// marrying counts the people of one age who marry, if a unit of weight carries
// the given chance and nobody's chance may pass the limit.
func (p pool) marrying(sex demog.Sex, age int, chance, limit float64) float64 {
	n := 0.0
	for _, status := range unmarried {
		own := chance * p.weight(sex, status, age)
		if own > limit {
			own = limit
		}
		n += p.people[sex][status][age] * own
	}
	return n
}

// share divides each age's marriages among statuses by their weights. The
// equations are linear, so they can give a keen group a chance above 1; the
// excess is first cut from the cells of that age.
func (p pool) share(o *Outcome) {
	totals := o.Marriages.Margins()
	var c capacity
	o.Limited = 0
	if !c.set(p, &totals, &o.Eligible) {
		o.Limited = cut(o.Marriages, &c.kept[demog.Male], &c.kept[demog.Female])
		totals = o.Marriages.Margins()
	}
	c.divide(p, &totals, &o.Marrying)
}

// capacity is how far a pool can supply the marriages asked of it. Each field is by sex.
type capacity struct {
	chance   [2]demog.ByAge // of marrying, for a unit of weight
	possible [2]demog.ByAge // marriages, with nobody's chance above 1
	kept     [2]demog.ByAge // the share of marriages that are possible
}

// set reports whether there are people enough for every age's totals.
func (c *capacity) set(p pool, totals, eligible *[2]demog.ByAge) (enough bool) {
	*c = capacity{}
	enough = true
	for _, sex := range demog.Sexes() {
		for age, n := range &totals[sex] {
			c.kept[sex][age] = 1
			if n == 0 {
				continue
			}
			c.chance[sex][age] = n / eligible[sex][age]
			c.possible[sex][age] = p.marrying(sex, age, c.chance[sex][age], 1)
			if c.possible[sex][age] < n*(1-roundingShare) {
				c.kept[sex][age] = c.possible[sex][age] / n
				enough = false
			}
		}
	}
	return enough
}

// cut keeps the lesser of the two spouses' shares of each cell, and returns the marriages lost.
func cut(m demog.Matrix, men, women *demog.ByAge) (lost float64) {
	for man := m.MaleAges.Min; man <= m.MaleAges.Max; man++ {
		row := m.Row(man)
		for j, n := range row {
			row[j] = n * min(men[man], women[m.FemaleAges.Min+j])
			lost += n - row[j]
		}
	}
	return lost
}

// divide finds who of each status makes up the totals, which must be possible.
func (c *capacity) divide(p pool, totals *[2]demog.ByAge, marrying *demog.ByGroup) {
	*marrying = demog.ByGroup{}
	for _, sex := range demog.Sexes() {
		for age, n := range &totals[sex] {
			if n == 0 || c.possible[sex][age] == 0 {
				continue
			}
			filled := min(n/c.possible[sex][age], 1)
			for _, status := range unmarried {
				own := min(c.chance[sex][age]*p.weight(sex, status, age), 1)
				marrying[sex][status][age] = p.people[sex][status][age] * own * filled
			}
		}
	}
}

// eligible returns M and F within each sex's ages.
func (p pool) eligible(ages [2]demog.AgeRange) (eligible [2]demog.ByAge, err error) {
	for _, sex := range demog.Sexes() {
		for age := ages[sex].Min; age <= ages[sex].Max; age++ {
			n := p.weighted(sex, age)
			eligible[sex][age] = n
			if !(n >= 0 && n < maxCount) {
				return eligible, input.Errorf("%s age %d has %v eligible; counts and weights cannot be negative",
					sex, age, n)
			}
		}
	}
	return eligible, nil
}
