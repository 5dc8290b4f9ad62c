package scenarios

import (
	"context"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/episode"
	"github.com/marriagemkt/marriagemkt/projection"
)

// policyModel runs a study with one policy changed. Its baseline is run once.
type policyModel struct {
	study *Study
	event projection.Indicator
	// others are the study's other policies, and withOthers their run.
	others               []projection.Policy
	baseline, withOthers *projection.Run
}

func (s *Study) newPolicyModel(ctx context.Context, place int) (*policyModel, error) {
	rest := *s
	rest.Policies = slices.Delete(slices.Clone(s.Policies), place, place+1)
	p, err := rest.runPair(ctx)
	if err != nil {
		return nil, err
	}
	event := leverEvents[s.Policies[place].Lever]
	return &policyModel{study: s, event: event, others: rest.Policies, baseline: p.baseline, withOthers: p.policy}, nil
}

// ratio returns one run's events over another's, or 1 in a year that they lack.
func (m *policyModel) ratio(run, other *projection.Run, year int) float64 {
	with, _ := run.Indicator(m.event, year)
	without, ok := other.Indicator(m.event, year)
	if !ok || with <= 0 && without <= 0 {
		return 1
	}
	return with / without
}

// ofOthers returns what the other policies multiply a year's events by.
func (m *policyModel) ofOthers(year int) float64 { return m.ratio(m.withOthers, m.baseline, year) }

// withoutOthers takes the other policies out of a series, so that they are no part of its trend.
func (m *policyModel) withoutOthers(observed episode.Series) episode.Series {
	rest := episode.Series{}
	for year, total := range observed {
		rest[year] = total
		if ratio := m.ofOthers(year); ratio > 0 {
			rest[year] /= ratio
		}
	}
	return rest
}

// ratios returns what a policy multiplies some years' events by.
func (m *policyModel) ratios(ctx context.Context, policy projection.Policy, years []int) ([]float64, error) {
	run, err := m.study.Assumptions.Against(ctx, m.baseline, append(slices.Clip(m.others), policy))
	if err != nil {
		return nil, m.study.scenario.place(err)
	}
	defer run.Release()
	ratios := make([]float64, len(years))
	for i, year := range years {
		ratios[i] = m.ratio(run, m.withOthers, year)
	}
	return ratios, nil
}
