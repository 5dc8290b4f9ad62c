package cells

import (
	"regexp"
	"slices"
	"strings"
)

// Category is one label in the column with a given heading.
type Category struct{ Column, Text string }

// Declared is what a cube's metadata say of its labels and numbers.
type Declared struct {
	// Totals holds the labels that stand for all the others in their column.
	Totals map[Category]bool
	// Parents lists the labels that hold a label, as a county does a town.
	Parents map[Category][]string
	// Dates lists the words that may date a label's numbers, the surest first.
	Dates map[Category][]string
	// Units lists the distinct units of the numbers, and UnitsByRow says that a column gives each row's.
	Units      []string
	UnitsByRow bool
	// IsBreak, unless nil, reports whether the value on a line is flagged as a break in series.
	IsBreak func(line int) bool
}

// variable is one dimension, with each way of naming it and its values.
type variable struct {
	// names and values run in step: the labels, the codes, and each other language.
	names  []string
	values [][]string
	// keys are the labels that start each row, if rows may be left out.
	keys []string

	// The rest know a value by its place in the list.
	totals  []int
	parents map[int][]int
	periods map[int][]string
	// contents says that the values name what is counted, and units holds the unit of each.
	contents bool
	units    []string
	// powers holds the power of ten by which each value's numbers are multiplied.
	powers []string
}

func (v variable) size() int { return len(v.values[0]) }

// alsoCalled adds a way of naming the variable, unless it is incomplete or a repeat.
func (v *variable) alsoCalled(name string, values []string) {
	if len(values) != v.size() {
		return
	}
	for i, old := range v.values {
		if name == v.names[i] && slices.Equal(old, values) {
			return
		}
	}
	v.names = append(v.names, name)
	v.values = append(v.values, values)
}

// places finds a value's place from any of its names.
func (v variable) places() map[string]int {
	places := map[string]int{}
	for _, values := range slices.Backward(v.values) {
		for i, text := range slices.Backward(values) {
			places[strings.TrimSpace(text)] = i
		}
	}
	return places
}

// headings returns the names of the variable's columns.
func (v variable) headings() []string {
	names := slices.Clone(v.names)
	if v.units != nil {
		names = append(names, "unit")
	}
	if v.powers != nil {
		names = append(names, "unit multiplier")
	}
	return names
}

// cubeHeadings returns the first row of a cube that is shown as a long table.
func cubeHeadings(variables []variable) []string {
	var row []string
	for _, v := range variables {
		row = append(row, v.headings()...)
	}
	return tidy(append(row, "value"))
}

// appendLabels adds the labels of one of a cube's cells. The last variable changes fastest.
func appendLabels(row []string, variables []variable, cell, cells int) []string {
	stride := cells
	for i := range variables {
		v := &variables[i]
		stride /= v.size()
		at := cell / stride % v.size()
		for _, values := range v.values {
			row = append(row, values[at])
		}
		if v.units != nil {
			row = append(row, v.units[at])
		}
		if v.powers != nil {
			row = append(row, v.powers[at])
		}
	}
	return row
}

// declare gathers what is known of the variables' values, under each of their names.
func declare(variables []variable) Declared {
	d := Declared{
		Totals:  map[Category]bool{},
		Parents: map[Category][]string{},
		Dates:   map[Category][]string{},
	}
	for _, v := range variables {
		d.Units = append(d.Units, v.units...)
		for i, name := range v.names {
			d.add(v, strings.TrimSpace(name), v.values[i])
		}
	}
	slices.Sort(d.Units)
	d.Units = slices.Compact(d.Units)
	d.UnitsByRow = len(d.Units) > 0
	return d
}

func (d Declared) add(v variable, column string, values []string) {
	for i, text := range values {
		category := Category{column, strings.TrimSpace(text)}
		if slices.Contains(v.totals, i) {
			d.Totals[category] = true
		}
		for _, parent := range v.parents[i] {
			d.Parents[category] = append(d.Parents[category], strings.TrimSpace(values[parent]))
		}
		if v.contents || v.size() == 1 {
			dates := slices.Clone(v.periods[i])
			for _, names := range v.values {
				dates = append(dates, names[i])
			}
			d.Dates[category] = dates
		}
	}
}

var (
	millionInFigures  = regexp.MustCompile(`^(?i:x ?)?1([\pZ,.']?000){2}\b`)
	thousandInFigures = regexp.MustCompile(`^(?i:x ?)?(1[\pZ,.']?)?000\b`)
	moreFigures       = regexp.MustCompile(`^[\pZ,.']?\d`)
)

// spellUnit puts a word for a unit in figures, which elsewhere would be a number or a year.
func spellUnit(unit string) string {
	unit = strings.TrimSpace(unit)
	word := "millions"
	figures := millionInFigures.FindString(unit)
	if figures == "" {
		word = "thousands"
		figures = thousandInFigures.FindString(unit)
	}
	rest := unit[len(figures):]
	if figures == "" || moreFigures.MatchString(rest) {
		return unit
	}
	return word + rest
}
