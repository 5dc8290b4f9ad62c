package main

import (
	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
)

func runCommand() *cobra.Command {
	var set settings
	var out output
	var years []int
	cmd := &cobra.Command{
		Use:   "run [SCENARIO]",
		Short: "Project a scenario, and show what its policies change",
		Long:  "Project a scenario: a file, or the name of a built-in. With policies, also project the\nbaseline without them, and show the difference.",
		Example: `  marriagemkt run
  marriagemkt run austria-1979 --set policy.1.multiply=1.2 --years 1980,1990 --out results`,
		Args: arguments(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			study, err := set.prepare(cmd.Context(), args)
			if err != nil {
				return err
			}
			if years, err = view.ChooseYears(study, years); err != nil {
				return err
			}
			result, err := study.Run(cmd.Context())
			if err != nil {
				return err
			}
			return out.show(cmd, view.Run(result, years))
		},
	}
	set.register(cmd)
	out.register(cmd)
	cmd.Flags().IntSliceVar(&years, "years", nil, "the `YEARS` to show on screen, with commas between")
	return cmd
}
