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
	totals, err := r.checkParts()
	if err != nil {
		return err
	}
	var problems input.List
	merged, blanks, apart := r.Values[:0], 0, 0
	for same := range runs(r.Values, func(a, b *value) bool { return a.Place == b.Place }) {
		sum := same[0]
		if len(same) > 1 {
			slices.SortStableFunc(same, func(a, b value) int { return int(a.Part - b.Part) })
			for i := 1; i < len(same); i++ {
				if same[i].Part == same[i-1].Part && !r.harmless(&same[i-1], &same[i]) {
					if problems.Add(r.repeat(same[i-1:])); problems.Len() >= layout.MaxProblems || same[i].Extras != same[i-1].Extras || same[i].Line == same[i-1].Line {
						return problems.Err()
					}
				}
			}
			same = slices.CompactFunc(same, func(a, b value) bool { return a.Part == b.Part })
			number, missing, differs := r.addParts(same, totals)
			sum.Number = number
			if blanks += missing; differs {
				apart++
			}
		}
		merged = append(merged, sum)
	}
	if r.Values = merged; blanks > 0 {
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
	total, known := math.NaN(), 0
	for _, v := range same {
		switch {
		case totals[v.Part]:
			total = v.Number
		case math.IsNaN(v.Number):
			blanks++
		default:
			sum, known = sum+v.Number, known+1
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
		if year := r.Values[i].Place[Year]; year.Hi == 2 && !slices.Contains(after, year.Lo) {
			after = append(after, year.Lo)
			r.understand("years: %d is counted before and after a change of borders, and the later count is used", year.Lo)
		}
	}
	r.Values = slices.DeleteFunc(r.Values, func(v value) bool { return v.Place[Year].Hi == 1 && slices.Contains(after, v.Place[Year].Lo) })
}

// repeat explains the first two of some values in one place.
func (r *reading) repeat(same []value) error {
	a, b := same[0], same[1]
	first, second := r.Extras[a.Extras], r.Extras[b.Extras]
	var column string
	for _, numbers := range []bool{false, true} { // words make a likelier cause than numbers
		for _, e := range slices.Concat(second, first) {
			if _, _, isNumber := labels.Number(e.Text); column == "" && (numbers || !isNumber) && slices.Contains(first, e) != slices.Contains(second, e) {
				column = e.Column
			}
		}
	}
	if column == "" {
		hint := "remove one"
		if a.Line == b.Line {
			hint = `two columns mean the same, so remove one, or say what each means, as in --label "HEADING=female married"`
		}
		return input.At("", int(b.Line), "is a duplicate of line %d (%s); %s", a.Line, r.describe(&a.Place), hint)
	}
	var values []string
	for _, set := range r.Extras {
		if i := slices.IndexFunc(set, func(e layout.Extra) bool { return e.Column == column }); i >= 0 && len(values) < 10 && !slices.Contains(values, set[i].Text) {
			values = append(values, set[i].Text)
		}
	}
	column = layout.ColumnName(column)
	remedy := fmt.Sprintf("choose one with --where %s", input.ShellWord(column+"="+values[0]))
	if _, isDate := labels.DateOf(values[0]); !schemas[r.Kind].rates && (!isDate || len(values[0]) == 4) {
		remedy += ", or add them up with --sum " + input.ShellWord(column)
	}
	return input.At("", int(b.Line), "has several rows for %s, which differ in the column %q (%s); %s", r.describe(&a.Place), column, layout.Brief(values), remedy)
}
