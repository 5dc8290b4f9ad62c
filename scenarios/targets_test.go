package scenarios_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

func TestTargetsAreMet(t *testing.T) {
	free := run(t, "usa", "policy=", "projection.end=2022").Baseline
	r := run(t, "usa", "policy=", "projection.end=2046", "fertility.tfr={2041=2.4}", "fertility.mean_age={2041=33}",
		"mortality.life_expectancy.female={2041=88}", "mortality.life_expectancy.male={2041=70}").Baseline
	for i, target := range map[projection.Indicator]float64{projection.TFR: 2.4, projection.MeanAgeAtBirth: 33, projection.LifeExpectancyFemale: 88, projection.LifeExpectancyMale: 70} {
		start := indicator(t, free, i, 2021)
		for year, want := range map[int]float64{2021: start, 2031: (start + target) / 2, 2041: target, 2045: target} {
			if got := indicator(t, r, i, year); !(math.Abs(got-want) <= 1e-6) {
				t.Errorf("%v in %d is %v, want %v", i, year, got, want)
			}
		}
	}
}

func TestUnreachableTargetsAreErrors(t *testing.T) {
	for _, setting := range []string{"fertility.mean_age={2040=19}", "fertility.mean_age=42", "fertility.tfr=25", "mortality.life_expectancy.male=2", "mortality.life_expectancy=200"} {
		scenario, err := scenarios.Load("usa")
		if err == nil {
			if scenario, err = scenario.With(setting); err == nil {
				_, err = scenario.Prepare(t.Context())
			}
		}
		if key, _, _ := strings.Cut(setting, "="); !errors.Is(err, demog.ErrInput) || !strings.Contains(err.Error(), key) {
			t.Errorf("%s: got %v", setting, err)
		}
	}
}
