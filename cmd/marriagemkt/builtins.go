package main

import (
	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

func builtinsCommand() *cobra.Command {
	var out output
	cmd := &cobra.Command{
		Use:     "builtins",
		Short:   "List the built-in scenarios, and how old their data are",
		Example: "  marriagemkt builtins",
		Args:    arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			var all []view.Builtin
			for _, name := range scenarios.Builtins() {
				scenario, err := scenarios.Builtin(name)
				if err != nil {
					return err
				}
				study, err := scenario.Prepare(cmd.Context())
				if err != nil {
					return err
				}
				all = append(all, view.NewBuiltin(name, study))
			}
			return out.show(cmd, view.Builtins(all))
		},
	}
	out.register(cmd)
	return cmd
}
