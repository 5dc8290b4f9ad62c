package main

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func init() {
	programs["marriagemkt-capped"] = func() {
		// The race detector maps far more memory than it uses, and takes many times as long.
		if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
			capSelf(syscall.RLIMIT_CPU, 300)
		} else {
			capSelf(syscall.RLIMIT_CPU, 20)
			capSelf(syscall.RLIMIT_DATA, 768<<20)
		}
		main()
	}
}

const gibibyte = 1 << 30

// sparse makes a file of a size that takes no room on disk.
func sparse(t *testing.T, dir, name string, size int64) {
	t.Helper()
	put(t, dir, name, "year,sex,age,mx\n")
	testkit.NoError(t, os.Truncate(filepath.Join(dir, name), size))
}

// gzipped unzips to a table of just over 1 GiB, since gzip files can be joined end to end.
func gzipped(t *testing.T) string {
	t.Helper()
	member := func(text string) string {
		var b bytes.Buffer
		w := gzip.NewWriter(&b)
		_, err := w.Write([]byte(text))
		testkit.NoError(t, err)
		testkit.NoError(t, w.Close())
		return b.String()
	}
	return member("year,sex,age,mx\n") + strings.Repeat(member(strings.Repeat("2000,male,0,0.1\n", 1<<16)), 1<<10)
}

// zipped says that its files unzip to just over 1 GiB.
func zipped(t *testing.T, names ...string) string {
	t.Helper()
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for _, name := range names {
		_, err := w.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, UncompressedSize64: gibibyte/uint64(len(names)) + 1})
		testkit.NoError(t, err)
	}
	testkit.NoError(t, w.Close())
	return b.String()
}

func TestEachLimitIsRefusedAtOnce(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	sparse(t, dir, "big.csv", gibibyte+1)
	sparse(t, dir, "big.toml", 1<<20+1)
	put(t, dir, "big.gz", gzipped(t))
	put(t, dir, "big.zip", zipped(t, "table.csv"))
	put(t, dir, "big.xlsx", zipped(t, "[Content_Types].xml", "xl/worksheets/sheet1.xml"))
	put(t, dir, "0.toml", "extends = 'austria-1979'")
	for level := 1; level <= 16; level++ {
		put(t, dir, fmt.Sprint(level, ".toml"), fmt.Sprintf("extends = '%d.toml'", level-1))
	}
	put(t, dir, "a.toml", "extends = 'b.toml'")
	put(t, dir, "b.toml", "extends = ['austria-1979', './a.toml']")
	put(t, dir, "old.csv", "age,rate\n20,0.1\n131,0.1\n")
	put(t, dir, "oldest.csv", "age,rate\n129,0.1\n130,0.1\n")
	padding := "extends = 'austria-1979'\n#"
	put(t, dir, "largest.toml", padding+strings.Repeat("-", 1<<20-len(padding)))
	var faults strings.Builder
	for i := range 20_000 {
		fmt.Fprintf(&faults, "k%d = 1\n", i)
	}
	put(t, dir, "faults.toml", faults.String())

	const table, draws = ": is larger than the limit of 1 GiB", " --set uncertainty.drift.marriage=0.1 --draws "
	for command, says := range map[string]string{
		"convert big.csv --as mortality":                          "big.csv" + table,
		"convert big.gz --as mortality":                           "big.gz" + table,
		"convert big.zip --as mortality":                          "big.zip" + table,
		"convert big.xlsx --as mortality":                         "big.xlsx" + table,
		"fit schedule big.csv":                                    "big.csv" + table,
		"check austria-1979 --set mortality.file=big.csv":         "big.csv" + table,
		"check big.toml":                                          "big.toml: is larger than the limit of 1 MiB",
		"check 16.toml":                                           "16.toml: extends: goes deeper than the limit of 16 levels",
		"check a.toml":                                            "a.toml extends b.toml extends a.toml",
		"convert old.csv --as divorce":                            "old.csv:3: age 131 is past the limit of 130",
		"fit schedule old.csv":                                    "old.csv:3: age 131 is past the limit of 130",
		"run 0.toml --set projection.end=2480":                    "projection.end: 2480 is past the limit of 500 years",
		"run 0.toml" + draws + "100001":                           "the limit of 100000 draws",
		"run 0.toml --set projection.end=2096" + draws + "100000": "the limit for so many years is",
		"sweep 0.toml --vary divorce.rate=0:0.1:10001":            "the limit of 10000 points",
		"sweep 0.toml --vary divorce.rate=0:0.1:101 --vary fertility.marriage_effect=0:1:100": "the limit of 10000 points",
		// However many the faults, listing them is quick.
		"check faults.toml": "faults.toml: k19999: unknown key",
		// These are just inside.
		"check largest.toml":                     "",
		"check 15.toml":                          "",
		"convert oldest.csv --as divorce":        "",
		"check 0.toml --set projection.end=2479": "",
	} {
		t.Run(command, func(t *testing.T) {
			t.Parallel()
			code := exitBadInput
			if says == "" {
				code = 0
			}
			newChild(t, dir, "marriagemkt-capped", strings.Fields(command)...).ends(t, code, says)
		})
	}
}
