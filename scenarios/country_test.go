package scenarios_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// country is the tables that an office would publish if testdata/country
// came true, so that the right answer to a calibration is known.
type country struct {
	tb testing.TB
	*projection.Run
	years []projection.Year
	// last is the year of the last stocks published. The run goes further.
	last int
}

func newCountry(tb testing.TB) *country {
	r := run(tb, "testdata/country", "migration.scale=1", "projection.end=2036")
	return &country{tb, r.Baseline, r.Study.Assumptions.Years, 2030}
}

func (c *country) table(name, header string, rows func(add func(cells ...any))) scenarios.Table {
	var b strings.Builder
	b.WriteString(header + "\n")
	rows(func(cells ...any) { b.WriteString(strings.ReplaceAll(fmt.Sprintln(cells...), " ", ",")) })
	return scenarios.Table{File: writeFile(c.tb, name+".csv", b.String())}
}

func eachAge(visit func(demog.Sex, int)) {
	for _, sex := range demog.Sexes() {
		for age := range demog.OpenAge + 1 {
			visit(sex, age)
		}
	}
}

// stocks says how a population is published. The zero value is every year, as it is.
type stocks struct {
	every, width int
	yearEnd      bool
	change       func(year int, people *demog.ByGroup)
}

func (c *country) population(s stocks) scenarios.Table {
	return c.table("population", "year,sex,age,status,count", func(add func(...any)) {
		for year, width := c.last, max(s.width, 1); year >= c.Start; year -= max(s.every, 1) {
			people, label := c.Stocks[year-c.Start].People, fmt.Sprint(year)
			if s.change != nil {
				s.change(year, &people)
			}
			if s.yearEnd {
				label = fmt.Sprint(year-1, "-12-31")
			}
			eachAge(func(sex demog.Sex, age int) {
				for status := 0; status < len(people[sex]) && age%width == 0; status++ {
					n, ages := 0.0, fmt.Sprint(age)
					for _, one := range people[sex][status][age:min(age+width, demog.OpenAge+1)] {
						n += one
					}
					if age == demog.OpenAge {
						ages += "+"
					} else if width > 1 {
						ages = fmt.Sprint(age, "-", age+width-1)
					}
					add(label, sex, ages, demog.Status(status), n)
				}
			})
		}
	})
}

// yearly makes a table of the years before the last stocks.
func (c *country) yearly(name, header string, rows func(i int, add func(...any))) scenarios.Table {
	return c.table(name, "year,"+header, func(add func(...any)) {
		for year := c.Start; year < c.last; year++ {
			rows(year-c.Start, func(cells ...any) { add(append([]any{year}, cells...)...) })
		}
	})
}

func (c *country) data() scenarios.CalibrationData {
	return scenarios.CalibrationData{
		Year: c.last, UnmarriedShare: 0.5, Population: c.population(stocks{}),
		Mortality: c.yearly("mortality", "sex,age,mx", func(i int, add func(...any)) {
			eachAge(func(sex demog.Sex, age int) { add(sex, age, c.years[i].Mortality[sex][0][age]) })
		}),
		Fertility: c.yearly("fertility", "age,order,rate", func(i int, add func(...any)) {
			for age := 15; age < 50; age++ {
				for order := range demog.Orders {
					add(age, order+1, c.years[i].Fertility[order][age])
				}
			}
		}),
	}
}

// marriages returns one year's table by both ages, in groups, with each count changed.
func (c *country) marriages(year, width int, change func(float64) float64) scenarios.Table {
	m := c.Flows[year-c.Start].Marriages
	label := func(age int) string {
		if width == 1 {
			return fmt.Sprint(age)
		}
		return fmt.Sprint(age, "-", age+width-1)
	}
	return c.table("marriages", "year,groom_age,bride_age,count", func(add func(...any)) {
		for man := 15; man < 90; man += width {
			for woman := 15; woman < 90; woman += width {
				n := 0.0
				for i := range width * width {
					n += m.At(man+i/width, woman+i%width)
				}
				add(year, label(man), label(woman), change(n))
			}
		}
	})
}

func unchanged(n float64) float64 { return n }

func saveFiles(tb testing.TB, files []scenarios.File) string {
	tb.Helper()
	dir := tb.TempDir()
	for _, f := range files {
		if err := os.WriteFile(filepath.Join(dir, f.Name), f.Content, 0o666); err != nil {
			tb.Fatal(err)
		}
	}
	return dir
}

func calibrated(tb testing.TB, data scenarios.CalibrationData) *scenarios.Calibration {
	tb.Helper()
	c, err := scenarios.Calibrate(tb.Context(), data)
	if err != nil {
		tb.Fatal(err)
	}
	return c
}

func count(sentences []string, words string) (n int) {
	for _, s := range sentences {
		if strings.Contains(s, words) {
			n++
		}
	}
	return n
}
