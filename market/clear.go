package market

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Clear finds the marriages among people, of whom the married take no part.
//
// The weights, which may be nil, multiply each group's place among the
// eligible, as the remarriage ratio does: 1.1 makes a group a tenth keener.
func (p *Preferences) Clear(people, weights *demog.ByGroup) (*Outcome, error) {
	var o Outcome
	if err := p.ClearTo(&o, people, weights); err != nil {
		return nil, err
	}
	return &o, nil
}

// ClearTo is [Preferences.Clear] into dst, whose storage it reuses.
func (p *Preferences) ClearTo(dst *Outcome, people, weights *demog.ByGroup) error {
	if err := p.checkShape(); err != nil {
		return err
	}
	men, women := p.Ages(demog.Male), p.Ages(demog.Female)
	if dst.Marriages.MaleAges != men || dst.Marriages.FemaleAges != women || dst.h.Cells == nil {
		dst.Marriages, dst.Scarcity, dst.h = demog.NewMatrix(men, women), demog.NewMatrix(men, women), demog.NewMatrix(men, women)
	}
	pool := pool{p, people, weights}
	hazards := [2]demog.ByAge{p.Men.Margins()[demog.Male], p.Women.Margins()[demog.Female]}
	dst.Eligible, dst.ExAnte = [2]demog.ByAge{}, [2]demog.ByAge{}
	for _, sex := range demog.Sexes() {
		for age := p.Ages(sex).Min; age <= p.Ages(sex).Max; age++ {
			eligible, hazard := pool.marrying(sex, age, 1, math.Inf(1)), hazards[sex][age]
			if !(eligible >= 0 && eligible < 1e100 && hazard >= 0 && hazard < 1) {
				return input.Errorf("%s age %d has %v eligible with an ex-ante chance of %v; counts cannot be negative, and chances must be below 1",
					sex, age, eligible, hazard)
			}
			dst.Eligible[sex][age], dst.ExAnte[sex][age] = eligible, eligible*hazard
			dst.pull[sex][age] = eligible / (1 - hazard)
		}
	}
	dst.build(p)
	if err := dst.solve(&dst.Eligible); err != nil {
		return err
	}
	dst.marry(dst.Marriages, dst.Scarcity)
	pool.share(dst)
	return nil
}

// pool is the unmarried, with their weights among the eligible: (36) and (37).
type pool struct {
	preferences     *Preferences
	people, weights *demog.ByGroup
}

func (p pool) weight(sex demog.Sex, status demog.Status, age int) float64 {
	w := 1.0
	if p.weights != nil {
		w = p.weights[sex][status][age]
	}
	if status != demog.NeverMarried {
		w *= p.preferences.Remarriage[sex][age]
	}
	return w
}

// marrying counts the people of one age who marry, if a unit of weight carries
// the given chance and nobody's chance may pass the limit.
func (p pool) marrying(sex demog.Sex, age int, chance, limit float64) float64 {
	n := 0.0
	for _, status := range demog.Unmarried() {
		n += p.people[sex][status][age] * min(chance*p.weight(sex, status, age), limit)
	}
	return n
}

// share divides each age's marriages among statuses by their weights. The
// equations are linear, so they can give a keen group a chance above 1; the
// excess is first cut from the cells of that age.
func (p pool) share(o *Outcome) {
	totals := o.Marriages.Margins()
	var chance, kept [2]demog.ByAge
	short := false
	for _, sex := range demog.Sexes() {
		for age, n := range &totals[sex] {
			kept[sex][age] = 1
			if n == 0 {
				continue
			}
			chance[sex][age] = n / o.Eligible[sex][age]
			if possible := p.marrying(sex, age, chance[sex][age], 1); possible < n*(1-1e-12) {
				kept[sex][age], short = possible/n, true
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
			possible := p.marrying(sex, age, chance[sex][age], 1)
			if n == 0 || possible == 0 {
				continue
			}
			for _, status := range demog.Unmarried() {
				own := min(chance[sex][age]*p.weight(sex, status, age), 1)
				o.Marrying[sex][status][age] = p.people[sex][status][age] * own * min(n/possible, 1)
			}
		}
	}
}
