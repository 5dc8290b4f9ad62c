package scenarios

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/market"
)

// File is one file of a scenario.
type File struct {
	Name    string
	Content []byte
}

// Files returns scenario.toml and its tables.
func (c *Calibration) Files() []File {
	files := []File{{scenarioFile, c.scenarioTOML()}}
	for _, sheet := range c.sheets() {
		files = append(files, csvFile(sheet))
	}
	return files
}

func rounded(v float64) float64 {
	r, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 4, 64), 64)
	return r
}

// roundedPath writes a path times a factor, to four figures.
func roundedPath(path demog.Path, factor float64) string {
	path = slices.Clone(path)
	for i := range path {
		path[i].Value = rounded(path[i].Value * factor)
	}
	if !slices.ContainsFunc(path, func(p demog.Point) bool { return p.Value != path[0].Value }) {
		path = demog.Constant(path[0].Value)
	}
	return tomltree.FormatPath(path)
}

func (c *Calibration) scenarioTOML() []byte {
	var b strings.Builder
	w := func(format string, args ...any) { fmt.Fprintf(&b, format+"\n", args...) }
	estimated := fmt.Sprintf("Estimated from the stocks of %d-%d in %s.", c.labelled(max(c.stocksFrom, c.Start-20)), c.data.Year, c.data.Population.base())
	source := func(section string, first ...string) string {
		return tomltree.FormatText(strings.Join(append(first, c.sources[section]...), " "))
	}
	from := func(t Table) string { return "Taken from " + t.base() + "." }
	w("# Written by marriagemkt calibrate, from data up to %d.", c.data.Year)
	w("# Any rate may be a path over time, such as { 2030 = 0.8, 2050 = 0.7 }.\nformat = %d\nname = \"Calibrated to %d\"\n", Format, c.data.Year)
	w("# What had to be assumed. These lines are printed with every result.\nnotes = [")
	placed := slices.Concat(slices.Collect(maps.Values(c.sources))...)
	for _, note := range c.Notes {
		if !slices.Contains(placed, note) {
			w("  %s,", tomltree.FormatText(note))
		}
	}
	w("]\n\n[projection]\nstart = %d\nend = %d\n", c.Start, c.Start+50)
	w("[population]\nfile = \"population.csv\"\nsource = %s\ndate = %q\n", source("population", from(c.data.Population)), c.Date)
	w("[mortality]\nfile = \"mortality.csv\"\nsource = %s", source("mortality", from(c.data.Mortality)))
	// Two paces kept for good would in time have men outlive women.
	w("# The yearly fall in death rates at every age; 0.01 is 1%%. The sexes are assumed to come to one pace.")
	for sex, fall := range c.Improvement {
		common := (c.Improvement[demog.Male] + c.Improvement[demog.Female]) / 2
		w("improvement.%v = { %d = %v, %d = %v }", demog.Sex(sex), c.Start, rounded(fall), c.Start+15, rounded(common))
	}
	w("# life_expectancy.female = { %d = 88 } # or a target\n", c.Start+30)
	w("[migration]\nfile = \"migration.csv\"\nsource = %s\nage_at = %q", source("migration"), c.migrationAgeAt)
	if len(c.MigrationTrend) > 0 {
		w("scale = %s # from the latest level back to the mean", roundedPath(c.MigrationTrend, 1))
	}
	w("# net = { %d = 0 } # or a target, in persons a year", c.Start+10)
	w("\n[divorce]\nfile = \"divorce.csv\" # per married woman, by her age\nscale = %s # the trend\nsource = %s\n", roundedPath(c.DivorceTrend, 1), source("divorce", estimated))
	w("[fertility]\nfile = \"fertility.csv\"\nsource = %s\nmodel = \"kaneko\"\n# tfr = { %d = 1.7 } # a target in place of the trend; also mean_age", source("fertility", from(c.data.Fertility)), c.Start+20)
	if c.data.UnmarriedShare > 0 {
		w("unmarried_share = %v # of births in the start year", c.data.UnmarriedShare)
	} else {
		w("# unmarried_share = 0.4 # of births in the start year; give your country's")
	}
	w("marriage_effect = 0.5 # an assumption. 0: marriage only marks who has children; 1: it causes them\nsex_ratio = 1.05 # an assumption\n")
	c.writeMarket(w, source("market", estimated))
	c.writeUncertainty(w)
	w("\n# [[policy]]\n# name = \"Grant on first marriage\"\n# lever = \"marriage\"\n# status = \"never_married\"\n# from = %d\n# multiply = 1.1", c.Start+5)
	return []byte(b.String())
}

func (c *Calibration) writeMarket(w func(string, ...any), source string) {
	w("[market]\nmodel = \"flexible\" # or choo-siow, harmonic, geometric, female-dominant\nsource = %s", source)
	w("male_ages = \"%v\"\nfemale_ages = \"%v\"\n# The liking for each gap in age; the manual's page on the model says what each means.", c.Market.Men.Ages, c.Market.Women.Ages)
	for _, p := range c.Market.Parameters() {
		if !strings.Contains(p.Name, ".") {
			w("%s = %v", p.Name, rounded(p.Value))
		}
	}
	for sex, side := range [2]market.FlexibleSide{c.Market.Men, c.Market.Women} {
		w("\n[market.%s] # the yearly wish to marry at each age, with its trend", sideNames[sex])
		for i, age := range market.RateAges() {
			w("rate_%d = %s", age, roundedPath(c.Trends[sex][i], min(side.Rates[i], 3/slices.MaxFunc(c.Trends[sex][i], func(a, b demog.Point) int { return cmp.Compare(a.Value, b.Value) }).Value*0.999)))
		}
		w("remarriage_ratio = %v # the weights below hold the rest", side.RemarriageRatio)
	}
	for sex, side := range sideNames {
		w("\n[market.weights.%s] # by age: what brings the market to the marriages that the stocks imply", side)
		for _, status := range demog.Unmarried() {
			w("%s = %s", status, roundedPath(c.Weights[sex][status], 1))
		}
	}
}

func (c *Calibration) writeUncertainty(w func(string, ...any)) {
	w("\n[uncertainty] # what --draws varies\nfertility.marriage_effect = { uniform = [0, 1] } # an assumption")
	w("\n[uncertainty.drift] # how far each level has moved in a year, in the past; 0 where there were too few years")
	w("marriage = %v\ndivorce = %[1]v # assumed to be as for marriage\nfertility = %v\nmortality = %v", rounded(c.Drift.Marriage), rounded(c.FertilityDrift), rounded(c.MortalityDrift))
	w("migration = %v # as a share of the population", rounded(c.Drift.Migration))
}

func (c *Calibration) sheets() []report.Sheet {
	type adder = func(...report.Cell)
	// bySexAndAge adds a row, after the year, for each sex and age.
	bySexAndAge := func(add adder, year int, rest func(sex demog.Sex, age int, add adder)) {
		for _, sex := range demog.Sexes() {
			for age := range demog.OpenAge + 1 {
				rest(sex, age, func(cells ...report.Cell) {
					add(append([]report.Cell{report.Int(year), report.Text(sex.String()), report.Int(age)}, cells...)...)
				})
			}
		}
	}
	time := "year"
	if c.Births.ByCohort {
		time = "cohort"
	}
	return []report.Sheet{
		populationSheet("population", c.Start, c.People),
		{Name: "mortality", Columns: []string{"year", "sex", "age", "mx"}, Rows: func(add adder) {
			bySexAndAge(add, c.DeathRatesYear, func(sex demog.Sex, age int, add adder) {
				add(report.Number(demog.OverStatuses(&c.DeathRates[sex], &c.People[sex])[age]))
			})
		}},
		{Name: "migration", Columns: []string{"year", "sex", "age", "count"}, Rows: func(add adder) {
			bySexAndAge(add, c.Start, func(sex demog.Sex, age int, add adder) { add(report.Number(rounded(c.Migration[sex][age]))) })
		}},
		{Name: "divorce", Columns: []string{"age", "rate"}, Rows: func(add adder) {
			for age := 15; age < 90; age++ {
				add(report.Int(age), report.Number(rounded(c.Divorce[age])))
			}
		}},
		{Name: "fertility", Columns: []string{time, "age", "order", "rate"}, Rows: func(add adder) {
			for i := range c.Births.Rates {
				for age := c.Births.Ages.Min; age <= c.Births.Ages.Max && (!c.Births.ByCohort || c.Births.First+i+age <= c.Births.LastYear); age++ {
					for order := range demog.Orders {
						add(report.Int(c.Births.First+i), report.Int(age), report.Int(order+1), report.Number(c.Births.Rates[i][order][age]))
					}
				}
			}
		}},
	}
}

// Check tries the scenario that the files make, and returns its study.
func (c *Calibration) Check(ctx context.Context) (study *Study, err error) {
	dir, err := os.MkdirTemp("", "marriagemkt")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	for _, f := range c.Files() {
		if err := os.WriteFile(filepath.Join(dir, f.Name), f.Content, 0o600); err != nil {
			return nil, err
		}
	}
	scenario, err := Load(dir)
	if err == nil {
		study, err = scenario.Check(ctx)
	}
	for _, one := range input.Split(err) {
		if e, ok := errors.AsType[*input.Error](one); ok {
			e.File = "the calibrated " + filepath.Base(e.File)
		}
	}
	return study, err
}
