package main

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// tablesBySex are those that may come as one file for each sex.
var tablesBySex = []string{"population", "mortality", "migration", "divorces", "cohabiting"}

// filesBySex is a flag that names a table's one file, or is repeated to name each sex's.
type filesBySex struct{ table *scenarios.Table }

func (f filesBySex) String() string { return f.table.File }
func (f filesBySex) Type() string   { return "string" }

func (f filesBySex) Set(file string) error {
	switch {
	case f.table.File == "":
		f.table.File = file
	case f.table.OtherSex == "":
		f.table.OtherSex = file
	default:
		return errors.New("it is a third file; give one with both sexes, or one for each")
	}
	return nil
}

func calibrateCommand() *cobra.Command {
	var data scenarios.CalibrationData
	var tables tableFlags
	var out output
	files := []struct {
		name, usage string
		table       *scenarios.Table
	}{
		{"population", "people by sex, age and marital status, in two years or more", &data.Population},
		{sharesFlag, "percentages by sex, age and marital status, for a population without statuses",
			&data.StatusShares},
		{"mortality", "death rates", &data.Mortality},
		{"fertility", "birth rates, by order if possible", &data.Fertility},
		{"marriages", "marriages by both spouses' ages, or by each one's, if there is one", &data.Marriages},
		{"migration", "net migrants, if there is one", &data.Migration},
		{"events", "registered marriages, divorces and births by year, if there is one", &data.Events},
		{"divorces", "people who divorced, by year, sex and age, if there is one", &data.Divorces},
		{"cohabiting", "people who live with a partner unmarried, by year, sex and age, if there is one", &data.Cohabiting},
	}
	cmd := &cobra.Command{
		Use:   "calibrate --population FILE --mortality FILE --fertility FILE --year YEAR --out DIR",
		Short: "Write a scenario that runs, from a country's published tables",
		Long: `Estimate marriage, divorce, net migration and their recent trends from the years up to --year,
and write a commented scenario that starts there, with its tables.`,
		Example: `  marriagemkt calibrate --population population.csv --mortality mortality.csv \
    --fertility fertility.csv --year 2020 --unmarried-share 0.4 --out my-country`,
		Args: arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			for _, f := range files {
				given := *f.table
				*f.table = tables.table(f.name, given.File)
				f.table.OtherSex = given.OtherSex
			}
			calibration, err := scenarios.Calibrate(cmd.Context(), data)
			if err != nil {
				return err
			}
			study, err := calibration.Check(cmd.Context())
			if err != nil {
				return err
			}
			return out.show(cmd, view.Calibration(calibration, study))
		},
	}
	flags := cmd.Flags()
	var names []string
	for _, f := range files {
		if slices.Contains(tablesBySex, f.name) {
			flags.Var(filesBySex{f.table}, f.name, "`FILE` of "+f.usage+"; repeat it for a file of each sex")
		} else {
			flags.StringVar(&f.table.File, f.name, "", "`FILE` of "+f.usage)
		}
		names = append(names, f.name)
	}
	flags.IntVar(&data.Year, "year", 0, "the `YEAR` of the last stocks to use; nothing later is read")
	flags.IntSliceVar(&data.Breaks, "break", nil, "a `YEAR` whose stocks are the first on a new basis; may be repeated")
	flags.StringVar(&data.Date, "date", "", "the stocks' month and day, as `MM-DD` (default 01-01, or what the file says)")
	flags.Float64Var(&data.UnmarriedShare, "unmarried-share", 0, "the `SHARE` of births outside marriage")
	flags.Float64Var(&data.PeriodYears, "period-years", 1, "the table of marriages covers `N` years")
	choiceFlag(cmd, &data.MarriagesAgeAt, "age-at", "when the ages in the table of marriages were measured",
		demog.AtEvent, demog.AtStart, demog.AtEnd)
	choiceFlag(cmd, &data.MigrationAgeAt, "migration-age-at", "when migrants' ages were measured",
		demog.AtEvent, demog.AtStart, demog.AtEnd)
	choiceFlag(cmd, &data.FertilityAgeAt, "fertility-age-at", "when mothers' ages were measured",
		demog.AtEvent, demog.AtStart, demog.AtEnd)
	tables.register(cmd, names...)
	out.register(cmd)
	require(cmd, "population", "mortality", "fertility", "year", "out")
	return cmd
}
