package main

import (
	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
)

func solveCommand() *cobra.Command {
	var set settings
	var out output
	cmd := &cobra.Command{
		Use:     "solve [SCENARIO]",
		Short:   "Clear the start year's marriage market, and show who is scarce",
		Example: "  marriagemkt solve austria-1979 --out market",
		Args:    arguments(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			scenario, err := set.load(cmd, args)
			if err != nil {
				return err
			}
			solution, err := scenario.Solve(cmd.Context())
			if err != nil {
				return err
			}
			return out.show(cmd, view.Solve(scenario, solution))
		},
	}
	set.register(cmd)
	out.registerReport(cmd)
	return cmd
}
