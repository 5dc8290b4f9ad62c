package scenarios

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/projection"
)

// pastBirths is the parities, by age, that past birth rates imply.
type pastBirths = [demog.OpenAge + 1]projection.ParityShares

// womenByParity counts women by children ever born, from none to the open order.
type womenByParity = [demog.Orders + 1]float64

// addParities gives women the parities that past birth rates imply, unless a table gives them.
func (p *preparation) addParities(c populationSettings, past *pastBirths) {
	if p.Base == nil || past == nil || c.Parity.File != "" {
		return
	}
	key := struct {
		populationSettings
		Past string
	}{c, fmt.Sprintf("%p", past)}
	// The entry holds on to past, so that its address is not used again.
	type entry struct {
		base *projection.Population
		past *pastBirths
	}
	kept, _ := remember(p.ctx, p.cache, new(remarks), key, func(*remarks) (entry, error) {
		base := *p.Base
		base.SetParity(past)
		return entry{base: &base, past: past}, nil
	})
	p.Base = kept.base
}

// buildParities gives the women the table's shares. If base is nil it only checks the table.
func (c populationSettings) buildParities(r *remarks, base *projection.Population) error {
	_, err := extract(r, c.Parity, table.Parity, func(t *table.Table) (struct{}, error) {
		return struct{}{}, c.setParity(r, base, t)
	})
	return err
}

// setParity takes the shares of all women of an age, and then of each status
// that the table has. An age that the table lacks is childless if it is younger
// than all, and otherwise like the age below.
func (c populationSettings) setParity(r *remarks, base *projection.Population, t *table.Table) error {
	// Most births are at these ages, so a guess at their parities would move the result.
	needed := demog.AgeRange{Min: 20, Max: 44}
	counts, err := t.Parities(c.Year)
	if err != nil || base == nil {
		return err
	}
	women := base.People.AllStatuses(demog.Female)
	var byAge pastBirths
	var absent []int
	latest := projection.ParityShares{1} // all childless
	for age := range byAge {
		var all womenByParity
		for status := range counts {
			for parity, n := range counts[status][age] {
				all[parity] += n
			}
		}
		if shares, ok := parityShares(all); ok {
			latest = shares
		} else if needed.Contains(age) && women[age] > 0 {
			absent = append(absent, age)
		}
		byAge[age] = latest
	}
	if len(absent) > 0 {
		return input.At(c.Parity.name(), 0, "has no women at age %s in %d; add the rows", input.Spans(absent), c.Year)
	}
	base.SetParity(&byAge)
	if !t.Has(table.Status) {
		r.notef("Parities are spread over statuses by assuming that motherhood is rare among the never married.")
		return nil
	}
	for status := range counts {
		for age := range counts[status] {
			if shares, ok := parityShares(counts[status][age]); ok {
				base.Parity[status][age] = shares
			}
		}
	}
	return nil
}

// parityShares reports false if there are no women to take shares of.
func parityShares(women womenByParity) (shares projection.ParityShares, ok bool) {
	total := 0.0
	for _, n := range women {
		total += n
	}
	for parity, n := range women {
		shares[parity] = n / total
	}
	return shares, total > 0
}
