package table

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// Measures lists the names of what the values of a table of mortality may be.
func Measures() []string { return []string{"mx", "qx", "lx", "deaths"} }

// namedMeasures holds the meaning of each of [Measures].
var namedMeasures = []labels.Measure{labels.DeathRate, labels.DeathChance, labels.Survivors, labels.Deaths}

// measure returns what the user says that the values are, or Unstated.
func (s Source) measure(kind Kind) (labels.Measure, error) {
	i := slices.Index(Measures(), strings.ToLower(s.Measure))
	switch {
	case s.Measure == "":
		return labels.Unstated, nil
	case kind != Mortality:
		return 0, input.Errorf("is a table of %v, and only one of mortality takes a measure; remove it", kind)
	case i < 0:
		return 0, input.Errorf("%q is not a measure; %s", s.Measure, input.Suggest(s.Measure, Measures()))
	}
	return namedMeasures[i], nil
}

func (r *reading) holds(m labels.Measure) bool {
	return slices.ContainsFunc(r.Values, func(v value) bool { return v.Measure == m })
}

// chooseMeasure settles what a table of mortality holds, and keeps the best if it has several.
func (r *reading) chooseMeasure() error {
	if r.Kind != Mortality {
		return nil
	}
	counted := r.holds(labels.Deaths) && r.holds(labels.Exposure)
	switch {
	case r.measure == labels.Deaths && !counted:
		return input.Errorf("does not have both deaths and the people at risk; " +
			"head their columns deaths and exposure, or name them with --label NAME=deaths --label NAME=exposure")
	case r.measure != labels.Unstated:
	case r.holds(labels.DeathRate):
		r.measure = labels.DeathRate
	case r.holds(labels.DeathChance):
		r.measure = labels.DeathChance
	case counted:
		r.measure = labels.Deaths
	case r.holds(labels.Survivors):
		r.measure = labels.Survivors
	}
	if r.measure != labels.Unstated && r.holds(r.measure) {
		r.Values = slices.DeleteFunc(r.Values, func(v value) bool {
			return v.Measure != r.measure && (r.measure != labels.Deaths || v.Measure != labels.Exposure)
		})
	} else if err := r.takeUnnamed(); err != nil {
		return err
	}
	r.chances = r.measure == labels.DeathChance || r.measure == labels.Survivors
	if r.measure == labels.DeathChance {
		r.understand("values: chances of dying, turned into rates")
	}
	return nil
}

// takeUnnamed keeps the values that are not known to be something else. They
// are what the user or the title says, or else what they show themselves to be.
func (r *reading) takeUnnamed() error {
	onlyDeaths := r.holds(labels.Deaths)
	// "Population" on every row says whose rates they are, and not what is measured.
	mixed := slices.ContainsFunc(r.Values, func(v value) bool { return v.Measure != labels.Exposure })
	r.Values = slices.DeleteFunc(r.Values, func(v value) bool {
		return v.Measure >= labels.OtherMeasure && (mixed || v.Measure != labels.Exposure)
	})
	switch {
	case len(r.Values) == 0 && onlyDeaths:
		return input.Errorf("has numbers of deaths, but not the people at risk; add them, as exposure")
	case len(r.Values) == 0:
		return input.Errorf("has neither death rates (mx) nor chances of dying (qx)")
	}
	r.measure = cmp.Or(r.measure, r.Title.Measure, evidentMeasure(r.Values))
	if r.measure == labels.Unstated {
		r.warnf("does not say whether it has death rates (mx) or chances of dying (qx), and is read as rates; " +
			"if they are chances, as is usual in a life table, add --measure qx, and if not, --measure mx")
	}
	return nil
}

// evidentMeasure tells survivors by their start, a power of ten that no later
// age passes, and chances by their end, a certain death. It is Unstated for any other.
func evidentMeasure(values []value) labels.Measure {
	type series struct{ year, sex, status labels.Span }
	type ends struct{ first, last *value }
	all := map[series]ends{}
	highest := 0.0
	for i := range values {
		v := &values[i]
		if !v.Place[Age].Known() || math.IsNaN(v.Number) {
			continue
		}
		key := series{v.Place[Year], v.Place[Sex], v.Place[Status]}
		e := all[key]
		if e.first == nil || v.Place[Age].Lo < e.first.Place[Age].Lo {
			e.first = v
		}
		if e.last == nil || v.Place[Age].Lo > e.last.Place[Age].Lo {
			e.last = v
		}
		all[key] = e
		highest = max(highest, v.Number)
	}
	whole := highest >= 1 && highest == math.Pow10(int(math.Round(math.Log10(highest))))
	starting, ending := 0, 0
	for _, e := range all {
		if e.first.Number == highest && e.first.Place[Age].Lo == 0 && e.last.Number < highest {
			starting++
		}
		if e.last.Number == highest && e.first.Number < highest {
			ending++
		}
	}
	switch {
	case whole && starting == len(all):
		return labels.Survivors
	case whole && ending == len(all):
		return labels.DeathChance
	}
	return labels.Unstated
}
