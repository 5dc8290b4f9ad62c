package main

import (
	"math"

	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

func compareCommand() *cobra.Command {
	var set settings
	var out output
	var draws drawFlags
	var years []int
	cmd := &cobra.Command{
		Use:   "compare SCENARIO SCENARIO...",
		Short: "Show scenarios side by side, with the settings that differ",
		Long: `Show scenarios side by side, each with its policies, and list the settings that differ.
--set acts on all of them. --draws gives each the same draws, and the chance that one is ahead of another.`,
		Example: "  marriagemkt compare usa marriage-grant --years 2030,2050",
		Args:    arguments(2, math.MaxInt),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if err := draws.check(cmd); err != nil {
				return err
			}
			var problems input.List
			all := make([]*scenarios.Scenario, len(args))
			for i := range args {
				all[i], err = set.load(cmd, args[i:])
				problems.Add(err)
			}
			if problems.Len() > 0 {
				return problems.Err()
			}
			c, err := scenarios.Compare(cmd.Context(), all...)
			if err != nil {
				return err
			}
			years, err = view.ChooseYears(c.Start, c.End, nil, years)
			if err != nil {
				return err
			}
			var drawn *scenarios.ComparisonDraws
			if options, done := draws.begin(cmd); options.Draws > 0 {
				drawn, err = c.Draw(cmd.Context(), options)
				done()
			}
			if err != nil {
				return err
			}
			return out.show(cmd, view.Compare(c, drawn, years))
		},
	}
	set.register(cmd)
	out.registerReport(cmd)
	draws.register(cmd)
	yearsFlag(cmd, &years, "show on screen")
	return cmd
}
