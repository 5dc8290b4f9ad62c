package main

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// parsed is a flag whose text is checked as it is read.
type parsed struct {
	kind  string // what help shows as the flag's value
	text  string // the default, until the flag is given
	parse func(string) error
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
	fault, function := m[0], m[1]
	advice := "give a whole number, in digits alone"
	switch {
	case strings.HasSuffix(fault, strconv.ErrRange.Error()):
		advice = "the number is too large"
	case function == "ParseFloat":
		advice = "give a number with a decimal point and no other marks, such as 0.55"
	case function == "ParseBool":
		advice = "give true or false, or the flag alone"
	}
	return errors.New(strings.TrimSuffix(err.Error(), fault) + advice)
}

// choiceFlag adds a flag that takes one of some values, by name.
func choiceFlag[T fmt.Stringer](cmd *cobra.Command, dst *T, name, usage string, values ...T) {
	names := input.Names(values)
	parse := func(text string) (err error) {
		*dst, err = input.Choose(text, values...)
		return err
	}
	cmd.Flags().Var(&parsed{kind: strings.Join(names, "|"), text: (*dst).String(), parse: parse}, name, usage)
	completeFlag(cmd, name, names)
}

// completeFlag has the shell offer some values for a flag, and no files.
func completeFlag(cmd *cobra.Command, name string, values []string) {
	offer := cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)
	_ = cmd.RegisterFlagCompletionFunc(name, offer) // fails only for a name that is unknown or repeated
}

func agesFlag(cmd *cobra.Command, dst *demog.AgeRange, name, usage string) {
	shown := ""
	if *dst != (demog.AgeRange{}) {
		shown = dst.String()
	}
	parse := func(text string) (err error) {
		*dst, err = demog.ParseAgeRange(text)
		if err == nil && dst.Max == 0 {
			return input.Errorf("give ages above 0")
		}
		return err
	}
	cmd.Flags().Var(&parsed{kind: "FROM-TO", text: shown, parse: parse}, name, usage)
}

func ageAtFlag(cmd *cobra.Command, dst *demog.AgeAt) {
	choiceFlag(cmd, dst, "age-at", "when the table's ages were measured", demog.AtEvent, demog.AtStart, demog.AtEnd)
}

func fixFlag(cmd *cobra.Command, dst *[]demog.Fixed) {
	parse := func(text string) error {
		for item := range strings.SplitSeq(text, ",") {
			name, number, _ := strings.Cut(item, "=")
			value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
			if err != nil {
				return input.Errorf("write NAME=VALUE, with a decimal point in the number")
			}
			name = strings.TrimSpace(name)
			if slices.ContainsFunc(*dst, func(f demog.Fixed) bool { return f.Name == name }) {
				return input.Errorf("%s is given twice", name)
			}
			*dst = append(*dst, demog.Fixed{Name: name, Value: value})
		}
		return nil
	}
	cmd.Flags().Var(&parsed{kind: "NAME=VALUE", parse: parse}, "fix", "hold a parameter at a value; may be repeated")
}

func yearsFlag(cmd *cobra.Command, dst *[]int, purpose string) {
	parse := func(text string) error {
		for item := range strings.SplitSeq(text, ",") {
			years, err := parseYears(item)
			if err != nil {
				return err
			}
			*dst = append(*dst, years...)
		}
		return nil
	}
	usage := "the years to " + purpose + ", such as 2030,2050 or 2030-2040"
	cmd.Flags().Var(&parsed{kind: "YEARS", parse: parse}, "years", usage)
}

var yearOrRange = regexp.MustCompile(`^ *(\d{4})(?: *[-–:] *(\d{4}))? *$`)

// parseYears takes one year, or a range with both its ends.
func parseYears(text string) (years []int, err error) {
	m := yearOrRange.FindStringSubmatch(text)
	if m == nil {
		return nil, input.Errorf("give years of four digits, such as 2030,2050 or 2030-2040")
	}
	first, _ := strconv.Atoi(m[1]) // the pattern lets only digits through
	last, _ := strconv.Atoi(cmp.Or(m[2], m[1]))
	if last < first {
		return nil, input.Errorf("the range runs backwards; put the earlier year first")
	}
	for year := first; year <= last; year++ {
		years = append(years, year)
	}
	return years, nil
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
