package scenarios_test

import (
	"errors"
	"fmt"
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

func TestNetMigrationInPersons(t *testing.T) {
	table := func(at25, at65 int) string {
		return "migration.file=" + writeFile(t, "m.csv", fmt.Sprintf("year,sex,age,count\n2015,male,25,%d\n2015,female,65,%d\n", at25, at65))
	}
	for _, k := range []struct {
		setting           string
		start, young, old float64 // the last two in 2025
	}{
		{table(300, 100), 400, 1500, 500},
		{table(-300, -100), -400, 1500, 500},
		{table(500, -499), 1, 500 + 1999*500.0/999, -499 + 1999*499.0/999},
		{table(0, 0), 0, 0, 0},
		{"migration.file=", 0, 0, 0},
	} {
		r := run(t, "sweden", "projection.end=2027", "migration.scale=1", "migration.net={2025=2000}", k.setting)
		for year, want := range map[int]float64{2015: k.start, 2020: (k.start + 2000) / 2, 2026: 2000} {
			if got := indicator(t, r.Baseline, projection.NetMigration, year); !(math.Abs(got-want) < 1e-6) {
				t.Errorf("from %v, net migration in %d is %v, want %v", k.start, year, got, want)
			}
		}
		if m := r.Study.Assumptions.Years[10].Migration.BySex; k.young != 0 {
			within(t, "the young", m[demog.Male][25], k.young, 1e-9)
			within(t, "the old", m[demog.Female][65], k.old, 1e-9)
		}
	}
}

func TestDoubtfulAssumptionsAreWarnedOf(t *testing.T) {
	for setting, want := range map[string]string{
		"migration.scale=30":                       "of the starting population",
		"migration.net=-400000":                    "of the starting population",
		"migration.scale={2030=0.5}":               "0.5 holds from 2015, not from 2030",
		"market.men.rate_25={2030=0.05}":           "market.men.rate_25 has one point",
		"fertility.tfr={2005=1.5}":                 "before the start",
		"migration.net={2305=0}":                   "long after the end",
		"mortality.life_expectancy.male={2050=92}": "men outlive women",
		"migration.scale={2015=0.5}":               "",
		"migration.scale={2015=12,2016=1}":         "",
		"migration.net={2030=0}":                   "",
		"mortality.life_expectancy={2070=90}":      "",
	} {
		if warnings := prepare(t, "sweden", setting).Warnings; want != "" {
			says(t, warnings, want)
		} else if len(warnings) > 0 {
			t.Errorf("%s: %q", setting, warnings)
		}
	}
	_, err := load(t, "sweden", "mortality.life_expectancy.women=88").Prepare(t.Context())
	refused(t, err, `did you mean "female"?`)
}
