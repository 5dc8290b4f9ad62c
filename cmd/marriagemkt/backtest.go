package main

import (
	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

func backtestCommand() *cobra.Command {
	var observed scenarios.Observations
	var set settings
	var tables tableFlags
	var out output
	var draws drawFlags
	files := []struct {
		name, usage string
		table       *scenarios.Table
	}{
		{"population", "people by sex, age and marital status, before and after the start", &observed.Population},
		{"events", "registered marriages and divorces by year, to score those too", &observed.Events},
		{"fertility", "birth rates, to score total fertility too", &observed.Fertility},
		{"mortality", "death rates, to score life expectancy too", &observed.Mortality},
	}
	cmd := &cobra.Command{
		Use:     "backtest SCENARIO --population FILE",
		Short:   "Score a scenario against what was observed later, beside simple rules",
		Example: "  marriagemkt backtest from-2000/scenario.toml --population population.csv",
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := draws.check(cmd); err != nil {
				return err
			}
			study, err := set.prepare(cmd, args)
			if err != nil {
				return err
			}
			several := observed.Events.File != "" || observed.Fertility.File != "" || observed.Mortality.File != ""
			for _, f := range files {
				*f.table = tables.table(f.name, f.table.File)
				f.table.Shared = several
			}
			options, done := draws.begin(cmd)
			backtest, err := study.BacktestAgainst(cmd.Context(), observed, options)
			done()
			if err != nil {
				return err
			}
			return out.show(cmd, view.Backtest(backtest))
		},
	}
	var names []string
	for _, f := range files {
		cmd.Flags().StringVar(&f.table.File, f.name, "", "`FILE` of "+f.usage)
		names = append(names, f.name)
	}
	set.register(cmd)
	tables.register(cmd, names...)
	out.registerReport(cmd)
	draws.register(cmd)
	require(cmd, "population")
	return cmd
}
