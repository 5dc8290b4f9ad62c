package main

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// redrawEvery looks smooth, and spares a slow terminal.
const redrawEvery = 100 * time.Millisecond

// progress shows a bar of some steps, if standard error is a terminal. Call
// done to clear it.
func progress(cmd *cobra.Command, what string, steps int) (step, done func()) {
	stderr, ok := cmd.ErrOrStderr().(*os.File)
	if !ok || steps < 1 || !term.IsTerminal(int(stderr.Fd())) {
		return nil, func() {}
	}
	bar := progressbar.NewOptions(steps,
		progressbar.OptionSetWriter(stderr),
		progressbar.OptionSetDescription(what),
		progressbar.OptionShowCount(),
		progressbar.OptionThrottle(redrawEvery),
		progressbar.OptionClearOnFinish(),
	)
	// A bar that cannot be drawn is no reason to stop.
	step = func() { _ = bar.Add(1) }
	done = func() { _ = bar.Clear() }
	return step, done
}
