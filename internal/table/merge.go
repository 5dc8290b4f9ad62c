package table

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

// sortKeys order values by year and series, then by age.
func sortKeys(p *labels.Place) (series, age uint64) {
	pack := func(key uint64, s labels.Span) uint64 {
		return key<<19 | uint64(s.Lo)<<11 | uint64(s.Hi)<<3 | uint64(s.Form)
	}
	small := func(key uint64, s labels.Span) uint64 {
		return key<<8 | uint64(s.Form)<<5 | uint64(s.Lo)<<2 | uint64(s.Hi)
	}
	series = uint64(p[Year].Lo)<<2 | uint64(p[Year].Hi)
	return pack(small(small(series, p[Sex]), p[Status]), p[Order]), pack(pack(0, p[Age]), p[PartnerAge])
}

func sortValues(values []value) []value {
	type entry struct {
		series, age uint64
		at          int
	}
	order := make([]entry, len(values))
	for i := range values {
		order[i].series, order[i].age = sortKeys(&values[i].Place)
		order[i].at = i
	}
	slices.SortFunc(order, func(a, b entry) int {
		if a.series != b.series {
			return cmp.Compare(a.series, b.series)
		} else if a.age != b.age {
			return cmp.Compare(a.age, b.age)
		}
		return a.at - b.at
	})
	// Following the cycles of the permutation saves a second copy.
	for i := range order {
		first, at := values[i], i
		for order[at].at != at {
			from := order[at].at
			if values[at] = values[from]; from == i {
				values[at] = first
			}
			order[at].at, at = at, from
			if from == i {
				break
			}
		}
	}
	return values
}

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
					if problems.Add(r.repeat(same[i-1:])); problems.Len() >= layout.MaxProblems || same[i].Extras != same[i-1].Extras {
						return problems.Err()
					}
				}
			}
			same = slices.CompactFunc(same, func(a, b value) bool { return a.Part == b.Part })
			missing, differs := 0, false
			sum.Number, missing, differs = r.addParts(same, totals)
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
			hint = "two columns mean the same, so remove or rename one"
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
	if !schemas[r.Kind].rates {
		remedy += ", or add them up with --sum " + input.ShellWord(column)
	}
	return input.At("", int(b.Line), "has several rows for %s, which differ in the column %q (%s); %s", r.describe(&a.Place), column, layout.Brief(values), remedy)
}

// checkParts says which of the parts to be added are totals by name. It refuses
// one that is a total only by its size, or holds others by its code.
func (r *reading) checkParts() (totals []bool, err error) {
	totals = make([]bool, len(r.Parts))
	if len(r.Parts[0]) == 0 && len(r.Parts) == 1 {
		return totals, nil
	}
	if schemas[r.Kind].rates {
		return nil, input.Errorf("rates cannot be added up; choose one %s with --where", r.source.Sum[0])
	}
	for i, name := range r.source.Sum {
		var texts []string
		sizes := map[string]float64{}
		for id, part := range r.Parts {
			if i < len(part) && r.words.IsTotal(part[i].Text) {
				totals[id] = true
				r.understand("totals dropped: %s in %s", layout.Brief([]string{part[i].Text}), name)
			}
		}
		for _, v := range r.Values {
			if part := r.Parts[v.Part]; i < len(part) && !totals[v.Part] && !math.IsNaN(v.Number) {
				if _, ok := sizes[part[i].Text]; !ok {
					texts = append(texts, part[i].Text)
				}
				sizes[part[i].Text] += v.Number
			}
		}
		if whole := wholeAmong(texts, sizes); whole != "" {
			return nil, input.Errorf("%q in %s is the total of others there, and would be counted twice; choose it with --where %s, or leave it out with --where %s",
				whole, name, input.ShellWord(name+"="+whole), input.ShellWord(name+"!="+whole))
		}
		r.understand("added up: %d values of %s", len(texts), name)
	}
	return totals, nil
}

// wholeAmong returns a region whose size is that of all the others, at one or
// more levels, or of those whose codes extend its own.
func wholeAmong(texts []string, sizes map[string]float64) string {
	const near = 1e-3
	all, codes := 0.0, map[string]string{}
	for _, text := range texts {
		all += sizes[text]
		code, _, _ := labels.SplitCode(text)
		codes[cmp.Or(code, text)] = text
	}
	children := map[string]float64{}
	for _, code := range slices.Sorted(maps.Keys(codes)) {
		for n := len(code) - 1; n > 0; n-- {
			if parent, ok := codes[code[:n]]; ok {
				children[parent] += sizes[codes[code]]
				break
			}
		}
	}
	for _, text := range texts {
		size := sizes[text]
		if size == 0 {
			continue
		}
		// Among equal regions, each is a whole fraction of the rest by chance.
		levels := (all - size) / size
		unique := !slices.ContainsFunc(texts, func(other string) bool { return other != text && math.Abs(sizes[other]) >= math.Abs(size)*(1-near) })
		if unique && len(texts) > 2 && levels > 0.5 && levels < 4.5 && math.Abs(levels-math.Round(levels)) < near/max(1, 20*(levels-1)) && float64(len(texts)) > 2*levels {
			return text
		}
		if math.Abs(children[text]/size-1) < near {
			return text
		}
	}
	return ""
}
