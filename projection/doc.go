// Package projection rolls a population forward a year at a time, by sex, age,
// marital status and parity, with a marriage market inside the loop.
//
// [NewPopulation] makes the starting state, and [Assumptions] adds the rates
// of each year. [Assumptions.Baseline] projects them. [Assumptions.Against]
// projects them again under some [Policy] values, with births that respond to
// any difference in marriage. Both return a [Run]. [Explain], [BirthEffects],
// [FirstMarriageEffects] and [CostOf] compare the two.
//
// [Strata] divide the people by a fixed trait, and [Cohabitation] divides the unmarried
// by whether they live with a partner. A run's stocks and flows stay the totals.
//
// Every rate and every count of events is by age at the event. The step itself
// moves cohorts: someone aged x when it starts spends half of it at x + 1.
package projection
