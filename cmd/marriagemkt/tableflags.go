package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// tableFlags holds the options that settle how a command's tables are read.
// Where it reads several, "population:geo=AT" is for that one alone.
type tableFlags struct {
	where, sum, labels, decimal, unit []string
	names                             []string
}

// register takes the names of the flags that hold the tables, if there are several.
func (f *tableFlags) register(cmd *cobra.Command, names ...string) {
	f.names = names
	flags, scope := cmd.Flags(), ""
	if len(names) > 1 {
		scope = "; start it with " + names[0] + ": for that table alone"
	}
	flags.StringArrayVar(&f.where, "where", nil, "keep the rows, or the sheet, with `COLUMN=VALUE`; != leaves them out"+scope)
	flags.StringArrayVar(&f.sum, "sum", nil, "add up the rows that differ in `COLUMN`")
	flags.StringArrayVar(&f.labels, "label", nil, "say what a word or code means, as `LABEL=MEANING`")
	flags.StringArrayVar(&f.decimal, "decimal", nil, "the decimal mark: `point|comma`")
	flags.StringArrayVar(&f.unit, "unit", nil, "the `UNIT` of the numbers: "+input.Join(table.Units(), "or"))
}

// table returns the file that a flag of the given name holds, with its options.
func (f *tableFlags) table(name, file string) scenarios.Table {
	own := func(values []string) (kept []string) {
		for _, v := range values {
			scope, rest, _ := strings.Cut(v, ":")
			if !slices.Contains(f.names, scope) {
				kept = append(kept, v)
			} else if scope == name {
				kept = append(kept, rest)
			}
		}
		return kept
	}
	last := func(values []string) string { return append([]string{""}, own(values)...)[len(own(values))] }
	// A unit that names no table is for those it can describe: counts or rates.
	units := slices.DeleteFunc(slices.Clone(f.unit), func(unit string) bool {
		unit = strings.ToLower(unit)
		if name == "mortality" || name == "fertility" {
			return unit == "thousands" || unit == "millions"
		}
		return slices.Contains(f.names, "fertility") && strings.HasPrefix(unit, "per") && slices.Contains(table.Units(), unit)
	})
	return scenarios.Table{
		File: file, Where: own(f.where), Sum: own(f.sum), Labels: own(f.labels),
		Decimal: last(f.decimal), Unit: last(units), Shared: len(f.names) > 1,
	}
}

// source is the one table of a command that reads it directly.
func (f *tableFlags) source(name, file string) table.Source {
	t := f.table(name, file)
	return table.Source{Path: t.File, Where: t.Where, Sum: t.Sum, Labels: t.Labels, Decimal: t.Decimal, Unit: t.Unit, Shared: t.Shared}
}
