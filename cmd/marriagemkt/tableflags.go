package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// sharesFlag names the table of shares by status.
const sharesFlag = "status-shares"

// tableFlags holds the options that settle how a command's tables are read.
// Where it reads several, "population:geo=AT" is for that one alone.
type tableFlags struct {
	where, sum, labels, decimal, unit, measure []string
	// names are the tables that a value can be for.
	names []string
}

// register takes the names of the flags that hold the tables, if there are several.
func (f *tableFlags) register(cmd *cobra.Command, names ...string) {
	f.names = names
	flags := cmd.Flags()
	scope := ""
	if len(names) > 1 {
		scope = "; start it with " + names[0] + ": for that table alone"
	}
	flags.StringArrayVar(&f.where, "where", nil,
		"keep the rows, or the sheet, with `COLUMN=VALUE`; != leaves them out"+scope)
	flags.StringArrayVar(&f.sum, "sum", nil, "add up the rows that differ in `COLUMN`")
	flags.StringArrayVar(&f.labels, "label", nil, "say what a word or code means, as `LABEL=MEANING`")
	flags.StringArrayVar(&f.decimal, "decimal", nil, "the decimal mark: `point|comma`")
	flags.StringArrayVar(&f.unit, "unit", nil, "the `UNIT` of the numbers: "+input.Join(table.Units(), "or"))
	if slices.Contains(names, "mortality") {
		f.registerMeasure(cmd)
	}
}

// registerMeasure adds the option of a command that may read a table of mortality.
func (f *tableFlags) registerMeasure(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.measure, "measure", nil,
		"the `MEASURE` in a table of mortality: "+input.Join(table.Measures(), "or"))
	completeFlag(cmd, "measure", table.Measures())
}

// measureOf returns the measure for the named table. One that names no table is for that of mortality.
func (f *tableFlags) measureOf(name string) string {
	if len(f.names) > 1 && name != "mortality" {
		return ""
	}
	return lastOf(f.own(name, f.measure))
}

// labelsOf returns the labels for the named table. One that asks for cohabitants, and
// names no table, is for those that can have them.
func (f *tableFlags) labelsOf(name string) []string {
	labels := f.own(name, f.labels)
	if !slices.Contains(f.names, sharesFlag) || name == sharesFlag || name == "cohabiting" {
		return labels
	}
	return slices.DeleteFunc(labels, func(pair string) bool {
		return slices.Contains(f.labels, pair) && table.MeansCohabiting(pair)
	})
}

// table returns the file that a flag of the given name holds, with its options.
func (f *tableFlags) table(name, file string) scenarios.Table {
	units := slices.DeleteFunc(slices.Clone(f.unit), func(unit string) bool { return f.unitIsForOthers(name, unit) })
	return scenarios.Table{
		File:    file,
		Where:   f.own(name, f.where),
		Sum:     f.own(name, f.sum),
		Labels:  f.labelsOf(name),
		Decimal: lastOf(f.own(name, f.decimal)),
		Unit:    lastOf(f.own(name, units)),
		Measure: f.measureOf(name),
		Shared:  len(f.names) > 1,
	}
}

// own returns the values that are for the named table, or for all.
func (f *tableFlags) own(name string, values []string) []string {
	var kept []string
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

// unitIsForOthers reports whether a unit passes the named table by. One that names no
// table is for those it can describe: counts or rates.
func (f *tableFlags) unitIsForOthers(name, unit string) bool {
	unit = strings.ToLower(unit)
	if name == sharesFlag {
		return slices.Contains(table.Units(), unit) // shares show their own
	}
	if name == "mortality" || name == "fertility" {
		return unit == "thousands" || unit == "millions"
	}
	ofRates := strings.HasPrefix(unit, "per") && slices.Contains(table.Units(), unit)
	return ofRates && slices.Contains(f.names, "fertility")
}

// lastOf returns the value of a repeated flag that counts, or "" if there is none.
func lastOf(values []string) string {
	if len(values) == 0 {
		return ""
	}
	return values[len(values)-1]
}

// source is the one table of a command that reads it directly.
func (f *tableFlags) source(name, file string) table.Source {
	t := f.table(name, file)
	return table.Source{
		Path:    t.File,
		Where:   t.Where,
		Sum:     t.Sum,
		Labels:  t.Labels,
		Decimal: t.Decimal,
		Unit:    t.Unit,
		Measure: t.Measure,
		Shared:  t.Shared,
	}
}
