package scenarios_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

func unitedNations(t *testing.T, country string, year int) scenarios.CalibrationData {
	where := []string{"country=" + country}
	bySex := func(name string) scenarios.Table {
		return scenarios.Table{
			File:     realdata.Path(t, "formats/un-"+name+"-male.txt"),
			OtherSex: realdata.Path(t, "formats/un-"+name+"-female.txt"),
			Where:    where,
		}
	}
	data := scenarios.CalibrationData{
		Population: bySex("population"),
		Mortality:  bySex("death-rates"),
		Fertility:  scenarios.Table{File: realdata.Path(t, "world/fertility.csv"), Where: where},
		StatusShares: scenarios.Table{
			File:   realdata.Path(t, "formats/un-marital-status.csv"),
			Where:  where,
			Labels: []string{"Separated=divorced"},
		},
		Year: year,
		Date: "07-01",
	}
	data.Population.Unit = "thousands"
	return data
}

// The right answer was joined from the same shares and a population by single years.
func TestUnitedNationsFilesGiveThePublishedStocks(t *testing.T) {
	for country, year := range map[string]int{"india": 2001, "brazil": 2000, "japan": 2010} {
		c := calibrated(t, unitedNations(t, country, year))
		cells, worst := 0, 0.0
		for _, row := range readRows(t, realdata.Path(t, "world/population.csv")) {
			if row[0] != country || row[1] != strconv.Itoa(year) {
				continue
			}
			sex := testkit.Must(input.Choose(row[2], demog.Male, demog.Female))
			ages := testkit.Must(demog.ParseAgeRange(strings.Replace(row[3], "+", "-100", 1)))
			statuses := demog.Statuses()
			status := testkit.Must(input.Choose(row[4], statuses[:]...))
			got := floats.Sum(c.People[sex][status][ages.Min : ages.Max+1])
			want := number(t, row[5])
			if math.Abs(got-want) > 0.02*want {
				t.Errorf("%v: got %.0f", row, got)
			}
			worst = max(worst, math.Abs(got-want)/max(want, 1))
			cells++
		}
		t.Logf("%s in %d: the worst of %d cells is %.2f%% out", country, year, cells, 100*worst)
		if cells == 0 {
			t.Errorf("nothing was compared for %s", country)
		}
	}
}
