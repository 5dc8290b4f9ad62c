package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/trend"
)

// describe says what the intervals cover and what they leave out.
func (s *sampler) describe(r *remarks, options DrawOptions) {
	var covered []string
	if s.fitError != nil {
		covered = append(covered, "the sampling error of the fitted market")
	}
	for _, d := range s.uncertainty.distributions {
		covered = append(covered, "the assumed distribution of "+d.words)
	}
	r.merge(remarks{warnings: s.doubtDistributions()})
	// A steady level has no drift, and a certain one has no distribution either.
	var drifting, steady, certain []string
	for level, name := range trend.Names {
		if s.uncertainty.drift[level] > 0 {
			drifting = append(drifting, name)
			continue
		}
		steady = append(steady, name)
		if !s.drawn(levelKeys[level]...) {
			certain = append(certain, name)
		}
	}
	if len(drifting) > 0 {
		covered = append(covered, "yearly drift in the levels of "+input.Join(drifting, "and"))
	}
	covered = append(covered, s.uncertainty.errors.words()...)
	leftOut := append(s.takenAsKnown(), "the form of the model")
	leftOut = append(leftOut, s.uncertainty.errors.leftOut()...)
	if len(steady) > 0 {
		leftOut = append(leftOut, "drift in "+input.Join(steady, "and"))
	}
	leftOut = append(leftOut, "every other assumption")
	r.notef("The 90%% intervals are from %d draws with seed %d. They cover %s. They leave out %s.",
		options.Draws, options.Seed, input.Join(covered, "and"), input.Join(leftOut, "and"))
	// An effect hardly depends on these, but without policies the levels are all there is.
	if len(certain) > 0 && len(s.Policies) == 0 {
		r.warnf("nothing about %s is uncertain, so the intervals are too narrow; "+
			"give each a drift or a distribution in [uncertainty]", input.Join(certain, "or"))
	}
	r.merge(remarks{warnings: s.uncertainty.warnings})
}

// levelKeys holds how the keys begin that move each level that can drift.
var levelKeys = [trend.Levels][]string{
	trend.Marriage:  {"market."},
	trend.Divorce:   {"divorce."},
	trend.Fertility: {"fertility.tfr", "fertility.order_"},
	trend.Mortality: {"mortality."},
	trend.Migration: {"migration."},
}

// drawn reports whether a key that starts in one of some ways has a distribution.
func (s *sampler) drawn(prefixes ...string) bool {
	return slices.ContainsFunc(s.uncertainty.distributions, func(d distribution) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(d.canonical, prefix) })
	})
}

// takenAsKnown names what an effect rests on most, if it has no distribution.
func (s *sampler) takenAsKnown() (names []string) {
	if len(s.Policies) > 0 && !s.drawn("fertility.marriage_effect") {
		names = append(names, "doubt about marriage_effect")
	}
	for i, p := range s.Policies {
		prefix := fmt.Sprintf("policy.%d.", s.policyNumbers[i])
		if !s.drawn(prefix+p.Lever.Verb(), prefix+"elasticity") {
			names = append(names, fmt.Sprintf("doubt about the size of %q", p.Name))
		}
	}
	return names
}
