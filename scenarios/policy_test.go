package scenarios_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// short writes a scenario of six years, 1979-1985, with no policy but those in the text.
func short(tb testing.TB, text string) string {
	return writeFile(tb, "short.toml", "extends = 'austria-1979'\ninherit_policies = false\nprojection.end = 1985\n"+text)
}

func policy(name, lever, rest string) string {
	return fmt.Sprintf("[[policy]]\nname = %q\nlever = %q\nfrom = 1980\n%s\n", name, lever, strings.ReplaceAll(rest, "; ", "\n"))
}

var grant = policy("Grant", "marriage", "status = 'never_married'; ages = '20-34'; multiply = 1.1")

func extending(tb testing.TB, parent, text string) string {
	return writeFile(tb, "child.toml", "extends = "+strconv.Quote(parent)+"\n"+text)
}

func load(tb testing.TB, name string, settings ...string) *scenarios.Scenario {
	tb.Helper()
	scenario, err := scenarios.Load(name)
	if err == nil {
		scenario, err = scenario.With(settings...)
	}
	if err != nil {
		tb.Fatal(err)
	}
	return scenario
}

func refused(tb testing.TB, err error, want string) {
	tb.Helper()
	if !errors.Is(err, demog.ErrInput) || !strings.Contains(err.Error(), want) {
		tb.Errorf("got %v, want an input error with %q", err, want)
	}
}

func says(tb testing.TB, sentences []string, want string) {
	tb.Helper()
	if count(sentences, want) != 1 {
		tb.Errorf("got %q, want one with %q", sentences, want)
	}
}

func sameCourse(t *testing.T, got, want *projection.Run) {
	t.Helper()
	for _, i := range []projection.Indicator{projection.TotalPopulation, projection.Marriages, projection.Births} {
		for year := got.Start; year < got.End(); year++ {
			within(t, fmt.Sprint(i, " in ", year), indicator(t, got, i, year), indicator(t, want, i, year), 1e-10)
		}
	}
}

func TestAReferenceMakesAChangeActAsAPolicy(t *testing.T) {
	plain := short(t, "")
	reference := "fertility.reference = " + strconv.Quote(plain) + "\n"
	keener := policy("Keener", "marriage", "sex = 'female'; status = 'never_married'; multiply = 1.5")
	want := run(t, short(t, keener), "policy.1.from=1979")

	const weights = "market.weights.women.never_married = 1.5\n"
	sameCourse(t, run(t, short(t, reference+weights)).Baseline, want.Policy)
	sameCourse(t, run(t, short(t, reference+keener+"baseline = true"), "policy.1.from=1979").Baseline, want.Policy)
	sameCourse(t, run(t, short(t, reference)).Baseline, want.Baseline)
	within(t, "total fertility without a reference", indicator(t, run(t, short(t, weights)).Baseline, projection.TFR, 1984), indicator(t, want.Baseline, projection.TFR, 1984), 1e-10)

	_, err := load(t, short(t, reference), "projection.end=1990").Prepare(t.Context())
	refused(t, err, "must cover 1979 to 1990")
	says(t, prepare(t, short(t, reference), "fertility.tfr=2").Warnings, "only those count")
}

// With a reference, marriage_effect moves the baseline too.
func TestEffectAtEachEndOfMarriageEffect(t *testing.T) {
	file := short(t, "fertility.reference = "+strconv.Quote(short(t, ""))+"\nmarket.weights.women.never_married = 1.5\n"+grant)
	r, causal := run(t, file), run(t, file, "fertility.marriage_effect=1")
	if births := scenarios.EffectOf(r.SelectionBaseline, r.Selection).Births; !(math.Abs(births) < 1e-6) {
		t.Errorf("under pure selection a grant adds %v births", births)
	}
	within(t, "births added", scenarios.EffectOf(r.CausalBaseline, r.Causal).Births, scenarios.EffectOf(causal.Baseline, causal.Policy).Births, 1e-9)
}

func TestCurrentLawIsNoPartOfTheEffect(t *testing.T) {
	law := policy("Law", "minimum_age", "set = 21; baseline = true")
	r := run(t, short(t, law+grant))
	for _, run := range []*projection.Run{r.Baseline, r.Policy} {
		if before, after := run.Flows[0].Marrying[demog.Female][demog.NeverMarried][20], run.Flows[1].Marrying[demog.Female][demog.NeverMarried][20]; before == 0 || after != 0 {
			t.Errorf("brides of 20 go from %v to %v", before, after)
		}
	}
	says(t, r.Study.Notes, "Current law, in every run. Law:")
	if run(t, short(t, law)).Policy != nil {
		t.Error("a law alone has a policy run")
	}
}

func TestTimingOnARealSchedule(t *testing.T) {
	r := run(t, writeFile(t, "later.toml", "extends = 'usa'\ninherit_policies = false\nprojection.end = 2081\nfertility.marriage_effect = 0\n"+
		policy("Births", "birth_timing", "shift = 2")+policy("Marriage", "marriage_timing", "shift = 2")), "policy.1.from=2025", "policy.2.from=2025")
	within(t, "total fertility while births are put off", indicator(t, r.Policy, projection.TFR, 2040), 0.9*indicator(t, r.Baseline, projection.TFR, 2040), 0.005)
	within(t, "total fertility afterwards", indicator(t, r.Policy, projection.TFR, 2060), indicator(t, r.Baseline, projection.TFR, 2060), 0.005)
	worst := 0.0
	for cohort := 1985; cohort <= 2025; cohort++ { // whose births from 2021 on are all seen
		var children [2]float64
		for which, run := range []*projection.Run{r.Baseline, r.Policy} {
			for i := range run.Flows {
				for order := range demog.Orders {
					if age := run.Start + i - cohort; age > 0 && age <= demog.OpenAge {
						children[which] += run.Flows[i].Fertility[order][age]
					}
				}
			}
		}
		worst = max(worst, within(t, fmt.Sprint("children of the cohort of ", cohort), children[1], children[0], 0.01))
	}
	t.Logf("completed fertility changes by at most %.3f%%", 100*worst)
	for _, sex := range demog.Sexes() {
		// People of 70 still marry, so the delayed cohort is given its two years.
		married := func(r *projection.Run, age int) float64 {
			people := &r.Stocks[2009+age-r.Start].People
			return 1 - people[sex][demog.NeverMarried][age]/people.AllStatuses(sex)[age]
		}
		t.Logf("%v ever married: %.4f becomes %.4f", sex, married(r.Baseline, 70), married(r.Policy, 72))
		within(t, "share ever married", married(r.Policy, 72), married(r.Baseline, 70), 0.01)
	}
}

func TestElasticity(t *testing.T) {
	paid := policy("Grant", "marriage", "payment = { 1980 = 6000, 1984 = 12000 }; elasticity = 0.5; relative_to = 60000")
	r := run(t, short(t, paid))
	within(t, "marriages", indicator(t, r.Policy, projection.Marriages, 1980), math.Sqrt(1.1)*indicator(t, r.Baseline, projection.Marriages, 1980), 1e-12)
	within(t, "the factor in 1984", r.Study.Policies[0].Value.At(1984), math.Sqrt(1.2), 1e-12)

	direct := prepare(t, short(t, paid), "policy.Grant.multiply=1.3")
	within(t, "a factor given later", direct.Policies[0].Value.At(1984), 1.3, 0)
	if record, err := json.Marshal(direct.Scenario()); err != nil || strings.Contains(string(record), "elasticity") {
		t.Errorf("the record of the settings is %s, %v", record, err)
	}
	for text, want := range map[string]string{
		policy("P", "marriage", "payment = 1; elasticity = 1; relative_to = 9; multiply = 2"):  "cannot be given together",
		policy("P", "marriage", "payment = 1; elasticity = 1"):                                 "relative_to: missing",
		policy("P", "marriage", "multiply = 2; discount_rate = 0.03"):                          "no effect without payment",
		policy("P", "marriage", "multiply = 2; payment = 1; discount_rate = 3"):                "discount_rate: 3 is out of range",
		policy("P", "birth_timing", "shift = 1; payment = 1; elasticity = 1; relative_to = 9"): "does not apply to the birth_timing lever",
	} {
		_, err := load(t, short(t, text)).Prepare(t.Context())
		refused(t, err, want)
	}
}

func TestPackagesThatMisleadAreFlagged(t *testing.T) {
	says(t, prepare(t, extending(t, short(t, grant), grant)).Warnings, `more than one policy is called "Grant"`)
	bonus := policy("Bonus", "births", "multiply = 1.1; payment = 100")
	says(t, prepare(t, short(t, grant+bonus)).Warnings, `counts the effect of "Grant" too`)
	if warnings := prepare(t, short(t, grant+"baseline = true\n"+bonus)).Warnings; len(warnings) > 0 {
		t.Errorf("current law warns %q", warnings)
	}
}

func explained(t *testing.T, r *scenarios.Result) *scenarios.Explanation {
	t.Helper()
	e, err := r.Explain(t.Context())
	if err != nil || len(e.Warnings) > 0 {
		t.Fatal(e, err)
	}
	return e
}

func TestEffectUnderEachFunction(t *testing.T) {
	file := short(t, grant+"sex = 'female'")
	for _, own := range []string{"sanderson", "harmonic"} {
		functions := explained(t, run(t, file, "market.model="+own)).Functions
		if len(functions) != 5 || functions[0].Name != own {
			t.Fatalf("the functions are %v", functions)
		}
		for _, f := range functions {
			r := run(t, file, "market.model="+f.Name)
			if want := scenarios.EffectOf(r.Baseline, r.Policy); !reflect.DeepEqual(f.Effect, want) {
				t.Errorf("from %s, %s gives %v, want %v", own, f.Name, f.Effect, want)
			}
		}
	}
}

// Each of these checks what the example's opening comment says.
func TestWorkedExamples(t *testing.T) {
	change := func(t *testing.T, r *scenarios.Result, i projection.Indicator, year int) float64 {
		return indicator(t, r.Policy, i, year) - indicator(t, r.Baseline, i, year)
	}
	cohort := func(effects []projection.CohortEffect, year int) projection.CohortEffect {
		return effects[year-effects[0].Cohort]
	}
	for name, holds := range map[string]func(*testing.T, *scenarios.Result) bool{
		"marriage-grant": func(_ *testing.T, r *scenarios.Result) bool {
			c, paid := projection.CostOf(r.Baseline, r.Policy)
			return paid && c.AddedMarriages > 0 && c.AddedBirths > 0 && c.Anyway > 0.9*c.Discounted && c.Anyway < c.Discounted
		},
		"third-child-bonus": func(_ *testing.T, r *scenarios.Result) bool {
			c, paid := projection.CostOf(r.Baseline, r.Policy)
			e := cohort(projection.BirthEffects(r.Baseline, r.Policy), 2009)
			return paid && c.Anyway > 0.8*c.Discounted && e.Complete && e.Extra > 0 && e.Earlier < 0.01*e.Extra
		},
		"legal-age": func(_ *testing.T, r *scenarios.Result) bool {
			e := cohort(projection.FirstMarriageEffects(r.Baseline, r.Policy, demog.Female), 1973)
			return e.Complete && e.Earlier < e.Extra && e.Extra < 0
		},
		"sex-ratio": func(t *testing.T, r *scenarios.Result) bool {
			return math.Abs(change(t, r, projection.MarriageSqueeze, 2040)) < 0.001 && change(t, r, projection.MarriageSqueeze, 2060) < -0.02 &&
				change(t, r, projection.NeverMarried50Male, 2090) > 0.02 && change(t, r, projection.NeverMarried50Female, 2090) < 0
		},
		"baby-boom": func(t *testing.T, r *scenarios.Result) bool {
			return change(t, r, projection.MarriageSqueeze, 2008) > 0.03 && change(t, r, projection.MarriageSqueeze, 2018) < -0.03
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if r := run(t, name); !holds(t, r) || len(r.Warnings) > 0 || len(r.Study.Policies) != 1 {
				t.Errorf("it does not show what it says; warnings: %q", r.Warnings)
			}
		})
	}
}
