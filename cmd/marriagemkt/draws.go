package main

import (
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// drawFlags holds --draws and --seed.
type drawFlags struct{ options scenarios.DrawOptions }

func (d *drawFlags) register(cmd *cobra.Command) {
	cmd.Flags().IntVar(&d.options.Draws, "draws", 0, "draw what is uncertain `N` times, for 90% intervals")
	cmd.Flags().Uint64Var(&d.options.Seed, "seed", 1, "the `NUMBER` that fixes the draws")
}

// check refuses the flags before any slow work.
func (d *drawFlags) check(cmd *cobra.Command) error {
	if !cmd.Flags().Changed("draws") {
		if cmd.Flags().Changed("seed") {
			say(cmd.ErrOrStderr(), "warning", "--seed has no effect without --draws")
		}
		return nil
	}
	if n := d.options.Draws; n < 2 || n > scenarios.MaxDraws {
		return input.Keyf("--draws", "give from 2 up to the limit of %d draws, not %d", scenarios.MaxDraws, n)
	}
	if d.options.Draws < 100 {
		say(cmd.ErrOrStderr(), "warning", "with under 100 draws the ends of a 90% interval are rough; use 1000 for figures to publish")
	}
	return nil
}

// begin returns the options, with a progress bar that done clears.
func (d *drawFlags) begin(cmd *cobra.Command) (options scenarios.DrawOptions, done func()) {
	// Many draws are most of the memory, and the collector would by default let it double.
	if options = d.options; options.Draws > 2000 && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(30)
	}
	options.Progress, done = progress(cmd, "draws", options.Draws)
	return options, done
}
