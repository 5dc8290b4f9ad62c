package fertility

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// observed reads a table along cohorts. In a table of years, a cohort is the
// cells with the same year less age. The table's first year or cohort stands
// for all earlier ones.
type observed struct{ *demog.FertilityTable }

func (o observed) check() error {
	if o.FertilityTable == nil || len(o.Rates) == 0 || o.Ages.Min < 0 || o.Ages.Max > demog.OpenAge || o.Ages.Len() < 1 {
		return input.Errorf("the table of birth rates is empty")
	}
	total := 0.0
	for i := range o.Rates {
		for order := range o.Rates[i] {
			for age, rate := range &o.Rates[i][order] {
				if !(rate >= 0 && rate <= 1) {
					return input.Errorf("%d, age %d, order %d: %v is not a rate of births per woman",
						o.First+i, age, order+1, rate)
				}
				total += rate
			}
		}
	}
	if total == 0 {
		return input.Errorf("the table of birth rates holds only zeros")
	}
	return nil
}

// withTail returns a table whose oldest cohort has not finished with an assumed
// fall in its rates at the ages that nobody has reached, and reports whether it
// added one. Those rates stand only for the cohorts before the table's.
func (o observed) withTail() (observed, bool) {
	const (
		least = 33 // a younger cohort's rates may not have begun to fall
		last  = 54 // the last age at which births are assumed

		// The assumed ratio of each age's rate to that of the age before.
		pivotAge       = 34
		ratioAtPivot   = 0.82
		steepening     = 0.036 // the ratio falls by this with each year of age
		leastRatio     = 0.35
		slowerPerOrder = 0.025 // later births come later, so their rates fall more slowly
	)
	seen := o.Ages.Max
	if !o.ByCohort || seen != o.LastYear-o.First || seen >= mainAges.Max || seen < least {
		return o, false
	}
	table := *o.FertilityTable
	table.Rates = slices.Clone(table.Rates)
	table.Ages.Max = last
	for order := range demog.Orders {
		rates := &table.Rates[0][order]
		for age := seen; age < last; age++ {
			ratio := max(ratioAtPivot-steepening*float64(age-pivotAge), leastRatio)
			rates[age+1] = rates[age] * ratio * (1 + slowerPerOrder*float64(order))
		}
	}
	return observed{&table}, true
}

// lastCohort returns the youngest cohort that has been seen at all.
func (o observed) lastCohort() int {
	if o.ByCohort {
		return o.First + len(o.Rates) - 1
	}
	return o.LastYear - o.Ages.Min
}

// firstCohort returns the oldest cohort that needs a curve of its own.
func (o observed) firstCohort() int {
	if o.ByCohort {
		return o.First
	}
	return min(o.First-mainAges.Min, o.LastYear-o.Ages.Max)
}

// rate returns a cohort's rate at an age, if it has been seen there.
func (o observed) rate(cohort, order, age int) (float64, bool) {
	if o.FertilityTable == nil || cohort > o.lastCohort() || cohort+age > o.LastYear {
		return 0, false
	}
	row := cohort - o.First
	if !o.ByCohort {
		row += age
	}
	return o.Rates[min(max(row, 0), len(o.Rates)-1)][order][age], true
}

// latestCohort returns the youngest cohort seen at an age.
func latestCohort(lastYear, lastCohort, age int) int { return min(lastYear-age, lastCohort) }

// latest returns the most recent rate at each age: the last year's, where the
// table has its youngest cohorts.
func (o observed) latest() demog.ByOrder {
	var rates demog.ByOrder
	for order := range rates {
		for age := o.Ages.Min; age <= o.Ages.Max; age++ {
			rates[order][age], _ = o.rate(latestCohort(o.LastYear, o.lastCohort(), age), order, age)
		}
	}
	return rates
}

// history returns a cohort's rates of one order as far as it has been seen.
func (o observed) history(cohort, order int) (rates []float64, ages demog.AgeRange) {
	ages = o.Ages
	ages.Max = min(ages.Max, o.LastYear-cohort)
	for age := ages.Min; age <= ages.Max; age++ {
		rate, _ := o.rate(cohort, order, age)
		rates = append(rates, rate)
	}
	return rates, ages
}

// mainAges are Kaneko's, and hold nearly all births.
var mainAges = demog.AgeRange{Min: 15, Max: 49}

// rootMeanSquare compares two series that start at an age. It keeps to the main
// ages, so that a table's empty tails do not flatter a fit.
func rootMeanSquare(a, b []float64, firstAge int) float64 {
	sum, n := 0.0, 0.0
	for i := range a {
		if mainAges.Contains(firstAge + i) {
			sum += (a[i] - b[i]) * (a[i] - b[i])
			n++
		}
	}
	return math.Sqrt(sum / n)
}
