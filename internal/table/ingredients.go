package table

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// derived reports whether the death rates are worked out from counts, which no unit of rates applies to.
func (r *reading) derived() bool { return r.measure == labels.Survivors || r.measure == labels.Deaths }

// addable reports whether the values can be added over regions, as deaths and exposures can before they are divided.
func (r *reading) addable() bool { return !schemas[r.Kind].rates || r.measure == labels.Deaths }

// mergeMeasures leaves one value in each place, which for mortality is a rate or a chance.
func (r *reading) mergeMeasures() error {
	if r.derived() {
		defer func() { r.step = rateStep }() // the counts have become rates
	}
	if r.measure == labels.Deaths {
		return r.divideDeaths()
	}
	err := r.merge()
	if err != nil && r.yearlyTotals && len(r.Unused) > 0 {
		return r.explainRepeatedTotals(err)
	}
	if err == nil && r.measure == labels.Survivors {
		r.chancesFromSurvivors()
	}
	return err
}

// divideDeaths turns deaths and exposures into rates.
func (r *reading) divideDeaths() error {
	isDeaths := func(v value) bool { return v.Measure == labels.Deaths }
	all := r.Values
	r.Values = slices.DeleteFunc(slices.Clone(all), isDeaths)
	if err := r.merge(); err != nil {
		return err
	}
	exposures := make(map[labels.Place]float64, len(r.Values))
	for _, v := range r.Values {
		exposures[v.Place] = v.Number
	}
	r.Values = slices.DeleteFunc(all, func(v value) bool { return !isDeaths(v) })
	if err := r.merge(); err != nil {
		return err
	}
	r.Values = slices.DeleteFunc(r.Values, func(v value) bool {
		unknown := slices.ContainsFunc(v.Place[:], func(s labels.Span) bool { return s.Form == labels.Unknown })
		if unknown && v.Number > 0 {
			r.warnf("deaths of unknown age, sex or status are left out of the rates")
		}
		return unknown
	})
	for i := range r.Values {
		v := &r.Values[i]
		deaths := v.Number
		people := exposures[v.Place]
		v.Number = math.NaN()
		if people > 0 {
			v.Number = deaths / people
		}
		if v.Place[Age].Known() && v.Number > r.highestRate(v) {
			return input.At("", int(v.Line), "has %v deaths among %v people at age %v; "+
				"if the people are in thousands, say so in their heading", deaths, people, v.Place[Age])
		}
	}
	r.assume("its death rates are its deaths divided by its people, taken as the years lived at each age")
	return nil
}

// chancesFromSurvivors sets q(x) = 1 − l(x+n)/l(x). The last age has none.
func (r *reading) chancesFromSurvivors() {
	// fewLeft is the number of survivors below which rounding to whole people swamps a chance.
	const fewLeft = 10
	r.understand("values: survivors, turned into rates")
	together := func(a, b *value) bool {
		return a.Place[Year] == b.Place[Year] && a.Place[Sex] == b.Place[Sex] && a.Place[Status] == b.Place[Status]
	}
	for series := range runs(r.Values, together) {
		var alive [MaxAge + 2]float64
		for _, v := range series {
			if v.Place[Age].Known() {
				alive[v.Place[Age].Lo] = v.Number
			}
		}
		for i := range series {
			v := &series[i]
			before := v.Number
			after := alive[v.Place[Age].Hi+1]
			rounded := after < fewLeft && after == math.Trunc(after) && before > after
			v.Number = math.NaN()
			switch {
			case !v.Place[Age].Known(), rounded, !(before > 0):
			case after > before:
				r.faultf(int(v.Place[Year].Lo), int(v.Line), "survivors rise from %v to %v after age %v; "+
					"correct them, or check that the values are survivors (lx)", before, after, v.Place[Age])
			default:
				v.Number = 1 - after/before
			}
		}
	}
}

// scaleCounts applies the file's own units to deaths, exposures or survivors.
func (r *reading) scaleCounts() error {
	for i := range r.Values {
		v := &r.Values[i]
		if v.Number < 0 {
			return input.At("", int(v.Line), "the count, %v, is negative; give 0 or more", v.Number)
		}
		v.Number = scaled(v.Number, max(v.Scale, 0)) // a title's "per 1,000" is of its rates
	}
	return nil
}
