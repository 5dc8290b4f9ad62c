package market

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// pool is the unmarried, with their weights among the eligible: (36) and (37).
type pool struct {
	remarriage      *[2]demog.ByAge
	people, weights *demog.ByGroup
}

var unmarried = demog.Unmarried()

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
	var chance, possible, kept [2]demog.ByAge
	short := false
	for _, sex := range demog.Sexes() {
		for age, n := range &totals[sex] {
			kept[sex][age] = 1
			if n == 0 {
				continue
			}
			chance[sex][age] = n / o.Eligible[sex][age]
			if possible[sex][age] = p.marrying(sex, age, chance[sex][age], 1); possible[sex][age] < n*(1-1e-12) {
				kept[sex][age], short = possible[sex][age]/n, true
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
				o.Marrying[sex][status][age] = p.people[sex][status][age] * min(chance[sex][age]*p.weight(sex, status, age), 1) * filled
			}
		}
	}
}

func (p pool) eligible(ages [2]demog.AgeRange) (eligible [2]demog.ByAge, err error) {
	for _, sex := range demog.Sexes() {
		for age := ages[sex].Min; age <= ages[sex].Max; age++ {
			n := p.marrying(sex, age, 1, math.Inf(1))
			if eligible[sex][age] = n; !(n >= 0 && n < 1e100) {
				return eligible, input.Errorf("%s age %d has %v eligible; counts and weights cannot be negative", sex, age, n)
			}
		}
	}
	return eligible, nil
}
