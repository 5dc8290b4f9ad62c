package scenarios

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
)

// checkDistributions tries each at its middle, so that a wrong key is found before any draw.
func (s *Study) checkDistributions(ctx context.Context) error {
	var problems input.List
	for _, d := range s.uncertainty.distributions {
		problems.Add(s.scenario.checkDistribution(ctx, d))
	}
	return problems.Err()
}

func (s *Scenario) checkDistribution(ctx context.Context, d distribution) error {
	const median = 0.5
	problem := func(message string) error {
		return &input.Error{File: s.source, Key: d.place, Message: message}
	}
	middle := d.quantile(median)
	_, err := s.prepareWith(ctx, nil, d.setting(median))
	switch {
	case err != nil && ctx.Err() != nil:
		return err
	case err != nil:
		return problem(fmt.Sprintf("its middle value, %.4g, will not do: %s", middle, causeOf(err)))
	case middle == math.Round(middle) && s.takesWholeNumbers(ctx, d.canonical, middle):
		return problem("takes only whole numbers, so it cannot be drawn; try its values with sweep --vary")
	}
	return nil
}

// takesWholeNumbers tries a key just beside a value that it takes.
func (s *Scenario) takesWholeNumbers(ctx context.Context, key string, value float64) bool {
	const nudge = 1e-4 // small, so as to stay in the key's range
	_, err := s.prepareWith(ctx, nil, key+"="+tomltree.FormatNumber(value+nudge))
	return err != nil && strings.Contains(err.Error(), "whole number")
}

// causeOf returns an error's first problem, without the file that a setting came from.
func causeOf(err error) string {
	first := input.Split(err)[0]
	return strings.TrimPrefix(first.Error(), "--set: ")
}

// prepareWith prepares a variant of the scenario, without doubting its numbers.
func (s *Scenario) prepareWith(ctx context.Context, marketShifts []float64, settings ...string) (*Study, error) {
	variant, err := s.With(settings...)
	if err != nil {
		return nil, err
	}
	variant.marketShifts = marketShifts
	return variant.build(ctx)
}
