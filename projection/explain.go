package projection

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/shapley"
)

// Parts splits one year's differences between a policy run and its baseline.
// Each set adds up to its difference, and does not depend on any order.
type Parts struct {
	Marriages MarriageParts
	Births    BirthParts
}

// MarriageParts splits a difference in marriages.
type MarriageParts struct {
	// Wish is what the policies would add if the keener spouse always had their way.
	Wish float64
	// Market is what is lost or gained because the other must agree, and others compete.
	Market float64
	// Stock is due to the changed numbers of the unmarried.
	Stock float64
}

// BirthParts splits a difference in births.
type BirthParts struct {
	// Lever is the direct effect of policies on births and their timing.
	Lever float64
	// Marriage is due to the changed share of women who are married.
	Marriage float64
	// Parity is due to the changed numbers of children that women already have.
	Parity float64
	// Women is due to the changed number of women.
	Women float64
}

// Explain splits each year's effects, by Shapley values. The two runs must be of
// the same assumptions.
func Explain(baseline, policy *Run) ([]Parts, error) {
	sameYears := baseline.Start == policy.Start && len(baseline.Flows) == len(policy.Flows)
	sameStrata := len(baseline.Strata) == len(policy.Strata)
	if !sameYears || !sameStrata || baseline.assumptions == nil || policy.assumptions == nil {
		return nil, input.Errorf("only two runs over the same years and strata can be compared")
	}
	all := make([]Parts, len(baseline.Flows))
	steps := [2]*step{newMarketStep(baseline), newMarketStep(policy)}
	for i := range all {
		marriages, err := explainMarriages(steps, [2]*Run{baseline, policy}, i)
		if err != nil {
			return nil, err
		}
		births := explainBirths(&baseline.Flows[i], &policy.Flows[i], len(steps[0].layers))
		all[i] = Parts{Marriages: marriages, Births: births}
	}
	return all, nil
}

// explainMarriages clears each run's market on each run's people.
func explainMarriages(steps [2]*step, runs [2]*Run, i int) (parts MarriageParts, err error) {
	var marriages [2][2]float64 // by the run of the levers, then of the people
	for people := range runs {
		for levers, s := range steps {
			if err := s.clearAmong(runs[people], i); err != nil {
				return parts, err
			}
			marriages[levers][people] = s.outcome.Marriages.Sum()
		}
		parts.Wish += wished(steps[0], steps[1]) / 2 // the mean over the two runs' people
	}
	shares := shapley.Values([]float64{marriages[0][0], marriages[1][0], marriages[0][1], marriages[1][1]})
	ofLevers, ofPeople := shares[0], shares[1]
	parts.Market = ofLevers - parts.Wish
	parts.Stock = ofPeople
	return parts, nil
}

// wished returns the marriages that one step's levers would add to another's,
// among the same people, if each couple followed the spouse whom they move more.
func wished(without, with *step) (added float64) {
	for g, row := range without.weddings {
		for h, m := range row {
			men, women := keener(without, with, g, demog.Male), keener(without, with, h, demog.Female)
			for man := m.MaleAges.Min; man <= m.MaleAges.Max; man++ {
				for j, n := range m.Row(man) {
					his, hers := men[man], women[m.FemaleAges.Min+j]
					// The greater rise counts, and so does the greater fall.
					added += n * (max(his, hers, 1)*min(his, hers, 1) - 1)
				}
			}
		}
	}
	return added
}

// keener returns one step's eligible over another's, for one layer and sex.
func keener(without, with *step, layer int, sex demog.Sex) demog.ByAge {
	eligible := func(s *step) *demog.ByAge {
		if s.stratified() {
			return &s.strataOutcome.Eligible[layer][sex]
		}
		return &s.outcome.Eligible[sex]
	}
	factors := ones
	now := eligible(with)
	for age, was := range eligible(without) {
		if was > 0 {
			factors[age] = now[age] / was
		}
	}
	return factors
}

// birthFactors multiply to give one cohort's births of one order, in the order of [BirthParts].
type birthFactors [birthCauses]float64

// The places in [birthFactors].
const (
	leverFactor    = iota // the chance of a birth, apart from marriage's effect
	marriageFactor        // what marriage multiplies that by
	parityFactor          // the share of women at risk
	womenFactor           // their number
	birthCauses
)

func explainBirths(baseline, policy *Flows, layers int) BirthParts {
	const roundingShare = 1e-12 // of the baseline's births: a smaller part is only rounding
	// births has a total for each set of causes that take the policy run's factors.
	var births [1 << birthCauses]float64
	first := min(baseline.mothers.Min, policy.mothers.Min)
	last := max(baseline.mothers.Max, policy.mothers.Max)
	for g := range layers {
		for age := first; age <= last; age++ {
			for order := range demog.Orders {
				without, with := baseline.factorsAt(g, age, order), policy.factorsAt(g, age, order)
				// Where only one run has any chance of a birth, the lever is the whole cause.
				if without == (birthFactors{}) {
					without = with
					without[leverFactor] = 0
				} else if with == (birthFactors{}) {
					with = without
					with[leverFactor] = 0
				}
				for set := range births {
					births[set] += mixedProduct(&without, &with, set)
				}
			}
		}
	}
	parts := shapley.Values(births[:])
	for i, v := range parts {
		if math.Abs(v) < roundingShare*births[0] {
			parts[i] = 0
		}
	}
	return BirthParts{
		Lever:    parts[leverFactor],
		Marriage: parts[marriageFactor],
		Parity:   parts[parityFactor],
		Women:    parts[womenFactor],
	}
}

// mixedProduct multiplies with's factors for the causes whose bits are in set, and without's for the rest.
func mixedProduct(without, with *birthFactors, set int) float64 {
	product := 1.0
	for cause, factor := range without {
		if set&(1<<cause) != 0 {
			factor = with[cause]
		}
		product *= factor
	}
	return product
}

func (f *Flows) factorsAt(layer, age, order int) birthFactors {
	if !f.mothers.Contains(age) {
		return birthFactors{}
	}
	return f.factorsOf(layer)[age-f.mothers.Min][order]
}

// factorsOf returns one layer's, from the youngest mothers on.
func (f *Flows) factorsOf(layer int) [][demog.Orders]birthFactors {
	cohorts := max(f.mothers.Len(), 0)
	return f.factors[layer*cohorts : (layer+1)*cohorts]
}
