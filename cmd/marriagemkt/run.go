package main

import (
	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
)

func runCommand() *cobra.Command {
	var set settings
	var out output
	var draws drawFlags
	var a view.Analysis
	cmd := &cobra.Command{
		Use:   "run [SCENARIO]",
		Short: "Project a scenario, and show what its policies change",
		Long: `Project a scenario: a file, or the name of a built-in. With policies, also project the
baseline without them, and show the difference.`,
		Example: `  marriagemkt run
  marriagemkt run austria-1979 --set policy.1.multiply=1.2 --years 1980,1990 --out results
  marriagemkt run marriage-grant --explain --draws 1000`,
		Args: arguments(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := draws.check(cmd); err != nil {
				return err
			}
			study, err := set.prepare(cmd, args)
			if err != nil {
				return err
			}
			a.Years, err = view.ChooseYears(study.Assumptions.Start, study.Assumptions.End(), study.Policies, a.Years)
			if err != nil {
				return err
			}
			a.ScreenOnly = !out.saves(cmd) && out.format == tableFormat
			options, done := draws.begin(cmd)
			err = a.Make(cmd.Context(), study, out.saves(cmd), options)
			done()
			if err != nil {
				return err
			}
			return out.show(cmd, view.Run(&a))
		},
	}
	set.register(cmd)
	out.registerReport(cmd)
	draws.register(cmd)
	yearsFlag(cmd, &a.Years, "show on screen")
	cmd.Flags().BoolVar(&a.Details, "details", false, "show every digit, indicator and assumption")
	cmd.Flags().BoolVar(&out.save.Small, "small", false, "with --out, leave out the tables by single age")
	cmd.Flags().BoolVar(&a.Explain, "explain", false,
		"show where the effect comes from, what is only earlier, and who gains")
	return cmd
}
