package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/projection"
)

// policySettings is one [[policy]].
type policySettings struct {
	// written is the policy as its keys give it, before any elasticity sets its size.
	written projection.Policy
	// baseline marks current law, which acts in the baseline too.
	baseline bool
	// elasticity, if not nil, gives the size from the payment.
	elasticity *paymentElasticity
	// like, if not nil, is the evidence that its keys come from.
	like *likeSettings
	// timed says that borrowed was given, if only as 0.
	timed bool
}

// paymentElasticity is a response to a payment: the lever is multiplied by
// (1 + payment / relativeTo) ^ value.
type paymentElasticity struct {
	value float64
	// relativeTo is an income, in the payment's units.
	relativeTo float64
}

// addPolicies reads, builds and describes every [[policy]], and puts current
// law among the assumptions. It returns the others, with their places in the
// file. Those whose lever's rates are usable are checked against them, and the
// others only by themselves.
func (p *preparation) addPolicies(usable map[projection.Lever]bool) (policies []projection.Policy, numbers []int) {
	var all []projection.Policy
	var sections []*tomltree.Section
	p.policyTables = p.top.List("policy")
	for i, s := range p.policyTables {
		c := readPolicy(s, i)
		if !s.OK() || !p.ended {
			continue
		}
		policy := buildPolicy(c)
		s.Add(policy.Check(p.Start, p.End()))
		if !s.OK() || !usable[leverOfRates(policy.Lever)] {
			continue
		}
		all = append(all, policy)
		sections = append(sections, s)
		if c.baseline {
			p.Laws = append(p.Laws, policy)
		} else {
			policies = append(policies, policy)
			numbers = append(numbers, i+1)
		}
		p.describePolicy(c, policy)
	}
	if !p.reachChecked {
		checkReach(p.Assumptions, all, sections)
	}
	p.describePackage(policies)
	return policies, numbers
}

// leverOfRates returns the lever that stands for the rates which a lever acts on.
func leverOfRates(lever projection.Lever) projection.Lever {
	switch lever {
	case projection.MarriageTimingLever, projection.SpouseAgeLever, projection.MinimumAgeLever:
		return projection.MarriageLever
	case projection.BirthTimingLever:
		return projection.BirthsLever
	}
	return lever
}

// policyAt reads and builds the policy at index i, for a question that has no baseline.
func policyAt(s *tomltree.Section, i int) (policy projection.Policy, ok bool) {
	c := readPolicy(s, i)
	s.Section("uncertainty").Skip()
	return buildPolicy(c), s.OK()
}

// adviseOnPolicies prepares for a policy whose heading is missing or miswritten.
func adviseOnPolicies(top *tomltree.Section) {
	top.Advise("begin each policy with the heading [[policy]], and put its keys below that",
		"policies", "policy", "lever", "from", multiplyVerb)
}

func readPolicy(s *tomltree.Section, i int) policySettings {
	s.Advise("a policy's years are from and to, and the projection's go under [projection]", "start", "end")
	var c policySettings
	policy := &c.written
	policy.Name = s.Text("name", fmt.Sprintf("Policy %d", i+1))
	policy.Source = s.Text("source", "")
	s.Bool(replacesKey, false) // it has acted already, as the files were merged
	c.like = readLike(s)
	if c.like == nil && s.Has("like") {
		s.Skip() // its other keys would be reported as missing
		return c
	}
	s.Need("lever", `"marriage"`)
	policy.Lever = tomltree.Choice(s, "lever", projection.Levers()...)
	leverKnown := s.OK()

	s.Need("from", "2030")
	policy.From = s.Int("from", anyYear, 0)
	policy.To = s.Int("to", anyYear, 0)
	if c.like != nil && c.like.Years > 0 && !s.Has("to") {
		policy.To = policy.From + c.like.Years - 1
	}
	policy.Ramp = s.Number("ramp", anyNumber, 0)
	c.timed = s.Has("borrowed")
	readTiming(s, policy)

	sexes := demog.Sexes()
	statuses := demog.Statuses()
	policy.Sexes = tomltree.Choices(s, "sex", sexes[:]...)
	policy.Statuses = tomltree.Choices(s, "status", statuses[:]...)
	if s.Has("ages") {
		policy.Ages = new(s.Ages("ages", demog.AgeRange{}))
	}
	policy.Orders = readOrders(s)
	policy.Strata = s.Texts("strata")
	if s.Has("from_cohabiting") {
		policy.FromCohabiting = new(s.Number("from_cohabiting", anyNumber, 0))
	}

	// The size stands under the lever's own verb: multiply, set, add or shift.
	for _, lever := range projection.Levers() {
		if s.Has(lever.Verb()) && leverKnown {
			checkVerb(s, lever.Verb(), lever.Verb(), policy.Lever)
		}
	}
	policy.Value = s.Path(policy.Lever.Verb(), anyNumber)

	policy.Payment = readPayment(s, policy.Lever)
	c.baseline = s.Bool("baseline", false)
	checkPaymentKeys(s, c.baseline)
	if c.baseline && policy.FromCohabiting != nil {
		s.Errorf("from_cohabiting", "current law adds no marriages to the baseline's; remove it")
	}
	c.elasticity = readElasticity(s, policy.Lever)
	return c
}

// readTiming reads when the response comes. The policy's own check has the ranges.
func readTiming(s *tomltree.Section, policy *projection.Policy) {
	policy.Lag = s.Number("lag", anyNumber, 0)
	policy.Borrowed = s.Number("borrowed", anyNumber, 0)
	policy.CatchUp = s.Number("catch_up", anyNumber, 0)
	policy.BorrowedYears = s.Number("borrowed_years", anyNumber, 0)
	if s.Has("borrowed_years") && policy.BorrowedYears == 0 {
		s.Errorf("borrowed_years", "must be 1 or more; for no borrowing, write borrowed = 0")
	}
}

func borrowedYears(p projection.Policy) float64 {
	return cmp.Or(p.BorrowedYears, projection.DefaultBorrowedYears)
}

// multiplyVerb is the key that holds the size of a lever on rates.
const multiplyVerb = "multiply"

// checkVerb records a problem with a key that serves only the levers of another verb.
func checkVerb(s *tomltree.Section, key, verb string, lever projection.Lever) {
	if verb != lever.Verb() {
		s.Errorf(key, "does not apply to the %s lever, which takes %s", lever, lever.Verb())
	}
}

// readOrders takes 3, [3, 4], "3-5" or "3+".
func readOrders(s *tomltree.Section) []int {
	var orders []int
	for _, text := range s.Texts("orders") {
		span, err := demog.ParseAgeRange(text)
		if err != nil || span.Min < 1 || span.Min > demog.Orders {
			s.Errorf("orders", `%q will not do; write 3, [1, 2] or "3+", where 5 stands for 5 and over`, text)
			continue
		}
		for order := span.Min; order <= min(span.Max, demog.Orders); order++ {
			orders = append(orders, order)
		}
	}
	return orders
}

// The events that a payment may be made on.
const (
	paidPerMarriage = "marriage"
	paidPerBirth    = "birth"
)

func readPayment(s *tomltree.Section, lever projection.Lever) projection.Payment {
	usual := paidPerMarriage
	if leverOfRates(lever) == projection.BirthsLever {
		usual = paidPerBirth
	}
	per := s.Text("per", usual)
	if per != paidPerMarriage && per != paidPerBirth {
		s.Errorf("per", "%q is not known; use marriage or birth", per)
	}
	return projection.Payment{
		Amount:       s.Path("payment", anyNumber),
		PerBirth:     per == paidPerBirth,
		DiscountRate: s.Number("discount_rate", anyNumber, 0),
	}
}

// checkPaymentKeys settles between a size and an elasticity, and records each key that would do nothing.
func checkPaymentKeys(s *tomltree.Section, baseline bool) {
	if baseline && s.Has("payment") && !s.Has("elasticity") {
		s.Errorf("payment", "current law costs nothing more in the policy run; remove it")
	}
	s.Either(multiplyVerb, "elasticity")
	s.Supersedes(multiplyVerb, "relative_to")
	needs := func(key, other string) {
		if s.Has(key) && !s.Has(other) {
			s.Errorf(key, "has no effect without %s", other)
		}
	}
	needs("per", "payment")
	needs("discount_rate", "payment")
	needs("elasticity", "payment")
	needs("relative_to", "elasticity")
}

// readElasticity returns nil unless all that an elasticity needs is given.
func readElasticity(s *tomltree.Section, lever projection.Lever) *paymentElasticity {
	if !s.Has("elasticity") || !s.Has("payment") {
		return nil
	}
	if !s.Need("relative_to", "60000, a year's income in the payment's units") {
		return nil
	}
	elasticity := &paymentElasticity{
		value:      s.Number("elasticity", input.Range{Min: -10, Max: 10}, 0),
		relativeTo: s.Number("relative_to", input.Range{Min: 1e-9, Max: anyNumber.Max}, 1),
	}
	checkVerb(s, "elasticity", multiplyVerb, lever)
	return elasticity
}

func buildPolicy(c policySettings) projection.Policy {
	policy := c.written
	if e := c.elasticity; e != nil {
		policy.Value = slices.Clone(policy.Payment.Amount)
		for i, payment := range policy.Payment.Amount {
			policy.Value[i].Value = math.Pow(1+max(payment.Value, 0)/e.relativeTo, e.value)
		}
		policy.Source = describeElasticity(*e, policy.Source)
	}
	if c.baseline { // it is paid in both runs, so it is no part of the cost
		policy.Payment = projection.Payment{}
	}
	return policy
}

// checkReach records, in its section, each policy that reaches nobody. A faulty
// population or market is given a stand-in that rules nobody out, since its
// fault is not the policy's.
func checkReach(assumptions projection.Assumptions, policies []projection.Policy, sections []*tomltree.Section) {
	anyone := new(projection.Market)
	for sex := range anyone.Keenness {
		for age := range anyone.Keenness[sex] {
			anyone.Keenness[sex][age] = 1
		}
	}
	assumptions.Years = slices.Clone(assumptions.Years)
	for i := range assumptions.Years {
		assumptions.Years[i].Market = cmp.Or(assumptions.Years[i].Market, anyone)
	}
	if assumptions.Base == nil {
		assumptions.Base = new(projection.Population)
	}
	for _, err := range input.Split(assumptions.Check(policies)) {
		if e, ok := errors.AsType[*input.Error](err); ok {
			// The key is policy.NUMBER.KEY, numbered among those that were checked.
			number, key, _ := strings.Cut(strings.TrimPrefix(e.Key, "policy."), ".")
			n, _ := strconv.Atoi(number)
			sections[n-1].Errorf(key, "%s", e.Message)
		}
	}
}
