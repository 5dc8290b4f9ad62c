package main

import (
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/survey"
	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/schedules"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

func fitScheduleCommand() *cobra.Command {
	request := survey.Request{Sample: survey.Auto}
	var ages demog.AgeRange
	var method estimate.Method
	var household string
	var tables tableFlags
	var out output
	cmd := &cobra.Command{
		Use:   "schedule FILE",
		Short: "Fit a curve of first marriages or first births to a survey, a census table or rates",
		Long: `Fit a curve of first marriages, or first births, by age. FILE has the column age, and then
ever_married and never_married (a census), age_at_marriage (a survey), or rate.`,
		Example: `  marriagemkt fit schedule household.csv
  marriagemkt fit schedule survey.csv --ages 25-29 --model all
  marriagemkt fit schedule survey.csv --covariates residence=urban,schooling
  marriagemkt fit schedule rates.csv --model feeney --by cohort --out fitted`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			request.Data = tables.source("sample", args[0])
			request.Household = tables.source("household", household)
			if cmd.Flags().Changed("ages") {
				request.Ages = &ages
			}
			if cmd.Flags().Changed("method") {
				request.Method = &method
			}
			result, err := survey.Fit(cmd.Context(), request)
			if err != nil {
				return err
			}
			return out.show(cmd, view.ScheduleFit(result))
		},
	}
	flags := cmd.Flags()
	models := append(input.Names(schedules.Models(schedules.Standard{})), survey.AllModels)
	flags.StringVar(&request.Model, "model", "",
		"the `MODEL`: "+input.Join(models, "or")+" (default coale-mcneil; glg in a regression)")
	completeFlag(cmd, "model", models)
	choiceFlag(cmd, &request.Sample, "sample", "what the file is",
		survey.Auto, survey.Status, survey.EverMarried, survey.AllWomen, survey.Rates)
	choiceFlag(cmd, &method, "method", "what is minimised; for rates, ls is the default, or chi2 for feeney",
		estimate.Methods()...)
	flags.StringVar(&household, "household", "",
		"`FILE` of marital status by age, to go with a sample of the ever married")
	flags.BoolVar(&request.TwoStage, "two-stage", false, "take only c from the household table")
	agesFlag(cmd, &ages, "ages", "use only these ages at the interview, or of the rates")
	flags.StringVar(&request.By, "by", "", "fit each value of `COLUMN` by itself; age gives five-year cohorts")
	flags.StringSliceVar(&request.Covariates, "covariates", nil,
		"the `COLUMNS` that move the curve: NAME, NAME=VALUE or NAME:REFERENCE")
	flags.StringVar(&request.Type, "type", "", "fit the types of marriage in `COLUMN` as competing risks")
	fixFlag(cmd, &request.Fixed)
	flags.BoolVar(&request.Grouped, "grouped", false, "use completed years, though the file has exact ages")
	flags.BoolVar(&request.KeepCurrentAge, "keep-current-age", false,
		"use the marriages at each woman's present completed age too")
	choiceFlag(cmd, &request.RatesAt, "rates-at",
		"whether a rate is the curve's area over its year of age, or its height at the middle; "+
			"usual is midpoint for ls and wls, and else interval",
		estimate.AsUsual, estimate.Interval, estimate.Midpoint)
	standardFlag(cmd, &request.Standard)
	flags.StringVar(&request.Adjustment, "adjustment", "", "add departures from the curve: `learn|japan|none|FILE`")
	flags.StringVar(&request.Parameters, "parameters", "",
		"hold the parameters saved in `FILE`, to try them on this sample")
	cutFlag(cmd, &request.Cuts, survey.AtAge, "fit again with nothing seen from each of these `AGES`, such as 25,30")
	cutFlag(cmd, &request.Cuts, survey.YearsBack, "fit again as if seen so many `YEARS` earlier, such as 5,10")
	tables.register(cmd, "sample", "household")
	_ = flags.MarkHidden("sum")
	out.registerReport(cmd)
	return cmd
}

func standardFlag(cmd *cobra.Command, dst *string) {
	cmd.Flags().StringVar(dst, "standard", "", "a country's own standard in place of Coale and McNeil's: `FILE|LAMBDA`")
}

func cutFlag(cmd *cobra.Command, dst *[]survey.Cut, kind survey.CutKind, usage string) {
	parse := func(text string) error {
		for item := range strings.SplitSeq(text, ",") {
			years, err := strconv.Atoi(strings.TrimSpace(item))
			if err != nil || years < 1 || years > demog.OpenAge {
				return input.Errorf("give whole numbers from 1 to %d, with commas between", demog.OpenAge)
			}
			*dst = append(*dst, survey.Cut{Kind: kind, Years: years})
		}
		return nil
	}
	cmd.Flags().Var(&parsed{parse: parse}, "censor-"+string(kind), usage)
}
