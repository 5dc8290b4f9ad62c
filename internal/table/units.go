package table

import (
	"fmt"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

// rateStep is the coarsest rounding of published rates: whole numbers per thousand.
const rateStep = 1e-3

// applyUnits scales the values, and refuses those that cannot be of this kind.
func (r *reading) applyUnits() error {
	power, given, err := r.source.power()
	if err != nil {
		return err
	}
	if r.derived() {
		return r.scaleCounts()
	}
	schema := schemas[r.Kind]
	var problems input.List
	problems.Add(r.checkBrackets())
	for i := range r.Values {
		v := &r.Values[i]
		if given {
			v.Scale = power
			v.HasScale = true
		} else if v.Measure.OfDeath() && r.Kind != Mortality {
			return input.Errorf("says that its values are death rates, where a table of %v is needed; "+
				"if they are not, add --unit ones", r.Kind)
		} else if v.HasScale && (v.Scale < 0) != schema.rates {
			if !schema.rates {
				return input.Errorf(
					"says that its values are rates, where counts are needed; if they are counts, add --unit ones")
			}
			v.Scale = 0
			v.HasScale = false
		}
		allowForShownUnit(v)
		if v.Scale != 0 {
			v.Number = scaled(v.Number, v.Scale)
			if i == 0 || v.Scale != r.Values[i-1].Scale {
				r.step = max(r.step, scaled(1, v.Scale))
				r.understand("unit: %s", unitName(v.Scale))
			}
		}
		switch {
		case problems.Len() >= layout.MaxProblems:
		case v.Number < 0 && !schema.signed && !r.mayBeStray(v):
			problems.Add(r.negative(v))
		case r.Kind == Fertility && v.Place[Order].Known() && v.Place[Order].Lo == 0:
			problems.Add(input.At("", int(v.Line),
				"birth orders start at 1; if this is the number of earlier children, add 1 to each"))
		case schema.rates && v.Place[Age].Known() && v.Number > r.highestRate(v):
			return input.At("", int(v.Line), "%v at age %v is too high for a %v rate; "+
				"if the rates are per thousand, add --unit per-1000 (or percent, per-10000 or per-100000). "+
				"If these are numbers of births, deaths or divorces, first divide them by the people at risk",
				v.Number, v.Place[Age], r.Kind)
		}
	}
	if schema.rates {
		r.step = rateStep
	}
	return problems.Err()
}

func unitName(power int8) string {
	if i := slices.Index(unitPowers, power); i >= 0 {
		return Units()[i]
	}
	return fmt.Sprint("times ", scaled(1, power))
}

// questionTitle warns of a title that describes some other table of this kind.
func (r *reading) questionTitle() {
	whose := r.Title.Place[Sex]
	switch {
	case r.Kind == Mortality && r.Title.Cohort:
		r.warnf(
			"its title speaks of cohorts, but its years are read as calendar years; check that it is a period table")
	case r.Kind == Divorce && whose.Known() && demog.Sex(whose.Lo) == demog.Male:
		r.warnf("its title speaks of men, but the rates are used per married woman, by her age")
	}
}

// highestRate returns the rate above which a value must be in another unit.
func (r *reading) highestRate(v *value) float64 {
	const (
		births  = 0.6 // above the Hutterites' peak
		deaths  = 1.5 // above any seen before veryOld
		veryOld = 90  // from here so few are left that any death rate can occur
	)
	switch {
	case r.Kind == Fertility:
		return births
	case r.Kind == Divorce || r.chances:
		return 1
	case v.Place[Age].Lo < veryOld:
		return deaths
	}
	return math.Inf(1)
}

// questionUnits warns of a population that looks as if it were in thousands:
// small, and given to a fixed few decimals.
func (r *reading) questionUnits() {
	if !r.inFractions {
		return
	}
	total := 0.0
	for _, row := range r.Rows {
		if row.Year == r.Rows[0].Year && row.Value > 0 {
			total += row.Value
		}
	}
	const largestInThousands = 1.5e6 // the most populous country
	if total < largestInThousands {
		r.warnf("has only %.0f people, counted in fractions; "+
			"if the counts are in thousands, add --unit thousands, and if not, --unit ones", total)
	}
}

// mostlyFractions reports whether the first year's values mostly have one to three decimals.
func mostlyFractions(values []value) bool {
	const noise = 1e-4 // of floating point, in thousandths
	fractions, cells := 0, 0
	for i := 0; i < len(values) && values[i].Place[Year] == values[0].Place[Year]; i++ {
		n := values[i].Number
		if math.Abs(n*1000-math.Round(n*1000)) > noise {
			return false
		}
		if n > 0 {
			cells++
		}
		if n > math.Trunc(n) {
			fractions++
		}
	}
	return 2*fractions > cells
}
