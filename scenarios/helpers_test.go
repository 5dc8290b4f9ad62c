package scenarios_test

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

const austria = "austria-1979"

func prepare(tb testing.TB, name string, settings ...string) *scenarios.Study {
	tb.Helper()
	scenario, err := scenarios.Load(name)
	if err != nil {
		tb.Fatal(err)
	}
	if scenario, err = scenario.With(settings...); err != nil {
		tb.Fatal(err)
	}
	study, err := scenario.Prepare(tb.Context())
	if err != nil {
		tb.Fatal(err)
	}
	return study
}

func run(tb testing.TB, name string, settings ...string) *scenarios.Result {
	tb.Helper()
	result, err := prepare(tb, name, settings...).Run(tb.Context())
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

func indicator(tb testing.TB, r *projection.Run, i projection.Indicator, year int) float64 {
	tb.Helper()
	value, ok := r.Indicator(i, year)
	if !ok {
		tb.Fatalf("no %s in %d", i, year)
	}
	return value
}

// within checks a relative error, and returns it.
func within(tb testing.TB, what string, got, want, tolerance float64) float64 {
	tb.Helper()
	miss := math.Abs(got/want - 1)
	if !(miss <= tolerance) {
		tb.Errorf("%s is %v, want %v to within %v of it", what, got, want, tolerance)
	}
	return miss
}

// readRows reads a CSV file without the reader that is under test.
func readRows(tb testing.TB, path string) [][]string {
	tb.Helper()
	file, err := os.Open(path)
	if err != nil {
		tb.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		tb.Fatal(err)
	}
	return rows[1:]
}

func number(tb testing.TB, text string) float64 {
	tb.Helper()
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		tb.Fatal(err)
	}
	return value
}

func writeFile(tb testing.TB, name, content string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		tb.Fatal(err)
	}
	return path
}
