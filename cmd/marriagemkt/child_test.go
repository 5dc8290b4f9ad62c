package main

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// child is the program in a process of its own.
type child struct {
	*exec.Cmd
	stdout, stderr strings.Builder
}

func newChild(t *testing.T, dir, program string, args ...string) *child {
	c := &child{Cmd: exec.CommandContext(t.Context(), program, args...)} // TestMain puts it first on the path
	c.Dir, c.Stdout, c.Stderr = dir, &c.stdout, &c.stderr
	// The race detector would otherwise wait a second at each exit.
	c.Env = append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	return c
}

// ends runs a child, which must exit with a code and say some things.
func (c *child) ends(t *testing.T, code int, says ...string) {
	t.Helper()
	if c.Process == nil {
		testkit.NoError(t, c.Start())
	}
	err := c.Wait()
	said := c.stderr.String()
	if c.ProcessState.ExitCode() != code || slices.ContainsFunc(says, func(s string) bool { return !strings.Contains(said, s) }) {
		t.Fatalf("%q\nended with %v, want exit status %d and %q; it said\n%.2000s", c.Args, err, code, says, said)
	}
}

// succeeds runs the program in a folder, and returns what it printed.
func succeeds(t *testing.T, dir string, args ...string) string {
	t.Helper()
	c := newChild(t, dir, "marriagemkt", args...)
	c.ends(t, 0)
	return c.stdout.String()
}

func put(t *testing.T, dir, name, content string) {
	t.Helper()
	testkit.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666))
}

// filesIn returns the content of each file in a folder.
func filesIn(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	testkit.NoError(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		text, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		testkit.NoError(t, err)
		files[entry.Name()] = string(text)
	}
	return files
}

func holdsExactly(t *testing.T, dir string, want map[string]string) {
	t.Helper()
	if got := filesIn(t, dir); !maps.Equal(got, want) {
		t.Errorf("the folder has %q, want the files %q with their content", slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(want)))
	}
}

// shortRun is the arguments of a quick run, whose results differ with the rate of divorce.
func shortRun(divorce, out string) []string {
	return []string{"run", "austria-1979", "--set", "policy=", "--set", "projection.end=1981", "--set", "divorce.rate=" + divorce, "--out", out}
}

func TestRunsAtOnceLeaveOneWholeSet(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	var children []*child
	for _, rate := range []string{"0.011", "0.022"} {
		c := newChild(t, dir, "marriagemkt", shortRun(rate, "both")...)
		testkit.NoError(t, c.Start())
		children = append(children, c)
	}
	for _, c := range children {
		c.ends(t, 0)
	}
	last := "0.011"
	if strings.Contains(filesIn(t, filepath.Join(dir, "both"))["manifest.json"], `"rate": 0.022`) {
		last = "0.022"
	}
	succeeds(t, dir, shortRun(last, "alone")...)
	holdsExactly(t, filepath.Join(dir, "both"), filesIn(t, filepath.Join(dir, "alone")))
}
