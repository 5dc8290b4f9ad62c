package main

import (
	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
	"github.com/marriagemkt/marriagemkt/internal/evidence"
)

func evidenceCommand() *cobra.Command {
	var out output
	cmd := &cobra.Command{
		Use:   "evidence [NAME]",
		Short: "List how people have responded to policies, or show one entry",
		Long: `List how people have responded to policies, or show one entry with its source and cautions.
A [[policy]] takes an entry's response with like = "NAME".`,
		Example: "  marriagemkt evidence\n  marriagemkt evidence austria-1987",
		Args:    arguments(0, 1),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return evidence.Names(), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return out.show(cmd, view.Evidence(evidence.All()))
			}
			entry, err := evidence.Find(args[0])
			if err != nil {
				return err
			}
			return out.show(cmd, view.EvidenceEntry(entry))
		},
	}
	out.register(cmd)
	return cmd
}
