package main

import (
	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/survey"
	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
	"github.com/marriagemkt/marriagemkt/demog"
)

func fitCohortsCommand() *cobra.Command {
	request := survey.CohortRequest{Sex: demog.Female}
	var tables tableFlags
	var out output
	cmd := &cobra.Command{
		Use:   "cohorts FILE",
		Short: "Project first marriage by cohort, and save it for a scenario",
		Long: `Fit Kaneko's curve to each cohort's first marriages, and complete the young cohorts. FILE has
the columns cohort (or year), age and rate: first marriages a year per person of any status.`,
		Example: "  marriagemkt fit cohorts first-marriages.csv --sex female --out women",
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			request.Data = tables.source("", args[0])
			projection, err := survey.ProjectCohorts(cmd.Context(), request)
			if err != nil {
				return err
			}
			return out.show(cmd, view.CohortProjection(projection))
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&request.By, "by", "", "the `COLUMN` of years, if it is not cohort or year")
	flags.IntVar(&request.Until, "data-until", 0, "ignore rates after this `YEAR`, or cohort plus age")
	flags.StringVar(&request.Adjustment, "adjustment", "none",
		"the departures from the curves: `learn|japan|none|FILE`")
	choiceFlag(cmd, &request.Sex, "sex", "whose rates these are", demog.Female, demog.Male)
	tables.register(cmd)
	_ = flags.MarkHidden("sum")
	out.registerReport(cmd)
	return cmd
}
