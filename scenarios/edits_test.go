package scenarios_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

const carried = "uncertainty.multiply = { uniform = [1, 1.2] }\n"

func TestACarriedDistributionDrawsAsInTheSection(t *testing.T) {
	const other = "fertility.sex_ratio = { uniform = [1, 1.1] }\n"
	const bonusLine = "policy.Bonus.multiply = { uniform = [1, 2] }\n"
	bonus := policy("Bonus", "births", "multiply = 1.5")
	want := drawn(t, 6, short(t, grant+bonus+unsure+bonusLine+other), "projection.end=1982")
	got := drawn(t, 6, short(t, grant+carried+bonus+"[uncertainty]\n"+bonusLine+other), "projection.end=1982")
	if want.Marriages.Low == want.Marriages.High || got.Marriages != want.Marriages || !reflect.DeepEqual(got.Notes, want.Notes) {
		t.Errorf("got %v and %q, want %v and %q", got.Marriages, got.Notes, want.Marriages, want.Notes)
	}
}

func TestACarriedDistributionFollowsItsPolicy(t *testing.T) {
	const own = "policy.Grant.multiply (uniform [1, 1.2])"
	file := short(t, policy("First", "births", "multiply = 2")+grant+carried+"[uncertainty]\nfertility.sex_ratio = { uniform = [1, 1.1] }\n")
	child := func(text string) string { return extending(t, file, text) }
	for name, c := range map[string]struct{ file, setting, covers string }{
		"inherited":       {child(""), "name=x", own},
		"not inherited":   {child("inherit_policies = false\n" + grant), "name=x", ""},
		"name shared":     {child(grant), "name=x", "policy.2.multiply (uniform [1, 1.2])"},
		"replaced":        {child("uncertainty.policy.2.multiply = { uniform = [1, 1.3] }"), "name=x", "policy.2.multiply (uniform [1, 1.3])"},
		"bounded":         {child("uncertainty.policy.Grant.multiply.max = 1.15"), "name=x", "multiply (uniform [1, 1.2], max 1.15)"},
		"renamed":         {file, "policy.2.name=No. 5", `policy."No. 5".multiply (uniform [1, 1.2])`},
		"moved up":        {file, "policy.1=", own},
		"policy removed":  {file, "policy.2=", ""},
		"value set":       {file, "policy.2.multiply=1.15", ""},
		"set anew":        {file, "policy.2.uncertainty.multiply={normal=[1.1,0.01]}", "multiply (normal [1.1, 0.01])"},
		"removed":         {file, "policy.Grant.uncertainty=", ""},
		"removed by name": {file, "uncertainty.policy.Grant.multiply=", ""},
		"all removed":     {file, "uncertainty.policy=", ""},
	} {
		t.Run(name, func(t *testing.T) {
			notes := drawn(t, 2, c.file, c.setting, "projection.end=1981").Notes
			if drew := count(notes, ".multiply (") > 0; drew != (c.covers != "") || count(notes, c.covers) == 0 {
				t.Errorf("got %q, want %q", notes, c.covers)
			}
		})
	}
}

// Each edit is of the study that init writes. An empty "old" adds to its end, below the policy.
func TestOrdinaryEditsRunOrGetTheirCause(t *testing.T) {
	const (
		size = "multiply = 1.10\n"
		name = `name = "Grant on first marriage"`
		from = "from = 2030"
		ages = `ages = "20-34"`
		top  = "move it to the top of the file"
	)
	files, err := scenarios.BuiltinFiles(scenarios.DefaultBuiltin)
	testkit.NoError(t, err)
	dir := t.TempDir()
	testkit.NoError(t, os.CopyFS(dir, files))
	data, err := fs.ReadFile(files, "scenario.toml")
	testkit.NoError(t, err)
	original := strings.Replace(string(data), "end = 2071", "end = 2032", 1)
	wholePolicy := original[strings.Index(original, "[[policy]]"):]
	for _, c := range []struct{ old, edited, warning, cause string }{
		{name, `name = "Bonus"`, "", ""},
		{wholePolicy, "", "", ""},
		{"[uncertainty] ", "[uncertainty]\npolicy.Gone.multiply = { uniform = [1, 2] } ", "names no policy", ""},
		{size, "multiply = { 2030 = 1.1, 2031 = 1.2 }\n", "not a single number", ""},
		{size, "payment = 5000\nelasticity = 0.5\nrelative_to = 60000\n", "the policy has no multiply", ""},
		{"", "uncertainty.rampp = { uniform = [1, 2] }", "", `did you mean "ramp"?`},
		{"", "uncertainty.uniform = [1, 2]", "", "names no key"},
		{"", "uncertainty.ramp = [1, 2]", "", "needs one distribution"},
		{"", `extends = "usa"`, "", top},
		{"", `notes = "x"`, "", top},
		{"[divorce]", "[divorce]\nname = 'x'", "", top},
		{"[uncertainty] ", "[uncertainty]\nname = 'x' ", "", top},
		{"", `name = "Mine"`, "", "repeat the heading [[policy]]"},
		{"", "projection.end = 2050", "", "under the heading [projection]"},
		{"", "end = 2050", "", "from and to"},
		{"", "[fertility]\ntfr = 1.7", "", "[fertility] is given twice"},
		{"", "[policy]", "", "two brackets"},
		{"[[policy]]", "[policy]", "", "[[policy]]"},
		{"[[policy]]", "[[policies]]", "", "heading [[policy]]"},
		{"[[policy]]", "", "", "heading [[policy]]"},
		{"[[policy]]", "[[policy]", "", "write a heading as"},
		{ages, "ages = [25, 39]", "", `write it as "25-39"`},
		{ages, "ages = 20-34", "", "range in quotes"},
		{name, "name = “Grant”", "", "straight quotes"},
		{name, `name = "Grant`, "", "quote is not closed"},
		{name, "name = Grant # of 10%", "", "text in quotes"},
		{name, `name = "A", "B"`, "", "square brackets"},
		{from, `from = "2030"`, "", "remove the quotes"},
		{from, "from = 2030-01-01", "", "the year alone"},
		{from, "from = 2030-2040", "", "give one year"},
		{from, "from: 2030", "", "not a colon"},
		{size, "multiply = 10%\n", "", "no % sign"},
		{size, "multiply = '10%'\n", "", "no % sign"},
		{size, "multiply = 1,1\n", "", "decimal point"},
		{size, "multiply = .9\n", "", "0 before"},
		{size, "multiply = 11/10\n", "", "not worked out"},
		{size, "multiply =\n", "", "value is missing"},
		{size, "multiply = 1.1 // more\n", "", "comment with #"},
		{size, "multiply = { 2030 = 1.1\n", "", "is not closed"},
		{"[1.02, 1.10, 1.18]", "[1,02, 1,10, 1,18]", "", "decimal point"},
		{"", "payment = 1,000", "", "between thousands"},
		{"", "payment = $5000", "", "currency"},
		{"", "payment = 5k", "", "no unit"},
		{"", "discount rate = 0.03", "", "no spaces"},
		{"", "baseline = yes", "", "true or false"},
	} {
		t.Run(c.edited, func(t *testing.T) {
			text := original + c.edited + "\n"
			if c.old != "" {
				text = strings.Replace(original, c.old, c.edited, 1)
			}
			testkit.NoError(t, os.WriteFile(filepath.Join(dir, "scenario.toml"), []byte(text), 0o600))
			var study *scenarios.Study
			scenario, err := scenarios.Load(dir)
			if err == nil {
				study, err = scenario.Prepare(t.Context())
			}
			if c.cause != "" {
				refused(t, err, c.cause)
				return
			}
			testkit.NoError(t, err)
			if (len(study.Warnings) > 0) != (c.warning != "") || count(study.Warnings, c.warning) != len(study.Warnings) {
				t.Errorf("got the warnings %q, want %q", study.Warnings, c.warning)
			}
		})
	}
}
