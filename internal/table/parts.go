package table

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

// checkParts says which of the parts to be added are totals by name. It refuses
// one that is a total only by its size, or holds others by its code.
func (r *reading) checkParts() (totals []bool, err error) {
	totals = make([]bool, len(r.Parts))
	for i, name := range r.source.Sum {
		if !slices.ContainsFunc(r.Parts, func(part []layout.Extra) bool { return part[i].Column != "" }) {
			continue
		}
		if schemas[r.Kind].rates {
			return nil, input.Errorf("rates cannot be added up; choose one %s with --where", name)
		}
		for id, part := range r.Parts {
			if _, net := labels.Direction(part[i].Text); r.words.IsTotal(part[i].Text) || (net && r.Kind == Migration) {
				totals[id] = true
				r.understand("totals dropped: %s in %s", layout.Brief([]string{part[i].Text}), name)
			}
		}
		texts, sizes := r.sizesOfParts(i, totals)
		if whole := wholeAmong(texts, sizes); whole != "" {
			return nil, input.Errorf("%q in %s is the total of others there, and would be counted twice; choose it with --where %s, or leave it out with --where %s",
				whole, name, input.ShellWord(name+"="+whole), input.ShellWord(name+"!="+whole))
		}
		r.understand("added up: %d values of %s", len(texts), name)
		if r.Kind == Migration {
			r.subtractEmigrants(i, sizes)
		}
	}
	return totals, r.checkOpenAges()
}

// sizesOfParts adds up the values under each label of one column to be summed.
func (r *reading) sizesOfParts(column int, totals []bool) (texts []string, sizes map[string]float64) {
	byPart := make([]float64, len(r.Parts))
	for i := range r.Values {
		if v := &r.Values[i]; !math.IsNaN(v.Number) {
			byPart[v.Part] += v.Number
		}
	}
	sizes = map[string]float64{}
	for id, part := range r.Parts {
		if text := part[column].Text; !totals[id] {
			if _, ok := sizes[text]; !ok {
				texts = append(texts, text)
			}
			sizes[text] += byPart[id]
		}
	}
	return texts, sizes
}

// subtractEmigrants makes a sum over directions the net migration.
func (r *reading) subtractEmigrants(column int, sizes map[string]float64) {
	leaving := make([]bool, len(r.Parts))
	for id, part := range r.Parts {
		text := part[column].Text
		if out, _ := labels.Direction(text); out && sizes[text] > 0 {
			leaving[id] = true
			r.understand("subtracted: %s", layout.Brief([]string{text}))
		}
	}
	for i := range r.Values {
		if v := &r.Values[i]; leaving[v.Part] {
			v.Number = 0 - v.Number // never minus zero
		}
	}
}

// checkOpenAges refuses parts that end in different open groups, since one
// part's 85+ would pass for the total of another's single ages.
func (r *reading) checkOpenAges() error {
	if len(r.Parts) < 2 {
		return nil
	}
	for series := range runs(r.Values, func(a, b *value) bool { return a.Place[Year] == b.Place[Year] && sameSeries(a, b) }) {
		open := map[int32]int16{}
		for i := range series {
			if v := &series[i]; v.Place[Age].Form == labels.Open && !math.IsNaN(v.Number) {
				open[v.Part] = max(open[v.Part], v.Place[Age].Lo)
			}
		}
		if ages := slices.Compact(slices.Sorted(maps.Values(open))); len(ages) > 1 {
			return input.Errorf("the parts to be added end at different ages in %d (%d+ and %d+); choose with --where the parts, or years, that agree",
				series[0].Place[Year].Lo, ages[0], ages[1])
		}
	}
	return nil
}

// near is how close two sizes must be to count as equal.
const near = 1e-3

// wholeAmong returns a region that holds others, by its name, size or code.
func wholeAmong(texts []string, sizes map[string]float64) string {
	if len(texts) < 2 {
		return ""
	}
	children := sizesOfChildren(texts, sizes)
	largest := slices.MaxFunc(texts, func(a, b string) int { return cmp.Compare(math.Abs(sizes[a]), math.Abs(sizes[b])) })
	for _, text := range texts {
		size, code := sizes[text], codeOf(text)
		switch {
		case size == 0:
		case math.Abs(children[text]/size-1) < near, children[text] != 0 && countryCode.MatchString(code):
			return text
		case text == largest && (strings.Trim(code, "0") == "" && code != text || isSumOfLevels(text, texts, sizes)), labels.IsGroupOfCountries(text):
			return text
		}
	}
	return ""
}

var countryCode = regexp.MustCompile(`^[A-Z]{2}$`)

func codeOf(text string) string {
	code, _, _ := labels.SplitCode(text)
	return cmp.Or(code, text)
}

// sizesOfChildren adds up, for each region, those whose codes extend its own.
func sizesOfChildren(texts []string, sizes map[string]float64) map[string]float64 {
	codes := map[string]string{}
	for _, text := range texts {
		codes[codeOf(text)] = text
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
	return children
}

// isSumOfLevels reports whether the other regions make up the largest, once or
// at each of several levels.
func isSumOfLevels(largest string, texts []string, sizes map[string]float64) bool {
	size, rest := sizes[largest], 0.0
	for _, text := range texts {
		if text == largest {
			continue
		}
		// Among equal regions, each is a whole fraction of the rest by chance.
		if math.Abs(sizes[text]) >= math.Abs(size)*(1-near) {
			return false
		}
		rest += sizes[text]
	}
	levels := rest / size
	whole := math.Abs(levels-math.Round(levels)) < near/max(1, 20*(levels-1))
	return whole && levels > 0.5 && levels < 4.5 && float64(len(texts)) > max(2, 2*levels)
}
