package scenarios

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/projection"
)

// This file holds the distributions that a [[policy]] carries, as in uncertainty.multiply.

// findInPolicy collects those of the policy with a number. Each goes by the key
// that [uncertainty] would give it, so a seed draws the same from either place.
func (u *uncertaintyReader) findInPolicy(policy *tomltree.Section, number int) {
	keys := policy.Known()
	s := policy.Section("uncertainty")
	label := u.policyLabel(number)
	for _, key := range s.Keys() {
		switch {
		case slices.Contains(distributionNames, key):
			s.Errorf(key, "names no key; write uncertainty.multiply = { %s = [...] }, or another of the policy's", key)
		case !slices.Contains(keys, key):
			s.Errorf(key, "is not a key of a policy; %s (other distributions go under [uncertainty])",
				input.Suggest(key, keys))
		case !s.IsTable(key):
			s.Errorf(key, needsDistribution)
		default:
			u.walk(written{
				table:    s.Section(key),
				key:      "policy." + tomltree.KeyPart(label) + "." + key,
				parts:    []string{"policy", label, key},
				inPolicy: true,
			})
		}
	}
	s.Skip()
}

// policyLabel returns a policy's name if a dotted key can find it by that, or else its number.
func (u *uncertaintyReader) policyLabel(number int) string {
	tree := u.scenario.tree
	byNumber := fmt.Sprint("policy.", number)
	name := tree.Text(byNumber + ".name")
	if name != "" && tree.Canonical("policy."+tomltree.KeyPart(name)) == byNumber {
		return name
	}
	return strconv.Itoa(number)
}

// outgrown reports, with a warning, that an edit has left a policy's own
// distribution with no number to draw. That must not stop a run.
func (u *uncertaintyReader) outgrown(d distribution) bool {
	tree := u.scenario.tree
	name := strings.TrimPrefix(d.canonical, policyKey.FindString(d.canonical)+".")
	isVerb := func(lever projection.Lever) bool { return lever.Verb() == name }
	isSize := name == "elasticity" || slices.ContainsFunc(projection.Levers(), isVerb)
	_, isNumber := tree.Number(d.canonical)
	switch {
	case isSize && !tree.Has(d.canonical):
		u.remarks.warnf("%s is not drawn, since the policy has no %s; remove the line, or name the key that it has",
			d.place, name)
	case tree.Has(d.canonical) && !isNumber && u.top.Origin(d.canonical).Layer <= d.layer:
		u.remarks.warnf("%s is not drawn, since %s is not a single number; remove the line, "+
			"or name one year of a path, as in uncertainty.multiply.2040", d.place, name)
	default:
		return false
	}
	return true
}

// applySetting is [tomltree.Node.Set], except that to remove a part of
// [uncertainty] also removes the distributions that policies carry for that part.
func applySetting(tree *tomltree.Node, key, value string, origin *tomltree.Origin) (*tomltree.Node, error) {
	if strings.TrimSpace(value) != "" {
		return tree.Set(key, value, origin)
	}
	rest := tree
	for _, carried := range carriedKeys(tree, tree.Canonical(key)) {
		if without, err := rest.Set(carried, "", origin); err == nil { // most policies carry none
			rest = without
		}
	}
	if rest != tree && !rest.Has(key) {
		return rest, nil
	}
	return rest.Set(key, "", origin)
}

// carriedKeys returns where policies would carry what a key of [uncertainty] names.
func carriedKeys(tree *tomltree.Node, key string) (keys []string) {
	if key == "uncertainty" || key == "uncertainty.policy" {
		for number := 1; tree.Has(fmt.Sprint("policy.", number)); number++ {
			keys = append(keys, fmt.Sprintf("policy.%d.uncertainty", number))
		}
		return keys
	}
	drawn, isDistribution := strings.CutPrefix(key, "uncertainty.")
	policy := policyKey.FindString(drawn)
	if !isDistribution || policy == "" {
		return nil
	}
	return []string{policy + ".uncertainty" + strings.TrimPrefix(drawn, policy)}
}
