package scenarios

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
)

const (
	// unwinding is about how many years it takes to make up for events that were brought forward.
	unwinding = 15
	// shortRun is the most years from a policy's start to the projection's end
	// for which nobody would take the effect for a lasting one.
	shortRun = 5
)

var (
	// A factor outside this, but for 0, is likelier a percentage or a change: 5 or 0.05 for 1.05.
	usualFactor = usual{0.25, 3}
	// A payment over a year's income. The most generous grants come to a few years'.
	usualPayment = usual{0.0005, 5}
	// Years by which a schedule or a wish is moved.
	usualShift = usual{-5, 5}
	// A legal age of marriage.
	usualMinimumAge = usual{12, 30}
	usualDiscount   = usual{0, 0.2}
	// Years by which a response follows its policy.
	usualLag = usual{0, 5}
)

// doubtPolicies says when a policy is probably a slip, or its effect is easily misread.
func (d *doubter) doubtPolicies() {
	var all, policies []projection.Policy
	for i, s := range d.top.List("policy") {
		c := readPolicy(s, i)
		policy := buildPolicy(c)
		all = append(all, policy)
		d.doubtPayment(c)
		d.doubtSize(policy, c.elasticity != nil)
		d.doubtTiming(policy, c.timed || s.Has("catch_up"))
		if !c.baseline {
			policies = append(policies, policy)
			d.doubtYears(policy)
		}
	}
	d.doubtPackage(all, policies)
}

func (d *doubter) doubtPayment(c policySettings) {
	name, payment := c.written.Name, c.written.Payment
	if !usualDiscount.has(payment.DiscountRate) {
		d.warnf("%q has discount_rate = %v, where the usual is %v; for 3%% a year, write 0.03",
			name, payment.DiscountRate, usualDiscount)
	}
	if c.elasticity == nil {
		return
	}
	for _, point := range payment.Amount {
		years := point.Value / c.elasticity.relativeTo
		if years > 0 && !usualPayment.has(years) {
			d.warnf("%q pays %v beside relative_to = %v, or %.3g years' income, where the usual is %v; "+
				"give both in one unit and with no thousands point, as 60.000 is sixty",
				name, point.Value, c.elasticity.relativeTo, years, usualPayment)
			return
		}
	}
}

func (d *doubter) doubtTiming(policy projection.Policy, movesEvents bool) {
	if !usualLag.has(policy.Lag) {
		d.warnf("%q has lag = %v, where the usual is %v; it is in years, so for nine months write 0.75",
			policy.Name, policy.Lag, usualLag)
	}
	if policy.BorrowedYears != 0 && !movesEvents {
		d.warnf("%q has borrowed_years, which has no effect without borrowed or catch_up", policy.Name)
	}
}

func (d *doubter) doubtSize(policy projection.Policy, byElasticity bool) {
	if policy.Lever == projection.MigrationLever {
		d.doubtAddedMigrants(policy)
		return
	}
	for _, point := range policy.Value {
		if doubt := doubtValue(policy.Lever, point.Value, byElasticity); doubt != "" {
			d.warnf("%q %s", policy.Name, doubt)
			return
		}
	}
}

// doubtValue returns what is odd about a lever's value, or nothing.
func doubtValue(lever projection.Lever, value float64, byElasticity bool) string {
	oddFactor := lever.Verb() == multiplyVerb && value > 0 && !usualFactor.has(value)
	switch {
	case oddFactor && byElasticity:
		return fmt.Sprintf("multiplies by %.3g through its elasticity, where the usual is %v; "+
			"check elasticity, payment and relative_to", value, usualFactor)
	case oddFactor:
		return fmt.Sprintf("multiplies by %v, a change of %+.0f%%; for 5%% more, write multiply = 1.05",
			value, 100*(value-1))
	case lever == projection.SexRatioLever && !usualSexRatio.has(value):
		return fmt.Sprintf("has set = %v, where countries lie within %v; %s", value, usualSexRatio, sexRatioSlip)
	case lever == projection.MinimumAgeLever && !usualMinimumAge.has(value):
		return fmt.Sprintf("has set = %v, where legal ages lie within %v; it is the age itself, and not a change",
			value, usualMinimumAge)
	case (isTimingLever(lever) || lever == projection.SpouseAgeLever) && !usualShift.has(value):
		return fmt.Sprintf("has %s = %v, where the usual is %v; it is a change in years, and not months or an age",
			lever.Verb(), value, usualShift)
	}
	return ""
}

func (d *doubter) doubtAddedMigrants(policy projection.Policy) {
	// fewest is a share of the people. It is below fewestMigrants, as a scheme may well be small.
	const fewest = 3e-6
	first := max(policy.From, d.Start)
	last := min(cmp.Or(policy.To, d.End()), d.End()-1)
	var totals []float64
	var most float64
	for year := first; year <= last; year++ {
		n := policy.Value.At(year)
		totals = append(totals, n)
		most = max(most, math.Abs(n))
	}
	i, flood := d.firstFlood(totals)
	switch {
	case flood:
		d.warnf("%q adds %s migrants in %d, or %s of the starting population, where few countries keep up even 2%% "+
			"a year; add is the persons in each year, and not in all", policy.Name, whole(totals[i]), first+i,
			sheet.Percent(math.Abs(totals[i])/d.people, 1))
	case most > 0 && most < fewest*d.people:
		d.warnf("%q adds at most %.4g migrants a year to %s people, where countries have 1 to 20 for each 1,000; "+
			"add counts persons, and is not in thousands or a factor", policy.Name, most, whole(d.people))
	}
}

func (d *doubter) doubtYears(policy projection.Policy) {
	if policy.From < d.Start {
		d.warnf("%q begins in %d, before the projection does in %d; what it did until then is taken to be "+
			"in the data, and is no part of the effect", policy.Name, policy.From, d.Start)
	}
	lever := policy.Lever
	onEvents := isTimingLever(lever) || lever == projection.BirthsLever || lever == projection.MarriageLever
	endsLate := policy.To != 0 && policy.To < d.End() && d.End()-policy.To < unwinding
	if onEvents && endsLate && d.End()-policy.From > shortRun {
		d.warnf("the projection ends soon after %q does, so events that it only moved in time may count as "+
			"added or lost; set projection.end to %d or later", policy.Name, policy.To+unwinding)
	}
}

func isTimingLever(lever projection.Lever) bool {
	return lever == projection.MarriageTimingLever || lever == projection.BirthTimingLever
}

// doubtPackage says when policies together do not mean what they seem to.
// Current law is in all, and not in policies.
func (d *doubter) doubtPackage(all, policies []projection.Policy) {
	for i, policy := range all {
		sameName := func(other projection.Policy) bool { return strings.EqualFold(other.Name, policy.Name) }
		twin := slices.IndexFunc(all[:i], func(other projection.Policy) bool { return alike(policy, other) })
		if slices.ContainsFunc(all[:i], sameName) {
			d.warnf("more than one policy is called %q, and all of them act; "+
				"to replace an inherited one, add inherit_policies = false", policy.Name)
		} else if twin >= 0 {
			d.warnf("%q and %q have the same lever, years and group, and both act; "+
				"if one is meant to replace the other, give it replaces_alike = true", all[twin].Name, policy.Name)
		}
	}
	var free []string
	for _, policy := range policies {
		if len(policy.Payment.Amount) == 0 {
			free = append(free, strconv.Quote(policy.Name))
		}
	}
	if len(free) > 0 && len(free) < len(policies) {
		d.warnf("the cost per added marriage and birth counts the effect of %s too, for which nothing is paid; "+
			"to cost a policy by itself, remove the others or mark them baseline = true", input.Join(free, "and"))
	}
}

func alike(a, b projection.Policy) bool {
	return a.Lever == b.Lever && a.From == b.From && a.To == b.To && reachWords(a) == reachWords(b)
}
