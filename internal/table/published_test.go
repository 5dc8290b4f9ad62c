package table_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/table"
)

func readPublished(tb testing.TB, name string, kind table.Kind, text string) *table.Table {
	tb.Helper()
	source := options(text)
	source.Path = realdata.Path(tb, "formats/"+name)
	t, err := table.Read(source, kind)
	if err == nil {
		err = t.Faults(0, math.MaxInt)
	}
	if err != nil {
		tb.Fatal(err)
	}
	return t
}

const spain = "where Comunidad Autónoma=Total; where year=2018"

func TestPublishedFiles(t *testing.T) {
	// Each figure is the sum of the rows that have all its words, to the digits given.
	for _, c := range []struct {
		name    string
		kind    table.Kind
		options string
		figures map[string]string
	}{
		{"hmd-life-table.txt", table.Mortality, "", map[string]string{"2019 female age65": "0.00956"}},
		{"hmd-death-rates.txt", table.Mortality, "", map[string]string{"2020 female age65": "0.004224", "2020 male age65": "0.010062"}},
		{"hmd-population.txt", table.Population, "", map[string]string{"2000": "280154707", "1959": "175695847"}},
		{"hfd-period-by-order.txt", table.Fertility, "", map[string]string{"1980": "1.9420", "1980 order1": "1.0115"}},
		{"hfd-cohort-by-order.txt", table.Fertility, "", map[string]string{"1955": "1.7764", "1955 order1": "0.9208"}},
		{"eurostat-fertility.tsv", table.Fertility, "where geo=AT", map[string]string{"2019 age30": "0.10798", "2019": "1.4603"}},
		{"eurostat-population-sdmx.csv", table.Population, "where geo=AT", map[string]string{"2020": "8901064"}},
		{"sweden-counties.px", table.Population, "sum region", map[string]string{"2004": "9011392", "2005": "9047752"}},
		{"spain-marriages.px", table.Marrying, spain, map[string]string{"male": "162743"}},
		{"sweden-counties.csv", table.Population, "sum region", map[string]string{"2020": "10379295"}},
		{"bavaria-population.csv", table.Population, "", map[string]string{"male": "6507691", "female": "6617046"}},
		{"hungary-population.csv", table.Population, "", map[string]string{"2024": "9584627"}},
		{"ssa-population.csv", table.Population, "", map[string]string{"2000": "287618477", "2000 female married": "62154737"}},
		{"ons-life-tables.xlsx", table.Mortality, "where sheet=2022-2024", map[string]string{"male age65": "0.012048", "female age65": "0.007975"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			got := readPublished(t, c.name, c.kind, c.options)
			for words, want := range c.figures {
				sum := sumOf(got, func(r table.Row) bool {
					row := fmt.Sprintf(" %d %v %v age%d order%d ", r.Year, r.Sex, r.Status, r.Age, r.Order)
					for word := range strings.FieldsSeq(words) {
						if !strings.Contains(row, " "+word+" ") {
							return false
						}
					}
					return true
				})
				if _, decimals, _ := strings.Cut(want, "."); strconv.FormatFloat(sum, 'f', len(decimals), 64) != want {
					t.Errorf("%s is %v, want %s", words, sum, want)
				}
			}
			if len(got.Warnings) > 0 {
				t.Errorf("the warnings are %q", got.Warnings)
			}
		})
	}
}

func TestSpanishCubeEqualsItsLongTable(t *testing.T) {
	got := readPublished(t, "spain-marriages.px", table.Marrying, spain)
	data, err := os.ReadFile(realdata.Path(t, "spain/marrying-persons.csv"))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	const open = 60
	cells := map[string]float64{}
	for _, r := range got.Rows {
		cells[fmt.Sprint(r.Sex, " ", min(r.Age, open), " ", r.Status)] += r.Value
	}
	for _, row := range rows[1:] {
		key := strings.ReplaceAll(strings.Join(row[1:4], " "), "+", "")
		if want, err := strconv.ParseFloat(row[4], 64); err != nil || !(math.Abs(cells[key]-want) < 1e-6) {
			t.Errorf("%s is %v, want %s", key, cells[key], row[4])
		}
	}
}

// longCSV is a population with a row for each year, sex, age and status of each region.
func longCSV(years, regions int) string {
	var b strings.Builder
	b.WriteString("region,year,sex,age,status,count\n")
	for i := range regions * years * 808 {
		fmt.Fprintf(&b, "R%d,%d,%v,%d,%v,%d\n", i/808/years, 1900+i/808%years, demog.Sex(i/404%2), i/4%101, demog.Status(i%4), i*7919%900_000)
	}
	return b.String()
}

func benchmarkRead(b *testing.B, name, file, text string) {
	b.Run(name, func(b *testing.B) {
		source := options(text)
		source.Path = b.TempDir() + "/table.csv"
		if err := os.WriteFile(source.Path, []byte(file), 0o666); err != nil {
			b.Fatal(err)
		}
		b.SetBytes(int64(len(file)))
		b.ReportAllocs()
		for b.Loop() {
			if _, err := table.Read(source, table.Population); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func BenchmarkLongCSV(b *testing.B) {
	benchmarkRead(b, "whole", longCSV(200, 1), "")
	benchmarkRead(b, "filtered1x", longCSV(1, 200), "where region=R7")
	benchmarkRead(b, "filtered10x", longCSV(1, 2000), "where region=R7")
}

// BenchmarkLargestSample repeats the largest published file, each time for later years.
func BenchmarkLargestSample(b *testing.B) {
	data, err := os.ReadFile(realdata.Path(b, "formats/ssa-population.csv"))
	if err != nil {
		b.Fatal(err)
	}
	for _, times := range []int{1, 10} {
		headings, body, _ := strings.Cut(string(data), "\n")
		var file strings.Builder
		file.WriteString(headings + "\n")
		for i := range times {
			for line := range strings.Lines(body) {
				year, _ := strconv.Atoi(line[:4])
				fmt.Fprint(&file, year+160*i, line[4:])
			}
		}
		benchmarkRead(b, fmt.Sprint(times, "x"), file.String(), "")
	}
}
