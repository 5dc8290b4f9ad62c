package main

import (
	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
)

func backtestCommand() *cobra.Command {
	var population string
	var set settings
	var tables tableFlags
	var out output
	var draws drawFlags
	cmd := &cobra.Command{
		Use:     "backtest SCENARIO --population FILE",
		Short:   "Score a scenario against the stocks observed later, beside two simple rules",
		Example: "  marriagemkt backtest from-2000/scenario.toml --population population.csv",
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := draws.check(cmd); err != nil {
				return err
			}
			study, err := set.prepare(cmd.Context(), args)
			if err != nil {
				return err
			}
			options, done := draws.begin(cmd)
			backtest, err := study.Backtest(cmd.Context(), tables.table("", population), options)
			if done(); err != nil {
				return err
			}
			return out.show(cmd, view.Backtest(backtest))
		},
	}
	cmd.Flags().StringVar(&population, "population", "", "`FILE` of people by sex, age and marital status, before and after the start")
	set.register(cmd)
	tables.register(cmd)
	out.registerReport(cmd)
	draws.register(cmd)
	require(cmd, "population")
	return cmd
}
