package scenarios_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

func drawn(tb testing.TB, draws int, name string, settings ...string) *scenarios.Intervals {
	tb.Helper()
	in, err := prepare(tb, name, settings...).Draw(tb.Context(), scenarios.DrawOptions{Draws: draws, Seed: 1})
	if err != nil {
		tb.Fatal(err)
	}
	return in
}

const (
	drifting = "[uncertainty.drift]\nmarriage = 0.05\ndivorce = 0.05\nfertility = 0.03\nmortality = 0.01\nmigration = 0.001\n"
	unsure   = "[uncertainty]\npolicy.Grant.multiply = { uniform = [1, 1.2] }\n"
)

func TestASeedGivesTheSameOnAnyNumberOfThreads(outer *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	study := prepare(outer, short(outer, grant+"payment = 10\n"+unsure+drifting), "projection.end=1982")
	rapid.Check(outer, func(t *rapid.T) {
		seed, draws := rapid.Uint64().Draw(t, "seed"), rapid.IntRange(2, 9).Draw(t, "draws")
		text := func(threads int, seed uint64) string {
			runtime.GOMAXPROCS(threads)
			in, err := study.Draw(t.Context(), scenarios.DrawOptions{Draws: draws, Seed: seed})
			if err != nil {
				t.Fatal(err)
			}
			return fmt.Sprint(in.Baseline, in.Policy, in.Effect, in.Births, in.CostPerBirth, in.Influences)
		}
		if one := text(1, seed); text(4, seed) != one || text(4, seed+1) == one {
			t.Fatal("the results do not follow from the seed alone")
		}
	})
}

// A factor on everyone multiplies its first year's marriages exactly, so the
// effect's percentiles are the factor's.
func TestIntervalsFollowTheDistribution(t *testing.T) {
	in := drawn(t, 400, short(t, policy("Grant", "marriage", "multiply = 1.1; payment = 10")+unsure), "projection.end=1981")
	level := in.Baseline[projection.Marriages][1]
	if level.Low != level.High || in.Effect[projection.Marriages][1] != in.Marriages {
		t.Errorf("the baseline has %v, and the effect %v", level, in.Marriages)
	}
	// Each tolerance is three standard errors of that percentile of 400 draws.
	for _, c := range [][3]float64{{in.Marriages.Low, 0.01, 0.0066}, {in.Marriages.Median, 0.1, 0.015}, {in.Marriages.High, 0.19, 0.0066}} {
		if got := c[0] / level.Median; !(math.Abs(got-c[1]) < c[2]) {
			t.Errorf("a percentile is %v, want %v", got, c[1])
		}
	}
	within(t, "cost", in.Cost.High, 10*(level.Median+in.Marriages.High), 1e-12)
	within(t, "influence, low", in.Influences[0].Low.Marriages, 0.01*level.Median, 1e-9)
	within(t, "influence, high", in.Influences[0].High.Marriages, 0.19*level.Median, 1e-9)
	says(t, in.Notes, "They cover the assumed distribution of policy.Grant.multiply (uniform [1, 1.2]). They leave out doubt about marriage_effect, the form")
}

func TestTheEffectIsSurerThanTheLevel(t *testing.T) {
	in := drawn(t, 40, "usa", "projection.end=2033")
	for _, i := range []projection.Indicator{projection.Marriages, projection.Births, projection.TotalPopulation} {
		if level, effect := in.Policy[i][11], in.Effect[i][11]; !(effect.Low > 0 && effect.High-effect.Low < (level.High-level.Low)/2) {
			t.Errorf("%s: the level has %v, and the effect %v", i, level, effect)
		}
		if before := in.Effect[i][8]; before != (scenarios.Interval{}) {
			t.Errorf("%s: the effect before the policy is %v", i, before)
		}
	}
	if len(in.Influences) != 12 || in.Influences[0].Name != "fertility.marriage_effect" || in.Failed > 0 || len(in.Warnings) > 0 {
		t.Errorf("the influences are %v, with %q", in.Influences, in.Warnings)
	}
}

func TestFailedDrawsAreCounted(t *testing.T) {
	file := short(t, grant+"[uncertainty]\nfertility.marriage_effect = { uniform = [0, 1.25] }")
	in := drawn(t, 100, file, "projection.end=1981")
	if in.Failed < 8 || in.Failed > 32 { // a fifth, give or take three standard errors
		t.Errorf("%d failed", in.Failed)
	}
	says(t, in.Warnings, fmt.Sprint(in.Failed, " of the 100 draws failed, the first because fertility.marriage_effect: "))
	says(t, in.Warnings, "fertility.marriage_effect is not ranked")
	says(t, in.Notes, `doubt about the size of "Grant"`)
	if in := drawn(t, 100, file, "projection.end=1981", "uncertainty.fertility.marriage_effect.max=1"); in.Failed > 0 {
		t.Errorf("%d failed with a max", in.Failed)
	}
	_, err := prepare(t, file, "uncertainty.fertility.marriage_effect={uniform=[-9,10]}").Draw(t.Context(), scenarios.DrawOptions{Draws: 20})
	refused(t, err, "narrow the distributions, with min and max")
}

func TestWhichDistributionsAreDrawn(t *testing.T) {
	const other = "fertility.sex_ratio = { uniform = [1, 1.1] }\n"
	file := short(t, grant+unsure+other)
	elastic := short(t, policy("Grant", "marriage", "payment = 1; elasticity = 1; relative_to = 9")+"[uncertainty]\npolicy.Grant.elasticity = { uniform = [0, 2] }\n"+other)
	named := func(name, key string) string {
		return short(t, policy(name, "marriage", "multiply = 1.1")+"[uncertainty]\n"+key+" = { uniform = [1, 1.2] }\n"+other)
	}
	for name, c := range map[string]struct {
		file     string
		settings []string
		// covers is the policy's distribution, if it has one.
		covers, warning string
	}{
		"as written":         {file, nil, "uniform [1, 1.2]", ""},
		"set afterwards":     {file, []string{"policy.1.multiply=1.15"}, "", "it was set after its distribution"},
		"set in a child":     {extending(t, file, "[uncertainty]\npolicy.Grant.multiply = { normal = [1.1, 0.01] }"), nil, "normal [1.1, 0.01]", ""},
		"set with a new one": {file, []string{"policy.1.multiply=2", "uncertainty.policy.Grant.multiply.uniform=[1,3]"}, "uniform [1, 3]", ""},
		"by number, later":   {file, []string{"uncertainty.policy.1.multiply={uniform=[1,3]}"}, "uniform [1, 3]", ""},
		"removed":            {file, []string{"uncertainty.policy.Grant.multiply="}, "", ""},
		"policy removed":     {file, []string{"policy="}, "", "removed or renamed"},
		"policy renamed":     {file, []string{"policy.1.name=Gift"}, "", "removed or renamed"},
		"number passed on":   {extending(t, named("Grant", "policy.1.multiply"), policy("B", "births", "multiply = 2")), []string{"policy.1="}, "", "removed or renamed"},
		"not inherited":      {extending(t, file, "inherit_policies = false\n"+grant), nil, "", ""},
		"now a factor":       {elastic, []string{"policy.1.multiply=1.15"}, "", "a later key has replaced it"},
		"now an elasticity":  {file, []string{"policy.1.payment=1", "policy.1.elasticity=1", "policy.1.relative_to=9"}, "", "a later key has replaced it"},
		"value edited alone": {short(t, policy("Grant", "marriage", "multiply = 1.3")+unsure), nil, "uniform [1, 1.2]", "is set to 1.3 but drawn from about 1 to 1.2"},
		"name with a dot":    {named("Act No. 5 = 1.1", `policy."Act No. 5 = 1.1".multiply`), nil, "uniform [1, 1.2]", ""},
		"whole key quoted":   {named("A grant", `"policy.A grant.multiply"`), nil, "uniform [1, 1.2]", ""},
	} {
		t.Run(name, func(t *testing.T) {
			in := drawn(t, 4, c.file, append(c.settings, "projection.end=1981")...)
			if varies := in.Marriages.Low != in.Marriages.High; varies != (c.covers != "") || (varies && count(in.Notes, ".multiply ("+c.covers+")") != 1) {
				t.Errorf("the effect has %v, and the notes are %q", in.Marriages, in.Notes)
			}
			if narrow := count(in.Warnings, "too narrow"); narrow > 0 && in.Policy == nil {
				in.Warnings = in.Warnings[narrow:]
			}
			if len(in.Warnings) != count(in.Warnings, c.warning) || (c.warning == "") != (len(in.Warnings) == 0) {
				t.Errorf("got the warnings %q, want %q", in.Warnings, c.warning)
			}
		})
	}
}

func TestFaultyDistributionsAreRefused(t *testing.T) {
	parent := short(t, grant)
	for line, want := range map[string]string{
		"policy.Grant.multiplier = { uniform = [1, 2] }":                                         `did you mean "multiply"?`,
		"policy.Grant.multiply = { uniform = [1, 2] }\npolicy.1.multiply = { uniform = [1, 3] }": "is the same key as",
		"policy.Grant.ages = { uniform = [20, 30] }":                                             "not a single number",
		"policy.Grant.from = { uniform = [1980, 1982] }":                                         "whole number",
		"projection.end = { uniform = [1984, 1986] }":                                            "cannot be drawn",
		"policy.Grant.multiply = { uniform = [2, 1] }":                                           "[low, high], rising",
		"policy.Grant.multiply = { uniform = [1, 2], min = 3 }":                                  "leave nothing",
		"policy.Grant.multiply = { uniform = [1, 2], normal = [1, 2] }":                          "needs one distribution",
		"policy.Grant.multiply = [1, 2]":                                                         "needs one distribution",
		"fertility.marriage_effect = { uniform = [10, 90] }":                                     "its middle value, 50, will not do",
	} {
		_, err := load(t, extending(t, parent, "[uncertainty]\n"+line)).Check(t.Context())
		refused(t, err, want)
	}
}

// A held parameter's draw refits the others, whose errors must not undo it.
func TestAHeldParameterIsDrawnBesideTheFit(t *testing.T) {
	file := realdata.Path(t, "usa/marriage-grant.toml")
	width := func(settings ...string) float64 {
		i := drawn(t, 3, file, append(settings, "projection.end=1981", "policy=")...).Baseline[projection.MeanAgeFirstMarriageFemale][0]
		return i.High - i.Low
	}
	const held = "uncertainty.market.women.remarriage_ratio={uniform=[1,5]}"
	within(t, "the width with the fit's errors too", width(held), width(held, "uncertainty.fitted=false"), 0.2)
}

func TestCancelledDrawsStop(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := prepare(t, short(t, grant+unsure)).Draw(ctx, scenarios.DrawOptions{Draws: scenarios.MaxDraws, Progress: cancel}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// onOneAndTwoCores reports the time of some work on two cores, and its gain over one.
func onOneAndTwoCores(b *testing.B, work func() error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var took [2]time.Duration
	for b.Loop() {
		for i := range took {
			runtime.GOMAXPROCS(i + 1)
			began := time.Now()
			if err := work(); err != nil {
				b.Fatal(err)
			}
			took[i] += time.Since(began)
		}
	}
	b.ReportMetric(float64(took[1].Nanoseconds())/float64(b.N), "ns/op")
	b.ReportMetric(took[0].Seconds()/took[1].Seconds(), "speed-up")
}

func BenchmarkDraws(b *testing.B) {
	study := prepare(b, "usa")
	onOneAndTwoCores(b, func() error {
		_, err := study.Draw(b.Context(), scenarios.DrawOptions{Draws: 100})
		return err
	})
}

func BenchmarkTenTimesTheDraws(b *testing.B) {
	study, took := prepare(b, "usa"), [2]time.Duration{}
	for b.Loop() {
		for i, draws := range []int{100, 1000} {
			began := time.Now()
			if _, err := study.Draw(b.Context(), scenarios.DrawOptions{Draws: draws}); err != nil {
				b.Fatal(err)
			}
			took[i] += time.Since(began)
		}
	}
	b.ReportMetric(float64(took[1].Nanoseconds())/float64(b.N), "ns/op")
	b.ReportMetric(took[1].Seconds()/took[0].Seconds(), "times")
}

func BenchmarkSweep(b *testing.B) {
	study := prepare(b, "usa")
	onOneAndTwoCores(b, func() error {
		_, err := study.Sweep(b.Context(), scenarios.SweepOptions{Axes: []scenarios.Axis{{Key: "policy.1.multiply", From: 1, To: 1.5, Steps: 100}}, Years: []int{2070}})
		return err
	})
}
