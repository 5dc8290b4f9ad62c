package projection

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
)

// CohortEffect is how a policy changes one cohort's events per person.
type CohortEffect struct {
	// Cohort is the year of birth.
	Cohort int
	// Extra is the difference left at the last age seen. Earlier is how much
	// further ahead the cohort was at some age before: events only brought
	// forward. It is negative for events put off and then made up.
	Extra, Earlier float64
	// Complete says that the cohort was seen to age 50, so that Extra is final.
	Complete bool
}

// finalAge is where fertility and first marriage are by convention taken as complete.
const finalAge = 50

// cohortEffects follows each cohort that is aged under 50 in some step. lead
// returns its lead at the end of a step that it began at an age, given the one before.
func cohortEffects(r *Run, lead func(step, age int, before float64) float64) (effects []CohortEffect) {
	const youngest = 15 // a cohort that never reaches this age has nothing to show
	for cohort := r.Start - finalAge; cohort < r.End()-youngest; cohort++ {
		e := CohortEffect{Cohort: cohort}
		var ahead, behind float64
		for i := range r.Flows {
			if age := r.Start + i - cohort - 1; age >= 0 && age < finalAge {
				e.Extra = lead(i, age, e.Extra)
				e.Complete = age == finalAge-1
				ahead = max(ahead, e.Extra)
				behind = min(behind, e.Extra)
			}
		}
		broughtForward := ahead - max(e.Extra, 0)
		putOff := behind - min(e.Extra, 0)
		e.Earlier = broughtForward
		if math.Abs(putOff) > broughtForward {
			e.Earlier = putOff
		}
		effects = append(effects, e)
	}
	return effects
}

// FirstMarriageEffects compares, cohort by cohort, the shares of one sex who have married.
func FirstMarriageEffects(baseline, policy *Run, sex demog.Sex) []CohortEffect {
	single := func(r *Run, stock, age int) float64 {
		people := &r.Stocks[stock].People[sex]
		all := 0.0
		for status := range people {
			all += people[status][age]
		}
		return people[demog.NeverMarried][age] / all
	}
	return cohortEffects(baseline, func(step, age int, before float64) float64 {
		if lead := single(baseline, step+1, age+1) - single(policy, step+1, age+1); !math.IsNaN(lead) {
			return lead
		}
		return before
	})
}

// BirthEffects compares, cohort by cohort, births per woman.
func BirthEffects(baseline, policy *Run) []CohortEffect {
	return cohortEffects(baseline, func(step, age int, lead float64) float64 {
		for order := range demog.Orders {
			for _, a := range [2]int{age, age + 1} { // half the step is spent at each
				lead += (policy.Flows[step].Fertility[order][a] - baseline.Flows[step].Fertility[order][a]) / 2
			}
		}
		return lead
	})
}
