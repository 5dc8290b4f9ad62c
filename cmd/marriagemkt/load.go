package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/source"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// settings holds the --set flags.
type settings []string

func (s *settings) register(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar((*[]string)(s), "set", nil, "override a scenario's `KEY=VALUE`; may be repeated")
	cmd.ValidArgsFunction = cobra.FixedCompletions(scenarios.Builtins(), cobra.ShellCompDirectiveDefault)
}

// load reads the scenario that the first argument names, or the default.
func (s settings) load(cmd *cobra.Command, args []string) (*scenarios.Scenario, error) {
	name := scenarios.DefaultBuiltin
	if len(args) > 0 {
		name = args[0]
	}
	if name == "" {
		return nil, input.Errorf("the scenario's name is empty")
	}
	scenario, err := scenarios.Load(name)
	if err != nil {
		return nil, err
	}
	if len(args) == 0 {
		warnOfUnusedScenario(cmd, scenario)
	}
	return scenario.With(s...)
}

// warnOfUnusedScenario is for a folder that holds a study. One from init has
// the default's title, so nothing else would tell their results apart.
func warnOfUnusedScenario(cmd *cobra.Command, used *scenarios.Scenario) {
	if _, err := os.Stat(source.ScenarioFile); err != nil {
		return
	}
	meant := cmd.CommandPath() + " " + source.ScenarioFile
	if cmd.Flags().NFlag() > 0 {
		meant += ", with the same flags"
	}
	say(cmd.ErrOrStderr(), "warning", fmt.Sprintf(
		"no scenario was named, so this is %s and not the %s in this folder; for that, use %s",
		used.Source(), source.ScenarioFile, meant))
}

// prepare is load, and then reads the tables and makes the fits.
func (s settings) prepare(cmd *cobra.Command, args []string) (*scenarios.Study, error) {
	scenario, err := s.load(cmd, args)
	if err != nil {
		return nil, err
	}
	return scenario.Prepare(cmd.Context())
}
