package main

import (
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

func TestTablesAreUpToDate(t *testing.T) {
	const builtin = "../../builtin/austria-1979"
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(builtin)); err != nil {
		t.Fatal(err)
	}
	if err := write(dir); err != nil {
		t.Fatal(err)
	}
	// Another processor may round the last digit the other way.
	for name, rounding := range map[string]func(float64) float64{
		"population.csv": func(float64) float64 { return 1 },
		"mortality.csv":  func(rate float64) float64 { return rate / 1000 },
	} {
		made, kept := cells(t, filepath.Join(dir, name)), cells(t, filepath.Join(builtin, name))
		if len(made) != len(kept) {
			t.Fatalf("%s has %d cells, want %d; run go generate", name, len(kept), len(made))
		}
		for i := range made {
			a, errA := strconv.ParseFloat(made[i], 64)
			b, errB := strconv.ParseFloat(kept[i], 64)
			if made[i] != kept[i] && (errA != nil || errB != nil || math.Abs(a-b) > rounding(a)) {
				t.Fatalf("%s has %s in cell %d, want %s; run go generate", name, kept[i], i, made[i])
			}
		}
	}
}

func cells(t *testing.T, path string) []string {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.Fields(strings.ReplaceAll(string(data), ",", " "))
}
