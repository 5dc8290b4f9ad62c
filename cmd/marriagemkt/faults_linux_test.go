package main

import (
	"context"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/outdir"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func init() {
	programs["marriagemkt-on-a-small-disk"] = func() {
		size, _ := strconv.ParseUint(os.Getenv("LARGEST_FILE"), 10, 64)
		capSelf(syscall.RLIMIT_FSIZE, size)
		main()
	}
	programs["marriagemkt-as-a-user"] = func() {
		const nobody = 65534
		if os.Geteuid() == 0 && syscall.Setuid(nobody) != nil {
			os.Exit(cannotLeaveRoot)
		}
		main()
	}
	programs["killed-while-writing"] = func() {
		_ = outdir.Write(context.Background(), os.Args[1], []outdir.File{
			outdir.Bytes("indicators.csv", []byte("new")),
			{Name: "results.xlsx", Write: func(w io.Writer) error {
				_, _ = w.Write(make([]byte, 1<<20))
				_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
				select {}
			}},
		}, nil)
	}
}

const cannotLeaveRoot = 77

func capSelf(resource int, limit uint64) {
	if err := syscall.Setrlimit(resource, &syscall.Rlimit{Cur: limit, Max: limit}); err != nil {
		panic(err)
	}
}

// earlierResults returns a folder, the folder "out" of results in it, and those.
func earlierResults(t *testing.T) (dir, out string, files map[string]string) {
	t.Helper()
	dir = t.TempDir()
	succeeds(t, dir, shortRun("0.01", "out")...)
	out = filepath.Join(dir, "out")
	return dir, out, filesIn(t, out)
}

func TestAKillWhileWritingLeavesEarlierResults(t *testing.T) {
	t.Parallel()
	dir, out, before := earlierResults(t)
	newChild(t, dir, "killed-while-writing", "out").ends(t, -1)
	left := filesIn(t, out)
	if len(left) == len(before) {
		t.Fatal("the kill left no draft, so it tests nothing")
	}
	maps.DeleteFunc(left, func(name, _ string) bool { return strings.HasPrefix(name, ".") })
	if !maps.Equal(left, before) {
		t.Error("the earlier results changed")
	}
	succeeds(t, dir, shortRun("0.01", "out")...) // with no workbook, whose draft must go too
	holdsExactly(t, out, before)
}

func TestAFullDiskLeavesEarlierResults(t *testing.T) {
	t.Parallel()
	dir, out, before := earlierResults(t)
	for size, file := range map[int]string{0: "", len(before["parity.csv"]) * 9 / 10: "parity.csv"} {
		c := newChild(t, dir, "marriagemkt-on-a-small-disk", shortRun("0.02", "out")...)
		c.Env = append(c.Env, "LARGEST_FILE="+strconv.Itoa(size))
		c.ends(t, exitFailure, "error: out/", file+": cannot be written", "the disk has room")
		if holdsExactly(t, out, before); c.stdout.Len() > 0 {
			t.Error("results were shown as though all were well")
		}
	}
}

func TestAFullStandardOutputIsAFailure(t *testing.T) {
	t.Parallel()
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	if err != nil {
		t.Skip(err)
	}
	defer func() { _ = full.Close() }()
	for _, args := range []string{"solve austria-1979", "solve austria-1979 --format csv", "solve austria-1979 --format json", "run --help", "--version"} {
		c := newChild(t, t.TempDir(), "marriagemkt", strings.Fields(args)...)
		c.Stdout = full
		c.ends(t, exitFailure, "error: standard output cannot be written", "no space left")
	}
}

func TestAnUnwritableFolderIsRefusedBeforeAnyWork(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	put(t, dir, "file", "")
	testkit.NoError(t, os.Mkdir(filepath.Join(dir, "locked"), 0o555))
	// No input exists, so an error about the folder came before any was read.
	for _, command := range []string{"run none.toml --out", "calibrate --population p --mortality m --fertility f --year 2000 --out", "init"} {
		for _, out := range []string{"locked", "locked/new", "file/new"} {
			c := newChild(t, dir, "marriagemkt-as-a-user", append(strings.Fields(command), out)...)
			if _ = c.Run(); c.ProcessState.ExitCode() == cannotLeaveRoot {
				t.Skip("root may write anywhere")
			}
			if said := c.stderr.String(); c.ProcessState.ExitCode() != exitFailure || !strings.HasPrefix(said, "error: "+out) || !strings.Contains(said, "a folder that you may write to") {
				t.Errorf("%s %s: %v, with %q", command, out, c.ProcessState, said)
			}
		}
	}
}

func TestAClosedPipeEndsQuietlyAndSavesTheResults(t *testing.T) {
	t.Parallel()
	dir, _, want := earlierResults(t)
	reader, pipe, err := os.Pipe()
	testkit.NoError(t, err)
	testkit.NoError(t, reader.Close())
	defer func() { _ = pipe.Close() }()

	c := newChild(t, dir, "marriagemkt", shortRun("0.01", "one")...)
	c.Stdout = pipe
	if c.ends(t, exitFailure); c.stderr.String() != "results: one\n" {
		t.Errorf("it said %q", &c.stderr)
	}
	holdsExactly(t, filepath.Join(dir, "one"), want)

	// A seed without draws brings a warning before anything is saved.
	c = newChild(t, dir, "marriagemkt", slices.Concat(shortRun("0.01", "both"), []string{"--seed", "2"})...)
	c.Stdout, c.Stderr = pipe, pipe
	c.ends(t, exitFailure)
	holdsExactly(t, filepath.Join(dir, "both"), want)
}
