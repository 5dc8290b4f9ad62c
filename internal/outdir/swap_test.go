package outdir

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	testkit.NoError(t, err)
	all := map[string]string{}
	for _, entry := range entries {
		if entry.Name() == ".marriagemkt-lock" { // Windows lets nobody read it
			continue
		}
		content, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		testkit.NoError(t, err)
		all[entry.Name()] = string(content)
	}
	return all
}

func set(content string, names ...string) (files []File) {
	for _, name := range names {
		files = append(files, Bytes(name, []byte(content)))
	}
	return files
}

var (
	earlierSet = map[string]string{"a": "old", "c": "old", ".mine": "old"}
	laterSet   = map[string]string{"a": "new", "b": "new", "c": "new", ".mine": "old"}
)

// replace writes laterSet over earlierSet, and calls before at each renaming.
func replace(t *testing.T, dir string, before func(step int) error) error {
	t.Helper()
	testkit.NoError(t, Write(t.Context(), dir, set("old", "a", "c", ".mine"), nil))
	folder, err := Open(t.Context(), dir)
	testkit.NoError(t, err)
	defer folder.Close()
	step := 0
	folder.rename = func(from, to string) error {
		step++
		if err := before(step); err != nil {
			return err
		}
		return os.Rename(from, to)
	}
	return folder.Write(t.Context(), set("new", "a", "b", "c"), nil)
}

func TestAFileThatCannotBeReplacedLeavesAllTheEarlierOnes(t *testing.T) {
	inUse := errors.New("in use")
	for failing := 1; failing <= 6; failing++ {
		dir := t.TempDir()
		err := replace(t, dir, func(step int) error { return map[int]error{failing: inUse}[step] })
		if got := contents(t, dir); !errors.Is(err, inUse) || !maps.Equal(got, earlierSet) {
			t.Errorf("step %d: got the error %v, and the folder holds %v", failing, err, got)
		}
	}
}

// A copy of the folder is what a kill at that moment would leave.
func TestAKillAmongTheRenamingsNeverMixesTwoSets(t *testing.T) {
	dir := t.TempDir()
	testkit.NoError(t, replace(t, dir, func(step int) error {
		left := t.TempDir()
		for name, content := range contents(t, dir) {
			testkit.NoError(t, os.WriteFile(filepath.Join(left, name), []byte(content), 0o666))
		}
		got := contents(t, left)
		if shown := got["a"] + got["b"] + got["c"]; strings.Contains(shown, "old") && strings.Contains(shown, "new") {
			t.Errorf("step %d: the folder shows a mixture: %v", step, got)
		}
		next, err := Open(t.Context(), left)
		testkit.NoError(t, err)
		next.Close()
		if got := contents(t, left); !maps.Equal(got, earlierSet) && !maps.Equal(got, laterSet) {
			t.Errorf("step %d: the next run finds %v", step, got)
		}
		return nil
	}))
	if got := contents(t, dir); !maps.Equal(got, laterSet) {
		t.Errorf("the folder holds %v", got)
	}
}

func TestWritersTakeTurns(t *testing.T) {
	dir := t.TempDir()
	var all sync.WaitGroup
	for i := range 8 {
		all.Go(func() {
			if err := errors.Join(Probe(dir), Write(t.Context(), dir, set(fmt.Sprint(i), "a", "b", "c"), nil)); err != nil {
				t.Error(err)
			}
		})
	}
	all.Wait()
	if got := contents(t, dir); len(got) != 3 || got["a"] != got["b"] || got["a"] != got["c"] {
		t.Errorf("the folder holds %v", got)
	}
}
