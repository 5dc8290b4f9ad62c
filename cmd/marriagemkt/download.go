package main

import (
	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/download"
	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
)

func downloadCommand() *cobra.Command {
	var request download.Request
	var dir string
	cmd := &cobra.Command{
		Use:   "download COUNTRY --out DIR",
		Short: "Get a country's tables from Eurostat, and write a scenario that runs",
		Long: `Get a country's tables from Eurostat, keep them as published, and calibrate a scenario to them.
COUNTRY is a code such as AT, or an English name. No other command goes online.`,
		Example: `  marriagemkt download Austria --out austria
  marriagemkt run austria`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx := cmd.Context()
			stderr := cmd.ErrOrStderr()
			if err := download.CheckFolder(dir); err != nil {
				return err
			}
			request.Country = args[0]
			request.Progress = func(step string) { say(stderr, "download", step) }
			result, err := download.Calibrate(ctx, request)
			if err != nil {
				return err
			}
			v := view.Calibration(result.Calibration, result.Study)
			for _, warning := range v.Warnings {
				say(stderr, "warning", warning)
			}
			err = result.Save(ctx, dir, func(draft string) error {
				_, err := v.Save(ctx, draft, view.SaveOptions{Version: version()})
				return err
			})
			if err != nil {
				return err
			}
			say(stderr, "results", dir)
			return v.Document.WriteText(cmd.OutOrStdout())
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&dir, "out", "", "write the tables and the scenario into the new or empty folder `DIR`")
	flags.StringVar(&request.Server, "server", download.Eurostat, "the `URL` of Eurostat's interface, or of a mirror")
	flags.IntVar(&request.Year, "year", 0, "the `YEAR` of the last stocks to use (default the latest)")
	require(cmd, "out")
	return cmd
}
