package scenarios

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/internal/trend"
)

// uncertainty is the [uncertainty] section. Nothing is built from it until
// there are draws, which describe it too.
type uncertainty struct {
	distributions []distribution
	// drift holds the standard deviation of each level's yearly change.
	drift  trend.Drift
	errors forecastErrors
	// fitted says to draw a fitted market's parameters.
	fitted bool
	// warnings matter only once there are draws.
	warnings []string
}

func (u *uncertainty) warnf(format string, args ...any) {
	u.warnings = append(u.warnings, fmt.Sprintf(format, args...))
}

// uncertaintyReader holds the settings that each distribution is checked against.
type uncertaintyReader struct {
	uncertainty
	top      *tomltree.Section
	scenario *Scenario
	inForce  *tomltree.Node
	// remarks takes the warnings that matter even without draws.
	remarks *remarks
	found   []written
	// read holds the settings so far, by canonical key: later bounds alone may narrow them.
	read map[string]distributionSettings
}

// written is a table that gives a distribution, or is on the way to some.
type written struct {
	table *tomltree.Section
	// key is the dotted key that it is for. Its parts set the order of the draws.
	key   string
	parts []string
	// inPolicy says that it stands in a [[policy]], and not in [uncertainty].
	inPolicy bool
}

// readUncertainty comes after the other sections, since they set keys aside.
func (p *preparation) readUncertainty(scenario *Scenario) uncertainty {
	u := uncertaintyReader{top: p.top, scenario: scenario, inForce: p.top.InForce(), remarks: &p.remarks}
	u.read = map[string]distributionSettings{}
	s := p.top.Section("uncertainty")
	u.fitted = s.Bool("fitted", true)
	levels := s.Section("drift")
	for level, name := range trend.Names {
		if levels.IsTable(name) {
			levels.Errorf(name, "must be a number; a distribution goes under [uncertainty], above [uncertainty.drift]")
			continue
		}
		u.drift[level] = levels.Number(name, input.Range{Max: trend.MostDrift[level]}, 0)
	}
	u.errors = readForecastErrors(s.Section("errors"))
	for i, policy := range p.policyTables {
		u.findInPolicy(policy, i+1)
	}
	for _, key := range s.Keys() {
		switch {
		case key == "fitted" || key == "drift" || key == "errors":
		case s.IsTable(key): // it may be a whole dotted key in quotes
			u.walk(written{table: s.Section(key), key: key, parts: []string{key}})
		case strings.Contains(key, "."):
			s.Errorf(key, needsDistribution)
		default:
			s.Errorf(key, "is not a distribution; %s", s.Hint(key))
		}
	}
	slices.SortStableFunc(u.found, func(a, b written) int { return slices.Compare(a.parts, b.parts) })
	for _, w := range u.found {
		u.addDistribution(w)
	}
	return u.uncertainty
}

// walk collects the distributions in a table.
func (u *uncertaintyReader) walk(w written) {
	parts := w.table.Keys()
	if slices.ContainsFunc(parts, func(part string) bool { return !w.table.IsTable(part) }) {
		u.found = append(u.found, w)
		return
	}
	for _, part := range parts {
		inner := w
		inner.table = w.table.Section(part)
		inner.key += "." + tomltree.KeyPart(part)
		inner.parts = slices.Concat(w.parts, []string{part})
		u.walk(inner)
	}
}

func (u *uncertaintyReader) addDistribution(w written) {
	s, key := w.table, w.key
	canonical := u.scenario.tree.Canonical(key)
	c, ok := readDistribution(s, u.read[canonical])
	if !ok {
		return
	}
	u.read[canonical] = c
	quantile, err := buildDistribution(c)
	s.Add(err)
	if !s.OK() {
		return
	}
	d := distribution{
		key:       key,
		canonical: canonical,
		place:     strings.TrimSuffix(s.Name(""), "."),
		inPolicy:  w.inPolicy,
		settings:  c,
		words:     describeDistribution(key, c),
		layer:     latestLayer(s),
		quantile:  quantile,
	}
	if u.canDraw(s, d) {
		u.keepLater(s, d)
	}
}

// latestLayer returns the last that wrote a table or any of its keys.
func latestLayer(s *tomltree.Section) int {
	layer := s.Origin("").Layer
	for _, key := range s.Keys() {
		layer = max(layer, s.Origin(key).Layer)
	}
	return layer
}

// policyKey matches the part of a dotted key that names a policy.
var policyKey = regexp.MustCompile(`^policy\.("[^"]*"|[^.]*)`)

// canDraw checks a distribution against the key that it is for. A key that has
// been changed or removed is a warning, and one that could never be drawn a problem.
func (u *uncertaintyReader) canDraw(s *tomltree.Section, d distribution) bool {
	tree, key := u.scenario.tree, d.key
	_, isNumber := tree.Number(key)
	policy := policyKey.FindString(key)
	switch {
	case d.inPolicy && u.outgrown(d):
	case policy != "" && !d.inPolicy && u.lost(policy, d.layer):
		u.warnf("%s is not drawn: that policy has been removed or renamed, or shares its name with another", key)
	case policy != "" && !tree.Has(policy):
		u.remarks.warnf("%s is not drawn, since it names no policy, or more than one; remove the line, or move it "+
			"into its [[policy]] as uncertainty%s", d.place, strings.TrimPrefix(key, policy))
	case tree.Has(key) && !u.inForce.Has(key):
		u.warnf("%s is not drawn, since a later key has replaced it; give that one a distribution", key)
	case tree.Has(key) && u.top.Origin(key).Layer > d.layer:
		u.warnf("%s is not drawn, since it was set after its distribution was given; "+
			"give a new distribution beside the new value", key)
	case tree.Has(key) && !isNumber:
		s.Errorf("", "%s is not a single number, so it cannot be drawn; "+
			"give a distribution to one of its parts, such as one year of a path", key)
	case strings.HasPrefix(key, "projection.") || strings.HasPrefix(key, "uncertainty."):
		s.Errorf("", "%s cannot be drawn; remove this, and try its values with sweep --vary", key)
	default:
		return true
	}
	return false
}

// lost reports whether a later layer may have removed the policy that a
// distribution was given for. Its number may now be another's.
func (u *uncertaintyReader) lost(policy string, layer int) bool {
	current, loaded := u.scenario.tree, u.scenario.loaded
	lastFile := len(u.scenario.files) // the layers after it are settings
	if !current.Has(policy) {
		return layer < lastFile || loaded.Has(policy)
	}
	changed := func(key string) bool { return current.Text(policy+key) != loaded.Text(policy+key) }
	return layer <= lastFile && loaded.Has(policy) && (changed(".name") || changed(".lever"))
}

// keepLater adds a distribution. Of two that name one key in different ways, the later stands.
func (u *uncertaintyReader) keepLater(s *tomltree.Section, d distribution) {
	i := slices.IndexFunc(u.distributions, func(other distribution) bool { return other.canonical == d.canonical })
	switch {
	case i < 0:
		u.distributions = append(u.distributions, d)
	case u.distributions[i].layer == d.layer:
		s.Errorf("", "is the same key as %s; remove one of the two", u.distributions[i].place)
	case u.distributions[i].layer < d.layer:
		u.distributions[i] = d
	}
}
