package scenarios_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// slip is a change to the United States, and words of the warning that it must draw.
type slip struct{ change, want string }

// checkSlips runs each change, which must draw no warning if it wants none.
func checkSlips(t *testing.T, slips []slip) {
	t.Helper()
	usa := testkit.Must(testkit.Must(scenarios.Load("usa")).With("projection.end=2045"))
	for _, s := range slips {
		scenario, err := usa.Extend("slip", []byte(s.change))
		if err != nil {
			t.Fatal(err)
		}
		study, err := scenario.Check(t.Context())
		if err != nil {
			t.Errorf("%s: %v", s.change, err)
			continue
		}
		prepared := testkit.Must(scenario.Prepare(t.Context()))
		prepared.Policies = nil // their runs would only take time
		for _, warnings := range [][]string{study.Warnings, testkit.Must(prepared.Run(t.Context())).Warnings} {
			if (s.want == "" && len(warnings) > 0) || (s.want != "" && count(warnings, s.want) != 1) {
				t.Errorf("%s: want %q once, in %q", s.change, s.want, warnings)
			}
		}
	}
}

func TestSlipsInKeysAreDoubted(t *testing.T) {
	policy := func(lever, keys string) string {
		return fmt.Sprintf("inherit_policies = false\n[[policy]]\nname = 'P'\nfrom = 2030\nlever = %q\n%s", lever, keys)
	}
	drawn := func(value float64, distribution string) string {
		return policy("marriage", fmt.Sprintf("multiply = %v\n[uncertainty]\npolicy.P.multiply = { %s }", value, distribution))
	}
	checkSlips(t, []slip{
		{"divorce.rate = 0.4", "divorce.rate = 0.4"},
		{"divorce.scale = 90", "divorce.scale = 90"},
		{"divorce.scale = 0.001", "divided by 1,000 twice"},
		{"divorce.scale = 2", ""},
		{"divorce.scale = 0", ""},
		{"mortality.improvement = 0.05", "mortality.improvement = 0.05"},
		{"mortality.improvement = 0.1", "mortality.improvement = 0.1"},
		{"mortality.improvement = { male = 0.01, female = -0.05 }", "women fall by -5"},
		{"mortality.improvement = { male = 0.04, female = 0 }", "men outlive women"},
		{"mortality.improvement = 0.025", ""},
		{"mortality.life_expectancy = { 2040 = 109 }", "leaves the range"},
		{"fertility.sex_ratio = 0.512", "fertility.sex_ratio is 0.512"},
		{"fertility.sex_ratio = 0.95", "girls for each boy"},
		{"fertility.sex_ratio = 1.18", ""},
		{"fertility.tfr = 0.18", "fertility.tfr = 0.18"},
		{"fertility.tfr = 0.7", ""},
		{"fertility.mean_age = 37.3", "fertility.mean_age = 37.3"},
		{"migration.net = 900", "migration.net = 900"},
		{"migration.net = { 2040 = -900 }", "not in thousands"},
		{"migration.scale = 0.001", "migration.scale = 0.001"},
		{"migration.net = 2e7", "few countries keep up"},
		{"migration.net = 9e7", "the baseline's population changes by +2"},
		{"migration.net = { 2040 = -200000 }", ""},
		{"migration.net = 0", ""},
		{"[market.weights.men]\nnever_married = 90\n[market.weights.women]\nnever_married = 90", "marriages for each 1,000"},
		{policy("migration", "add = 1e8"), `"P" adds 100,000,000 migrants`},
		{policy("migration", "add = 1e8\nbaseline = true"), `"P" adds 100,000,000 migrants`},
		{policy("migration", "add = 200"), "not in thousands"},
		{policy("migration", "add = 200000"), ""},
		{policy("sex_ratio", "set = 0.55"), "share of boys"},
		{policy("birth_timing", "shift = 9"), "not months"},
		{policy("marriage", "payment = 5000\nelasticity = 0.1\nrelative_to = 60.000"), "83.3 years' income"},
		{policy("marriage", "payment = 5.000\nelasticity = 0.1\nrelative_to = 60000"), "thousands point"},
		{policy("marriage", "payment = 5000\nelasticity = 0.1\nrelative_to = 60000"), ""},
		{drawn(1.17, "triangular = [1.02, 1.10, 1.18]"), "is set to 1.17"},
		{drawn(1.12, "triangular = [1.02, 1.10, 1.18]"), ""},
		{drawn(1.2, "uniform = [1, 1.2]"), ""},
	})
}

func TestSlipsInTablesAreDoubted(t *testing.T) {
	usa := prepare(t, "usa").Assumptions
	year := &usa.Years[0]
	file := func(section, text string) string {
		return fmt.Sprintf("%s.file = %q\n", section, writeFile(t, "slip.csv", text))
	}
	deaths := func(format string, change func(sex demog.Sex, age int, rate float64) float64) string {
		text := "year,sex,age,mx\n"
		for _, sex := range demog.Sexes() {
			for age, rate := range year.Mortality[sex][demog.NeverMarried] {
				text += fmt.Sprintf("2021,%s,%d,"+format+"\n", sex, age, change(sex, age, rate))
			}
		}
		return file("mortality", text)
	}
	times := func(factor float64, first, last int) string {
		return deaths("%g", func(_ demog.Sex, age int, rate float64) float64 {
			if age < first || age > last {
				return rate
			}
			return factor * rate
		})
	}
	divorces := func(last int, more string) string {
		text := "age,rate\n"
		for age := 15; age <= last; age++ {
			text += fmt.Sprintf("%d,%g\n", age, year.Divorce[age])
		}
		return file("divorce", text+more)
	}
	people := func(swap ...string) string {
		var text strings.Builder
		for _, sex := range demog.Sexes() {
			for _, status := range demog.Statuses() {
				for age, n := range usa.Base.People[sex][status] {
					fmt.Fprintf(&text, "2021,%s,%d,%s,%.0f\n", sex, age, status, n)
				}
			}
		}
		return file("population", "year,sex,age,status,count\n"+strings.NewReplacer(swap...).Replace(text.String()))
	}
	checkSlips(t, []slip{
		{times(1, 0, 100), ""},
		{deaths("%.2f", func(_ demog.Sex, _ int, rate float64) float64 { return rate }), "probably rounded"},
		{times(10, 40, 40), "(slip.csv), the death rate of men aged 40"},
		{times(10, 8, 8), "men aged 8"},
		{times(10, 60, 64), "decimal point"},
		{times(0.1, 70, 70), "men aged 70"},
		{times(0.1, 0, 100), "not per 100"},
		{deaths("%g", func(sex demog.Sex, age int, _ float64) float64 { return year.Mortality[1-sex][0][age] }), "swapped"},
		{deaths("%g", func(sex demog.Sex, age int, _ float64) float64 { return year.Mortality[sex][0][min(age, 64)] }), "stops early"},
		{divorces(33, ""), "(slip.csv) stops at age 33"},
		{divorces(59, ""), "stops at age 59"},
		{divorces(59, "60+,0.003\n"), ""},
		{divorces(84, ""), ""},
		{people("female", "male", "male", "female"), "widowers"},
		{people(",married", ",divorced", ",divorced", ",married"), "what each status"},
		{file("fertility", "year,age,rate\n2020,15-19,0.02\n2020,20-24,0.06\n2020,25-29,0.1\n2020,30-34,0.1\n") +
			"fertility.model = 'rates'", "after age 34"},
	})
}

func TestBuiltinsDrawNoDoubts(t *testing.T) {
	for _, name := range []string{
		austria, "baby-boom", "legal-age", "marriage-grant", "sex-ratio", "sweden", "third-child-bonus", "usa",
	} {
		if doubts := scenarios.Doubts(t.Context(), run(t, name)); len(doubts) > 0 {
			t.Errorf("%s: %q", name, doubts)
		}
	}
}
