package main

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

func sweepCommand() *cobra.Command {
	var set settings
	var out output
	var options scenarios.SweepOptions
	var target scenarios.Target
	var by string
	cmd := &cobra.Command{
		Use:   "sweep [SCENARIO] --vary KEY=FROM:TO:STEPS | --seek INDICATOR@YEAR=VALUE --by KEY",
		Short: "Run a scenario over a range of one or two keys, or find the value that reaches a target",
		Example: `  marriagemkt sweep usa --vary policy.1.multiply=1:1.3:4 --vary fertility.marriage_effect=0:1:3
  marriagemkt sweep third-child-bonus --seek tfr@2035=1.9 --by policy.Bonus.multiply
  marriagemkt sweep usa --seek effect.births@2040=50000 --by policy.1.multiply`,
		Args: arguments(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			study, err := set.prepare(cmd, args)
			if err != nil {
				return err
			}
			if len(options.Axes) == 0 {
				found, err := study.Seek(cmd.Context(), target, by)
				if err != nil {
					return err
				}
				return out.show(cmd, view.Seek(found))
			}
			start := study.Assumptions.Start
			end := study.Assumptions.End()
			options.Years, err = view.ChooseYears(start, end, study.Policies, options.Years)
			if err != nil {
				return err
			}
			points := 1
			for _, axis := range options.Axes {
				points *= axis.Steps
			}
			var done func()
			options.Progress, done = progress(cmd, "points", points)
			sweep, err := study.Sweep(cmd.Context(), options)
			done()
			if err != nil {
				return err
			}
			return out.show(cmd, view.Sweep(sweep))
		},
	}
	addAxis := func(text string) error {
		axis, err := parseAxis(text)
		options.Axes = append(options.Axes, axis)
		return err
	}
	cmd.Flags().Var(&parsed{kind: "KEY=FROM:TO:STEPS", parse: addAxis}, "vary",
		"give a key STEPS values, both ends included; may be given twice")
	setTarget := func(text string) (err error) {
		target, err = parseTarget(text)
		return err
	}
	cmd.Flags().Var(&parsed{kind: "INDICATOR@YEAR=VALUE", parse: setTarget}, "seek",
		"the target, with the policies in force; effect.INDICATOR is the difference they make")
	cmd.Flags().StringVar(&by, "by", "", "the `KEY` that --seek changes")
	yearsFlag(cmd, &options.Years, "keep of each point")
	set.register(cmd)
	out.registerReport(cmd)
	cmd.MarkFlagsOneRequired("vary", "seek")
	cmd.MarkFlagsMutuallyExclusive("vary", "seek")
	cmd.MarkFlagsMutuallyExclusive("seek", "charts") // one value makes no chart
	cmd.MarkFlagsRequiredTogether("seek", "by")
	return cmd
}

func parseFinite(text string) (float64, error) {
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, input.Errorf("%q is not a number", text)
	}
	return v, nil
}

// parseAxis reads KEY=FROM:TO:STEPS.
func parseAxis(text string) (a scenarios.Axis, err error) {
	at := strings.LastIndex(text, "=")
	numbers := strings.Split(text[at+1:], ":")
	if at < 1 || len(numbers) != 3 {
		return a, input.Errorf("write KEY=FROM:TO:STEPS, such as policy.1.multiply=1:1.3:4")
	}
	from, fromErr := parseFinite(numbers[0])
	to, toErr := parseFinite(numbers[1])
	steps, err := strconv.Atoi(strings.TrimSpace(numbers[2]))
	if err != nil {
		return a, input.Errorf("STEPS is the number of values, so it must be a whole number, not %q", numbers[2])
	}
	a = scenarios.Axis{Key: strings.TrimSpace(text[:at]), From: from, To: to, Steps: steps}
	return a, cmp.Or(fromErr, toErr)
}

// parseTarget reads INDICATOR@YEAR=VALUE.
func parseTarget(text string) (t scenarios.Target, err error) {
	name, rest, _ := strings.Cut(text, "@")
	year, value, ok := strings.Cut(rest, "=")
	t.Year, err = strconv.Atoi(strings.TrimSpace(year))
	if err != nil || !ok {
		return t, input.Errorf("write INDICATOR@YEAR=VALUE, such as tfr@2040=1.8")
	}
	name, t.Effect = strings.CutPrefix(strings.TrimSpace(name), "effect.")
	t.Indicator, err = input.Choose(name, projection.Indicators()...)
	if err != nil {
		return t, err
	}
	t.Value, err = parseFinite(value)
	return t, err
}
