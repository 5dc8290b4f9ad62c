package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

var update = flag.Bool("update", false, "add what is new to testdata/surface.txt")

// surface is what scripts can depend on, one thing to a line.
type surface map[string]bool

func (s surface) add(words ...any) { s[strings.TrimSpace(fmt.Sprintln(words...))] = true }

func eachCommand(cmd *cobra.Command, visit func(name string, cmd *cobra.Command)) {
	visit(strings.TrimPrefix(cmd.CommandPath(), "marriagemkt "), cmd)
	for _, inner := range cmd.Commands() {
		eachCommand(inner, visit)
	}
}

func (s surface) addCommand(name string, cmd *cobra.Command) {
	s.add(name + ": command")
	cmd.InitDefaultVersionFlag()
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		s.add(name+": flag", "--"+f.Name)
		if !slices.Contains([]string{"", "0", "false", "[]"}, f.DefValue) {
			s.add(name+": flag", "--"+f.Name, "is by default", f.DefValue)
		}
		if kind, _ := pflag.UnquoteUsage(f); strings.Contains(kind, "|") {
			for choice := range strings.SplitSeq(kind, "|") {
				s.add(name+": flag", "--"+f.Name, "takes", choice)
			}
		}
	})
}

// addKeys records the path to each key. A manifest's scenario is the user's own.
func (s surface) addKeys(prefix, path string, value any) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			s.addKeys(prefix, path+"[]", item)
		}
	case map[string]any:
		for key, field := range value {
			if s.add(prefix, path+"."+key); path+key != "scenario" {
				s.addKeys(prefix, path+"."+key, field)
			}
		}
	}
}

func (s surface) addJSON(t *testing.T, prefix, text string) {
	t.Helper()
	var value any
	testkit.NoError(t, json.Unmarshal([]byte(text), &value))
	s.addKeys(prefix, "", value)
}

func (s surface) addResults(t *testing.T, name, printed, dir string) {
	t.Helper()
	s.addJSON(t, name+": json", printed)
	for file, text := range filesIn(t, dir) {
		s.add(name+": file", file)
		if header, _, _ := strings.Cut(text, "\n"); strings.HasSuffix(file, ".csv") {
			for i, column := range strings.Split(header, ",") {
				s.add(name+": file", file, fmt.Sprintf("column %02d", i+1), column)
			}
		} else if strings.HasSuffix(file, ".json") {
			s.addJSON(t, name+": file "+file+" key", text)
		}
	}
}

// uses bring out every result. Where a command's columns depend on how it is used, each use has a name.
var uses = []struct{ name, args string }{
	{"run", "run policies.toml --draws 2 --workbook"},
	{"run with layers", "run layers.toml"},
	{"convert --as cohabiting", "convert cohabiting.csv --as cohabiting"},
	{"solve", "solve init"},
	{"check", "check init"},
	{"compare", "compare every-key/base.toml policies.toml"},
	{"compare --draws", "compare policies.toml policies.toml --draws 2"},
	{"evidence", "evidence"},
	{"builtins", "builtins"},
	{"fit policy", "fit policy policies.toml --policy 1 --observed events.csv"},
	{"sweep --vary", "sweep policies.toml --vary divorce.scale=1:2:2"},
	{"sweep --seek", "sweep policies.toml --seek effect.births@2016=100 --by policy.2.multiply"},
	{"calibrate", "calibrate --population run/population.csv --where population:run=baseline --mortality init/mortality.csv --fertility every-key/births.csv --year 2017"},
	{"backtest", "backtest policies.toml --population run/population.csv --where run=baseline --draws 2"},
	{"fit market", "fit market --marriages every-key/marriages.csv --population init/population.csv --male-ages 20-59 --female-ages 20-59 --model choo-siow"},
	{"fit market", "fit market --marriages every-key/marriages.csv --population init/population.csv --male-ages 20-59 --female-ages 20-59"},
	{"fit fertility", "fit fertility every-key/births.csv --adjustment japan"},
	{"fit schedule", "fit schedule examples/colombia-1976-household.csv --model glg"},
	{"fit schedule", "fit schedule examples/colombia-1976-individual.csv --ages 25-29"},
	{"fit schedule --covariates", "fit schedule examples/colombia-1976-individual.csv --ages 25-34 --covariates age"},
	{"fit schedule --model all", "fit schedule first-marriages.csv --where cohort=1950 --model all"},
	{"fit schedule --by", "fit schedule first-marriages.csv --by cohort --adjustment learn"},
	{"fit schedule --censor-back", "fit schedule examples/colombia-1976-individual.csv --ages 35-39 --censor-back 5,30"},
	{"fit cohorts", "fit cohorts examples/us-white-women-first-marriage.csv --by year_aged_20 --data-until 1940"},
	{"fit delay", "fit delay births-survey.csv"},
	{"convert --as population", "convert init/population.csv --as population"},
	{"convert --as mortality", "convert init/mortality.csv --as mortality"},
	{"convert --as fertility", "convert every-key/births.csv --as fertility"},
	{"convert --as migration", "convert init/migration.csv --as migration"},
	{"convert --as divorce", "convert init/divorce.csv --as divorce"},
	{"convert --as marriages", "convert every-key/marriages.csv --as marriages"},
	{"convert --as marrying", "convert marrying.csv --as marrying"},
	{"convert --as couples", "convert every-key/couples.csv --as couples"},
	{"convert --as parity", "convert every-key/parity.csv --as parity"},
}

func presentSurface(t *testing.T) surface {
	t.Helper()
	s, dir := surface{}, t.TempDir()
	eachCommand(rootCommand(), s.addCommand)
	testkit.NoError(t, copyFormat1(dir))
	testkit.NoError(t, os.CopyFS(filepath.Join(dir, "examples"), os.DirFS(filepath.Join("..", "..", "examples"))))
	put(t, dir, "marrying.csv", "year,sex,age,status,count\n2015,male,30,never_married,5\n2015,female,30,divorced,5\n")
	put(t, dir, "cohabiting.csv", "year,sex,age,count\n2015,male,20-69,500000\n2015,female,20-69,500000\n")
	put(t, dir, "births-survey.csv", "age,age_at_marriage,age_at_first_birth,count\n"+
		"25,17,18,20\n25,18,19,50\n25,19,20,40\n25,20,21,20\n25,21,22,10\n25,never,never,10\n")
	put(t, dir, "strata.csv", "sex,stratum,count\nmale,a,1\nmale,b,1\nfemale,a,1\nfemale,b,2\n")
	put(t, dir, "layers.toml", "extends = 'policies.toml'\ncohabitation.file = 'cohabiting.csv'\nstrata.file = 'strata.csv'\n")
	put(t, dir, "events.csv", "year,marriages\n2010,50000\n2011,50000\n2012,50000\n2013,50000\n2014,50000\n2015,60000\n2016,55000\n2017,53000\n")
	put(t, dir, "policies.toml", `extends = "every-key/base.toml"
projection.end = 2018
policy = [{ lever = "marriage", from = 2015, multiply = 1.1, payment = 100 }, { lever = "births", from = 2015, multiply = 1.1 }]
uncertainty.policy.1.multiply = { uniform = [1, 1.2] }`)
	for i, use := range uses {
		out := fmt.Sprint("out", i)
		if use.name == "run" {
			out = use.name // later uses read it
		}
		s.addResults(t, use.name, succeeds(t, dir, append(strings.Fields(use.args), "--format", "json", "--out", out)...), filepath.Join(dir, out))
	}
	return s
}

// TestSurface keeps what a release has offered to scripts.
func TestSurface(t *testing.T) {
	t.Parallel()
	path := filepath.Join("testdata", "surface.txt")
	text, err := os.ReadFile(path)
	testkit.NoError(t, err)
	present, recorded := presentSurface(t), surface{}
	for line := range strings.Lines(string(text)) {
		if line = strings.TrimSpace(line); !present[line] {
			t.Errorf("users' scripts may depend on this, and it is gone: %s", line)
		}
		recorded[line] = true
	}
	for _, line := range slices.Sorted(maps.Keys(present)) {
		if !recorded[line] && !*update {
			t.Errorf("this is new: %s\nif it is meant to be kept for ever, record it with: go test ./cmd/marriagemkt -run TestSurface -update", line)
		}
	}
	if maps.Copy(recorded, present); *update {
		put(t, ".", path, strings.Join(slices.Sorted(maps.Keys(recorded)), "\n")+"\n")
	}
}

func printed(t *testing.T, args ...string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	if code := execute(t.Context(), args, &stdout, &stderr); code != 0 {
		t.Fatalf("%q: exit %d, with %s", args, code, &stderr)
	}
	return stdout.String()
}

func TestEveryCommandsHelpHasAnExample(t *testing.T) {
	eachCommand(rootCommand(), func(name string, cmd *cobra.Command) {
		help := printed(t, append(strings.Fields(cmd.CommandPath())[1:], "--help")...)
		if !strings.Contains(help, "Examples:\n  "+cmd.CommandPath()+" ") && !strings.Contains(help, "Examples:\n  "+cmd.CommandPath()+"\n") {
			t.Errorf("%s has no example in\n%s", name, help)
		}
		for line := range strings.Lines(strings.ReplaceAll(cmd.Example, "\\\n", "")) {
			shown, args, err := rootCommand().Find(strings.Fields(line)[1:])
			if err == nil {
				err = shown.ParseFlags(args)
			}
			if err != nil {
				t.Errorf("%s: %v", line, err)
			}
		}
	})
}

func TestVersion(t *testing.T) {
	if got := printed(t, "--version"); version() == "" || got != "marriagemkt version "+version()+"\n" {
		t.Errorf("got %q", got)
	}
}

func TestShellCompletion(t *testing.T) {
	for shell, registers := range map[string]string{
		"bash": "complete -o default -F __start_marriagemkt marriagemkt", "zsh": "#compdef marriagemkt",
		"fish": "complete -c marriagemkt", "powershell": "Register-ArgumentCompleter -CommandName 'marriagemkt'",
	} {
		if !strings.Contains(printed(t, "completion", shell), registers) {
			t.Errorf("the script for %s lacks %q", shell, registers)
		}
	}
	// This is what the scripts ask.
	for typed, offer := range map[string]string{"ca": "calibrate", "run swe": "sweden", "run --format j": "json"} {
		if got := printed(t, strings.Fields(cobra.ShellCompRequestCmd+" "+typed)...); !strings.Contains(got, offer) {
			t.Errorf("after %q the shell is offered %q", typed, got)
		}
	}
}
