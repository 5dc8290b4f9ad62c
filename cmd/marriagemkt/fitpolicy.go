package main

import (
	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

func fitPolicyCommand() *cobra.Command {
	var set settings
	var data scenarios.PolicyData
	var tables tableFlags
	var out output
	cmd := &cobra.Command{
		Use:   "policy SCENARIO --observed FILE",
		Short: "Estimate a policy's size and borrowing from the yearly totals around it",
		Long: `Estimate a policy's multiply and borrowed from the yearly marriages, divorces or births around it.
The scenario holds the policy and covers its years. The table needs at least five of the seven years
before it, and two after its first; more years give the errors.`,
		Example: "  marriagemkt fit policy episode.toml --observed marriages.csv --out fitted",
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			study, err := set.prepare(cmd, args)
			if err != nil {
				return err
			}
			data.Observed = tables.table("observed", data.Observed.File)
			fit, err := study.FitPolicy(cmd.Context(), data)
			if err != nil {
				return err
			}
			return out.show(cmd, view.PolicyFit(study, fit))
		},
	}
	cmd.Flags().StringVar(&data.Observed.File, "observed", "", "`FILE` of marriages, divorces or births by year")
	cmd.Flags().StringVar(&data.Policy, "policy", "", "the policy's `NAME` or number, if the scenario has several")
	fixFlag(cmd, &data.Fixed)
	set.register(cmd)
	tables.register(cmd, "observed")
	out.registerReport(cmd)
	require(cmd, "observed")
	return cmd
}
