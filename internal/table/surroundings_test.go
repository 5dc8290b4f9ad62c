package table_test

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/table"
)

// checkYearlyTotals compares the sum of each year's rows with the figure given.
func checkYearlyTotals(t *testing.T, got *table.Table, want map[int]float64) {
	t.Helper()
	for year, total := range want {
		sum := sumOf(got, func(r table.Row) bool { return r.Year == year })
		if math.Abs(sum-total) > 1e-9*total {
			t.Errorf("%d adds up to %v, want %v", year, sum, total)
		}
	}
}

func TestHeadingsAndFootersAreNotData(t *testing.T) {
	for _, c := range []struct {
		name    string
		kind    table.Kind
		options string
		totals  map[int]float64
	}{
		{"age-code-beside-label.csv", table.Population, "", map[int]float64{2020: 36000}},
		{"footnoted-age-heading.csv", table.Population, "", map[int]float64{2022: 36000, 2023: 36000}},
		{"numbered-footnotes.csv", table.Population, "", map[int]float64{2022: 36000, 2023: 36000}},
		{"dated-footer.csv", table.Population, "", map[int]float64{2020: 36000, 2021: 36000, 2022: 36000}},
		{"month-over-ages.csv", table.Population, "where date=2023-11", map[int]float64{2023: 36000}},
		{"singstat-fertility.csv", table.Fertility, "", map[int]float64{2019: 1.25, 2020: 1.20}},
	} {
		t.Run(c.name, func(t *testing.T) {
			file, err := os.ReadFile("testdata/cases/" + c.name)
			if err != nil {
				t.Fatal(err)
			}
			got, err := read(string(file), c.kind, options(c.options))
			if err != nil {
				t.Fatal(err)
			}
			checkYearlyTotals(t, got, c.totals)
			if len(got.Years()) != len(c.totals) || len(got.Warnings) > 0 {
				t.Errorf("got the years %v and the warnings %q", got.Years(), got.Warnings)
			}
		})
	}
}

func TestPublishedHeadingsAndFooters(t *testing.T) {
	const census = "label 0=total; label 1=male; label 2=female; label 999=total; "
	const korea = "where By Administrative District=Whole country; "
	for _, c := range []struct {
		name, options string
		year          int
		total         float64
	}{
		{"destatis-population.csv", "sum column; where year=2019", 2019, 83_166_711},
		{"us-census-population.csv", census + "where column=CENSUS2010POP", 2010, 308_745_538},
		{"us-census-population.csv", census + "where year=2019", 2019, 328_239_523},
		{"stats-nz-population.csv.gz", "where year=2022", 2022, 5_124_870},
		{"oecd-population.csv.gz", "where year=2010", 2010, 16_615_394},
		{"kosis-population.csv.gz", korea + "where date=2024-06", 2024, 51_271_480},
	} {
		t.Run(c.name, func(t *testing.T) {
			got := readPublished(t, c.name, table.Population, c.options)
			checkYearlyTotals(t, got, map[int]float64{c.year: c.total})
		})
	}
}

// cleanRows reads a file that should bring no warning, and returns its rows on one line.
func cleanRows(file string, kind table.Kind, text string) string {
	got, err := read(file, kind, options(text))
	if err != nil {
		return "error: " + err.Error()
	}
	if len(got.Warnings) > 0 {
		return fmt.Sprint("warning: ", got.Warnings)
	}
	var clean strings.Builder
	if err := got.Sheet().WriteCSV(&clean); err != nil {
		return "error: " + err.Error()
	}
	return strings.Join(strings.Fields(clean.String())[1:], " ")
}

func TestFootersChangeNothing(t *testing.T) {
	const body = "Population 2020\nage,men,women\n20,5,6\n21,7,8\n"
	const want = "2020,male,20,5 2020,male,21,7 2020,female,20,6 2020,female,21,8"
	for _, footer := range []string{
		"\nNotes\n1,Provisional\n2,2021 census base, adjusted.",
		"Source,Statistics office\nLast updated,2023-03-01",
		"\nLast updated:,3 March 2023\nTelephone,0508 525 525",
		"\nMarried\n31 December 2022",
		"\nS: Suppressed\nD = withheld",
		"\n1) Provisional, see 2021",
		"\nNote 1,Includes armed forces\nNote 2,Revised",
		"\n2,5 per cent sample",
		"\n© Office, 2023",
		"\nRetrieved March 3, 2023",
	} {
		if got := cleanRows(body+footer, table.Population, ""); got != want {
			t.Errorf("with %q: got %s", footer, got)
		}
	}
}

func TestRowOfUnits(t *testing.T) {
	for _, units := range []string{
		",years,per 1000",
		`year,years,"per 1,000 women"`,
		"YYYY,(years),(‰)",
		"-,completed years,per thousand",
		"[year],[years],[1/1000]",
		",,per thousand women in the age group",
	} {
		file := "year,age,rate\n" + units + "\n2020,20,50\n2020,21,60"
		if got := cleanRows(file, table.Fertility, ""); got != "2020,20,0.05 2020,21,0.06" {
			t.Errorf("with %q: got %s", units, got)
		}
	}
}

func TestMonthsAboveColumnsAreChosenByTheHint(t *testing.T) {
	for _, months := range []string{"2023.11,2023.12", "2023M11,2023M12", "2023Q3,2023Q4", "Nov 2023,Dec 2023"} {
		first, second, _ := strings.Cut(months, ",")
		file := fmt.Sprintf(",%s,%[1]s,%s,%[2]s\nage,men,women,men,women\n20,1,2,3,4\n21,5,6,7,8", first, second)
		_, hint, _ := strings.Cut(cleanRows(file, table.Population, ""), "choose one with --")
		got := cleanRows(file, table.Population, strings.ReplaceAll(hint, `"`, ""))
		if got != "2023,male,20,1 2023,male,21,5 2023,female,20,2 2023,female,21,6" {
			t.Errorf("%s, with the hint %q: got %s", months, hint, got)
		}
	}
}
