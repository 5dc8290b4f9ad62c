package main

import (
	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/survey"
	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
	"github.com/marriagemkt/marriagemkt/demog"
)

func fitDelayCommand() *cobra.Command {
	request := survey.DelayRequest{Sample: survey.Auto}
	var ages demog.AgeRange
	var tables tableFlags
	var out output
	cmd := &cobra.Command{
		Use:   "delay FILE",
		Short: "Estimate the mean delay from first marriage to first birth",
		Long: `Fit Coale and McNeil's curve to a survey's first marriages and to its first births, and give
the gap between their mean ages. FILE has the columns age, age_at_marriage and age_at_first_birth.`,
		Example: "  marriagemkt fit delay survey.csv --ages 20-49 --by age",
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			request.Data = tables.source("", args[0])
			if cmd.Flags().Changed("ages") {
				request.Ages = &ages
			}
			delays, err := survey.FitDelays(cmd.Context(), request)
			if err != nil {
				return err
			}
			return out.show(cmd, view.BirthDelays(delays))
		},
	}
	choiceFlag(cmd, &request.Sample, "sample", "whom each curve is fitted to",
		survey.Auto, survey.EverMarried, survey.AllWomen)
	agesFlag(cmd, &ages, "ages", "use only these ages at the interview")
	cmd.Flags().StringVar(&request.By, "by", "", "fit each value of `COLUMN` by itself; age gives five-year cohorts")
	tables.register(cmd)
	_ = cmd.Flags().MarkHidden("sum")
	out.register(cmd)
	return cmd
}
