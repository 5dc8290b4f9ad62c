package main

import (
	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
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
}

func (o *output) register(cmd *cobra.Command) {
	if o.format == "" {
		o.format = tableFormat
	}
	choiceFlag(cmd, &o.format, "format", "what goes to standard output", tableFormat, csvFormat, jsonFormat)
	cmd.Flags().StringVar(&o.dir, "out", "", "write the full results into the folder `DIR`")
}

func (o *output) saves(cmd *cobra.Command) bool { return cmd.Flags().Changed("out") }

// show writes a result's warnings, files and standard output. A result that
// failed is shown, so that the user can see why, but never saved.
func (o *output) show(cmd *cobra.Command, v *view.View) error {
	for _, warning := range v.Warnings {
		say(cmd.ErrOrStderr(), "warning", warning)
	}
	if o.saves(cmd) && (v.Failure == nil || v.Partial) {
		if err := v.Save(cmd.Context(), o.dir, version()); err != nil {
			return err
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
