package scenarios_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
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

func TestBacktests(t *testing.T) {
	for _, c := range []struct {
		country    string
		start, end int
		// shares and flows are the two rules' scores from a separate implementation, where there is one.
		shares, flows float64
		ruleWins      bool
	}{
		{"usa", 1980, 2000, 0.129, 0.081, false},
		{"usa", 1990, 2010, 0.123, 0.058, false},
		{"usa", 2000, 2020, 0.111, 0.064, false},
		{"sweden", 2005, 2015, 0.050, 0.027, false},
		{"usa", 1970, 1990, 0, 0, false},
		{"usa", 1975, 1995, 0, 0, false},
		{"usa", 2005, 2020, 0, 0, false},
		{"usa", 2010, 2020, 0, 0, false},
		{"usa", 2015, 2020, 0, 0, true},
		{"sweden", 2003, 2015, 0, 0, true},
		{"sweden", 2009, 2015, 0, 0, true},
		{"sweden", 2011, 2015, 0, 0, true},
	} {
		t.Run(fmt.Sprint(c.country, c.start), func(t *testing.T) {
			t.Parallel()
			data := realCountry(t, c.country, c.start)
			dir := saveFiles(t, calibrated(t, data).Files())
			if gaps := solution(t, dir).AgeGaps; !gaps.Believable() {
				t.Errorf("the wishes are not believable: %+v", gaps)
			}
			b, err := prepare(t, dir, fmt.Sprint("projection.end=", c.end)).Backtest(t.Context(), data.Population, scenarios.DrawOptions{})
			if err != nil {
				t.Fatal(err)
			}
			last, ages := b.Years[len(b.Years)-1], calibrate.ScoredAges()
			own, shares, flows := last.Model.WrongStatus(ages), last.FixedShares.WrongStatus(ages), last.FixedFlows.WrongStatus(ages)
			t.Logf("%s %d-%d: %.2f%% in the wrong status; fixed flows %.2f%%, fixed shares %.2f%%; total %+.1f%%", c.country, c.start, last.Year,
				100*own, 100*flows, 100*shares, 100*(b.Baseline.Stocks[c.end-c.start].People.Sum()/last.Model.Observed.Sum()-1))
			if own < min(flows, shares) == c.ruleWins {
				t.Error("the manual has the wrong winner")
			}
			if c.flows > 0 {
				within(t, "fixed shares", shares, c.shares, 0.01)
				if !(own < c.flows) {
					t.Errorf("the separate rule of fixed flows scores %v", c.flows)
				}
			}
		})
	}
}

var coverageDraws = flag.Int("draws", 0, "the draws for TestCoverage; the manual's figures need 1000")

// TestCoverage holds the manual to its figures. It is slow, so it runs only on request.
func TestCoverage(t *testing.T) {
	if *coverageDraws == 0 {
		t.Skip("give -draws 1000")
	}
	manual, err := os.ReadFile(filepath.Join("..", "docs", "accuracy.md"))
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		country    string
		start, end int
	}{{"USA", 1980, 2000}, {"USA", 1990, 2010}, {"USA", 2000, 2020}, {"Sweden", 2005, 2015}} {
		data := realCountry(t, strings.ToLower(c.country), c.start)
		study := prepare(t, saveFiles(t, calibrated(t, data).Files()), fmt.Sprint("projection.end=", c.end))
		b, err := study.Backtest(t.Context(), data.Population, scenarios.DrawOptions{Draws: *coverageDraws, Seed: 1})
		if err != nil {
			t.Fatal(err)
		}
		row := fmt.Sprintf("| %s %d, %d | %.0f%% | %.0f%% |", c.country, c.start, c.end, 100*b.Coverage.Totals, 100*b.Coverage.Groups)
		if t.Log(row, len(b.Years), "years;", b.Warnings); !strings.Contains(string(manual), row) {
			t.Error("the manual has other figures")
		}
	}
}

func TestBacktestsFromTwoCensuses(t *testing.T) {
	for start, ruleWins := range map[int]bool{1980: true, 1990: false, 2000: false} {
		data := realCountry(t, "usa", start)
		keepYears(t, &data.Population, func(year int) bool { return year == start || year == start-10 })
		b, err := prepare(t, saveFiles(t, calibrated(t, data).Files()), fmt.Sprint("projection.end=", start+20)).Backtest(t.Context(), realTable(t, "usa/population"), scenarios.DrawOptions{})
		if err != nil {
			t.Fatal(err)
		}
		last := b.Years[len(b.Years)-1]
		own, flows := last.Model.WrongStatus(calibrate.ScoredAges()), last.FixedFlows.WrongStatus(calibrate.ScoredAges())
		if t.Logf("usa %d-%d: %.2f%% in the wrong status", start, last.Year, 100*own); own < flows == ruleWins {
			t.Error("the manual has the wrong winner")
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
