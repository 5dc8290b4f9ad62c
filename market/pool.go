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
	var (
		chance   [2]demog.ByAge // of marrying, for a unit of weight
		possible [2]demog.ByAge // marriages, with nobody's chance above 1
		kept     [2]demog.ByAge // the share of marriages that are possible
	)
	short := false
	for _, sex := range demog.Sexes() {
		for age, n := range &totals[sex] {
			kept[sex][age] = 1
			if n == 0 {
				continue
			}
			chance[sex][age] = n / o.Eligible[sex][age]
			possible[sex][age] = p.marrying(sex, age, chance[sex][age], 1)
			if possible[sex][age] < n*(1-roundingShare) {
				kept[sex][age] = possible[sex][age] / n
				short = true
			}
		}
	}
	o.Limited = 0
	if short {
		m := o.Marriages
		for man := m.MaleAges.Min; man <= m.MaleAges.Max; man++ {
			row := m.Row(man)
			for j, n := range row {
				row[j] = n * min(kept[demog.Male][man], kept[demog.Female][m.FemaleAges.Min+j])
				o.Limited += n - row[j]
			}
		}
		totals = m.Margins()
	}
	o.Marrying = demog.ByGroup{}
	for _, sex := range demog.Sexes() {
		for age, n := range &totals[sex] {
			if n == 0 || possible[sex][age] == 0 {
				continue
			}
			filled := min(n/possible[sex][age], 1)
			for _, status := range unmarried {
				own := min(chance[sex][age]*p.weight(sex, status, age), 1)
				o.Marrying[sex][status][age] = p.people[sex][status][age] * own * filled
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
