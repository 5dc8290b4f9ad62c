package scenarios

import (
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/projection"
)

// unwinding is about how long it takes to make up for events that were brought forward.
const unwinding = 15

// warnOfPolicy says when a policy is probably a slip, or its effect is easily misread.
func (p *preparation) warnOfPolicy(policy projection.Policy, byElasticity bool) {
	var r remarks
	name := strconv.Quote(policy.Name)
	if policy.From < p.Start {
		r.warnf("%s begins in %d, before the projection does in %d; what it did until then is taken to be in the data, and is no part of the effect", name, policy.From, p.Start)
	}
	for _, point := range policy.Value {
		if v := point.Value; policy.Lever.Verb() == "multiply" && !byElasticity && (v > 3 || (v > 0 && v < 0.25)) {
			r.warnf("%s multiplies by %v, a change of %+.0f%%; for 5%% more, write multiply = 1.05", name, v, 100*(v-1))
		}
	}
	timing := policy.Lever == projection.BirthTimingLever || policy.Lever == projection.MarriageTimingLever
	onEvents := timing || policy.Lever == projection.BirthsLever || policy.Lever == projection.MarriageLever
	if onEvents && policy.To != 0 && policy.To < p.End() && p.End()-policy.To < unwinding && p.End()-policy.From > 5 {
		r.warnf("the projection ends soon after %s does, so events that it only moved in time may count as added or lost; set projection.end to %d or later", name, policy.To+unwinding)
	}
	if timing {
		r.notef("%s moves events in time, and adds none to a generation; any gain or loss in the totals is of events moved across the projection's end, and their echoes.", name)
	}
	p.merge(r)
}

// warnOfPackage says when policies together do not mean what they seem to.
func (p *preparation) warnOfPackage(all, policies []projection.Policy) {
	var r remarks
	for i, policy := range all {
		if slices.ContainsFunc(all[:i], func(other projection.Policy) bool { return strings.EqualFold(other.Name, policy.Name) }) {
			r.warnf("more than one policy is called %q, and all of them act; to replace an inherited one, add inherit_policies = false", policy.Name)
		}
	}
	var free []string
	for _, policy := range policies {
		if len(policy.Payment.Amount) == 0 {
			free = append(free, strconv.Quote(policy.Name))
		}
	}
	if len(free) > 0 && len(free) < len(policies) {
		r.warnf("the cost per added marriage and birth counts the effect of %s too, for which nothing is paid; to cost a policy by itself, remove the others or mark them baseline = true", input.Join(free, "and"))
	}
	p.merge(r)
}
