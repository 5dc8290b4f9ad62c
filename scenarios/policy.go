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
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/projection"
)

// readPolicies reads every [[policy]], and puts current law among the
// assumptions. Those whose lever's rates are usable are checked against them,
// and the others only by themselves.
func (p *preparation) readPolicies(usable map[projection.Lever]bool) (policies []projection.Policy, numbers []int) {
	for lever, like := range map[projection.Lever]projection.Lever{
		projection.MarriageTimingLever: projection.MarriageLever, projection.SpouseAgeLever: projection.MarriageLever,
		projection.MinimumAgeLever: projection.MarriageLever, projection.BirthTimingLever: projection.BirthsLever,
	} {
		usable[lever] = usable[like]
	}
	var all []projection.Policy
	var sections []*tomltree.Section
	for i, s := range p.top.List("policy") {
		policy, ok := readPolicy(s, i)
		if !ok || !p.ended || !s.Add(policy.Check(p.Start, p.End())) || !usable[policy.Lever] {
			continue
		}
		if all, sections = append(all, policy), append(sections, s); s.Bool("baseline", false) {
			p.Laws = append(p.Laws, policy)
			p.notef("Current law, in every run. %s", DescribePolicy(policy))
		} else {
			policies, numbers = append(policies, policy), append(numbers, i+1)
			p.warnOfPolicy(policy, s.Has("elasticity"))
		}
	}
	checkReach(p.Assumptions, all, sections)
	p.warnOfPackage(all, policies)
	return policies, numbers
}

// checkReach records, in its section, each policy that reaches nobody. A faulty
// population or market is given a stand-in that rules nobody out, since its
// fault is not the policy's.
func checkReach(assumptions projection.Assumptions, policies []projection.Policy, sections []*tomltree.Section) {
	anyone := new(projection.Market)
	for age := range demog.OpenAge + 1 {
		anyone.Keenness[demog.Male][age], anyone.Keenness[demog.Female][age] = 1, 1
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
			parts := strings.SplitN(e.Key, ".", 3) // policy, its number, its key
			n, _ := strconv.Atoi(parts[1])
			sections[n-1].Errorf(parts[2], "%s", e.Message)
		}
	}
}

func readPolicy(s *tomltree.Section, i int) (policy projection.Policy, ok bool) {
	sexes, statuses := demog.Sexes(), demog.Statuses()
	policy = projection.Policy{Name: s.Text("name", fmt.Sprintf("Policy %d", i+1)), Source: s.Text("source", "")}
	s.Need("lever", `"marriage"`)
	policy.Lever = tomltree.Choice(s, "lever", projection.Levers()...)
	known := s.OK()
	s.Need("from", "2030")
	policy.From, policy.To = s.Int("from", anyYear, 0), s.Int("to", anyYear, 0)
	policy.Ramp = s.Number("ramp", anyNumber, 0)
	policy.Sexes, policy.Statuses = tomltree.Choices(s, "sex", sexes[:]...), tomltree.Choices(s, "status", statuses[:]...)
	if s.Has("ages") {
		policy.Ages = new(s.Ages("ages", demog.AgeRange{}))
	}
	policy.Orders = readOrders(s)
	for _, lever := range projection.Levers() {
		if verb := lever.Verb(); s.Has(verb) && known && verb != policy.Lever.Verb() {
			s.Errorf(verb, "does not apply to the %s lever, which takes %s", policy.Lever, policy.Lever.Verb())
		}
	}
	policy.Value = s.Path(policy.Lever.Verb(), anyNumber)
	readPayment(s, &policy)
	return policy, s.OK()
}

// readPayment reads what a policy pays, and any response that is given as an elasticity.
func readPayment(s *tomltree.Section, policy *projection.Policy) {
	onBirths := policy.Lever == projection.BirthsLever || policy.Lever == projection.BirthTimingLever
	per := s.Text("per", map[bool]string{false: "marriage", true: "birth"}[onBirths])
	if per != "marriage" && per != "birth" {
		s.Errorf("per", "%q is not known; use marriage or birth", per)
	}
	policy.Payment = projection.Payment{Amount: s.Path("payment", anyNumber), PerBirth: per == "birth", DiscountRate: s.Number("discount_rate", anyNumber, 0)}
	if s.Bool("baseline", false) && s.Has("payment") && !s.Has("elasticity") {
		s.Errorf("payment", "current law costs nothing more in the policy run; remove it")
	}
	s.Either("multiply", "elasticity")
	s.Supersedes("multiply", "relative_to")
	for _, keys := range [][2]string{{"per", "payment"}, {"discount_rate", "payment"}, {"elasticity", "payment"}, {"relative_to", "elasticity"}} {
		if s.Has(keys[0]) && !s.Has(keys[1]) {
			s.Errorf(keys[0], "has no effect without %s", keys[1])
		}
	}
	if s.Has("elasticity") && s.Has("payment") && s.Need("relative_to", "60000, a year's income in the payment's units") {
		elasticity, base := s.Number("elasticity", input.Range{Min: -10, Max: 10}, 0), s.Number("relative_to", input.Range{Min: 1e-9, Max: 1e15}, 1)
		if policy.Lever.Verb() != "multiply" {
			s.Errorf("elasticity", "does not apply to the %s lever, which takes %s", policy.Lever, policy.Lever.Verb())
		}
		policy.Value = slices.Clone(policy.Payment.Amount)
		for i := range policy.Value {
			policy.Value[i].Value = math.Pow(1+max(policy.Value[i].Value, 0)/base, elasticity)
		}
		policy.Source = strings.TrimSuffix(fmt.Sprintf("an elasticity of %g to the payment, taken as a share of %s; %s", elasticity, report.Significant(base, 3), policy.Source), "; ")
	}
	if s.Bool("baseline", false) {
		policy.Payment = projection.Payment{}
	}
}

// readOrders takes 3, [3, 4], "3-5" or "3+".
func readOrders(s *tomltree.Section) []int {
	var orders []int
	for _, text := range s.Texts("orders") {
		r, err := demog.ParseAgeRange(text)
		if err != nil || r.Min < 1 || r.Min > demog.Orders {
			s.Errorf("orders", `%q will not do; write 3, [1, 2] or "3+", where 5 stands for 5 and over`, text)
			continue
		}
		for order := r.Min; order <= min(r.Max, demog.Orders); order++ {
			orders = append(orders, order)
		}
	}
	return orders
}
