package scenarios_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

var (
	// leavesFolder matches whatever could name a file elsewhere, in any encoding.
	leavesFolder = regexp.MustCompile(`[/\\]|\.[^!-~]*\.`)
	garbled      = regexp.MustCompile(`%!|\bNaN\b|\bInf\b`)
)

// FuzzScenario loads a file, extends it, sets a key and checks it. The key is
// picked by number from the scenario's own, since chance seldom spells one.
func FuzzScenario(f *testing.F) {
	folders := []string{f.TempDir()}
	if err := os.CopyFS(folders[0], os.DirFS(filepath.Join("..", "cmd", "marriagemkt", "testdata", "format1", "every-key"))); err != nil {
		f.Fatal(err)
	}
	for _, name := range scenarios.Builtins() {
		folders = append(folders, f.TempDir())
		files, _ := scenarios.BuiltinFiles(name)
		if err := os.CopyFS(folders[len(folders)-1], files); err != nil {
			f.Fatal(err)
		}
	}
	seed := func(folder int, name, more, value string) {
		text, err := os.ReadFile(filepath.Join(folders[folder], name))
		if err != nil {
			f.Fatal(err)
		}
		f.Add(uint8(folder), leavesFolder.ReplaceAllString(string(text), " "), more, uint16(len(text)), value)
	}
	for folder := range folders {
		seed(folder, "scenario.toml", "", "")
	}
	seed(0, "fitted.toml", "", "")
	for _, value := range []string{"0", "-1", "1e300", "nan", "{2016=0.5,2018=2}", "[1,2]", "20-34", "true"} {
		seed(0, "base.toml", "[[policy]]\nlever = 'births'\nfrom = 2015\nmultiply = 1.1", value)
	}

	f.Fuzz(func(t *testing.T, folder uint8, file, more string, key uint16, value string) {
		if leavesFolder.MatchString(file) || leavesFolder.MatchString(more) || leavesFolder.MatchString(value) {
			t.Skip()
		}
		t.Chdir(folders[int(folder)%len(folders)])
		if err := os.WriteFile("fuzzed.toml", []byte(file), 0o666); err != nil {
			t.Fatal(err)
		}
		s, err := scenarios.Load("fuzzed.toml")
		if err == nil {
			s, err = s.Extend("more.toml", []byte(more))
		}
		if err == nil && value != "" {
			keys := keysOf(t, s)
			s, err = s.With(keys[int(key)%len(keys)] + "=" + value)
		}
		var study *scenarios.Study
		if err == nil {
			study, err = s.Check(t.Context())
		}
		if err == nil {
			err = runsSoundly(t, study)
		}
		isClear(t, err, file+more+value)
	})
}

// keysOf lists every key that --set could name, sections included.
func keysOf(t *testing.T, s *scenarios.Scenario) []string {
	var tree any
	if text, err := json.Marshal(s); err != nil || json.Unmarshal(text, &tree) != nil {
		t.Fatalf("the scenario has no JSON for a manifest: %v", err)
	}
	keys := []string{"name"}
	var walk func(prefix string, value any)
	walk = func(prefix string, value any) {
		fields, _ := value.(map[string]any)
		for _, key := range slices.Sorted(maps.Keys(fields)) {
			keys = append(keys, prefix+key)
			walk(prefix+key+".", fields[key])
		}
		items, _ := value.([]any)
		for i, item := range items {
			walk(fmt.Sprint(prefix, i+1, "."), item)
		}
	}
	walk("", tree)
	return keys
}

// runsSoundly runs a study's first years, in which no number may be nonsense.
func runsSoundly(t *testing.T, study *scenarios.Study) error {
	a := *study.Assumptions
	a.Years, a.Laws = a.Years[:min(len(a.Years), 2)], nil
	r, err := a.Baseline(t.Context())
	if err != nil {
		return err
	}
	for _, name := range projection.Indicators() {
		v, ok := r.Indicator(name, r.End()-1)
		if ok && (math.IsNaN(v) || math.IsInf(v, 0) || (v < 0 && name != projection.NetMigration && name != projection.MarriageSqueeze)) {
			t.Errorf("%s is %v", name, v)
		}
	}
	return nil
}

// isClear requires each problem to be the user's, or else a search that failed, and to read well.
func isClear(t *testing.T, err error, typed string) {
	typed = strings.ToLower(typed)
	for _, one := range input.Split(err) {
		if !errors.Is(one, demog.ErrInput) && !strings.Contains(one.Error(), "converge") {
			t.Errorf("this is not reported as bad input: %v", one)
		}
		if garbled.MatchString(one.Error()) && !strings.Contains(typed, "%") && !strings.Contains(typed, "nan") && !strings.Contains(typed, "inf") {
			t.Errorf("this is garbled: %v", one)
		}
	}
}
