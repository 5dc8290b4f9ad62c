package table

import (
	"math"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

// lowestStray is how far below 0 an office's rounding, or the noise that it adds for privacy, takes a count.
const lowestStray = -3

func (r *reading) mayBeStray(v *value) bool {
	schema := schemas[r.Kind]
	return !schema.rates && !schema.signed && v.Number < 0 && v.Number >= lowestStray
}

func (r *reading) negative(v *value) error {
	return input.At("", int(v.Line), "the %s, %v, is negative; give 0 or more", schemas[r.Kind].value, v.Number)
}

// mendStrays takes a few counts just below 0 for 0. Where they are common, or
// stand among large counts, they are a code for something else.
func (r *reading) mendStrays() error {
	const few = 0.05 // as a share of the values
	strays := 0
	for i := range r.Values {
		if r.mayBeStray(&r.Values[i]) {
			strays++
		}
	}
	if strays == 0 {
		return nil
	}
	common := float64(strays) > few*float64(len(r.Values))
	r.Values = sortValues(r.Values)
	var problems input.List
	var last value
	together := func(a, b *value) bool { return a.Place[Year] == b.Place[Year] && sameSeries(a, b) }
	for series := range runs(r.Values, together) {
		for i := range series {
			v := &series[i]
			switch {
			case !r.mayBeStray(v), problems.Len() >= layout.MaxProblems:
			case common || amongMany(series, i):
				problems.Add(r.negative(v))
			default:
				last = *v
				v.Number = 0
			}
		}
	}
	r.warnf("counts just below 0 are taken as 0: %d in all, such as %v on line %d", strays, last.Number, last.Line)
	return problems.Err()
}

// amongMany reports whether the ages on each side of a series' value have many people.
func amongMany(series []value, at int) bool {
	fewest := math.Inf(1)
	for _, step := range []int{-1, 1} {
		for i := at + step; i >= 0 && i < len(series); i += step {
			if v := &series[i]; v.Part == series[at].Part && v.Place[Age].Known() && hasNumber(*v) {
				fewest = min(fewest, v.Number)
				break
			}
		}
	}
	return fewest >= many
}
