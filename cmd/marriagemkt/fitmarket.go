package main

import (
	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// periodYears is what a table of marriages may cover: from a few days to two decades.
var periodYears = input.Range{Min: 0.01, Max: 20}

func fitMarketCommand() *cobra.Command {
	var data scenarios.MarketData
	var model, standard string
	var tables tableFlags
	var out output
	defaults := market.Austria1979()
	options := market.FitOptions{MaleAges: defaults.Men.Ages, FemaleAges: defaults.Women.Ages}
	cmd := &cobra.Command{
		Use:   "market --marriages FILE --population FILE",
		Short: "Estimate the market's parameters from marriages by both spouses' ages",
		Example: `  marriagemkt fit market --marriages marriages.csv --population population.csv --year 1980 \
    --fix men.remarriage_ratio=5.19 --fix women.remarriage_ratio=2.71 --out fitted`,
		Args: arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := periodYears.Check("--period-years", options.Years); err != nil {
				return err
			}
			var err error
			options.Standard, err = scenarios.LoadStandard(standard)
			if err != nil {
				return err
			}
			data.Marriages = tables.table("marriages", data.Marriages.File)
			data.Population = tables.table("population", data.Population.File)
			fit, err := scenarios.FitMarket(cmd.Context(), data, model, options)
			if err != nil {
				return err
			}
			return out.show(cmd, view.MarketFit(fit))
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&data.Marriages.File, "marriages", "", "`FILE` of marriages by groom's and bride's age")
	flags.StringVar(&data.Population.File, "population", "", "`FILE` of people by sex, age and marital status")
	flags.IntVar(&data.Year, "year", 0, "the `YEAR` to fit, if the tables have several")
	flags.Float64Var(&options.Years, "period-years", 1, "the table of marriages covers `N` years")
	flags.StringVar(&model, "model", "sanderson", "the `MODEL`: "+input.Join(scenarios.MarketModels(), "or"))
	agesFlag(cmd, &options.MaleAges, "male-ages", "the men who take part")
	agesFlag(cmd, &options.FemaleAges, "female-ages", "the women who take part")
	flags.Float64Var(&options.MinCount, "min-count", 0, "leave out cells with fewer than `N` marriages")
	flags.BoolVar(&options.FreeOnset, "free-onset", false, "estimate each sex's onset age too")
	standardFlag(cmd, &standard)
	fixFlag(cmd, &options.Fixed)
	ageAtFlag(cmd, &data.AgeAt)
	tables.register(cmd, "marriages", "population")
	out.registerReport(cmd)
	require(cmd, "marriages", "population")
	return cmd
}
