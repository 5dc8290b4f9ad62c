package table

import (
	"fmt"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

// merge leaves one value in each place: it adds up the parts that the user
// asked for, and refuses any other repeat.
func (r *reading) merge() error {
	r.afterBorderChanges()
	r.Values = sortValues(r.Values)
	if err := r.checkOneDate(); err != nil {
		return err
	}
	totals, err := r.checkParts()
	if err != nil {
		return err
	}
	var problems input.List
	merged := r.Values[:0]
	blanks := 0 // blank cells counted as 0
	apart := 0  // places whose parts differ from their total
	for same := range runs(r.Values, samePlace) {
		sum := same[0]
		if len(same) > 1 {
			slices.SortStableFunc(same, func(a, b value) int { return int(a.Part - b.Part) })
			for i := 1; i < len(same); i++ {
				a, b := &same[i-1], &same[i]
				if a.Part != b.Part || r.harmless(a, b) {
					continue
				}
				if err := r.missingColumn(same); err != nil {
					return err
				}
				problems.Add(r.repeat(*a, *b))
				// A repeat that comes from the columns is the same in every row.
				ofColumns := a.Extras != b.Extras || a.Line == b.Line
				if ofColumns || problems.Len() >= layout.MaxProblems {
					return problems.Err()
				}
			}
			same = slices.CompactFunc(same, func(a, b value) bool { return a.Part == b.Part })
			number, missing, differs := r.addParts(same, totals)
			sum.Number = number
			blanks += missing
			if differs {
				apart++
			}
		}
		merged = append(merged, sum)
	}
	r.Values = merged
	if blanks > 0 {
		r.warnf("%d blank cells counted as 0 in the sums", blanks)
	}
	if apart > 0 {
		r.warnf("in %d cells the parts do not add up to the total beside them; the sum of the parts is used", apart)
	}
	return problems.Err()
}

// harmless reports a total that is merely given twice, as subtotals often are.
func (r *reading) harmless(a, b *value) bool {
	return a.Number == b.Number && !r.isLeaf(a)
}

// addParts adds one place's values, less any total among them.
func (r *reading) addParts(same []value, totals []bool) (sum float64, blanks int, differs bool) {
	total := math.NaN()
	known := 0
	for _, v := range same {
		switch {
		case totals[v.Part]:
			total = v.Number
		case math.IsNaN(v.Number):
			blanks++
		default:
			sum += v.Number
			known++
		}
	}
	switch {
	case known == 0:
		return total, 0, false
	case math.IsNaN(total):
		return sum, blanks, false
	}
	return sum, 0, math.Abs(sum-total) > r.slack(known)
}

// afterBorderChanges keeps "1959+", the start of the year that follows, and drops "1959-".
func (r *reading) afterBorderChanges() {
	var after []int16
	for i := range r.Values {
		year := r.Values[i].Place[Year]
		if year.Hi == labels.AfterBorderChange && !slices.Contains(after, year.Lo) {
			after = append(after, year.Lo)
			r.understand("years: %d is counted before and after a change of borders, and the later count is used",
				year.Lo)
		}
	}
	r.Values = slices.DeleteFunc(r.Values, func(v value) bool {
		return v.Place[Year].Hi == labels.BeforeBorderChange && slices.Contains(after, v.Place[Year].Lo)
	})
}

// differingColumn returns a column in which two rows differ, or "".
func differingColumn(first, second []layout.Extra) string {
	for _, numbers := range []bool{false, true} { // words make a likelier cause than numbers
		for _, e := range slices.Concat(second, first) {
			_, _, isNumber := labels.Number(e.Text)
			differs := slices.Contains(first, e) != slices.Contains(second, e)
			if differs && e.Column != "" && (numbers || !isNumber) {
				return e.Column
			}
		}
	}
	return ""
}

// repeat explains two values in one place.
func (r *reading) repeat(a, b value) error {
	column := differingColumn(r.Extras[a.Extras], r.Extras[b.Extras])
	if column == "" {
		return r.duplicate(&a, &b)
	}
	const enough = 10 // more than a message lists
	var values []string
	for _, set := range r.Extras {
		i := slices.IndexFunc(set, func(e layout.Extra) bool { return e.Column == column })
		if i >= 0 && len(values) < enough && !slices.Contains(values, set[i].Text) {
			values = append(values, set[i].Text)
		}
	}
	remedy := r.remedyForRepeat(column, values)
	column = layout.ColumnName(column)
	return input.At("", int(b.Line), "has several rows for %s, which differ in the column %q (%s); %s",
		r.describe(&a.Place), column, layout.Brief(values), remedy)
}

// remedyForRepeat offers to choose among a column's values or to add them up, where each is sound.
func (r *reading) remedyForRepeat(column string, values []string) string {
	name := layout.ColumnName(column)
	if slices.ContainsFunc(values, r.leaves) {
		return "subtract those who leave from those who arrive with --sum " + input.ShellWord(name)
	}
	remedy := fmt.Sprintf("choose one with --where %s", input.ShellWord(name+"="+r.usualAmong(values)))
	var cells []layout.Extra
	for _, text := range values {
		cells = append(cells, layout.Extra{Column: column, Text: text})
	}
	_, isDate := labels.DateOf(values[0])
	partOfYear := isDate && len(values[0]) != len("2020")
	if !r.addable() || partOfYear || r.whyTheSamePeople(cells) != "" || len(r.unitsOfParts(column)) > 1 {
		return remedy
	}
	return remedy + ", or add them up with --sum " + input.ShellWord(name)
}
