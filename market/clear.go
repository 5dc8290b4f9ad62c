package market

import (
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
	men := p.Ages(demog.Male)
	women := p.Ages(demog.Female)
	sameAges := dst.Marriages.MaleAges == men && dst.Marriages.FemaleAges == women
	if !sameAges || dst.h.Cells == nil || dst.Scarcity.Cells == nil {
		dst.Marriages = demog.NewMatrix(men, women)
		dst.Scarcity = demog.NewMatrix(men, women)
		dst.h = demog.NewMatrix(men, women)
	}
	pool := pool{remarriage: &p.Remarriage, people: people, weights: weights}
	dst.Eligible, dst.ExAnte = [2]demog.ByAge{}, [2]demog.ByAge{}
	if err := p.enter(pool, p.hazards(), &dst.Eligible, &dst.ExAnte, &dst.pull); err != nil {
		return err
	}
	dst.build(p, dst.Scarcity)
	if err := dst.solve(&dst.Eligible); err != nil {
		return err
	}
	dst.marry(dst.Marriages, dst.Scarcity)
	pool.share(dst)
	return nil
}

// hazards returns each sex's ex-ante chance of marrying anyone.
func (p *Preferences) hazards() [2]demog.ByAge {
	return [2]demog.ByAge{p.Men.Margin(demog.Male), p.Women.Margin(demog.Female)}
}

// enter brings a pool into the market. It sets its eligible and their pull, and adds to those who would marry ex ante.
func (p *Preferences) enter(pool pool, hazards [2]demog.ByAge, eligible, exAnte, pull *[2]demog.ByAge) error {
	for _, sex := range demog.Sexes() {
		for age := p.Ages(sex).Min; age <= p.Ages(sex).Max; age++ {
			n := pool.weighted(sex, age)
			hazard := hazards[sex][age]
			if !(n >= 0 && n < maxCount && hazard >= 0 && hazard < 1) {
				return input.Errorf("%s age %d has %v eligible with an ex-ante chance of %v; "+
					"counts cannot be negative, and chances must be below 1", sex, age, n, hazard)
			}
			eligible[sex][age] = n
			exAnte[sex][age] += n * hazard
			pull[sex][age] = n / (1 - hazard)
		}
	}
	return nil
}
