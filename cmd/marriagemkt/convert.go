package main

import (
	"math"

	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
)

func convertCommand() *cobra.Command {
	var kind string
	var tables tableFlags
	out := output{format: csvFormat}
	kinds := input.Names(table.Kinds())
	cmd := &cobra.Command{
		Use:   "convert FILE --as TABLE",
		Short: "Show how a table is understood, and write it as clean CSV",
		Long: `Read a table as its publisher issues it. What was understood goes to standard error, and the
clean table to standard output. Scenarios and fits read such files too, without this step.`,
		Example: `  marriagemkt convert demo_frate.tsv --as fertility --where geo=AT > fertility.csv
  marriagemkt convert counties.px --as population --sum region`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			as, err := input.Choose(kind, table.Kinds()...)
			if err != nil {
				return input.Keyf("--as", "%v", err)
			}
			t, err := table.Read(tables.source("", args[0]), as)
			if err == nil {
				err = t.Faults(0, math.MaxInt)
			}
			for _, line := range t.Understood {
				say(cmd.ErrOrStderr(), "read", line)
			}
			if err != nil {
				return err
			}
			for _, line := range t.Summary() {
				say(cmd.ErrOrStderr(), "read", line)
			}
			return out.show(cmd, view.Convert(t))
		},
	}
	cmd.Flags().StringVar(&kind, "as", "", "the kind of `TABLE`: "+input.Join(kinds, "or"))
	completeFlag(cmd, "as", kinds)
	tables.register(cmd)
	tables.registerMeasure(cmd)
	out.register(cmd)
	require(cmd, "as")
	return cmd
}
