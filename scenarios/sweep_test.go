package scenarios_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

func axis(key string, from, to float64, steps int) scenarios.Axis {
	return scenarios.Axis{Key: key, From: from, To: to, Steps: steps}
}

func TestEachSweepPointIsItsOwnRun(t *testing.T) {
	file, years := short(t, policy("Act No. 5", "marriage", "multiply = 1.1")), []int{1981, 1984}
	for _, c := range []struct {
		axes   []scenarios.Axis
		points string
	}{
		{[]scenarios.Axis{axis(`policy."Act No. 5".multiply`, 1, 1.2, 3), axis("fertility.marriage_effect", 1, 0, 2)}, "[[1 1] [1 0] [1.1 1] [1.1 0] [1.2 1] [1.2 0]]"},
		{[]scenarios.Axis{axis("policy.1.to", 1980, 1984, 3)}, "[[1980] [1982] [1984]]"},
		{[]scenarios.Axis{axis("projection.end", 1982, 1986, 2)}, "[[1982] [1986]]"},
		{[]scenarios.Axis{axis("fertility.tfr.1983", 1.5, 2, 2)}, "[[1.5] [2]]"},
	} {
		sweep, err := prepare(t, file).Sweep(t.Context(), scenarios.SweepOptions{Axes: c.axes, Years: years})
		if err != nil {
			t.Fatal(err)
		}
		var points [][]float64
		for _, p := range sweep.Points {
			var settings []string
			for i, a := range c.axes {
				settings = append(settings, fmt.Sprint(a.Key, "=", p.Values[i]))
			}
			r := run(t, file, settings...)
			if points = append(points, p.Values); p.Effect != scenarios.EffectOf(r.Baseline, r.Policy) {
				t.Errorf("%v: the effect is %v", settings, p.Effect)
			}
			for y, year := range years {
				for i, name := range projection.Indicators() {
					if want, ok := r.Policy.Indicator(name, year); ok == math.IsNaN(p.Policy[y][i]) || (ok && p.Policy[y][i] != want) {
						t.Errorf("%v: %s in %d is %v, want %v", settings, name, year, p.Policy[y][i], want)
					}
				}
			}
		}
		if fmt.Sprint(points) != c.points {
			t.Errorf("the points are %v, want %s", points, c.points)
		}
	}
}

func TestSweepSaysWhenBirthsWillNotMove(t *testing.T) {
	study := prepare(t, short(t, policy("Law", "minimum_age", "set = 20; baseline = true")+grant))
	for a, want := range map[scenarios.Axis]int{
		axis("market.men.scale", 0.6, 0.7, 2): 1, axis("divorce.rate", 0, 0.1, 2): 1, axis("policy.Law.set", 20, 21, 2): 1, axis("policy.Grant.multiply", 1, 2, 2): 0,
	} {
		sweep, err := study.Sweep(t.Context(), scenarios.SweepOptions{Axes: []scenarios.Axis{a}})
		if err != nil || count(sweep.Notes, "but not its births") != want {
			t.Errorf("%s: %v, %v", a.Key, sweep, err)
		}
	}
}

func TestSoughtValuesMeetTheirTargets(t *testing.T) {
	file := short(t, policy("Grant", "marriage", "payment = 5000; elasticity = 0.5; relative_to = 60000")+policy("Arrivals", "migration", "add = 0; payment = 0")+policy("Later", "birth_timing", "shift = 1; ramp = 5; payment = 0"))
	for key, target := range map[string]scenarios.Target{
		"policy.Grant.payment":       {Indicator: projection.Marriages, Year: 1982, Value: 5000, Effect: true},
		"policy.Grant.multiply":      {Indicator: projection.Births, Year: 1984, Value: 65000},
		"policy.Arrivals.add":        {Indicator: projection.TotalPopulation, Year: 1985, Value: 8e6},
		"policy.Later.shift":         {Indicator: projection.TFR, Year: 1983, Value: 2.1},
		"fertility.tfr.1984":         {Indicator: projection.TFR, Year: 1984, Value: 1.5},
		"mortality.improvement":      {Indicator: projection.LifeExpectancyFemale, Year: 1984, Value: 78},
		"market.women.ever_marrying": {Indicator: projection.MarriageSqueeze, Year: 1980, Value: 0},
	} {
		found, err := prepare(t, file).Seek(t.Context(), target, key)
		if err != nil {
			t.Errorf("%s: %v", key, err)
			continue
		}
		r := run(t, file, fmt.Sprint(key, "=", found.Setting))
		got := indicator(t, r.Policy, target.Indicator, target.Year)
		if target.Effect {
			got -= indicator(t, r.Baseline, target.Indicator, target.Year)
		}
		if t.Logf("%s = %v misses by %.1g", key, found.Setting, got-target.Value); !(math.Abs(got-target.Value) <= 1e-4 && math.Abs(got-found.Reached) <= 1e-8) {
			t.Errorf("%s = %v gives %v, want %v", key, found.Setting, got, target.Value)
		}
	}
}

func TestSeekGivesTheWarningsOfTheValueFound(t *testing.T) {
	found, err := prepare(t, short(t, policy("Leaving", "migration", "add = -10; ages = '20-24'"))).Seek(t.Context(),
		scenarios.Target{Indicator: projection.NetMigration, Year: 1980, Value: -600e3}, "policy.1.add")
	if err != nil {
		t.Fatal(err)
	}
	says(t, found.Warnings, "emigration was capped")
}

func TestCompare(t *testing.T) {
	compare := func(all ...*scenarios.Scenario) *scenarios.Comparison {
		c, err := scenarios.Compare(t.Context(), all...)
		if err != nil {
			t.Fatal(err)
		}
		return c
	}
	twice := short(t, grant+grant)
	c := compare(load(t, twice), load(t, twice, "policy.1.multiply=1.2", "divorce.rate=0.02"))
	if want := []scenarios.Difference{{Key: "divorce.rate", Values: []string{"0.008", "0.02"}}, {Key: "policy.1.multiply", Values: []string{"1.1", "1.2"}}}; !reflect.DeepEqual(c.Differences, want) || c.Names[0] == c.Names[1] {
		t.Errorf("%q differ in %v", c.Names, c.Differences)
	}
	sameCourse(t, c.Runs[0], run(t, twice).Policy)
	says(t, c.Notes, "but not its births")

	plain := short(t, "")
	if c := compare(load(t, plain), load(t, plain, "divorce.rate=0.02", "fertility.reference="+strconv.Quote(plain))); count(c.Notes, "but not its births") > 0 {
		t.Errorf("with a reference, the notes are %q", c.Notes)
	}
	c = compare(load(t, "sweden", "projection.end=2024"), load(t, "usa", "policy=", "projection.end=2026"))
	if c.Start != 2021 || c.End != 2024 || !slices.ContainsFunc(c.Differences, func(d scenarios.Difference) bool { return d.Key == "contents of population.csv" }) {
		t.Errorf("they share %d-%d, and differ in %v", c.Start, c.End, c.Differences)
	}
}
