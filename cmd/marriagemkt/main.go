// Command marriagemkt simulates a two-sex marriage market and projects a
// population from it. Run it with --help for its commands.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second interruption ends the program at once, even in a step that cannot stop.
	context.AfterFunc(ctx, stop)
	// Otherwise "2>&1 | head" could end a run at a warning, before its results were saved.
	signal.Ignore(syscall.SIGPIPE)
	code := execute(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}

// The exit codes.
const (
	exitFailure  = 1
	exitBadInput = 2
)

func rootCommand() *cobra.Command {
	fit := group("fit", "Estimate a model from data",
		fitMarketCommand(), fitScheduleCommand(), fitFertilityCommand(), fitPolicyCommand(),
		fitCohortsCommand(), fitDelayCommand(),
	)
	fit.Example = `  marriagemkt fit market --marriages marriages.csv --population population.csv
  marriagemkt fit schedule survey.csv
  marriagemkt fit fertility birth-rates.csv
  marriagemkt fit policy episode.toml --observed marriages.csv`
	root := group("marriagemkt", "Simulate a marriage market and project a population from it",
		runCommand(), solveCommand(), initCommand(), checkCommand(), convertCommand(), calibrateCommand(), backtestCommand(),
		downloadCommand(), compareCommand(), sweepCommand(), evidenceCommand(), builtinsCommand(), serveCommand(), fit,
	)
	root.Example = `  marriagemkt run
  marriagemkt init my-study
  marriagemkt run my-study/scenario.toml --out results`
	root.Version = version()
	// Errors are worded by execute.
	root.SilenceErrors = true
	root.SilenceUsage = true
	root.SetFlagErrorFunc(plainFlagError)
	return root
}

// group returns a command that only holds others.
func group(name, short string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: name, Short: short, Args: cobra.ArbitraryArgs}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		var names []string
		for _, c := range commands {
			names = append(names, c.Name())
		}
		if len(args) > 0 {
			return input.Errorf("%q is not a command of %s; %s", args[0], cmd.CommandPath(), input.Suggest(args[0], names))
		}
		if cmd.HasParent() {
			return input.Errorf("%s needs one of %s", cmd.CommandPath(), input.Join(names, "or"))
		}
		return cmd.Help()
	}
	cmd.AddCommand(commands...)
	return cmd
}

// execute runs a command line, reports any failure, and returns the exit code.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := rootCommand()
	root.SetArgs(args)
	out := &watched{w: stdout}
	root.SetOut(out)
	root.SetErr(stderr)
	started := false // an error before the start is one of usage
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case errors.Is(out.err, syscall.EPIPE): // the reader has seen enough, and needs no message
		return exitFailure
	case out.err != nil:
		say(stderr, "error", fmt.Sprintf("standard output cannot be written, so it is incomplete: %v", out.err))
		return exitFailure
	case err == nil:
		return 0
	case ctx.Err() != nil:
		say(stderr, "interrupted", "earlier results are as they were")
		return exitFailure
	case !started:
		say(stderr, "error", fmt.Sprintf("%v; see %s --help", err, cmd.CommandPath()))
		return exitBadInput
	}
	for _, one := range input.Split(err) {
		say(stderr, "error", one.Error())
	}
	if errors.Is(err, demog.ErrInput) {
		return exitBadInput
	}
	return exitFailure
}

// watched remembers a failure to write, which help and its like pass over.
type watched struct {
	w   io.Writer
	err error
}

func (w *watched) Write(p []byte) (int, error) {
	n, err := w.w.Write(p)
	w.err = cmp.Or(w.err, err)
	return n, err
}

// say writes one line to standard error, where a failure to write has nowhere to go.
func say(stderr io.Writer, kind, message string) {
	_, _ = fmt.Fprintf(stderr, "%s: %s\n", kind, sheet.Printable(message))
}
