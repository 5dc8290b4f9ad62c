package table_test

import (
	"math"
	"os"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func TestCellsAreReadAsTheFileDeclares(t *testing.T) {
	for _, c := range []struct {
		file    string
		kind    table.Kind
		options string
		// want is the total for 2020; of death rates, it is that of men aged 65.
		want, within float64
	}{
		{"xlsx-percent.xlsx", table.Mortality, "", 0.0136, 5e-5},
		{"xlsx-percent.xlsx", table.Mortality, "unit ones", 0.0136, 5e-5},
		{"xlsx-percent.xlsx", table.Mortality, "unit percent", 0.0136, 5e-5},
		{"xlsx-shown-in-thousands.xlsx", table.Population, "", 2_493_690, 0.5},
		{"xlsx-shown-in-thousands.xlsx", table.Population, "unit ones", 2_493_690, 0.5},
		{"xlsx-shown-in-thousands.xlsx", table.Population, "unit thousands", 2_493_690, 0.5},
		{"xlsx-1904.xlsx", table.Population, "", 202_000, 0.5},
		{"xlsx-formula-uncached.xlsx", table.Fertility, "", 1.488, 5e-4},
		{"xlsx-text-thousands.xlsx", table.Population, "decimal comma", 7_951_849, 0.5},
		{"xlsx-superscript.xlsx", table.Population, "", 202_000, 0.5},
		{"xlsx-format-with-word.xlsx", table.Population, "", 2_493_690, 0.5},
		{"xlsx-yyyy.xlsx", table.Population, "", 202_000, 0.5},
		{"ages-as-dates.xlsx", table.Population, "", 36_000, 0.5},
		{"estat-four-flags.tsv", table.Population, "", 202_000, 0.5},
		{"estat-conf-flag.tsv", table.Population, "", 201_998, 0.5}, // two cells of 1 are withheld
	} {
		t.Run(c.file+" "+c.options, func(t *testing.T) {
			got, err := read(string(testkit.Must(os.ReadFile("testdata/cases/"+c.file))), c.kind, options(c.options))
			if err != nil {
				t.Fatal(err)
			}
			sum := sumOf(got, func(r table.Row) bool {
				return r.Year == 2020 && (c.kind != table.Mortality || (r.Age == 65 && r.Sex == demog.Male))
			})
			if math.Abs(sum-c.want) > c.within {
				t.Errorf("got %v, want %v", sum, c.want)
			}
		})
	}
}

func TestTextWithPointsInAWorkbookIsQuestioned(t *testing.T) {
	_, err := read(string(testkit.Must(os.ReadFile("testdata/cases/xlsx-text-thousands.xlsx"))),
		table.Population, table.Source{})
	if err == nil || !strings.Contains(err.Error(), "--decimal comma") {
		t.Errorf("got %v, want a question about the decimal mark", err)
	}
}

func TestSignsRoundANumber(t *testing.T) {
	const counts = "year,sex,age,count\n2020,male,30,"
	for _, c := range []struct {
		kind table.Kind
		file string
		want float64
	}{
		{table.Divorce, "age,rate\n30,3.45%\n31,1%\n", 0.0445},
		{table.Divorce, "age;rate (%)\n30;3,450 %\n31;1 %\n", 0.0445},
		{table.Divorce, "age,rate per 1000\n30,34.5‰\n31,10\n", 0.0445},
		{table.Marrying, counts + "(16340)\n2020,female,30,(12)\n", 16352},
		{table.Marrying, counts + "16340²\n2020,female,30,12 b@N\n", 16352},
		{table.Marrying, "year,sex,age,persons,of all\n2020,male,30,60,60%\n2020,female,30,40,40%\n", 100},
		{table.Migration, counts + "(16340)\n2020,female,30,-40\n", 16300},
	} {
		got, err := read(c.file, c.kind, table.Source{})
		if err != nil {
			t.Errorf("%q: %v", c.file, err)
			continue
		}
		if sum := sumOf(got, func(table.Row) bool { return true }); math.Abs(sum-c.want) > 1e-9 {
			t.Errorf("%q adds up to %v, want %v", c.file, sum, c.want)
		}
	}
	_, err := read(counts+"(16340)\n2020,female,30,40\n", table.Migration, table.Source{})
	if err == nil || !strings.Contains(err.Error(), "may be negative") {
		t.Errorf("got %v, want a question about the brackets", err)
	}
}

func TestOldWorkbookOfONS(t *testing.T) {
	got := readPublished(t, "ons-marital-status.xls", table.Population,
		"where sheet=Table 1 Marital Status; where year=2015; label Civil Partnered=married")
	if sum := sumOf(got, func(table.Row) bool { return true }); math.Abs(sum-57.88e6) > 0.005e6 {
		t.Errorf("2015 has %v people, want 57.88 million", sum)
	}
}
