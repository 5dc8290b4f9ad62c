package table

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

// Parts are compared with each other in a sample of the table's places.
const (
	samplePlaces = 200
	// fewestCells is how many numbers must agree before chance is ruled out.
	fewestCells = 10
	// alike is the share by which a whole's numbers may differ from its parts', all gaps added up.
	// It allows for rounding, and is well below the difference between two real regions.
	alike = 3e-3
)

// profile is one part's numbers in the sample of places.
type profile struct {
	text    string
	numbers []float64
	size    float64
}

// profiles samples each label of a column to be added up.
func (r *reading) profiles(column int, texts []string, totals []bool) []profile {
	places := 0
	for range runs(r.Values, samePlace) {
		places++
	}
	every := places/samplePlaces + 1
	all := make([]profile, len(texts))
	byText := map[string]*profile{}
	for i, text := range texts {
		all[i] = profile{text: text, numbers: make([]float64, places/every+1)}
		byText[text] = &all[i]
	}
	place := 0
	for same := range runs(r.Values, samePlace) {
		for i := 0; i < len(same) && place%every == 0; i++ {
			v := &same[i]
			if p := byText[r.Parts[v.Part][column].Text]; p != nil && !totals[v.Part] && !math.IsNaN(v.Number) {
				p.numbers[place/every] += v.Number
				p.size += v.Number
			}
		}
		place++
	}
	return all
}

// isSumOf reports whether enough of a profile's numbers are those of the parts added up.
func (p profile) isSumOf(parts []profile, within float64) bool {
	var gaps, size float64
	cells := 0
	for i, number := range p.numbers {
		gap := number
		for _, part := range parts {
			gap -= part.numbers[i]
		}
		gaps += math.Abs(gap)
		size += math.Abs(number)
		if number != 0 {
			cells++
		}
	}
	return cells >= fewestCells && gaps <= within*size
}

// varies reports numbers too many and various for another part to share by chance.
func (p profile) varies() bool {
	return len(slices.Compact(slices.Sorted(slices.Values(p.numbers)))) >= fewestCells
}

// subtotalAmong returns a part that is the sum of several listed just after it, or just before.
func subtotalAmong(profiles []profile) (whole profile, found bool) {
	backward := slices.Clone(profiles)
	slices.Reverse(backward)
	for _, list := range [][]profile{profiles, backward} {
		for i, whole := range list {
			if whole.headsParts(list[i+1:]) {
				return whole, true
			}
		}
	}
	return profile{}, false
}

// headsParts reports whether the first few of a list add up to the profile.
func (p profile) headsParts(list []profile) bool {
	const longest = 1000 // more parts than any region has; it bounds the work
	size := 0.0
	for n, part := range list[:min(len(list), longest)] {
		// A part as large as the whole would make the rest count for nothing.
		if p.size > 0 && part.size >= p.size*(1-alike) {
			return false
		}
		size += part.size
		if n > 0 && math.Abs(size-p.size) <= near*math.Abs(p.size) && p.isSumOf(list[:n+1], alike) {
			return true
		}
	}
	return false
}

// twinsAmong returns two parts that have the same numbers.
func twinsAmong(profiles []profile) (first, second string) {
	bySize := map[float64]profile{}
	for _, p := range profiles {
		if other, ok := bySize[p.size]; ok && p.varies() && p.isSumOf([]profile{other}, 0) {
			return other.text, p.text
		}
		bySize[p.size] = p
	}
	return "", ""
}

// whyTheSamePeople says what shows that a column's labels are ways of counting
// one set of people. It is empty if nothing does.
func (r *reading) whyTheSamePeople(cells []layout.Extra) string {
	days := map[string]bool{}
	atEnd := 0
	for _, e := range cells {
		if day := r.DayOf(e, r.words); day != "" {
			days[day] = true
		}
		if r.words.Heading(e.Text).AgeAtEnd {
			atEnd++
		}
	}
	switch {
	case atEnd > 0 && atEnd < len(cells):
		return "by two definitions of age"
	case len(days) > 1:
		return "on different days"
	}
	return ""
}

// usualAmong returns the label to suggest: the first whose ages need no further option.
func (r *reading) usualAmong(texts []string) string {
	at := slices.IndexFunc(texts, func(text string) bool { return !r.words.Heading(text).AgeAtEnd })
	return texts[max(at, 0)]
}

// checkCountedOnce refuses a sum that is shown to count some people twice, and warns of one that may.
func (r *reading) checkCountedOnce(column int, totals []bool) error {
	name := r.source.Sum[column]
	texts, sizes := r.sizesOfParts(column, totals)
	if len(texts) < 2 {
		return nil
	}
	cells := r.cellsOfParts(column, totals)
	if why := r.whyTheSamePeople(cells); why != "" {
		return input.Errorf("%s in %s count the same people %s, and cannot be added up; choose one with --where %s",
			layout.Brief(texts), name, why, input.ShellWord(name+"="+r.usualAmong(texts)))
	}
	if r.inDeclaredHierarchy(cells) {
		return nil // the file has said what holds what
	}
	if whole := wholeAmong(texts, sizes); whole != "" {
		return input.Errorf("%q in %s is the total of others there, and would be counted twice; "+
			"choose it with --where %s, or leave it out with --where %s",
			whole, name, input.ShellWord(name+"="+whole), input.ShellWord(name+"!="+whole))
	}
	if slices.ContainsFunc(texts, r.leaves) {
		return nil // as many may leave as arrive
	}
	profiles := r.profiles(column, texts, totals)
	if whole, found := subtotalAmong(profiles); found {
		leaveOut := input.ShellWord(name + "!=" + whole.text)
		if whole.varies() {
			return input.Errorf("%q in %s is the total of some others there, and would be counted twice; "+
				"leave it out with --where %s", whole.text, name, leaveOut)
		}
		r.warnf("%q in %s equals some others there added up; if it is their total, leave it out with --where %s",
			whole.text, name, leaveOut)
	}
	if first, second := twinsAmong(profiles); first != "" {
		r.warnf("%q and %q in %s have the same numbers; if they are the same people, "+
			"leave one out with --where %s", first, second, name, input.ShellWord(name+"!="+second))
	}
	if units := r.unitsOfParts(r.Parts[0][column].Column); len(units) > 1 {
		r.warnf("adds up values of %s that are in different units (%s); if they are not parts of one whole, "+
			"choose one with --where", name, layout.Brief(units))
	}
	return r.checkAgainstTotal(name, totals)
}

// checkAgainstTotal refuses parts that come to far more than the one total beside them.
func (r *reading) checkAgainstTotal(name string, totals []bool) error {
	const tooMuch = 1.25 // beyond any rounding or revision
	total := slices.Index(totals, true)
	if total < 0 || slices.Contains(totals[total+1:], true) || schemas[r.Kind].signed {
		return nil
	}
	var whole, parts, slack float64
	for same := range runs(r.Values, samePlace) {
		if !slices.ContainsFunc(same, func(v value) bool { return totals[v.Part] && !math.IsNaN(v.Number) }) {
			continue
		}
		slack += r.slack(len(same))
		for _, v := range same {
			if totals[v.Part] && !math.IsNaN(v.Number) {
				whole += v.Number
			} else if !math.IsNaN(v.Number) {
				parts += v.Number
			}
		}
	}
	if whole == 0 || parts <= tooMuch*whole+slack {
		return nil
	}
	text := r.Parts[total][slices.Index(r.source.Sum, name)].Text
	return input.Errorf("the values of %s add up to %.1f times %q, so some hold others and would be counted twice; "+
		"choose the total with --where %s", name, parts/whole, text, input.ShellWord(name+"="+text))
}
