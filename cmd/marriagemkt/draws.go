package main

import (
	"fmt"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

const (
	// minDraws is the fewest that have a spread.
	minDraws = 2
	// roughDraws leaves only five draws beyond each end of a 90% interval.
	roughDraws = 100
	// Beyond manyDraws the draws are most of the memory, which the collector would by
	// default let double. It is then held to thriftyGCPercent of growth.
	manyDraws        = 2000
	thriftyGCPercent = 30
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
	n := d.options.Draws
	if n < minDraws || n > scenarios.MaxDraws {
		return input.Keyf("--draws", "give from %d up to the limit of %d draws, not %d", minDraws, scenarios.MaxDraws, n)
	}
	if n < roughDraws {
		say(cmd.ErrOrStderr(), "warning", fmt.Sprintf(
			"with under %d draws the ends of a 90%% interval are rough; use 1000 for figures to publish", roughDraws))
	}
	return nil
}

// begin returns the options, with a progress bar that done clears.
func (d *drawFlags) begin(cmd *cobra.Command) (options scenarios.DrawOptions, done func()) {
	options = d.options
	if options.Draws > manyDraws && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(thriftyGCPercent)
	}
	options.Progress, done = progress(cmd, "draws", options.Draws)
	return options, done
}
