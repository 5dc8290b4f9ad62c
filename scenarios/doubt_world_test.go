package scenarios_test

import (
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// Each country is calibrated at its latest count that allows it, and run for 50
// years. A real country's levels must draw no doubt. A calibrated trend may lead
// where no country has been, and then the doubt is true: that is checked and logged.
func TestStudyNoCountryDrawsAFalseAlarm(t *testing.T) {
	for _, row := range realdata.Sample(readRows(t, realdata.Path(t, "world/countries.csv")), 30) {
		country, years := row[0], strings.Fields(row[1])
		t.Run(country, func(t *testing.T) {
			t.Parallel()
			own := func(name string) scenarios.Table {
				table := realTable(t, "world/"+name)
				table.Where = []string{"country=" + country}
				return table
			}
			data := scenarios.CalibrationData{
				Population: own("population"),
				Mortality:  own("mortality"),
				Fertility:  own("fertility"),
				Year:       latestStart(t, years),
				Date:       "07-01",
			}
			result := run(t, saveFiles(t, calibrated(t, data).Files()))
			for _, doubt := range scenarios.Doubts(t.Context(), result) {
				if comesOfATrend(t, doubt, result.Baseline) {
					t.Log("true alarm:", doubt)
				} else {
					t.Error(doubt)
				}
			}
		})
	}
}

// latestStart returns the latest count that has another in the 20 years before it.
func latestStart(t *testing.T, years []string) int {
	for i := len(years) - 1; i > 0; i-- {
		year := number(t, years[i])
		if year-number(t, years[i-1]) <= 20 {
			return int(year)
		}
	}
	t.Skip("the counts are too far apart to calibrate")
	return 0
}

// comesOfATrend reports whether a run that starts like a real country ends like none.
func comesOfATrend(t *testing.T, doubt string, run *projection.Run) bool {
	last := run.End() - 1
	switch {
	case strings.Contains(doubt, "population changes by -"):
		people := func(year int) float64 { return indicator(t, run, projection.TotalPopulation, year) }
		return people(run.Start+10) > 0.6*people(run.Start) && people(last) < 0.4*people(run.Start)
	case strings.Contains(doubt, "men's trend"):
		lead := func(year int) float64 {
			return indicator(t, run, projection.LifeExpectancyMale, year) -
				indicator(t, run, projection.LifeExpectancyFemale, year)
		}
		return lead(run.Start) < 0 && lead(last) > 0
	}
	return false
}
