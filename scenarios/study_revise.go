package scenarios

import (
	"context"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/projection"
)

// varied returns the study under some settings, for one draw. It keeps the central adjustment to any official totals.
func (s *Study) varied(ctx context.Context, marketShifts []float64, settings []string) (*Study, error) {
	plain := s.reference == nil && s.ownMarkets == nil && s.scenario.own == nil
	if plain && marketShifts == nil && !slices.ContainsFunc(settings, reachesRates) {
		return s.revised(ctx, settings)
	}
	central := *s.scenario
	central.adjustment = s.Assumptions.Adjustment
	return central.prepareWith(ctx, marketShifts, settings...)
}

// reachesRates is false of the settings that [Study.revised] can apply, which are those most often drawn.
func reachesRates(setting string) bool {
	return !strings.HasPrefix(setting, "policy.") && !strings.HasPrefix(setting, "fertility.marriage_effect=")
}

// revised reads only the policies and marriage_effect again, and keeps the other sections as they were built.
func (s *Study) revised(ctx context.Context, settings []string) (*Study, error) {
	variant, err := s.scenario.With(settings...)
	if err != nil {
		return nil, err
	}
	p, _ := variant.begin(ctx, true)
	years := p.Years
	p.Assumptions = *s.Assumptions
	p.Years = append(years[:0], s.Assumptions.Years...)
	p.Laws = nil
	p.reachChecked = true
	effect := readMarriageEffect(p.top.Section("fertility"))
	for i := range p.Years {
		p.Years[i].MarriageEffect = effect.At(p.Start + i)
	}
	usable := map[projection.Lever]bool{}
	for _, lever := range projection.Levers() {
		usable[lever] = true
	}
	changed := *s
	changed.scenario = variant
	changed.Policies, changed.policyNumbers = p.addPolicies(usable)
	changed.Assumptions = &p.Assumptions
	return &changed, p.problems.Err()
}
