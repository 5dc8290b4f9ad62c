package main

import (
	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
)

func checkCommand() *cobra.Command {
	var set settings
	var out output
	cmd := &cobra.Command{
		Use:     "check SCENARIO",
		Short:   "List every problem in a scenario and its tables",
		Example: "  marriagemkt check austria-1979 --set projection.end=2079",
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			scenario, err := set.load(cmd, args)
			if err != nil {
				return err
			}
			study, err := scenario.Check(cmd.Context())
			if err != nil {
				return err
			}
			return out.show(cmd, view.Check(study))
		},
	}
	set.register(cmd)
	out.register(cmd)
	return cmd
}
