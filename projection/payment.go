package projection

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Payment is what a policy pays for each marriage or birth of its group. A
// marriage counts once if either spouse is in the group.
type Payment struct {
	// Amount is empty if nothing is paid. It is phased in with the policy.
	Amount demog.Path
	// PerBirth says that births are paid for, and not marriages.
	PerBirth bool
	// DiscountRate is yearly, such as 0.03.
	DiscountRate float64
}

// paidFor counts the events of the policy's group in a run's step, each weighted by the woman's age.
func (p *Policy) paidFor(r *Run, step int, counted *demog.ByAge) float64 {
	f := &r.Flows[step]
	var reached []*StratumFlows
	var places []int
	for g := range r.Strata {
		if slices.Contains(p.Strata, r.Strata[g].Name) {
			reached = append(reached, &r.Strata[g].Flows[step])
			places = append(places, g)
		}
	}
	switch {
	case len(reached) == 0 && p.Payment.PerBirth:
		return p.birthsPaidFor(&f.Births, &f.outside, counted)
	case len(reached) == 0:
		return p.marriagesPaidFor(f, &f.Marrying, 1, counted)
	}
	var births, alike float64
	var marrying demog.ByGroup
	for _, own := range reached {
		births += p.birthsPaidFor(&own.Births, &own.outside, counted)
		for _, status := range demog.Unmarried() {
			add(&marrying[demog.Male][status], &own.Marrying[demog.Male][status])
			add(&marrying[demog.Female][status], &own.Marrying[demog.Female][status])
		}
		for _, h := range places {
			alike += own.Wives[h]
		}
	}
	if p.Payment.PerBirth {
		return births
	}
	// The strata's people marry each other more often than their ages alone would have it.
	sorting := 1.0
	if _, _, byChance := new(Policy).spousesIn(f, &marrying, &ones); byChance > 0 {
		sorting = alike / byChance
	}
	return p.marriagesPaidFor(f, &marrying, sorting, counted)
}

func (p *Policy) birthsPaidFor(births, outside *demog.ByOrder, counted *demog.ByAge) (events float64) {
	r := p.ages()
	statuses := p.statusSet()
	for order := range demog.Orders {
		if !includes(p.Orders, order+1) {
			continue
		}
		for age := r.Min; age <= r.Max; age++ {
			if statuses[demog.Married] {
				events += counted[age] * (births[order][age] - outside[order][age])
			}
			if statuses[demog.NeverMarried] { // and so all the unmarried: see checkPayment
				events += counted[age] * outside[order][age]
			}
		}
	}
	return events
}

// marriagesPaidFor counts the marriages in which either spouse is in the group. Both are
// in it some times as often as if, given their ages, they were independent.
func (p *Policy) marriagesPaidFor(f *Flows, marrying *demog.ByGroup, times float64, counted *demog.ByAge) float64 {
	grooms, brides, both := p.spousesIn(f, marrying, counted)
	return grooms + brides - min(times*both, grooms, brides)
}

// spousesIn counts those of some people marrying who are in the group, and the marriages
// of two such people if they paired by age alone.
func (p *Policy) spousesIn(f *Flows, marrying *demog.ByGroup, counted *demog.ByAge) (grooms, brides, both float64) {
	r := p.ages()
	statuses := p.statusSet()
	var share [2]demog.ByAge // of all who marry
	for _, sex := range p.sexes() {
		all := f.Marrying.AllStatuses(sex)
		for age := r.Min; age <= r.Max; age++ {
			for status, chosen := range statuses {
				if chosen && all[age] > 0 {
					share[sex][age] += marrying[sex][status][age] / all[age]
				}
			}
		}
	}
	for man := f.Marriages.MaleAges.Min; man <= f.Marriages.MaleAges.Max; man++ {
		for j, n := range f.Marriages.Row(man) {
			woman := f.Marriages.FemaleAges.Min + j
			n *= counted[woman]
			grooms += n * share[demog.Male][man]
			brides += n * share[demog.Female][woman]
			both += n * share[demog.Male][man] * share[demog.Female][woman]
		}
	}
	return grooms, brides, both
}
