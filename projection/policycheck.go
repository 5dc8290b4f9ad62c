package projection

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

const (
	maxRamp          = 500 // years: longer than any projection
	maxLag           = 10  // years
	maxBorrowedYears = 20
	maxDiscountRate  = 0.5 // refuses a percentage, such as 3 for 0.03
)

// Check reports every policy that is out of range, or reaches no year or
// nobody under these assumptions. Each problem's key starts "policy.N",
// counting from 1.
func (a *Assumptions) Check(policies []Policy) error {
	var problems input.List
	for i := range policies {
		for _, one := range input.Split(a.checkLast(policies[:i+1])) {
			if e, ok := errors.AsType[*input.Error](one); ok {
				e.Key = fmt.Sprintf("policy.%d.%s", i+1, e.Key)
			}
			problems.Add(one)
		}
	}
	return problems.Err()
}

// checkLast checks the last of some policies, alone and then with those before it.
func (a *Assumptions) checkLast(policies []Policy) error {
	last := len(policies) - 1
	p := &policies[last]
	if err := p.Check(a.Start, a.End()); err != nil {
		return err
	}
	if err := a.checkLayers(p); err != nil {
		return err
	}
	if err := a.checkReach(p); err != nil {
		return err
	}
	if p.Lever == MinimumAgeLever && a.forbiddenAlready(p) {
		return input.Keyf("set", "the policy reaches nobody: current law already sets a higher age, "+
			"and a policy cannot lower it; give each law a scenario of its own, and compare them")
	}
	if err := checkPace(policies, p.Lever, a.Start, a.End()); err != nil {
		return err
	}
	for j := range last {
		other := &policies[j]
		bothPay := len(p.Payment.Amount) > 0 && len(other.Payment.Amount) > 0
		if bothPay && p.Payment.DiscountRate != other.Payment.DiscountRate {
			return input.Keyf("discount_rate", "differs from policy %d's; costs that are added up need one rate", j+1)
		}
		year := max(p.From, other.From)
		if p.Lever == SexRatioLever && other.Lever == p.Lever && p.strength(year)*other.strength(year) > 0 {
			return input.Keyf("from", "policy %d also sets the sex ratio in %d; end one before the other begins",
				j+1, year)
		}
	}
	return nil
}

// checkLayers refuses a policy that needs strata or cohabitation which the assumptions lack.
func (a *Assumptions) checkLayers(p *Policy) error {
	const needsCohabitation = "needs a section [cohabitation], which says who lives together"
	names := a.Strata.Names()
	switch {
	case a.Cohabitation == nil && (p.Lever == CohabitationLever || p.Lever == SeparationLever):
		return input.Keyf("lever", "the %s lever %s", p.Lever, needsCohabitation)
	case a.Cohabitation == nil && p.FromCohabiting != nil:
		return input.Keyf("from_cohabiting", needsCohabitation)
	case len(names) == 0 && len(p.Strata) > 0:
		return input.Keyf("strata", "needs a section [strata], which names them")
	}
	for _, name := range p.Strata {
		if !slices.Contains(names, name) {
			return input.Keyf("strata", "%q is not a stratum; %s", name, input.Suggest(name, names))
		}
	}
	return nil
}

// Check reports what is wrong with a policy for a projection from start to
// end, whatever its rates.
func (p *Policy) Check(start, end int) error {
	if !p.Lever.known() {
		return input.Keyf("lever", "%v is not a lever", p.Lever)
	}
	rule := leverRules[p.Lever]
	var problems input.List
	if len(p.Value) == 0 {
		problems.Add(input.Keyf(rule.verb, "missing; the %s lever needs it", p.Lever))
	}
	for _, point := range p.Value {
		err := rule.valid.Check(rule.verb, point.Value)
		if e, ok := errors.AsType[*input.Error](err); ok && rule.verb == "multiply" {
			e.Message += ", such as 1.05 for 5% more"
		}
		problems.Add(err)
	}
	problems.Add(input.Range{Max: maxRamp}.Check("ramp", p.Ramp))
	switch {
	case p.To != 0 && p.To < p.From:
		problems.Add(input.Keyf("to", "%d is before the first year, %d", p.To, p.From))
	case p.From >= end:
		problems.Add(input.Keyf("from", "the policy starts in %d and reaches no year: "+
			"the last step starts in %d; start it sooner, or project further", p.From, end-1))
	case p.Lag <= maxLag && p.From+int(p.Lag) >= end:
		problems.Add(input.Keyf("lag", "the response begins in %d and reaches no year: the last step starts in %d; "+
			"project further", p.From+int(p.Lag), end-1))
	case p.To != 0 && p.To < start:
		problems.Add(input.Keyf("to", "the policy ends in %d and reaches no year: the projection starts in %d",
			p.To, start))
	}
	refuse := func(key string, given, allowed bool) {
		if given && !allowed {
			problems.Add(input.Keyf(key, "does not apply to the %s lever; remove it", p.Lever))
		}
	}
	refuse("sex", len(p.Sexes) > 0, rule.sex)
	refuse("ages", p.Ages != nil, rule.ages)
	refuse("status", len(p.Statuses) > 0, rule.status)
	refuse("orders", len(p.Orders) > 0, rule.byOrder)
	refuse("borrowed", p.Borrowed != 0, rule.borrows)
	refuse("catch_up", p.CatchUp != 0, p.Lever == MinimumAgeLever)
	refuse("borrowed_years", p.BorrowedYears != 0, rule.borrows || p.Lever == MinimumAgeLever)
	refuse("from_cohabiting", p.FromCohabiting != nil, p.Lever == MarriageLever)
	refuse("strata", len(p.Strata) > 0, !slices.Contains(wholeMarket, p.Lever))
	problems.Add(p.checkResponse())
	if slices.ContainsFunc(p.Orders, func(order int) bool { return order < 1 || order > demog.Orders }) {
		problems.Add(input.Keyf("orders", "give orders from 1 to 5, where 5 stands for 5 and over"))
	}
	if r := p.ages(); r.Min < 0 || r.Max > open || r.Len() < 1 {
		problems.Add(input.Keyf("ages", "%v is not within 0-%d", r, open))
	}
	problems.Add(p.checkGroup())
	problems.Add(p.checkPayment())
	return problems.Err()
}

func (p *Policy) checkResponse() error {
	var problems input.List
	check := func(key string, value float64, valid input.Range, example string) {
		if e, ok := errors.AsType[*input.Error](valid.Check(key, value)); ok {
			e.Message += ", such as " + example
			problems.Add(e)
		}
	}
	check("borrowed", p.Borrowed, input.Range{Max: 1}, "0.4 for 40%")
	check("catch_up", p.CatchUp, input.Range{Max: 1}, "0.8 for 80%")
	check("lag", p.Lag, input.Range{Max: maxLag}, "0.75 for nine months")
	if p.FromCohabiting != nil {
		check("from_cohabiting", *p.FromCohabiting, input.Range{Max: 1}, "0.7 for 70%")
	}
	years := cmp.Or(p.BorrowedYears, DefaultBorrowedYears)
	check("borrowed_years", years, input.Range{Min: 1, Max: maxBorrowedYears}, "3")
	return problems.Err()
}

func (p *Policy) checkPayment() error {
	var problems input.List
	for _, point := range p.Payment.Amount {
		problems.Add(input.Range{Max: maxInput}.Check("payment", point.Value))
	}
	problems.Add(input.Range{Max: maxDiscountRate}.Check("discount_rate", p.Payment.DiscountRate))
	statuses := p.statusSet()
	splitsUnmarried := statuses[demog.NeverMarried] != statuses[demog.Divorced] ||
		statuses[demog.NeverMarried] != statuses[demog.Widowed]
	switch {
	case len(p.Payment.Amount) == 0:
	case p.Payment.PerBirth && (splitsUnmarried || !includes(p.Sexes, demog.Female)):
		problems.Add(input.Keyf("per", "births can be paid for by mothers who are married or not, "+
			"but by no finer group; change the sex or status"))
	case !p.Payment.PerBirth && (len(p.Orders) > 0 || statuses == [4]bool{demog.Married: true}):
		problems.Add(input.Keyf("per", "this policy's group has no marriages to pay for; pay per birth"))
	}
	return problems.Err()
}

func (p *Policy) checkGroup() error {
	statuses := p.statusSet()
	switch {
	case len(p.sexes()) == 0:
		return input.Keyf("sex", "the policy reaches nobody: its sex is not known")
	case statuses == [4]bool{}:
		return input.Keyf("status", "the policy reaches nobody: its status is not known")
	case p.Lever == MarriageLever && statuses == [4]bool{demog.Married: true}:
		return input.Keyf("status",
			"the policy reaches nobody: the married cannot marry; name never_married, divorced or widowed")
	case p.Lever == DivorceLever && !statuses[demog.Married]:
		return input.Keyf("status", "the policy reaches nobody: only the married divorce; remove this key")
	case p.Lever == BirthsLever && !includes(p.Sexes, demog.Female):
		return input.Keyf("sex", "the policy reaches nobody: births are counted by mother; remove this key")
	}
	return nil
}

// forbiddenAlready reports whether current law is stricter than a legal age, in
// every year and for every sex that it reaches. A law itself never is.
func (a *Assumptions) forbiddenAlready(p *Policy) bool {
	if slices.ContainsFunc(a.Laws, func(law Policy) bool { return reflect.DeepEqual(&law, p) }) {
		return false
	}
	for year := a.Start; year < a.End(); year++ {
		for _, sex := range p.sexes() {
			stricter := func(law Policy) bool {
				inForce := law.Lever == p.Lever && len(law.Strata) == 0 && includes(law.Sexes, sex) && law.strength(year) == 1
				return inForce && law.Value.At(year) > p.Value.At(year)
			}
			if p.strength(year) > 0 && !slices.ContainsFunc(a.Laws, stricter) {
				return false
			}
		}
	}
	return true
}

// checkReach looks for a year and age at which the policy has something to act on.
func (a *Assumptions) checkReach(p *Policy) error {
	if p.Lever == SexRatioLever || p.Lever == MigrationLever {
		return nil
	}
	if m := a.Years[len(a.Years)-1].Market; p.Lever == MinimumAgeLever && m != nil {
		return p.checkLegalAge(m)
	}
	actsOnNeverMarried := p.statusSet()[demog.NeverMarried] && p.Lever != DivorceLever
	var reachable []int
	for i := range a.Years {
		y := &a.Years[i]
		if !p.acts(a.Start+i) || y.Market == nil {
			continue
		}
		reachable = reachable[:0]
		for _, sex := range p.sexes() {
			people := &a.Base.People[sex]
			everMarried := false // whether anyone can have married by this age
			for age := range ages {
				inBase := people[demog.Married][age] + people[demog.Divorced][age] + people[demog.Widowed][age]
				everMarried = everMarried || y.Market.Keenness[sex][age] > 0 || inBase > 0
				if (everMarried || actsOnNeverMarried) && p.actsAt(y, sex, age) {
					if p.ages().Contains(age) {
						return nil
					}
					reachable = append(reachable, age)
				}
			}
		}
	}
	if len(reachable) == 0 {
		return input.Keyf("lever", "the policy reaches nobody: the %s rates that it multiplies are all 0; give some",
			p.Lever)
	}
	return input.Keyf("ages", "the policy reaches nobody aged %v; it can act at ages %s",
		p.ages(), input.Spans(reachable))
}

// checkLegalAge refuses a legal age below which nobody marries anyway.
func (p *Policy) checkLegalAge(m *Market) error {
	highest := slices.MaxFunc(p.Value, func(a, b demog.Point) int { return cmp.Compare(a.Value, b.Value) }).Value
	youngest := 0
	for _, sex := range p.sexes() {
		youngest = m.youngest(sex)
		if float64(youngest) < highest {
			return nil
		}
	}
	return input.Keyf("set", "the policy reaches nobody: in this market nobody marries before %d", youngest)
}

// actsAt reports whether the rates that the policy moves are above 0 at an age.
func (p *Policy) actsAt(y *Year, sex demog.Sex, age int) bool {
	switch p.Lever {
	case MarriageLever, MarriageTimingLever, SpouseAgeLever:
		return y.Market.Keenness[sex][age] > 0 || y.Market.Keenness[sex] == demog.ByAge{}
	case DivorceLever:
		return y.Divorce[age] > 0 || (!includes(p.Sexes, demog.Female) && y.Divorce.Sum() > 0)
	case BirthsLever, BirthTimingLever:
		for order := range y.Fertility {
			if includes(p.Orders, order+1) && y.Fertility[order][age] > 0 {
				return true
			}
		}
		return false
	case MortalityLever:
		for status, chosen := range p.statusSet() {
			if chosen && y.Mortality[sex][status][age] > 0 {
				return true
			}
		}
		return false
	default:
		return true
	}
}
