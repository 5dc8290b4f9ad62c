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

// checkParts says which of the parts to be added are totals by name. It drops
// the wholes that the file declares, and refuses any other part that would be counted twice.
func (r *reading) checkParts() (totals []bool, err error) {
	totals = make([]bool, len(r.Parts))
	var columns []int
	for i, name := range r.source.Sum {
		if !slices.ContainsFunc(r.Parts, func(part []layout.Extra) bool { return part[i].Column != "" }) {
			continue
		}
		if !r.addable() {
			return nil, input.Errorf("rates cannot be added up; choose one %s with --where", name)
		}
		columns = append(columns, i)
		for id, part := range r.Parts {
			text := part[i].Text
			if r.words.IsTotal(text) || r.isBalance(text) {
				totals[id] = true
				r.understand("totals dropped: %s in %s", layout.Brief([]string{text}), name)
			}
		}
		r.dropDeclaredWholes(i, totals)
	}
	for _, i := range columns {
		if err := r.checkCountedOnce(i, totals); err != nil {
			return nil, err
		}
		texts, _ := r.sizesOfParts(i, totals)
		r.understand("added up: %d values of %s", len(texts), r.source.Sum[i])
	}
	if r.Kind == Migration {
		r.subtractEmigrants(columns, totals)
	}
	return totals, r.checkOpenAges()
}

// sizesOfParts adds up the values under each label of one column to be summed.
func (r *reading) sizesOfParts(column int, totals []bool) (texts []string, sizes map[string]float64) {
	byPart := make([]float64, len(r.Parts))
	present := make([]bool, len(r.Parts))
	for i := range r.Values {
		v := &r.Values[i]
		present[v.Part] = true
		if !math.IsNaN(v.Number) {
			byPart[v.Part] += v.Number
		}
	}
	sizes = map[string]float64{}
	for id, part := range r.Parts {
		if text := part[column].Text; present[id] && !totals[id] {
			if _, ok := sizes[text]; !ok {
				texts = append(texts, text)
			}
			sizes[text] += byPart[id]
		}
	}
	return texts, sizes
}

// checkOpenAges refuses parts that end in different open groups, since one
// part's 85+ would pass for the total of another's single ages.
func (r *reading) checkOpenAges() error {
	if len(r.Parts) < 2 {
		return nil
	}
	together := func(a, b *value) bool { return a.Place[Year] == b.Place[Year] && sameSeries(a, b) }
	for series := range runs(r.Values, together) {
		open := map[int32]int16{}
		for i := range series {
			if v := &series[i]; v.Place[Age].Form == labels.Open && !math.IsNaN(v.Number) {
				open[v.Part] = max(open[v.Part], v.Place[Age].Lo)
			}
		}
		if ages := slices.Compact(slices.Sorted(maps.Values(open))); len(ages) > 1 {
			return input.Errorf("the parts to be added end at different ages in %d (%d+ and %d+); "+
				"choose with --where the parts, or years, that agree",
				series[0].Place[Year].Lo, ages[0], ages[1])
		}
	}
	return nil
}

// near is how close two sizes must be, as a share, to count as equal. It allows for rounding.
const near = 1e-3

// wholeAmong returns a region that holds others, by its name, size or code.
func wholeAmong(texts []string, sizes map[string]float64) string {
	if len(texts) < 2 {
		return ""
	}
	children := sizesOfChildren(texts, sizes)
	largest := slices.MaxFunc(texts, func(a, b string) int {
		return cmp.Compare(math.Abs(sizes[a]), math.Abs(sizes[b]))
	})
	for _, text := range texts {
		size := sizes[text]
		code := codeOf(text)
		codedZero := code != text && strings.Trim(code, "0") == "" // as in "00 Sweden"
		switch {
		case size == 0:
		case math.Abs(children[text]/size-1) < near, children[text] != 0 && countryCode.MatchString(code):
			return text
		case text == largest && (codedZero || isSumOfLevels(text, texts, sizes)), labels.IsGroupOfCountries(text):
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
	const (
		maxLevels = 4 // as from provinces down to municipalities
		// stricter narrows the match for each level past the first, since each could be met by chance.
		stricter = 20
	)
	levels := rest / size
	nearest := math.Round(levels)
	whole := math.Abs(levels-nearest) < near/max(1, stricter*(levels-1))
	twoAtEachLevel := float64(len(texts)) > max(2, 2*levels)
	return whole && nearest >= 1 && nearest <= maxLevels && twoAtEachLevel
}
