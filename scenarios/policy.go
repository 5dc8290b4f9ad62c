package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/projection"
)

// readPolicies reads every [[policy]]. Those whose lever's rates are usable
// are checked against them, and the others only by themselves.
func (p *preparation) readPolicies(usable map[projection.Lever]bool) []projection.Policy {
	var policies []projection.Policy
	var sections []*tomltree.Section
	for i, s := range p.top.List("policy") {
		policy, ok := readPolicy(s, i)
		if ok && p.ended && s.Add(policy.Check(p.Start, p.End())) && usable[policy.Lever] {
			policies, sections = append(policies, policy), append(sections, s)
		}
	}
	checkReach(p.Assumptions, policies, sections)
	return policies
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
	return policy, s.OK()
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

// Describe puts a policy into words.
func Describe(p projection.Policy) string {
	value := describe(p.Value)
	words := map[projection.Lever]string{
		projection.MarriageLever:  "the wish to marry times " + value,
		projection.DivorceLever:   "divorce rates times " + value,
		projection.MortalityLever: "death rates times " + value,
		projection.BirthsLever:    "the chance of a birth times " + value,
		projection.SexRatioLever:  "boys per girl at birth set to " + value,
		projection.MigrationLever: "net migrants a year, of an assumed age pattern, changed by " + value,
	}[p.Lever]
	who := slices.Concat(input.Names(p.Statuses), input.Names(p.Sexes))
	if p.Ages != nil {
		who = append(who, "ages "+p.Ages.String())
	}
	if len(p.Orders) > 0 {
		who = append(who, "orders "+input.Spans(p.Orders))
	}
	if len(who) > 0 {
		words += " (" + strings.ReplaceAll(strings.Join(who, ", "), "_", " ") + ")"
	}
	if words += fmt.Sprintf(", from %d", p.From); p.To != 0 {
		words += fmt.Sprintf(" to %d", p.To)
	}
	if p.Ramp > 1 {
		words += fmt.Sprintf(", phased in over %g years", p.Ramp)
	}
	source := "The size is an assumption"
	if p.Source != "" {
		source += ": " + strings.TrimSuffix(p.Source, ".")
	}
	return fmt.Sprintf("%s: %s. %s.", p.Name, words, source)
}
