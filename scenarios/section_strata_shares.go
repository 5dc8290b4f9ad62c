package scenarios

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/projection"
)

// changeShares applies strata.shares. It comes after the strata are balanced on the
// table's own shares, or that would cancel the change's effect on the start year.
func (c *strataSettings) changeShares(strata *projection.Strata, start int, people *demog.ByGroup) error {
	for _, sex := range demog.Sexes() {
		if !slices.ContainsFunc(c.shares, func(bySex [2]demog.Path) bool { return len(bySex[sex]) > 0 }) {
			continue
		}
		paths := make([]demog.Path, len(strata.Each))
		for cohort := start - demog.OpenAge - 1; cohort <= max(c.lastCohort(sex), start); cohort++ {
			shares := strata.CohortShares(sex, cohort)
			changed, err := c.changeCohort(shares, sex, cohort)
			if err != nil {
				return err
			}
			for g, share := range shares {
				paths[g] = append(paths[g], demog.Point{Year: cohort, Value: share})
			}
			if age := start - cohort - 1; changed && age >= 0 && strata.Each[0].Start != nil {
				meetShares(strata, sex, age, shares, people)
			}
		}
		for g := range paths {
			strata.Each[g].Shares[sex] = paths[g]
		}
	}
	return nil
}

// lastCohort returns the latest that the table or a change names.
func (c *strataSettings) lastCohort(sex demog.Sex) (last int) {
	for g := range c.shares {
		for _, point := range slices.Concat(c.shares[g][sex], c.table.Shares[g][sex]) {
			last = max(last, point.Year)
		}
	}
	return last
}

// changeCohort sets the shares that are given, each from its path's first cohort on. The other strata make room in proportion.
func (c *strataSettings) changeCohort(shares []float64, sex demog.Sex, cohort int) (changed bool, err error) {
	const rounding = 1e-6
	var given, rest float64
	var others []int
	for g := range shares {
		if path := c.shares[g][sex]; len(path) > 0 && cohort >= path[0].Year {
			shares[g] = path.At(cohort)
			given += shares[g]
		} else {
			others = append(others, g)
			rest += shares[g]
		}
	}
	if given > 1+rounding || (len(others) == 0 && given < 1-rounding) {
		return false, input.Keyf("shares", "those of %s born in %d add to %.4g, and not to 1; "+
			"leave out one stratum, which then takes the rest", sideNames[sex], cohort, given)
	}
	for _, g := range others {
		part := 1 / float64(len(others))
		if rest > 0 {
			part = shares[g] / rest
		}
		shares[g] = max(1-given, 0) * part
	}
	return len(others) < len(shares), nil
}

// meetShares rakes one sex and age of the starting shares by status, so that over all statuses they are the wanted ones.
func meetShares(strata *projection.Strata, sex demog.Sex, age int, wanted []float64, people *demog.ByGroup) {
	const rounds, least = 50, 1e-9 // an empty stratum must be able to grow
	var byStatus [4][]float64
	for status := range byStatus {
		for _, own := range strata.Each {
			byStatus[status] = append(byStatus[status], max(own.Start[sex][status][age], least))
		}
	}
	for range rounds {
		got := make([]float64, len(wanted))
		for status, shares := range byStatus {
			floats.AddScaled(got, max(people[sex][status][age], least), shares)
		}
		for _, shares := range byStatus {
			for g := range shares {
				shares[g] *= max(wanted[g], least) / got[g]
			}
			floats.Scale(1/floats.Sum(shares), shares)
		}
	}
	for g := range strata.Each {
		own := new(*strata.Each[g].Start) // the table's is shared with other studies
		for status, shares := range byStatus {
			own[sex][status][age] = shares[g]
		}
		strata.Each[g].Start = own
	}
}
