package scenarios_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// yearlyTotals holds one event's registered number in each year.
type yearlyTotals map[int]float64

// sumByYear adds up a column of a published table. If a word is given, only the rows that hold it count.
func sumByYear(t *testing.T, name, word string, yearColumn, column int) yearlyTotals {
	t.Helper()
	totals := yearlyTotals{}
	for _, row := range readRows(t, realdata.Path(t, name+".csv")) {
		if row[column] != "" && (word == "" || slices.Contains(row, word)) {
			totals[int(number(t, row[yearColumn]))] += number(t, row[column])
		}
	}
	return totals
}

// fromCrudeRates turns the OECD's events per 1,000 into counts among the people of a country's table in one year.
func fromCrudeRates(t *testing.T, name string, column, year int) yearlyTotals {
	t.Helper()
	people := sumByYear(t, strings.ToLower(name)+"/population", "", 0, 4)[year]
	totals := sumByYear(t, "episodes/crude-rates", name, 1, column)
	for y := range totals {
		totals[y] *= people / 1000
	}
	return totals
}

// recent is the plain mean of the three years that end in one.
func (y yearlyTotals) recent(year int) float64 { return (y[year-2] + y[year-1] + y[year]) / 3 }

func eventsTable(t *testing.T, marriages, divorces yearlyTotals) scenarios.Table {
	t.Helper()
	var b strings.Builder
	b.WriteString("year,marriages,divorces\n")
	for year := 1990; year <= 2030; year++ {
		fmt.Fprintf(&b, "%d,%.0f,%.0f\n", year, marriages[year], divorces[year]) // 0 is a blank
	}
	return scenarios.Table{File: writeFile(t, "events.csv", b.String())}
}

// registerCase is a calibration's tables, and the totals that its start year should have.
type registerCase struct {
	data                scenarios.CalibrationData
	marriages, divorces yearlyTotals
}

func ownRegister(t *testing.T, name string, year int) registerCase {
	t.Helper()
	k := registerCase{data: realCountry(t, name, year)}
	k.data.Events = realTable(t, name+"/events")
	k.marriages = sumByYear(t, name+"/events", "", 0, 1)
	k.divorces = sumByYear(t, name+"/events", "", 0, 2)
	return k
}

func unTables(t *testing.T, name string, year int) scenarios.CalibrationData {
	t.Helper()
	data := realCountry(t, "world", year)
	data.Date = "07-01"
	for _, table := range []*scenarios.Table{&data.Population, &data.Mortality, &data.Fertility} {
		table.Where = []string{"country=" + name}
	}
	return data
}

var registerCases = map[string]func(t *testing.T) registerCase{
	"Germany":           func(t *testing.T) registerCase { return ownRegister(t, "germany", 2014) },
	"England and Wales": func(t *testing.T) registerCase { return ownRegister(t, "england-wales", 2012) },
	"Sweden": func(t *testing.T) registerCase {
		marriages := sumByYear(t, "episodes/marriages", "Sweden", 1, 2)
		return registerCase{realCountry(t, "sweden", 2015), marriages, fromCrudeRates(t, "Sweden", 3, 2015)}
	},
	"Japan": func(t *testing.T) registerCase {
		data := unTables(t, "japan", 2015)
		data.Population = realTable(t, "japan/population")
		return registerCase{data, fromCrudeRates(t, "Japan", 2, 2015), fromCrudeRates(t, "Japan", 3, 2015)}
	},
	"Singapore": func(t *testing.T) registerCase {
		data := unTables(t, "singapore", 2017)
		data.Population = realTable(t, "singapore/population")
		return registerCase{data: data, marriages: sumByYear(t, "singapore/marriages", "", 0, 3)}
	},
	"New Zealand": func(t *testing.T) registerCase {
		data := unTables(t, "new-zealand", 2006)
		data.Divorces = realTable(t, "new-zealand/divorces")
		marriages := sumByYear(t, "new-zealand/marrying", "female", 0, 4)
		return registerCase{data, marriages, sumByYear(t, "new-zealand/divorces", "female", 0, 3)}
	},
}

// startYear runs the first year of the scenario that a calibration writes.
func startYear(t *testing.T, c *scenarios.Calibration) *projection.Run {
	t.Helper()
	return run(t, saveFiles(t, c.Files()), fmt.Sprint("projection.end=", c.Start+1)).Baseline
}

func TestStartYearHasTheRegistersEvents(t *testing.T) {
	for name, read := range registerCases {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			k := read(t)
			if k.data.Events.File == "" {
				k.data.Events = eventsTable(t, k.marriages, k.divorces)
			}
			c := calibrated(t, k.data)
			r := startYear(t, c)
			check := func(i projection.Indicator, registered yearlyTotals) {
				got := indicator(t, r, i, c.Start)
				within(t, i.String(), got, registered.recent(c.Start), 0.03)
				t.Logf("%.0f %v, for %.0f registered", got, i, registered.recent(c.Start))
			}
			check(projection.Marriages, k.marriages)
			if k.divorces != nil {
				check(projection.Divorces, k.divorces)
			}
			t.Logf("warnings: %q", c.Warnings)
		})
	}
}

func TestGermanysRebasingIsNotTakenForMarriages(t *testing.T) {
	k := ownRegister(t, "germany", 2014)
	k.data.Events = scenarios.Table{}
	c := calibrated(t, k.data)
	says(t, c.Notes, "2012 (found in the counts)")
	got := indicator(t, startYear(t, c), projection.Marriages, c.Start)
	within(t, "marriages", got, k.marriages[2014], 0.15)
	t.Logf("%.0f marriages, for %.0f registered", got, k.marriages[2014])
}

// A recount that finds a tenth of the single to be married should leave the rates as they were.
func TestANamedBreakIsNotTakenForMarriages(t *testing.T) {
	const recount = 2028
	c := newCountry(t)
	d := c.data()
	firstMarriages := func(c *scenarios.Calibration) float64 {
		return startYear(t, c).Flows[0].Marrying[demog.Female][demog.NeverMarried].Sum()
	}
	want := firstMarriages(calibrated(t, d))
	d.Population = c.population(stocks{every: 2, change: func(year int, people *demog.ByGroup) {
		eachAge(func(sex demog.Sex, age int) {
			if year < recount {
				moved := min(people[sex][demog.NeverMarried][age], people[sex][demog.Married][age]) / 10
				people[sex][demog.NeverMarried][age] += moved
				people[sex][demog.Married][age] -= moved
			}
		})
	}})
	unnamed := calibrated(t, d)
	d.Breaks = []int{recount}
	got := calibrated(t, d)
	within(t, "first marriages", firstMarriages(got), want, 0.05)
	if math.Abs(firstMarriages(unnamed)/want-1) < 0.05 {
		t.Error("the recount is too small to test anything")
	}
	t.Logf("first marriages: %.0f, and with the break unnamed %.0f, for %.0f", firstMarriages(got), firstMarriages(unnamed), want)
	says(t, got.Notes, "2028 (as given)")
}

func TestRegistersThatCannotBeAreRefused(t *testing.T) {
	c := newCountry(t)
	divorces := func(row string) scenarios.Table {
		return scenarios.Table{File: writeFile(t, "divorces.csv", "year,sex,age,count\n"+row)}
	}
	base := c.data()
	type data = scenarios.CalibrationData
	for want, change := range map[string]func(*data){
		"has 52 marriages in 2029":   func(d *data) { d.Events = eventsTable(t, yearlyTotals{2029: 52}, nil) },
		"has 9,000,000 divorces":     func(d *data) { d.Events = eventsTable(t, nil, yearlyTotals{2029: 9e6}) },
		"has 25 women divorcing":     func(d *data) { d.Divorces = divorces("2029,female,40,25\n") },
		"has no year from 2015":      func(d *data) { d.Divorces = divorces("2001,female,40,25000\n") },
		"2031 does not fall between": func(d *data) { d.Breaks = []int{2031} },
	} {
		d := base
		change(&d)
		_, err := scenarios.Calibrate(t.Context(), d)
		refused(t, err, want)
	}
}
