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
	if baseline.Start != policy.Start || len(baseline.Flows) != len(policy.Flows) || baseline.assumptions == nil || policy.assumptions == nil {
		return nil, input.Errorf("only two runs over the same years can be compared")
	}
	all := make([]Parts, len(baseline.Flows))
	steps := [2]step{{policies: baseline.policies}, {policies: policy.policies}}
	for i := range all {
		var err error
		if all[i].Marriages, err = explainMarriages(&steps, [2]*Run{baseline, policy}, i); err != nil {
			return nil, err
		}
		all[i].Births = explainBirths(&baseline.Flows[i], &policy.Flows[i])
	}
	return all, nil
}

// explainMarriages clears each run's market on each run's people.
func explainMarriages(steps *[2]step, runs [2]*Run, i int) (parts MarriageParts, err error) {
	var marriages [2][2]float64 // by the run of the levers, then of the people
	for people := range runs {
		for levers := range steps {
			s := &steps[levers]
			s.year, s.rates = runs[0].Start+i, &runs[levers].assumptions.Years[i]
			s.levers.set(s.policies, s.year, s.rates)
			if _, err := s.clear(&runs[people].Stocks[i].People); err != nil {
				return parts, err
			}
			marriages[levers][people] = s.outcome.Marriages.Sum()
		}
		parts.Wish += wished(&steps[0], &steps[1]) / 2
	}
	shares := shapley.Values([]float64{marriages[0][0], marriages[1][0], marriages[0][1], marriages[1][1]})
	parts.Market, parts.Stock = shares[0]-parts.Wish, shares[1]
	return parts, nil
}

// wished returns the marriages that one step's levers would add to another's,
// among the same people, if each couple followed the spouse whom they move more.
func wished(without, with *step) (added float64) {
	factor := func(sex demog.Sex, age int) float64 {
		if was := without.outcome.Eligible[sex][age]; was > 0 {
			return with.outcome.Eligible[sex][age] / was
		}
		return 1
	}
	m := without.outcome.Marriages
	for man := m.MaleAges.Min; man <= m.MaleAges.Max; man++ {
		for j, n := range m.Row(man) {
			his, hers := factor(demog.Male, man), factor(demog.Female, m.FemaleAges.Min+j)
			added += n * (max(his, hers, 1)*min(his, hers, 1) - 1)
		}
	}
	return added
}

// birthFactors multiply to give one cohort's births of one order, in the order of [BirthParts].
type birthFactors [4]float64

func explainBirths(baseline, policy *Flows) BirthParts {
	var values [16]float64
	for age := min(baseline.firstMother, policy.firstMother); age < max(baseline.firstMother+len(baseline.factors), policy.firstMother+len(policy.factors)); age++ {
		for order := range demog.Orders {
			without, inBaseline := baseline.factorsAt(age, order)
			with, inPolicy := policy.factorsAt(age, order)
			// Where only one run has any chance of a birth, the lever is the whole cause.
			if !inBaseline {
				without = birthFactors{0, with[1], with[2], with[3]}
			} else if !inPolicy {
				with = birthFactors{0, without[1], without[2], without[3]}
			}
			for set := range values {
				product := 1.0
				for cause := range with {
					product *= [2]float64{without[cause], with[cause]}[set>>cause&1]
				}
				values[set] += product
			}
		}
	}
	parts := shapley.Values(values[:])
	for i, v := range parts {
		if math.Abs(v) < 1e-12*values[0] { // only rounding
			parts[i] = 0
		}
	}
	return BirthParts{parts[0], parts[1], parts[2], parts[3]}
}

func (f *Flows) factorsAt(age, order int) (birthFactors, bool) {
	if i := age - f.firstMother; i >= 0 && i < len(f.factors) {
		return f.factors[i][order], f.factors[i][order] != birthFactors{}
	}
	return birthFactors{}, false
}
