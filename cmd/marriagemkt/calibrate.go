package main

import (
	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

func calibrateCommand() *cobra.Command {
	var data scenarios.CalibrationData
	var tables tableFlags
	var out output
	files := []struct {
		name, usage string
		table       *scenarios.Table
	}{
		{"population", "people by sex, age and marital status, in two years or more", &data.Population},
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
				*f.table = tables.table(f.name, f.table.File)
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
		flags.StringVar(&f.table.File, f.name, "", "`FILE` of "+f.usage)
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
