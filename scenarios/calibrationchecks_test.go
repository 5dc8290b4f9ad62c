package scenarios_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

func TestCalibrationChecksItsTablesAgainstEachOther(t *testing.T) {
	c := newCountry(t)
	type data = scenarios.CalibrationData
	migrants := func(factor float64) func(*data) {
		return func(d *data) {
			d.Migration = c.yearly("migration", "sex,age,count", func(i int, add func(...any)) {
				eachAge(func(sex demog.Sex, age int) { add(sex, age, factor*c.Flows[i].NetMigration[sex][age]) })
			})
		}
	}
	changed := func(width, in int, change func(*demog.ByGroup)) func(*data) {
		return func(d *data) {
			d.Population = c.population(stocks{every: 10, width: width, change: func(year int, people *demog.ByGroup) {
				if year == in {
					change(people)
				}
			}})
		}
	}
	times := func(factor float64) func(*demog.ByGroup) { return func(p *demog.ByGroup) { *p = *p.Scaled(factor) } }
	cells := func(factor float64, status demog.Status, from, to int) func(*demog.ByGroup) {
		return func(p *demog.ByGroup) { floats.Scale(factor, p[demog.Female][status][from:to+1]) }
	}
	for name, k := range map[string]struct {
		change           func(*data)
		refusal, warning string
	}{
		"true migrants":             {change: migrants(1)},
		"migrants in thousands":     {change: migrants(0.001), warning: "imply about 5"},
		"migrants reversed":         {change: migrants(-1), warning: "imply about 5"},
		"people as migrants":        {change: func(d *data) { d.Migration = d.Population }, refusal: "people moving each year"},
		"a census in thousands":     {change: changed(5, 2020, times(0.001)), refusal: "which no population can do"},
		"a census of half the land": {change: changed(5, 2020, times(0.5)), warning: "covers the same area"},
		"a zero too many":           {change: changed(5, 2030, cells(10, demog.Married, 30, 34)), warning: "women aged 30-34 in 2030"},
		"one in a small status":     {change: changed(5, 2030, cells(10, demog.Divorced, 50, 54)), warning: "female divorced at age 50-54 in 2030"},
		"a digit too few":           {change: changed(1, 2020, cells(0.1, demog.Married, 47, 47)), warning: "female married at age 47 in 2020"},
		"young men doubled":         {change: changed(1, 2030, func(p *demog.ByGroup) { floats.Scale(2, p[demog.Male][demog.NeverMarried][20:30]) })},
		"old death rates":           {change: func(d *data) { d.Mortality.Where = []string{"year=2015-2018"} }, warning: "ends in 2018, 12 years before"},
		"old birth rates":           {change: func(d *data) { d.Fertility.Where = []string{"year=2015-2018"} }, warning: "ends in 2018, 12 years before"},
		"another table's unit":      {change: func(d *data) { d.Mortality.Unit = "per-1000" }, refusal: "a life expectancy of"},
	} {
		d := c.data()
		k.change(&d)
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if k.refusal != "" {
				_, err := scenarios.Calibrate(t.Context(), d)
				refused(t, err, k.refusal)
			} else if warnings := aboutTables(calibrated(t, d).Warnings); k.warning != "" {
				says(t, warnings, k.warning)
			} else if len(warnings) > 0 {
				t.Errorf("false warnings: %q", warnings)
			}
		})
	}
}

func aboutTables(warnings []string) []string {
	return slices.DeleteFunc(warnings, func(w string) bool { return !strings.Contains(w, ".csv") })
}

func TestRealTablesAreNotQuestioned(t *testing.T) {
	// Each calibration checks the 40 years before it.
	sweden := realCountry(t, "sweden", 2015)
	sweden.Migration = realTable(t, "sweden/migration")
	for _, d := range []scenarios.CalibrationData{realCountry(t, "usa", 1990), realCountry(t, "usa", 2021), sweden} {
		if warnings := aboutTables(calibrated(t, d).Warnings); len(warnings) > 0 {
			t.Errorf("false warnings: %q", warnings)
		}
	}
}

func TestAnOpenGroupFollowsTheLifeTable(t *testing.T) {
	// A stable population under Gompertz's law, in which the widowed outlast the married.
	rate := func(age float64) float64 { return 0.1 * math.Exp(0.11*(age-85)) }
	people, rates := "year,sex,age,status,count\n", "year,sex,age,mx\n"
	var truth demog.ByAge
	for _, sex := range demog.Sexes() {
		var open [2]float64
		truth = demog.ByAge{}
		for age := range 115 {
			x := float64(age) + 0.5
			n, widowed := 1e5*math.Exp(-rate(x)/0.11-0.015*x), min(max(x-60, 0)/35, 0.95)
			truth[min(age, demog.OpenAge)] += n
			rates += fmt.Sprintf("2015,%v,%d,%v\n", sex, age, rate(x))
			for i, share := range []float64{1 - widowed, widowed} {
				if age >= 85 {
					open[i] += n * share
				} else {
					people += fmt.Sprintf("2015,%v,%d,%s,%v\n", sex, age, [2]string{"never_married", "widowed"}[i], n*share)
				}
			}
		}
		people += fmt.Sprintf("2015,%v,85+,never_married,%v\n2015,%[1]v,85+,widowed,%[3]v\n", sex, open[0], open[1])
	}
	study := prepare(t, "sweden", "population.file="+writeFile(t, "people.csv", people), "mortality.file="+writeFile(t, "rates.csv", rates))
	got := study.Assumptions.Base.People.AllStatuses(demog.Female)
	within(t, "the open group", floats.Sum(got[85:]), floats.Sum(truth[85:]), 1e-12)
	within(t, "those aged 90", got[90], truth[90], 0.01)
	within(t, "centenarians", got[100], truth[100], 0.05)
	says(t, study.Notes, "by the life table")
}

func TestBacktestQuestionsOtherPeople(t *testing.T) {
	c := newCountry(t)
	study := prepare(t, "sweden", "projection.end=2030")
	backtest := func(every int, factor float64) (*scenarios.Backtest, error) {
		table := c.population(stocks{every: every, change: func(_ int, p *demog.ByGroup) { *p = *p.Scaled(factor) }})
		return study.Backtest(t.Context(), table, scenarios.DrawOptions{})
	}
	_, err := backtest(15, 30)
	refused(t, err, "in 2015, where the scenario has")
	_, err = backtest(10, 0.001)
	refused(t, err, "in 2020, where the scenario has")
	for factor, want := range map[float64]int{1.02: 0, 0.9: 1} {
		if b, err := backtest(15, factor); err != nil {
			t.Error(err)
		} else if count(b.Warnings, "where the scenario has") != want {
			t.Errorf("at %v times the people, the warnings are %q", factor, b.Warnings)
		}
	}
}

func TestCalibratedWordsGiveWayToLaterLayers(t *testing.T) {
	c := newCountry(t)
	d := c.data()
	d.UnmarriedShare, d.Population = 0, c.population(stocks{every: 12})
	dir := saveFiles(t, calibrated(t, d).Files())
	notes := prepare(t, dir).Notes
	for _, words := range []string{"from 2018 to 2030", "Taken from fertility.csv", "1 January by default", "Cohorts born from"} {
		says(t, notes, words)
	}
	r := run(t, dir, "projection.end=2031", "migration.scale=0", "fertility.tfr=1.2", "fertility.unmarried_share=0.5")
	for _, words := range []string{"settle at", "Cohorts born from", "a fifth of the rate"} {
		if count(r.Study.Notes, words) > 0 {
			t.Errorf("the notes still say %q", words)
		}
	}
	if n := indicator(t, r.Baseline, projection.NetMigration, 2030); n != 0 {
		t.Errorf("%v migrate", n)
	}
}
