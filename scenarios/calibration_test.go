package scenarios_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// compare runs a calibration and checks its first year against the truth's, and
// its statuses five years on. It returns the run.
func (c *country) compare(t *testing.T, calibration *scenarios.Calibration, tolerance float64) *projection.Run {
	t.Helper()
	got := run(t, saveFiles(t, calibration.Files()), "projection.end=2035").Baseline
	for _, sex := range demog.Sexes() {
		first, want := got.Flows[0].Marrying[sex][demog.NeverMarried], c.Flows[c.last-c.Start].Marrying[sex][demog.NeverMarried]
		t.Logf("%v first marriages %.0f of %.0f", sex, first.Sum(), want.Sum())
		within(t, "first marriages", first.Sum(), want.Sum(), tolerance)
		within(t, "their mean age", demog.MeanAge(first), demog.MeanAge(want), tolerance/2)
	}
	for _, i := range []projection.Indicator{projection.NetMigration, projection.Births, projection.Deaths} {
		within(t, i.String(), indicator(t, got, i, c.last), indicator(t, c.Run, i, c.last), tolerance)
	}
	wrong := calibrate.NewScore(&got.Stocks[5].People, &c.Stocks[c.last+5-c.Start].People).WrongStatus(calibrate.ScoredAges())
	if !(wrong < tolerance/5) {
		t.Errorf("after five years, %v are in the wrong status", wrong)
	}
	t.Logf("wrong %.4f; marriages %.0f of %.0f; divorces %.0f of %.0f; migrants %.0f of %.0f; %q", wrong,
		indicator(t, got, projection.Marriages, c.last), indicator(t, c.Run, projection.Marriages, c.last), indicator(t, got, projection.Divorces, c.last), indicator(t, c.Run, projection.Divorces, c.last),
		indicator(t, got, projection.NetMigration, c.last), indicator(t, c.Run, projection.NetMigration, c.last), calibration.Warnings)
	return got
}

func TestCalibrationRecoversKnownRates(t *testing.T) {
	c := newCountry(t)
	marrying := func(header string, row func(people *demog.ByGroup, sex demog.Sex, age int, add func(...any))) scenarios.Table {
		return c.yearly("marrying", header, func(i int, add func(...any)) {
			eachAge(func(sex demog.Sex, age int) { row(&c.Flows[i].Marrying, sex, age, add) })
		})
	}
	type data = scenarios.CalibrationData
	for name, k := range map[string]struct {
		change    func(*data)
		tolerance float64
		note      string
	}{
		"yearly stocks":    {func(*data) {}, 0.05, "divorce only net of remarriage"},
		"two censuses":     {func(d *data) { d.Population = c.population(stocks{every: 10}) }, 0.1, "Between the counts of 2020 and 2030"},
		"five-year groups": {func(d *data) { d.Population = c.population(stocks{width: 5}) }, 0.1, "group"},
		"no birth order": {func(d *data) {
			d.Fertility = c.yearly("fertility", "age,rate", func(i int, add func(...any)) {
				for age, f := 15, &c.years[i].Fertility; age < 50; age++ {
					add(age, f[0][age]+f[1][age]+f[2][age]+f[3][age]+f[4][age])
				}
			})
		}, 0.05, "no birth orders"},
		"marriages by both ages":    {func(d *data) { d.Marriages = c.marriages(c.last-1, 1, unchanged) }, 0.05, "ages is fitted to marriages.csv"},
		"marriages by grouped ages": {func(d *data) { d.Marriages = c.marriages(c.last-1, 5, unchanged) }, 0.05, "ages is fitted to marriages.csv"},
		"marriages by one age": {func(d *data) {
			d.Marriages = marrying("sex,age,count", func(p *demog.ByGroup, sex demog.Sex, age int, add func(...any)) {
				add(sex, age, p.AllStatuses(sex)[age])
			})
		}, 0.05, "ages is assumed"},
		"marriages by status": {func(d *data) {
			d.Marriages = marrying("sex,age,status,count", func(p *demog.ByGroup, sex demog.Sex, age int, add func(...any)) {
				for _, status := range demog.Unmarried() {
					add(sex, age, status, p[sex][status][age])
				}
			})
		}, 0.05, "ages is assumed"},
	} {
		d := c.data()
		k.change(&d)
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			calibration := calibrated(t, d)
			got := c.compare(t, calibration, k.tolerance)
			if count(calibration.Notes, k.note) == 0 || len(calibration.Warnings) > 0 {
				t.Errorf("want a note of %q and no warning; got %q and %q", k.note, calibration.Notes, calibration.Warnings)
			}
			if d.Marriages.File != "" { // remarriage is then known, and with it divorce
				for _, i := range []projection.Indicator{projection.Marriages, projection.Divorces} {
					within(t, i.String(), indicator(t, got, i, c.last), indicator(t, c.Run, i, c.last), 0.1)
				}
			}
		})
	}
}

func TestCalibrationTakesMigrationFromATable(t *testing.T) {
	c := newCountry(t)
	d := c.data()
	d.Migration = c.yearly("migration", "sex,age,count", func(i int, add func(...any)) {
		eachAge(func(sex demog.Sex, age int) { add(sex, age, map[int]int{25: 1000 + 100*i}[age]) })
	})
	r := run(t, saveFiles(t, calibrated(t, d).Files()), "projection.end=2042").Baseline
	within(t, "the mean of the last three years", indicator(t, r, projection.NetMigration, 2030), 2*2300, 1e-3)
	within(t, "the mean of the last ten", indicator(t, r, projection.NetMigration, 2041), 2*1950, 1e-3)
}

func TestYearEndStocksAreTheNextYears(t *testing.T) {
	c := newCountry(t)
	d := c.data()
	want := calibrated(t, d)
	d.Population, d.Year = c.population(stocks{yearEnd: true}), c.last-1
	if got := calibrated(t, d); got.Start != c.last || got.Date != "01-01" || !reflect.DeepEqual(got.Estimates, want.Estimates) {
		t.Errorf("it starts on %s of %d with %v marriages, want %v", got.Date, got.Start, got.Marriages, want.Marriages)
	}
}

func TestCalibrationSaysWhatItNeeds(t *testing.T) {
	c := newCountry(t)
	for want, population := range map[string]scenarios.Table{
		"at least one of the 20 years before": c.population(stocks{every: 50}),
		"status": c.yearly("population", "sex,age,count", func(_ int, add func(...any)) {
			eachAge(func(sex demog.Sex, age int) { add(sex, age, 100) })
		}),
	} {
		d := c.data()
		if d.Population = population; want == "status" {
			d.Year--
		}
		if _, err := scenarios.Calibrate(t.Context(), d); !errors.Is(err, demog.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestARevisionInTheLastYearGivesOneWarning(t *testing.T) {
	c := newCountry(t)
	d := c.data()
	d.Population = c.population(stocks{change: func(year int, people *demog.ByGroup) {
		for age := 50; age < 62 && year == c.last; age++ { // a revision finds more single men
			moved := people[demog.Male][demog.Married][age] / 2
			people[demog.Male][demog.Married][age] -= moved
			people[demog.Male][demog.NeverMarried][age] += moved
		}
	}})
	calibration := calibrated(t, d)
	if w := calibration.Warnings; len(w) != 1 || count(w, "the stocks of 2030 take a step") != 1 {
		t.Errorf("the warnings are %q", w)
	}
	if n := run(t, saveFiles(t, calibration.Files()), "projection.end=2031").Baseline.Flows[0].Marrying[demog.Male][demog.NeverMarried][55]; !(n > 0) {
		t.Errorf("%v men marry at 55", n)
	}
}

// An island of some 5,000 people has many empty cells, and noise in every other.
func TestCalibrationOfASmallPopulation(t *testing.T) {
	const share = 0.0005
	c, rng := newCountry(t), rand.New(rand.NewPCG(3, 3))
	d := c.data()
	d.Population = c.population(stocks{change: func(_ int, people *demog.ByGroup) {
		eachAge(func(sex demog.Sex, age int) {
			for status := range people[sex] {
				people[sex][status][age] = math.Floor(people[sex][status][age]*share + rng.Float64())
			}
		})
	}})
	got := run(t, saveFiles(t, calibrated(t, d).Files())).Baseline
	// So few people cannot tell divorce from remarriage, and both are then near the pooled countries'.
	first := func(f projection.Flows) float64 { return f.Marrying[demog.Female][demog.NeverMarried].Sum() }
	within(t, "first marriages", first(got.Flows[0]), share*first(c.Flows[c.last-c.Start]), 0.1)
	within(t, "the population", indicator(t, got, projection.TotalPopulation, 2035), share*indicator(t, c.Run, projection.TotalPopulation, 2035), 0.02)
}
