package projection

import (
	"math"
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

// Cost is what policies pay, and what they add, over a whole run. All but
// Undiscounted are discounted to the first year of any payment.
type Cost struct {
	// Year is that of the first payment.
	Year int
	// Undiscounted and Discounted add up every payment.
	Undiscounted, Discounted float64
	// Anyway is the part of Discounted that goes to events the baseline has too.
	Anyway float64
	// AddedMarriages and AddedBirths are the effect of all the policies together. Each
	// is at most the plain count, since discounting would make a gain of events that only come earlier.
	AddedMarriages, AddedBirths float64
}

// PerAdded returns the cost of each added event. It reports false if none is added.
func (c Cost) PerAdded(events float64) (float64, bool) {
	const fewest = 0.5 // any fewer round to none
	return c.Discounted / events, events >= fewest
}

// CostOf adds up the payments of the policies that a run was made with. It
// reports false if there are none.
func CostOf(baseline, policy *Run) (c Cost, ok bool) {
	var rate float64
	for i := range policy.policies {
		p := &policy.policies[i]
		if len(p.Payment.Amount) > 0 && (!ok || p.From < c.Year) {
			c.Year = max(p.From, policy.Start)
			rate = p.Payment.DiscountRate
			ok = true
		}
	}
	if !ok {
		return Cost{}, false
	}
	var marriages, births float64 // added, without discounting
	for i := range policy.Flows {
		year := policy.Start + i
		with, without := &policy.Flows[i], &baseline.Flows[i]
		discount := math.Pow(1+rate, float64(c.Year-year))
		for j := range policy.policies {
			p := &policy.policies[j]
			if amount := p.Payment.Amount.At(year) * p.strength(year); amount > 0 {
				paid := amount * p.paidFor(with)
				c.Undiscounted += paid
				c.Discounted += discount * paid
				c.Anyway += discount * min(amount*p.paidFor(without), paid)
			}
		}
		moreMarriages := with.Marriages.Sum() - without.Marriages.Sum()
		moreBirths := with.Births.Sum() - without.Births.Sum()
		marriages += moreMarriages
		births += moreBirths
		c.AddedMarriages += discount * moreMarriages
		c.AddedBirths += discount * moreBirths
	}
	c.AddedMarriages = min(c.AddedMarriages, marriages)
	c.AddedBirths = min(c.AddedBirths, births)
	// What timing alone leaves in a total is an accident of where the run ends.
	only := func(lever Lever) bool {
		others := func(r *Run) int {
			return len(slices.DeleteFunc(slices.Clone(r.policies), func(p Policy) bool { return p.Lever == lever }))
		}
		return others(policy) == others(baseline)
	}
	if only(BirthTimingLever) {
		c.AddedMarriages, c.AddedBirths = 0, 0
	} else if only(MarriageTimingLever) {
		c.AddedMarriages = 0
	}
	return c, true
}

// paidFor counts a year's events of the policy's group.
func (p *Policy) paidFor(f *Flows) float64 {
	if p.Payment.PerBirth {
		return p.birthsPaidFor(f)
	}
	return p.marriagesPaidFor(f)
}

func (p *Policy) birthsPaidFor(f *Flows) (events float64) {
	r := p.ages()
	statuses := p.statusSet()
	for order := range demog.Orders {
		if !includes(p.Orders, order+1) {
			continue
		}
		for age := r.Min; age <= r.Max; age++ {
			if statuses[demog.Married] {
				events += f.Births[order][age] - f.outside[order][age]
			}
			if statuses[demog.NeverMarried] { // and so all the unmarried: see checkPayment
				events += f.outside[order][age]
			}
		}
	}
	return events
}

// marriagesPaidFor counts the marriages in which either spouse is in the group.
// Given their ages, the spouses' statuses are independent.
func (p *Policy) marriagesPaidFor(f *Flows) (events float64) {
	r := p.ages()
	statuses := p.statusSet()
	var share [2]demog.ByAge // of those marrying, who are in the group
	for _, sex := range p.sexes() {
		all := f.Marrying.AllStatuses(sex)
		for age := r.Min; age <= r.Max; age++ {
			for status, chosen := range statuses {
				if chosen && all[age] > 0 {
					share[sex][age] += f.Marrying[sex][status][age] / all[age]
				}
			}
		}
	}
	for man := f.Marriages.MaleAges.Min; man <= f.Marriages.MaleAges.Max; man++ {
		for j, n := range f.Marriages.Row(man) {
			woman := f.Marriages.FemaleAges.Min + j
			neither := (1 - share[demog.Male][man]) * (1 - share[demog.Female][woman])
			events += n * (1 - neither)
		}
	}
	return events
}
