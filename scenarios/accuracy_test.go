package scenarios_test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

func realTable(tb testing.TB, name string) scenarios.Table {
	return scenarios.Table{File: realdata.Path(tb, name+".csv")}
}

func fitUSFlexible(tb testing.TB, year int) *scenarios.MarketFit {
	fit, err := scenarios.FitMarket(tb.Context(),
		scenarios.MarketData{Marriages: realTable(tb, "usa-marriages/marriages"), Population: realTable(tb, "usa-marriages/population"), Year: year},
		"flexible", market.FitOptions{Years: 2, MaleAges: demog.AgeRange{Min: 16, Max: 65}, FemaleAges: demog.AgeRange{Min: 16, Max: 63}})
	if err != nil || !fit.Converged {
		tb.Fatalf("no fit: %v", err)
	}
	return fit
}

func TestFlexibleFitsUSTables(t *testing.T) {
	for _, year := range []int{1970, 1980} {
		fit := fitUSFlexible(t, year)
		t.Logf("%d: %.2f%% misplaced; gaps %+.1f; %q", year, 100*fit.Misplaced, fit.AgeGaps, fit.Warnings)
		if !(fit.Misplaced <= 0.045) || count(fit.Warnings, "scarcity should not be interpreted") > 0 {
			t.Errorf("%d: %v misplaced, with %q", year, fit.Misplaced, fit.Warnings)
		}
	}
}

func realCountry(tb testing.TB, name string, year int) scenarios.CalibrationData {
	return scenarios.CalibrationData{
		Population: realTable(tb, name+"/population"), Mortality: realTable(tb, name+"/mortality"), Fertility: realTable(tb, name+"/fertility"),
		Year: year, Date: map[string]string{"usa": "07-01"}[name],
	}
}

// The whole study holds the manual to its figures.
func TestStudyCoverage(t *testing.T) {
	draws := 20
	if realdata.Whole() {
		draws = 1000
	}
	manual, err := os.ReadFile(filepath.Join("..", "docs", "accuracy.md"))
	if err != nil {
		t.Fatal(err)
	}
	cases := []struct {
		country    string
		start, end int
	}{{"USA", 1980, 2000}, {"USA", 1990, 2010}, {"USA", 2000, 2020}, {"Sweden", 2005, 2015}}
	for _, c := range realdata.Sample(cases, 4) {
		data := realCountry(t, strings.ToLower(c.country), c.start)
		study := prepare(t, saveFiles(t, calibrated(t, data).Files()), fmt.Sprint("projection.end=", c.end))
		b, err := study.Backtest(t.Context(), data.Population, scenarios.DrawOptions{Draws: draws, Seed: 1})
		if err != nil {
			t.Fatal(err)
		}
		row := fmt.Sprintf("| %s %d, %d | %.0f%% | %.0f%% |", c.country, c.start, c.end, 100*b.Coverage.Totals, 100*b.Coverage.Groups)
		t.Log(row, len(b.Years), "years;", b.Warnings)
		if b.Coverage.Groups < 1.0/3 {
			t.Error("the intervals hold under a third of the groups")
		}
		if realdata.Whole() && !strings.Contains(string(manual), row) {
			t.Error("the manual has other figures")
		}
	}
}

// keepYears points a table whose first column is the year at a passing copy of some of its rows.
func keepYears(t *testing.T, table *scenarios.Table, keep func(year int) bool) {
	text, err := os.ReadFile(table.File)
	if err != nil {
		t.Fatal(err)
	}
	var kept strings.Builder
	for line := range strings.Lines(string(text)) {
		if kept.Len() == 0 || keep(int(number(t, line[:4]))) {
			kept.WriteString(line)
		}
	}
	if kept.Len() == len(text) {
		t.Fatalf("%s has nothing to delete", table.File)
	}
	table.File = writeFile(t, filepath.Base(table.File), kept.String())
}

func TestCalibrationReadsNothingLater(t *testing.T) {
	usa, sweden := realCountry(t, "usa", 1975), realCountry(t, "sweden", 2005)
	usa.Marriages, usa.PeriodYears, sweden.Migration = realTable(t, "usa-marriages/marriages"), 2, realTable(t, "sweden/migration")
	for _, data := range []scenarios.CalibrationData{usa, sweden} {
		want := calibrated(t, data).Files()
		for _, table := range []*scenarios.Table{&data.Population, &data.Mortality, &data.Fertility, &data.Marriages, &data.Migration} {
			if table.File != "" {
				keepYears(t, table, func(year int) bool { return year <= data.Year })
			}
		}
		if !reflect.DeepEqual(calibrated(t, data).Files(), want) {
			t.Errorf("data after %d changed the files", data.Year)
		}
	}
}

func BenchmarkFlexibleFit(b *testing.B) {
	for b.Loop() {
		fitUSFlexible(b, 1980)
	}
}

// BenchmarkCalibration includes reading the tables, a fit to marriages, and the check of the result.
func BenchmarkCalibration(b *testing.B) {
	data := realCountry(b, "usa", 1980)
	data.Marriages, data.PeriodYears = realTable(b, "usa-marriages/marriages"), 2
	for b.Loop() {
		if _, err := calibrated(b, data).Check(b.Context()); err != nil {
			b.Fatal(err)
		}
	}
}
