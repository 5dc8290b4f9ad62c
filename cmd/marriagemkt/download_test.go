package main

import (
	"context"
	"encoding/csv"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/download/standin"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// downloadFrom runs download against a stand-in, and returns its exit code and all that it printed.
func downloadFrom(ctx context.Context, t *testing.T, server http.Handler, country, dir string) (int, string) {
	var printed strings.Builder
	args := []string{"download", country, "--out", dir, "--server", standin.Start(t, server)}
	code := execute(ctx, args, &printed, &printed)
	return code, printed.String()
}

// downloadAndRun returns the folder of the run's results, and what download printed.
func downloadAndRun(t *testing.T, server http.Handler, country string) (results, printed string) {
	dir := filepath.Join(t.TempDir(), "country")
	code, printed := downloadFrom(t.Context(), t, server, country, dir)
	t.Log(printed)
	if code != 0 {
		t.Fatalf("download ended with %d", code)
	}
	results = t.TempDir()
	var output strings.Builder
	args := []string{"run", dir, "--out", results, "--set", "projection.end=2027"}
	if execute(t.Context(), args, &output, &output) != 0 {
		t.Fatal(output.String())
	}
	testkit.Must(os.Stat(filepath.Join(results, "report.html")))
	return results, printed
}

func rowsOfCSV(path string) [][]string {
	text := string(testkit.Must(os.ReadFile(path)))
	return testkit.Must(csv.NewReader(strings.NewReader(text)).ReadAll())
}

// countOfRows adds up the last column of the rows that have all the cells.
func countOfRows(rows [][]string, cells ...string) (sum float64) {
	for _, row := range rows[1:] {
		if !slices.ContainsFunc(cells, func(cell string) bool { return !slices.Contains(row, cell) }) {
			sum += testkit.Must(strconv.ParseFloat(row[len(row)-1], 64))
		}
	}
	return sum
}

func TestDownloadMadeUpCountry(t *testing.T) {
	s := standin.MadeUp()
	results, printed := downloadAndRun(t, s, "malta")
	published := map[string]float64{}
	for _, c := range s.Tables["demo_pjanmarsta"].Cells {
		if c.Codes[0] == "2020" && c.Codes[3] == "TOTAL" && c.Codes[4] == "F" {
			published[c.Codes[1]] = c.Value
		}
	}
	got := rowsOfCSV(filepath.Join(results, "population.csv"))
	testkit.Near(t, "women", countOfRows(got, "baseline", "2020", "female"), published["TOTAL"], 1)
	// Those of unknown status are spread, and are 0.1% of every age.
	wives := (published["MAR"] + published["REP"]) * 1.001
	testkit.Near(t, "wives", countOfRows(got, "baseline", "2020", "female", "married"), wives, 20)
	if !strings.Contains(printed, "7 of 7") || !strings.Contains(printed, "Registered divorces in 2020") {
		t.Error("the progress or the register is not shown")
	}
}

func TestDownloadInterrupted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s := standin.MadeUp()
	server := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasSuffix(r.URL.Path, "demo_nind") {
			cancel()
		}
		s.ServeHTTP(w, r)
	})
	parent := t.TempDir()
	code, printed := downloadFrom(ctx, t, server, "MT", filepath.Join(parent, "malta"))
	left := testkit.Must(os.ReadDir(parent))
	if code != exitFailure || !strings.Contains(printed, "interrupted") || len(left) > 0 {
		t.Errorf("ended with %d, left %v, and printed\n%s", code, left, printed)
	}
}

// germanStandIn serves Germany's tables under Eurostat's codes.
func germanStandIn(t *testing.T) *standin.Service {
	codes := map[string]string{
		"male": "M", "female": "F", "never_married": "SIN", "married": "MAR", "divorced": "DIV", "widowed": "WID",
	}
	age := func(text string) string {
		if first, open := strings.CutSuffix(text, "+"); open {
			return "Y_GE" + first
		}
		if text == "0" {
			return standin.Age(0)
		}
		return "Y" + text
	}
	rows := func(name string) [][]string { return rowsOfCSV(realdata.Path(t, "germany/"+name))[1:] }
	s := standin.Empty()
	s.Tables["demo_nind"] = &standin.Table{Dimensions: []string{"indic_de", "geo", "time"}}
	s.Tables["demo_ndivind"] = &standin.Table{Dimensions: []string{"time", "geo", "indic_de"}}
	add := func(table, value string, codes ...string) {
		if value != "" {
			s.Tables[table].Add(testkit.Must(strconv.ParseFloat(value, 64)), codes...)
		}
	}
	for _, r := range rows("population.csv") {
		add("demo_pjanmarsta", r[4], r[0], codes[r[3]], "DE", age(r[2]), codes[r[1]])
	}
	for _, r := range rows("mortality.csv") {
		add("demo_mlifetable", r[3], "DEATHRATE", codes[r[1]], age(r[2]), "DE", r[0])
	}
	for _, r := range rows("fertility.csv") {
		add("demo_frate", r[2], age(r[1]), "COMPLET", "DE", r[0])
	}
	for _, r := range rows("events.csv") {
		add("demo_nind", r[1], "MARRIAGE", "DE", r[0])
		add("demo_ndivind", r[2], r[0], "DE", "DIV")
	}
	s.Tables["demo_pjanmarsta"].Flag("b", "2012")
	s.Tables["demo_pjanmarsta"].Flag("b", "2025")
	return s
}

func TestDownloadGermany(t *testing.T) {
	results, printed := downloadAndRun(t, germanStandIn(t), "Germany")
	source := rowsOfCSV(realdata.Path(t, "germany/population.csv"))
	got := rowsOfCSV(filepath.Join(results, "population.csv"))
	for _, sex := range []string{"male", "female"} {
		for _, status := range []string{"never_married", "married", "divorced", "widowed"} {
			want := countOfRows(source, "2025", sex, status)
			testkit.Near(t, sex+" "+status, countOfRows(got, "baseline", "2025", sex, status), want, 1)
		}
	}
	if !strings.Contains(strings.Join(strings.Fields(printed), " "), "2012 (as given)") {
		t.Error("the flagged break was not used")
	}
}
