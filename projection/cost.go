package projection

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
)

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
	FirstGeneration             GenerationCost
}

// GenerationCost is the part of a [Cost] that is of the women alive when the first
// policy starts. Their daughters' births would make a policy look cheaper the longer the run.
type GenerationCost struct {
	// Year is when the first policy starts.
	Year int
	// Discounted is what is paid on their marriages and births, and AddedBirths is as in [Cost].
	Discounted, AddedBirths float64
	// Complete says that the run sees them all to age 50.
	Complete bool
}

// PerAddedBirth returns the cost of each. It reports false if none is added.
func (g GenerationCost) PerAddedBirth() (float64, bool) {
	return Cost{Discounted: g.Discounted}.PerAdded(g.AddedBirths)
}

// PerAdded returns the cost of each added event. It reports false if none is added.
func (c Cost) PerAdded(events float64) (float64, bool) {
	const fewest = 0.5 // any fewer round to none
	return c.Discounted / events, events >= fewest
}

// CostOf adds up the payments of the policies that a run was made with. It
// reports false if there are none.
func CostOf(baseline, policy *Run) (c Cost, ok bool) {
	l := ledger{baseline: baseline, policy: policy}
	for i := range policy.policies {
		p := &policy.policies[i]
		if len(p.Payment.Amount) > 0 && (!ok || p.From < l.year) {
			l.year = max(p.From, policy.Start)
			l.rate = p.Payment.DiscountRate
			ok = true
		}
	}
	if !ok {
		return Cost{}, false
	}
	c = l.costAmong(func(int) *demog.ByAge { return &ones })
	first := min(policy.firstPolicyYear(), l.year)
	theirs := l.costAmong(func(year int) *demog.ByAge { return aliveSince(first, year) })
	c.FirstGeneration = GenerationCost{
		Year:        first,
		Discounted:  theirs.Discounted,
		AddedBirths: theirs.AddedBirths,
		Complete:    policy.End()-first >= finalAge,
	}
	return c, true
}

// firstPolicyYear returns when the first policy that is not current law starts, or else the end.
func (r *Run) firstPolicyYear() int {
	first := r.End()
	for i := range r.policies {
		if !r.policies[i].isLaw {
			first = min(first, r.policies[i].From)
		}
	}
	return max(first, r.Start)
}

// aliveSince returns the share of a year's events, at each age, that are of people born before an earlier year.
func aliveSince(first, year int) *demog.ByAge {
	shares := ones
	youngest := year - first // at the start of the year
	for age := range min(youngest+1, ages) {
		shares[age] = 0
		if age == youngest {
			shares[age] = evenly
		}
	}
	return &shares
}

// ledger adds up payments and added events, discounted to a year at a rate.
type ledger struct {
	baseline, policy *Run
	year             int
	rate             float64
}

// costAmong counts the events of some women, given as their share of each year's at each age.
func (l ledger) costAmong(women func(year int) *demog.ByAge) Cost {
	c := Cost{Year: l.year}
	var marriages, births float64 // added, without discounting
	for i := range l.policy.Flows {
		year := l.policy.Start + i
		counted := women(year)
		with, without := &l.policy.Flows[i], &l.baseline.Flows[i]
		discount := math.Pow(1+l.rate, float64(c.Year-year))
		for j := range l.policy.policies {
			p := &l.policy.policies[j]
			if amount := p.Payment.Amount.At(year) * p.strength(year); amount > 0 {
				paid := amount * p.paidFor(l.policy, i, counted)
				c.Undiscounted += paid
				c.Discounted += discount * paid
				c.Anyway += discount * min(amount*p.paidFor(l.baseline, i, counted), paid)
			}
		}
		moreMarriages := with.brides(counted) - without.brides(counted)
		moreBirths := with.birthsTo(counted) - without.birthsTo(counted)
		marriages += moreMarriages
		births += moreBirths
		c.AddedMarriages += discount * moreMarriages
		c.AddedBirths += discount * moreBirths
	}
	c.AddedMarriages = min(c.AddedMarriages, marriages)
	c.AddedBirths = min(c.AddedBirths, births)
	// What timing alone leaves in a total is an accident of where the run ends.
	if l.differOnlyIn(BirthTimingLever) {
		c.AddedMarriages, c.AddedBirths = 0, 0
	} else if l.differOnlyIn(MarriageTimingLever) {
		c.AddedMarriages = 0
	}
	return c
}

func (l ledger) differOnlyIn(lever Lever) bool {
	others := func(r *Run) int {
		return len(slices.DeleteFunc(slices.Clone(r.policies), func(p Policy) bool { return p.Lever == lever }))
	}
	return others(l.policy) == others(l.baseline)
}

func (f *Flows) brides(counted *demog.ByAge) float64 {
	all := f.Marrying.AllStatuses(demog.Female)
	return floats.Dot(all[:], counted[:])
}

func (f *Flows) birthsTo(counted *demog.ByAge) (births float64) {
	for order := range f.Births {
		births += floats.Dot(f.Births[order][:], counted[:])
	}
	return births
}
