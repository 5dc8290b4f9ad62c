// Command makecountries writes the built-in countries, and the tables of the examples that extend them,
// into the folder that it is given, from the published tables in the folder that MARRIAGEMKT_DATA names.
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
	"path"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/scenarios"
	"github.com/marriagemkt/marriagemkt/schedules/fertility"
)

type country struct {
	name, title string
	// year and date are those of the stocks that it starts from.
	year           int
	date           string
	unmarriedShare float64
	// unit is what counts are rounded to.
	unit float64
	// population names the stocks' publisher, and migration a file, if there is one.
	population, migration string
	// breaks lists the years in which the stocks were rebased.
	breaks []int
	// mortality names the file of death rates, and deathsFrom its publisher.
	mortality, deathsFrom string
	// laterBirths names the United Nations' birth rates, which carry on those by order.
	laterBirths string
	// birthsFrom names the publishers of birth rates that have no orders, and so no laterBirths.
	birthsFrom string
	// events returns the table of registered totals, and register names its publishers.
	events   func(*tables) string
	register string
	// marrying is nil where the stocks come from a register.
	marrying *marryingFigures
	// caution says what a demographer should doubt in its run.
	caution string
	// policy is TOML.
	policy string
}

const grant = `[[policy]]
name = "Grant on first marriage"
lever = "marriage"
status = "never_married"
ages = "20-34"
from = 2030
multiply = 1.10
uncertainty.multiply = { triangular = [1.02, 1.10, 1.18] } # what --draws varies; illustrative
source = "illustrative, as the evidence has no lasting cash grant ` +
	`whose effect could be told from chance; see marriagemkt evidence austria-1972"
`

const mortalityDatabase = "the Human Mortality Database"

var countries = []country{{
	name:           "usa",
	title:          "United States from 2021, with an illustrative grant on first marriage",
	year:           2021,
	date:           "07-01",
	unmarriedShare: 0.4,
	unit:           1000,
	population: "Rounded from the Social Security Administration's estimates, " +
		"which are about 2% above the resident population",
	mortality:   "usa/mortality.csv",
	deathsFrom:  mortalityDatabase,
	laterBirths: "usa/fertility-un.csv",
	events:      usaEvents,
	register:    "the published totals (NCHS; American Community Survey)",
	marrying:    &usaMarrying,
	policy:      grant,
}, {
	name:           "sweden",
	title:          "Sweden from 2015",
	year:           2015,
	date:           "01-01",
	unmarriedShare: 0.55,
	unit:           10,
	population:     "Rounded from Statistics Sweden's register",
	migration:      "migration.csv",
	mortality:      "sweden/mortality.csv",
	deathsFrom:     mortalityDatabase,
	laterBirths:    "world/fertility.csv",
	events:         swedenEvents,
	register:       "the register (Eurostat; OECD)",
}, {
	name:           "germany",
	title:          "Germany from 2025",
	year:           2025,
	date:           "01-01",
	unmarriedShare: 0.33,
	unit:           100,
	population:     "Rounded from the estimates of Destatis, in which registered partners count as married",
	breaks:         []int{2012, 2025},
	mortality:      "germany/mortality.csv",
	deathsFrom:     mortalityDatabase,
	birthsFrom:     "the Human Fertility Database and Eurostat",
	events:         germanyEvents,
	register:       "the register (Destatis; Eurostat)",
	caution: "Its net migration is the mean of years that include the refugees of 2015, so it may be high for the " +
		"long run. Its death rates are carried forward from before the pandemic, so life expectancy may start too high.",
}, {
	name:           "japan",
	title:          "Japan from 2020",
	year:           2020,
	date:           "10-01",
	unmarriedShare: 0.024,
	unit:           100,
	population:     "Rounded from the census of the Statistics Bureau of Japan",
	mortality:      "formats/hmd-death-rates.txt",
	deathsFrom:     "the Japanese Mortality Database (IPSS)",
	birthsFrom:     "the United Nations' World Population Prospects",
	events:         japanEvents,
	register:       "the register (OECD)",
	caution: "Its registered marriages and divorces (OECD) end in 2015, so the start year's are rough, " +
		"and miss the pandemic's fall. " +
		"Births outside marriage rise because fewer marry while total fertility holds, which Japan has not yet shown.",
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
	if err := writeExamples(os.Getenv("MARRIAGEMKT_DATA"), os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func (c country) write(data, dir string) error {
	scratch, err := os.MkdirTemp("", "makecountries")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	published := tables{dir: data}
	birthRates, lastByOrder := c.birthRates(&published)
	derived := map[string]string{"fertility.csv": birthRates, "events.csv": c.events(&published)}
	if err := errors.Join(published.err, save(scratch, derived)); err != nil {
		return err
	}
	table := func(name string) scenarios.Table { return scenarios.Table{File: filepath.Join(data, c.name, name)} }
	known := scenarios.CalibrationData{
		Population:     table("population.csv"),
		Mortality:      scenarios.Table{File: published.path(c.mortality)},
		Fertility:      scenarios.Table{File: filepath.Join(scratch, "fertility.csv")},
		Events:         scenarios.Table{File: filepath.Join(scratch, "events.csv")},
		Year:           c.year,
		Date:           c.date,
		Breaks:         c.breaks,
		UnmarriedShare: c.unmarriedShare,
		MigrationAgeAt: demog.AtEnd,
	}
	if c.migration != "" {
		known.Migration = table(c.migration)
	}
	calibration, err := scenarios.Calibrate(context.Background(), known)
	if err != nil {
		return err
	}
	for _, warning := range calibration.Warnings {
		log.Printf("%s: %s", c.name, warning)
	}
	allYears := scenarios.FertilityData{Table: known.Fertility}
	births, err := scenarios.FitFertility(context.Background(), allYears, "learn", fertility.Trend)
	if err != nil {
		return err
	}
	rewrite := func() error { return save(dir, c.files(calibration, births, lastByOrder)) }
	if err := rewrite(); err != nil || c.marrying == nil {
		return err
	}
	return c.marrying.meet(calibration, dir, rewrite)
}

// files returns the calibration's files, with coarse tables or curves in place of the published ones.
func (c country) files(
	calibration *scenarios.Calibration, births *scenarios.FertilityFit, lastByOrder int,
) map[string]string {
	files := map[string]string{}
	for _, f := range calibration.Files() {
		files[f.Name] = string(f.Content)
	}
	delete(files, "fertility.csv")
	delete(files, "registered.csv")
	files["history.csv"] = everyFifthYear(files["history.csv"], c.year)
	files["fertility.toml"] = curves(births, c.year, c.birthsSource(births, lastByOrder))
	files["population.csv"] = c.people(calibration)
	files["mortality.csv"] = deathRates(calibration)
	files["migration.csv"] = migrants(calibration)
	files["market.toml"] = c.market(files["market.toml"])
	files["scenario.toml"] = c.scenario(files["scenario.toml"], calibration.DeathRatesYear, births.Completed().LastYear)
	return files
}

// everyFifthYear thins a table whose rows start with their year, counting back from a last.
func everyFifthYear(table string, last int) string {
	const gap = 5
	var kept strings.Builder
	for line := range strings.Lines(table) {
		label, _, _ := strings.Cut(line, ",")
		if year, err := strconv.Atoi(label); err != nil || (last-year)%gap == 0 {
			kept.WriteString(line)
		}
	}
	return kept.String()
}

// market names the publishers.
func (c country) market(calibrated string) string {
	const next = "The liking for each gap between"
	text := strings.NewReplacer(" in population.csv", "", "events.csv", c.register).Replace(calibrated)
	if c.marrying == nil {
		return text
	}
	return strings.Replace(text, next, c.marrying.source+" "+next, 1)
}

func save(dir string, files map[string]string) error {
	err := os.MkdirAll(dir, 0o777)
	for name, content := range files {
		err = errors.Join(err, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666))
	}
	return err
}

// scenario names the publishers, and takes fertility from the fitted curves.
func (c country) scenario(calibrated string, lastDeaths, lastBirths int) string {
	age := fmt.Sprintf("The data behind the built-in %s are old: its population is of %d, its death rates end in %d "+
		"and its birth rates in %d. They know nothing of changes since. "+
		"Today's levels can be stated with fertility.tfr, mortality.life_expectancy and migration.net.",
		c.name, c.year, lastDeaths, lastBirths)
	notes := fmt.Sprintf("notes = [\n  %q,\n", age)
	if c.caution != "" {
		notes += fmt.Sprintf("  %q,\n", c.caution)
	}
	name := fmt.Sprintf("name = %q", c.title)
	text := strings.NewReplacer(
		fmt.Sprintf(`name = "Calibrated to %d"`, c.year), name,
		`"market.toml" # the rates of marriage,`, `["market.toml", "fertility.toml"] # the rates of marriage and birth,`,
		"file = \"fertility.csv\"\nsource = \"Taken from fertility.csv.\"\nmodel = \"kaneko\"\n", "",
		"# of births in the start year", "# of births in the start year; an assumption",
		"Taken from population.csv.", c.population,
		"Taken from "+path.Base(c.mortality)+".", "Rounded from "+c.deathsFrom,
		"notes = [\n", notes,
		"In population.csv:", "In the published population:",
		"fertility.csv has", "The table of birth rates has",
		"In fertility.csv:", "In the table of birth rates:",
		" in population.csv", "",
		"events.csv", c.register,
		"events = \"registered.csv\" # and earlier events\n", "",
		" in migration.csv", " in Statistics Sweden's counts, rounded",
	).Replace(calibrated)
	if c.policy == "" {
		return text
	}
	text, _, _ = strings.Cut(text, "# [[policy]]") // the example gives way to the policy
	return text + c.policy
}
