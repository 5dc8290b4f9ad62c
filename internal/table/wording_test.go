package table_test

import (
	"math"
	"os"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/table"
)

func readWorded(t *testing.T, name string, kind table.Kind, text string) (*table.Table, error) {
	t.Helper()
	file, err := os.ReadFile("testdata/cases/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return read(string(file), kind, options(text))
}

func TestWordsOfOffices(t *testing.T) {
	// A table without statuses has everyone under the first.
	type byStatus = map[demog.Status]float64
	for _, c := range []struct {
		name, options string
		want          byStatus
	}{
		{"french-elision.csv", "where year=2020", byStatus{0: 202_000}},
		{"french-elision.csv", "where year=2020; label Nombre d'hommes=male", byStatus{0: 202_000}},
		{"in-first-year.csv", "", byStatus{0: 202_000}},
		{"year-inside-heading.csv", "where year=2022", byStatus{0: 206_040}},
		{"estat-census-codes.tsv", "where year=2020", byStatus{
			demog.NeverMarried: 101_000, demog.Married: 70_700, demog.Divorced: 20_200, demog.Widowed: 10_100,
		}},
		{"estat-browser.xlsx", "where year=2020", byStatus{demog.NeverMarried: 101_000, demog.Married: 60_600}},
		{"px-ssb-status.px", "", byStatus{demog.Married: 67_670, demog.Divorced: 22_220}},
		{"px-unece-status.px", "", byStatus{demog.Divorced: 20_200, demog.Widowed: 10_100}},
	} {
		got, err := readWorded(t, c.name, table.Population, c.options)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		sums := byStatus{}
		for _, row := range got.Rows {
			sums[row.Status] += row.Value
		}
		for status, want := range c.want {
			if math.Abs(sums[status]-want) > 1e-6 {
				t.Errorf("%s has %v %v, want %v", c.name, sums[status], status, want)
			}
		}
	}
}

func TestPlaceIsNoSex(t *testing.T) {
	_, err := readWorded(t, "px-sex-title.px", table.Population, "")
	if err == nil || !strings.Contains(err.Error(), "has no sex") {
		t.Errorf("got %v, want it to have no sex", err)
	}
}

func TestFourthAndFollowing(t *testing.T) {
	got, err := readWorded(t, "estat-order-label.csv", table.Fertility, "")
	if err != nil {
		t.Fatal(err)
	}
	sums := map[int]float64{}
	for _, row := range got.Rows {
		sums[row.Order] += row.Value
	}
	if math.Abs(sums[4]-0.179) > 0.0005 || math.Abs(sums[5]-0.119) > 0.0005 {
		t.Errorf("the orders have %v, want 0.179 in 4 and 0.119 in 5", sums)
	}
}

func TestQuarterBegins(t *testing.T) {
	got, err := readWorded(t, "fourth-quarter.csv", table.Population, "")
	if err != nil {
		t.Fatal(err)
	}
	if got.Begins[2015] != "10-01" {
		t.Errorf("2015K4 begins on %q, want 10-01", got.Begins[2015])
	}
}

func TestLegalUnionsCountOnce(t *testing.T) {
	const head = "year,sex,age,marsta,count\n2020,m,30,MAR,70\n2020,m,30,REP,5\n2020,m,30,SEP,2\n2020,m,30,LUN,"
	for _, joint := range []string{"75", ":"} {
		got, err := read(head+joint, table.Population, table.Source{})
		if err != nil {
			t.Fatal(err)
		}
		if len(got.Rows) != 1 || got.Rows[0].Value != 77 {
			t.Errorf("with %s in legal unions: got %v, want 77 married", joint, got.Rows)
		}
	}
	if _, err := read(head+"5", table.Population, table.Source{}); err == nil {
		t.Error("fewer people in legal unions than in marriages were accepted")
	}
}

// A hint that is pasted unchanged must ask again, and not give people a meaning.
func TestHintsGuessNoMeaning(t *testing.T) {
	for _, row := range []string{"m,30,Sambo", "m,30,7", "9,30,married", "other,30,married", "m,elderly,married"} {
		file := "year,sex,age,status,count\n2020,m,20,single,1\n2020,m,21,single,1\n2020," + row + ",5"
		_, err := read(file, table.Population, table.Source{})
		if err == nil {
			t.Fatalf("%s was accepted", row)
		}
		hints := strings.Split(err.Error(), "--label ")[1:]
		if len(hints) == 0 {
			t.Errorf("%q has no hint", err)
		}
		for _, hint := range hints {
			pasted := strings.Trim(strings.Fields(hint)[0], `",`)
			if _, err := read(file, table.Population, options("label "+pasted)); err == nil {
				t.Errorf("%s: pasting --label %s gives a table", row, pasted)
			}
		}
	}
}

func TestLabelsThatMayMeanMore(t *testing.T) {
	const (
		people = "year,sex,age,status,count\n2020,m,30,Single,1\n2020,m,30,"
		births = "year,age,order,rate\n2020,30,1. çocuk,0.05\n2020,30,2. çocuk,0.04\n2020,30,"
	)
	for _, c := range []struct {
		kind          table.Kind
		file, options string
		warns         bool
	}{
		{table.Population, people + "Married or de facto,5", "", true},
		{table.Population, people + "Married (and not living common law),5", "", false},
		{table.Fertility, births + "3 ve üzeri,0.01", "", true},
		{table.Fertility, births + "3 ve üzeri,0.01", "label 3 ve üzeri=3+", false},
		{table.Fertility, births + "3. çocuk,0.01", "", false},
	} {
		got, err := read(c.file, c.kind, options(c.options))
		if err != nil {
			t.Fatal(err)
		}
		if warns := strings.Contains(strings.Join(got.Warnings, " "), "is read as"); warns != c.warns {
			t.Errorf("%q with %q warns %q", c.file, c.options, got.Warnings)
		}
	}
}
