package scenarios

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/schedules/fertility"
)

// orderKey returns the key of a birth order, counted from 0.
func orderKey(order int) string { return fmt.Sprintf("order_%d", order+1) }

func orderKeys() (keys []string) {
	for order := range demog.Orders {
		keys = append(keys, orderKey(order))
	}
	return keys
}

// openOrder is 5+. It counts births and not women, so its c may pass 1, and that of order 4.
const openOrder = demog.Orders - 1

// curveKeys follows [fertility.ParameterNames].
var curveKeys = [4]struct {
	valid   input.Range
	example string
}{
	{input.Range{Max: 1}, "0.85"},           // c, the share of women who have a birth of the order
	{input.Range{Min: 12, Max: 50}, "28"},   // u, the commonest age at it
	{input.Range{Min: 0.5, Max: 15}, "4.5"}, // b, the spread of ages, in years
	{input.Range{Min: -3, Max: 3}, "-0.2"},  // lambda, their skew
}

// readCurves reads parameters by order and cohort. Without a file they are the
// whole model; with one, they replace its long run.
func readCurves(s *tomltree.Section, frozen bool) fertility.Model {
	var m fertility.Model
	hasFile := s.Has("file")
	m.Ages = s.Ages("ages", demog.AgeRange{Min: 12, Max: 54})
	mostBirths := demog.AgeRange{Min: 20, Max: 39}
	if m.Ages.Min > mostBirths.Min || m.Ages.Max < mostBirths.Max {
		s.Errorf("ages", "%v would leave out many births; start at %d or below, and end at %d or above",
			m.Ages, mostBirths.Min, mostBirths.Max)
	}
	m.LastYear = s.Int("last_year", anyYear, 0)
	m.Periods = s.Bool("periods", false)
	m.LastCohort = s.Int("last_cohort", anyYear, m.LastYear-m.Ages.Min)
	m.YearFactor = s.Path("year_factor", input.Range{Max: 2})
	for _, key := range []string{"ages", "last_cohort", "periods", "year_factor"} {
		if hasFile && s.Has(key) {
			s.Errorf(key, "comes from the file; remove it")
		}
	}
	if !hasFile && !s.Has(orderKey(0)) {
		s.Errorf("file", `missing; name a table of birth rates, as in file = "fertility.csv", `+
			`or give order_1 = { c = 0.85, u = 28, b = 4.5, lambda = -0.2 } and the later orders`)
	}
	for order := range m.Curves {
		section := s.Section(orderKey(order))
		if section.Present() && frozen {
			section.Errorf("", `has no effect with model = "rates"; remove it, or use model = "kaneko"`)
		}
		m.Curves[order] = readCurve(section, order, section.Present() && !hasFile)
		copy(m.Residual[order][m.Ages.Min:], readResidual(section, m.Ages, m.LastYear))
	}
	return m
}

// readCurve reads one order's parameters, each a path over mothers' years of birth.
func readCurve(s *tomltree.Section, order int, needsAll bool) fertility.Curves {
	const mostOpenBirths = 10 // per woman
	var curves fertility.Curves
	paths := curves.Paths()
	for i, name := range fertility.ParameterNames() {
		valid := curveKeys[i].valid
		if name == "c" && order == openOrder {
			valid.Max = mostOpenBirths
		}
		*paths[i] = s.Path(name, valid)
		if needsAll {
			s.Need(name, curveKeys[i].example)
		}
	}
	return curves
}

// readResidual reads one order's latest observed rate at each age, less its curve's.
func readResidual(s *tomltree.Section, ages demog.AgeRange, lastYear int) []float64 {
	residual := s.Numbers("residual", input.Range{Min: -1, Max: 1})
	if len(residual) > 0 && (len(residual) != ages.Len() || lastYear == 0) {
		s.Errorf("residual", "needs fertility.last_year, and a value at each of the ages %v", ages)
	}
	return residual
}

// warnOfCurves says where the curves written in a scenario will not give the
// births that their author may expect.
func warnOfCurves(r *remarks, c birthRateSettings, model *fertility.Model) {
	written := func(order int) bool { return len(c.Written.Curves[order].C) > 0 }
	var absent []string
	for order := 1; order < demog.Orders; order++ {
		if !c.hasFile() && !written(order) {
			absent = append(absent, orderKey(order))
		}
		if order == openOrder || (!written(order) && !written(order-1)) {
			continue
		}
		if cohorts := cohortsAboveLowerOrder(model, order, c.First, c.Last); len(cohorts) > 0 {
			r.warnf("fertility.%s.c is above %s.c for the cohorts of %s, which cannot be; "+
				"the excess counts as births of lower orders", orderKey(order), orderKey(order-1), input.Spans(cohorts))
		}
	}
	if len(absent) > 0 {
		r.warnf("fertility has no %s, so there are no such births", input.Join(absent, "or"))
	}
}

// cohortsAboveLowerOrder lists those in which more women have a birth of an
// order than have the one before it.
func cohortsAboveLowerOrder(model *fertility.Model, order, firstYear, lastYear int) (cohorts []int) {
	// Only the cohorts that have much of their childbearing in those years matter.
	const oldestAtStart, youngestAtEnd = 30, 20
	lastCompleted := model.LastYear - model.Ages.Max // its births are all observed
	for cohort := firstYear - oldestAtStart; cohort <= lastYear-youngestAtEnd; cohort++ {
		if cohort > lastCompleted && model.Curves[order].C.At(cohort) > model.Curves[order-1].C.At(cohort) {
			cohorts = append(cohorts, cohort)
		}
	}
	return cohorts
}
