// Command makecountries writes the built-ins usa and sweden into the folder that
// it is given, from the published tables in the folder that MARRIAGEMKT_DATA names.
//
// Those tables may not be passed on. So the built-ins hold only estimates, and
// totals that are rounded and in five-year groups.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/scenarios"
	"github.com/marriagemkt/marriagemkt/schedules/fertility"
)

type country struct {
	name, title, date string
	year              int
	unmarriedShare    float64
	// unit is what counts are rounded to.
	unit                  float64
	population, migration string
	policy, policySize    string
}

const rates = "the Human Mortality Database"

var countries = []country{{
	name: "usa", title: "United States from 2021, with an illustrative grant on first marriage", date: "07-01", year: 2021, unmarriedShare: 0.4, unit: 1000,
	population: "Rounded from the Social Security Administration's estimates, which are about 2% above the resident population",
	policy:     "[[policy]]\nname = \"Grant on first marriage\"\nlever = \"marriage\"\nstatus = \"never_married\"\nages = \"20-34\"\nfrom = 2030\nmultiply = 1.10\nsource = \"illustrative\"\n",
	policySize: "policy.\"Grant on first marriage\".multiply = { triangular = [1.02, 1.10, 1.18] } # illustrative\n",
}, {
	name: "sweden", title: "Sweden from 2015", date: "01-01", year: 2015, unmarriedShare: 0.55, unit: 10,
	population: "Rounded from Statistics Sweden's register", migration: "migration.csv",
}}

func main() {
	if len(os.Args) != 2 || os.Getenv("MARRIAGEMKT_DATA") == "" {
		log.Fatal("usage: MARRIAGEMKT_DATA=FOLDER makecountries DIR")
	}
	for _, c := range countries {
		if err := c.write(os.Getenv("MARRIAGEMKT_DATA"), filepath.Join(os.Args[1], c.name)); err != nil {
			log.Fatal(err)
		}
	}
}

func (c country) write(data, dir string) error {
	table := func(name string) scenarios.Table { return scenarios.Table{File: filepath.Join(data, c.name, name)} }
	tables := scenarios.CalibrationData{
		Population: table("population.csv"), Mortality: table("mortality.csv"), Fertility: table("fertility.csv"),
		Year: c.year, Date: c.date, UnmarriedShare: c.unmarriedShare, MigrationAgeAt: demog.AtEnd,
	}
	if c.migration != "" {
		tables.Migration = table(c.migration)
	}
	calibration, err := scenarios.Calibrate(context.Background(), tables)
	if err != nil {
		return err
	}
	births, err := scenarios.FitFertility(context.Background(), scenarios.FertilityData{Table: tables.Fertility, Until: c.year}, "learn", fertility.Trend)
	if err != nil {
		return err
	}
	files := map[string]string{"fertility.toml": curves(births), "population.csv": c.people(calibration), "mortality.csv": deathRates(calibration), "migration.csv": migrants(calibration)}
	for _, f := range calibration.Files() {
		switch f.Name {
		case "scenario.toml":
			files[f.Name] = c.scenario(string(f.Content), calibration)
		case "divorce.csv":
			files[f.Name] = string(f.Content)
		}
	}
	err = os.MkdirAll(dir, 0o777)
	for name, content := range files {
		err = errors.Join(err, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666))
	}
	return err
}

// scenario names the publishers, and takes fertility from the fitted curves.
func (c country) scenario(calibrated string, calibration *scenarios.Calibration) string {
	source := func(file, words string) []string { return []string{"Taken from " + file + ".", words} }
	age := fmt.Sprintf("The data behind the built-in %s are old: its population is of %d, its death rates end in %d and its birth rates in %d. They know nothing of changes since. "+
		"Today's levels can be stated with fertility.tfr, mortality.life_expectancy and migration.net.", c.name, c.year, calibration.DeathRatesYear, calibration.Births.LastYear)
	text := strings.NewReplacer(slices.Concat(
		[]string{fmt.Sprintf("name = \"Calibrated to %d\"", c.year), fmt.Sprintf("name = %q\nextends = \"fertility.toml\" # the curves of births by order", c.title)},
		[]string{"file = \"fertility.csv\"\nsource = \"Taken from fertility.csv.\"\nmodel = \"kaneko\"\n", "", "# of births in the start year", "# of births in the start year; an assumption"},
		source("population.csv", c.population), source("mortality.csv", "Rounded from "+rates),
		[]string{"notes = [\n", fmt.Sprintf("notes = [\n  %q,\n", age), " in population.csv", "", " in migration.csv", " in Statistics Sweden's counts, rounded"},
	)...).Replace(calibrated)
	if c.policy != "" {
		text = strings.Replace(text[:strings.Index(text, "# [[policy]]")], "\n[uncertainty.drift]", c.policySize+"\n[uncertainty.drift]", 1) + c.policy
	}
	return text
}
