package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestFormat1 runs scripts in a copy of the saved files.
func TestFormat1(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:   "testdata/saved",
		Cmds:  map[string]func(*testscript.TestScript, bool, []string){"json": command(jsonValue), "near": command(near)},
		Setup: func(env *testscript.Env) error { return copyFormat1(env.WorkDir) },
	})
}

func copyFormat1(dir string) error {
	return os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "format1")))
}
