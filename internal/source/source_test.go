package source_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/marriagemkt/marriagemkt/internal/source"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
)

type files map[string]string

func (f files) labelled(label string) source.Labelled {
	fsys := fstest.MapFS{}
	for name, text := range f {
		fsys[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return source.Labelled{FS: fsys, Label: label}
}

// load reads a scenario from memory, with one built-in at hand.
func load(uploads files, name string) (source.Merged, error) {
	builtins := files{"base/scenario.toml": "a = 1\nb = 1\nc = 1\n[[policy]]\nname = \"grant\""}
	loader := source.Loader{Builtins: builtins.labelled("built-in"), Format: 1}
	file, err := loader.Find(name, &tomltree.Origin{Dir: ".", FS: uploads.labelled("uploaded")})
	if err != nil {
		return source.Merged{}, err
	}
	return loader.Load(file)
}

func TestLaterFilesWinAndASharedAncestorCountsOnce(t *testing.T) {
	merged, err := load(files{
		"study/scenario.toml": `extends = ["..\parts\left.toml", "right.toml", "empty.toml"]` + "\nc = 3",
		"parts/left.toml":     "extends = \"base\"\nb = 2\nc = 2",
		"study/right.toml":    `extends = "base"`,
		"study/empty.toml":    "",
	}, "study")
	testkit.NoError(t, err)
	for key, want := range map[string]float64{"a": 1, "b": 2, "c": 3} {
		got, _ := merged.Tree.Number(key)
		testkit.Near(t, key, got, want, 0)
	}
	if !merged.Tree.Has("policy.1") || merged.Tree.Has("policy.2") {
		t.Errorf("want the ancestor's policy once, got %v", merged.Tree.Plain())
	}
	var names []string
	for _, file := range merged.Files {
		names = append(names, file.File)
	}
	want := []string{
		"built-in base", "uploaded parts/left.toml", "uploaded study/right.toml", "uploaded study/empty.toml",
		"uploaded study",
	}
	if !slices.Equal(names, want) {
		t.Fatalf("read %q, want %q", names, want)
	}
	const hashOfNothing = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"
	if got := merged.Files[3].SHA256; got != hashOfNothing {
		t.Errorf("the empty file's hash is %s", got)
	}
}

func TestPoliciesCanBeLeftBehind(t *testing.T) {
	merged, err := load(files{"s.toml": "extends = \"base\"\ninherit_policies = false"}, "s.toml")
	testkit.NoError(t, err)
	if merged.Tree.Has("policy") || !merged.Tree.Has("a") {
		t.Errorf("want the settings without the policy, got %v", merged.Tree.Plain())
	}
}

func TestFaultsNameTheFileAndTheCause(t *testing.T) {
	deep := files{"s.toml": `extends = "0.toml"`}
	for i := range 20 {
		deep[fmt.Sprintf("%d.toml", i)] = fmt.Sprintf(`extends = "%d.toml"`, i+1)
	}
	cycle := files{"s.toml": `extends = "t.toml"`, "t.toml": `extends = "./s.toml"`}
	for want, uploads := range map[string]files{
		"uploaded s.toml: no such file; check":        {},
		"one with .txt added":                         {"s.toml.txt": ""},
		"s.toml: extends: uploaded t.toml: no such":   {"s.toml": `extends = "t.toml"`},
		"no such file or built-in scenario":           {"s.toml": `extends = "bass"`},
		"t.toml: extends: goes round in a cycle":      cycle,
		"s.toml: extends: goes deeper than the limit": deep,
		"reads formats up to 1, not 2":                {"s.toml": "format = 2"},
		"s.toml: is larger than the limit of 1 MiB":   {"s.toml": strings.Repeat("#", 1<<20+1)},
		"uploaded source_test.go: no such file":       {"s.toml": `extends = "source_test.go"`}, // on the disk only
	} {
		_, err := load(uploads, "s.toml")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCacheBuildsOnceForEachSettingAndForgetsTheOldest(t *testing.T) {
	var cache source.Cache
	builds := 0
	square := func(n int) int {
		return testkit.Must(source.Remember(t.Context(), &cache, n, func() (int, error) {
			builds++
			return n * n, nil
		}))
	}
	got := []int{square(2), square(3), square(2)}
	if !slices.Equal(got, []int{4, 9, 4}) || builds != 2 {
		t.Errorf("got %v from %d builds", got, builds)
	}
	for n := range 1000 {
		square(10 + n)
	}
	builds = 0
	square(2)
	if builds != 1 {
		t.Error("the cache has no bound")
	}
}

func TestCacheDoesNotKeepCancelledWork(t *testing.T) {
	var cache source.Cache
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := source.Remember(ctx, &cache, "key", func() (int, error) { return 0, ctx.Err() })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the cancellation", err)
	}
	got, err := source.Remember(t.Context(), &cache, "key", func() (int, error) { return 7, nil })
	if got != 7 || err != nil {
		t.Errorf("got %d and %v, want 7", got, err)
	}
}
