package main

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// parsed is a flag whose text is checked as it is read.
type parsed struct {
	kind, text string
	parse      func(string) error
}

func (p *parsed) String() string { return p.text }
func (p *parsed) Type() string   { return p.kind }

func (p *parsed) Set(text string) error {
	p.text = text
	return p.parse(text)
}

var numberFault = regexp.MustCompile(`strconv\.(\w+): parsing .*`)

// plainFlagError says how to write a number, in place of Go's own words.
func plainFlagError(_ *cobra.Command, err error) error {
	m := numberFault.FindStringSubmatch(err.Error())
	if m == nil {
		return err
	}
	advice := "give a whole number, in digits alone"
	switch {
	case strings.HasSuffix(m[0], strconv.ErrRange.Error()):
		advice = "the number is too large"
	case m[1] == "ParseFloat":
		advice = "give a number with a decimal point and no other marks, such as 0.55"
	case m[1] == "ParseBool":
		advice = "give true or false, or the flag alone"
	}
	return errors.New(strings.TrimSuffix(err.Error(), m[0]) + advice)
}

func choiceFlag[T fmt.Stringer](cmd *cobra.Command, dst *T, name, usage string, values ...T) {
	names := input.Names(values)
	cmd.Flags().Var(&parsed{strings.Join(names, "|"), (*dst).String(), func(text string) (err error) {
		*dst, err = input.Choose(text, values...)
		return err
	}}, name, usage)
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp))
}

func agesFlag(cmd *cobra.Command, dst *demog.AgeRange, name, usage string) {
	shown := ""
	if *dst != (demog.AgeRange{}) {
		shown = dst.String()
	}
	cmd.Flags().Var(&parsed{"FROM-TO", shown, func(text string) (err error) {
		if *dst, err = demog.ParseAgeRange(text); err == nil && dst.Max == 0 {
			return input.Errorf("give ages above 0")
		}
		return err
	}}, name, usage)
}

func ageAtFlag(cmd *cobra.Command, dst *demog.AgeAt) {
	choiceFlag(cmd, dst, "age-at", "when the table's ages were measured", demog.AtEvent, demog.AtStart, demog.AtEnd)
}

func fixFlag(cmd *cobra.Command, dst *[]demog.Fixed) {
	cmd.Flags().Var(&parsed{"NAME=VALUE", "", func(text string) error {
		for item := range strings.SplitSeq(text, ",") {
			name, number, _ := strings.Cut(item, "=")
			value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
			if err != nil {
				return input.Errorf("write NAME=VALUE, with a decimal point in the number")
			}
			if name = strings.TrimSpace(name); slices.ContainsFunc(*dst, func(f demog.Fixed) bool { return f.Name == name }) {
				return input.Errorf("%s is given twice", name)
			}
			*dst = append(*dst, demog.Fixed{Name: name, Value: value})
		}
		return nil
	}}, "fix", "hold a parameter at a value; may be repeated")
}

func yearsFlag(cmd *cobra.Command, dst *[]int, purpose string) {
	cmd.Flags().IntSliceVar(dst, "years", nil, "the `YEARS` to "+purpose+", with commas between")
}

func require(cmd *cobra.Command, names ...string) {
	for _, name := range names {
		_ = cmd.MarkFlagRequired(name) // fails only for a name that is not a flag
	}
}

// arguments checks how many there are, and says what is wanted.
func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("usage: %s", cmd.UseLine())
		}
		return nil
	}
}

// settings holds the --set flags.
type settings []string

func (s *settings) register(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar((*[]string)(s), "set", nil, "override a scenario's `KEY=VALUE`; may be repeated")
	cmd.ValidArgsFunction = cobra.FixedCompletions(scenarios.Builtins(), cobra.ShellCompDirectiveDefault)
}

// load reads the scenario that the first argument names, or the default.
func (s settings) load(args []string) (*scenarios.Scenario, error) {
	name := scenarios.DefaultBuiltin
	if len(args) > 0 {
		if name = args[0]; name == "" {
			return nil, input.Errorf("the scenario's name is empty")
		}
	}
	scenario, err := scenarios.Load(name)
	if err != nil {
		return nil, err
	}
	return scenario.With(s...)
}

// prepare is load, and then reads the tables and makes the fits.
func (s settings) prepare(ctx context.Context, args []string) (*scenarios.Study, error) {
	scenario, err := s.load(args)
	if err != nil {
		return nil, err
	}
	return scenario.Prepare(ctx)
}
