package main

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// progress shows a bar of some steps, if standard error is a terminal. Call
// done to clear it.
func progress(cmd *cobra.Command, what string, steps int) (step, done func()) {
	stderr, ok := cmd.ErrOrStderr().(*os.File)
	if !ok || steps < 1 || !term.IsTerminal(int(stderr.Fd())) {
		return nil, func() {}
	}
	bar := progressbar.NewOptions(steps, progressbar.OptionSetWriter(stderr), progressbar.OptionSetDescription(what),
		progressbar.OptionShowCount(), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	// A bar that cannot be drawn is no reason to stop.
	return func() { _ = bar.Add(1) }, func() { _ = bar.Clear() }
}
