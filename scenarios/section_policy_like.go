package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/evidence"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/projection"
)

// This file holds the two keys by which a [[policy]] leans on another: like and replaces_alike.

// settlePolicies gives each policy the keys of its evidence, and lets fitted ones take
// their places. It works on the settings, so that draws and sweeps find those keys too.
func settlePolicies(tree *tomltree.Node) *tomltree.Node {
	return replaceAlike(tree.WithDefaults("policy", "like", evidenceKeys))
}

// evidenceKeys returns nil for an unknown name, which readLike reports.
func evidenceKeys(name string) *tomltree.Node {
	entry, err := evidence.Find(name)
	if err != nil {
		return nil
	}
	source := "that people respond as they did to " + entry.Name + ", in the evidence"
	text := fmt.Sprintf("name = %q\nsource = %q\n%s", entry.Name, source, entry.Keys)
	keys, _ := tomltree.Parse(text, &tomltree.Origin{Name: "the evidence " + entry.Name}) // a test parses every entry
	return keys
}

// likeSettings is the entry of the evidence that a policy names.
type likeSettings struct {
	evidence.Entry
	// changed lists the keys of the response that the scenario has written for itself.
	changed []string
}

// responseKeys say how people respond, and groupKeys who does.
var (
	responseKeys = []string{multiplyVerb, "elasticity", "borrowed", "borrowed_years", "lag", "ramp"}
	groupKeys    = []string{"sex", "ages", "status", "orders", "strata"}
)

// readLike returns nil if the policy names no entry, or a wrong one.
func readLike(s *tomltree.Section) *likeSettings {
	if !s.Has("like") {
		return nil
	}
	entry, err := evidence.Find(s.Text("like", ""))
	if err != nil {
		s.Errorf("like", "%v", err)
		return nil
	}
	if s.Text("lever", "") != entry.Lever {
		s.Errorf("lever", "%s is evidence on the %s lever; remove this key", entry.Name, entry.Lever)
	}
	like := &likeSettings{Entry: entry}
	own, its := s.InForce(), evidenceKeys(entry.Name)
	for _, key := range slices.Concat(responseKeys, groupKeys) {
		if s.Has(key) && own.Written(key) != its.Written(key) {
			like.changed = append(like.changed, key)
		}
	}
	if s.Has("to") {
		like.changed = append(like.changed, "to")
	}
	return like
}

// describeLike carries an entry's citation and cautions into the results.
func describeLike(like *likeSettings, policy projection.Policy) string {
	sentences := []string{fmt.Sprintf("%q rests on %s: %s (%s).", policy.Name, like.Name, like.Title, like.Citation)}
	if like.Payment != "" {
		sentences = append(sentences, "What was paid there: "+like.Payment+".")
	}
	if len(policy.Payment.Amount) > 0 && !slices.Contains(like.changed, "elasticity") {
		sentences = append(sentences, "The response is not scaled to your payment.")
	}
	if len(like.changed) > 0 {
		sentences = append(sentences, "The scenario has its own "+input.Join(like.changed, "and")+".")
	}
	return strings.Join(slices.Concat(sentences, []string{like.Basis()}, like.Cautions), " ")
}

// replacesKey marks a policy that takes the place of the one it was fitted from.
const replacesKey = "replaces_alike"

// replaceAlike puts each policy so marked in the place of any that is alike, whichever file
// came first. Keeping the place keeps the meaning of a key such as policy.2.multiply.
func replaceAlike(tree *tomltree.Node) *tomltree.Node {
	var kept []*tomltree.Node
	all := tree.Tables("policy")
	replaces := func(policy *tomltree.Node) bool { return policy.Text(replacesKey) == "true" }
	for _, policy := range all {
		i := slices.IndexFunc(kept, func(other *tomltree.Node) bool {
			return (replaces(policy) || replaces(other)) && writtenAlike(policy, other)
		})
		switch {
		case i < 0:
			kept = append(kept, policy)
		case replaces(policy):
			kept[i] = policy
		default:
			fitted := kept[i]
			kept = append(slices.Delete(kept, i, i+1), fitted)
		}
	}
	if len(kept) == len(all) {
		return tree
	}
	return tree.WithTables("policy", kept)
}

// writtenAlike reports whether two policies have one lever, first year and group.
func writtenAlike(a, b *tomltree.Node) bool {
	differs := func(key string) bool { return a.Written(key) != b.Written(key) }
	return !differs("lever") && !differs("from") && !slices.ContainsFunc(groupKeys, differs)
}
