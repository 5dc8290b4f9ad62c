package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/outdir"
)

type format string

func (f format) String() string { return string(f) }

const (
	tableFormat format = "table"
	csvFormat   format = "csv"
	jsonFormat  format = "json"
)

// output holds the flags that say where a result goes.
type output struct {
	format format
	dir    string
	save   view.SaveOptions
}

func (o *output) register(cmd *cobra.Command) {
	if o.format == "" {
		o.format = tableFormat
	}
	choiceFlag(cmd, &o.format, "format", "what goes to standard output", tableFormat, csvFormat, jsonFormat)
	cmd.Flags().StringVar(&o.dir, "out", "", "write the full results into the folder `DIR`")
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		if o.saves(cmd) {
			return outdir.Probe(o.dir)
		}
		if o.save.Workbook || len(o.save.Charts) > 0 {
			return input.Errorf("--charts and --workbook write files, so they need --out DIR")
		}
		if o.save.Small {
			return input.Errorf("--small chooses among the files written, so it needs --out DIR")
		}
		return nil
	}
}

// registerReport is register, for a command that has a report.
func (o *output) registerReport(cmd *cobra.Command) {
	o.register(cmd)
	cmd.Flags().Var(&parsed{kind: "svg|png|pdf", parse: o.addCharts}, "charts",
		"with --out, also write each chart as a file")
	cmd.Flags().BoolVar(&o.save.Workbook, "workbook", false, "with --out, also write the tables as results.xlsx")
}

// addCharts takes formats with commas between.
func (o *output) addCharts(text string) error {
	for name := range strings.SplitSeq(text, ",") {
		format, err := input.Choose(strings.TrimSpace(name), chart.SVG, chart.PNG, chart.PDF)
		if err != nil {
			return err
		}
		if !slices.Contains(o.save.Charts, format) {
			o.save.Charts = append(o.save.Charts, format)
		}
	}
	return nil
}

func (o *output) saves(cmd *cobra.Command) bool { return cmd.Flags().Changed("out") }

// show writes a result's warnings, files and standard output. A result that
// failed is shown, so that the user can see why, but never saved.
func (o *output) show(cmd *cobra.Command, v *view.View) error {
	for _, warning := range v.Warnings {
		say(cmd.ErrOrStderr(), "warning", warning)
	}
	if o.saves(cmd) && (v.Failure == nil || v.Partial) {
		o.save.Version = version()
		stale, err := v.Save(cmd.Context(), o.dir, o.save)
		if err != nil {
			return err
		}
		if len(stale) > 0 {
			say(cmd.ErrOrStderr(), "warning",
				"the folder also holds earlier results, which are not of this command: "+input.Join(stale, "and"))
		}
		say(cmd.ErrOrStderr(), "results", o.dir)
	}
	var err error
	switch o.format {
	case tableFormat:
		err = v.Document.WriteText(cmd.OutOrStdout())
	case csvFormat:
		// The rows have no room for the assumptions, and they must not be lost.
		for _, note := range v.Notes {
			say(cmd.ErrOrStderr(), "assumption", note)
		}
		err = v.Sheets[0].WriteCSV(cmd.OutOrStdout())
	case jsonFormat:
		err = view.WriteJSON(cmd.OutOrStdout(), v.JSON)
	}
	if err != nil {
		return err
	}
	return v.Failure
}
