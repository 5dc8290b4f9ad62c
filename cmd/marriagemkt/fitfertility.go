package main

import (
	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
	"github.com/marriagemkt/marriagemkt/scenarios"
	"github.com/marriagemkt/marriagemkt/schedules/fertility"
)

func fitFertilityCommand() *cobra.Command {
	var data scenarios.FertilityData
	var adjustment string
	var completion fertility.Completion
	var tables tableFlags
	var out output
	cmd := &cobra.Command{
		Use:     "fertility FILE",
		Short:   "Fit Kaneko's curves to birth rates by order, and complete the young cohorts",
		Example: "  marriagemkt fit fertility cohort-fertility.csv --data-until 1979 --adjustment japan --out fitted",
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			data.Table = tables.table("", args[0])
			fit, err := scenarios.FitFertility(cmd.Context(), data, adjustment, completion)
			if err != nil {
				return err
			}
			return out.show(cmd, view.FertilityFit(fit))
		},
	}
	cmd.Flags().IntVar(&data.Until, "data-until", 0, "ignore rates after this `YEAR`, or cohort plus age")
	cmd.Flags().StringVar(&adjustment, "adjustment", "learn", "the departures from the curves: `learn|japan|none|FILE`")
	choiceFlag(cmd, &completion, "completion", "how young cohorts are finished; plain is Kaneko's rule",
		fertility.Trend, fertility.Plain)
	ageAtFlag(cmd, &data.AgeAt)
	tables.register(cmd)
	out.registerReport(cmd)
	return cmd
}
