package fertility

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// Curves is one birth order's [schedules.GLG] parameters, as paths over cohorts.
type Curves struct{ C, U, B, Lambda demog.Path }

// At returns one cohort's curve.
func (c Curves) At(cohort int) schedules.GLG {
	return schedules.GLG{C: c.C.At(cohort), U: c.U.At(cohort), B: c.B.At(cohort), Lambda: c.Lambda.At(cohort)}
}

// Paths returns the four parameters, in the order of [ParameterNames].
func (c *Curves) Paths() [4]*demog.Path { return [4]*demog.Path{&c.C, &c.U, &c.B, &c.Lambda} }

// ParameterNames lists a curve's parameters as scenarios and fits name them.
func ParameterNames() [4]string { return [4]string{"c", "u", "b", "lambda"} }

// Model gives birth rates for every cohort: the observed rate where there is
// one, and otherwise the cohort's curve plus what is left of a residual.
type Model struct {
	// Ages is the range of ages at which women give birth.
	Ages demog.AgeRange
	// Observed may be nil.
	Observed *demog.FertilityTable
	// Periods says that the rates came from calendar years, so that cohort
	// plus age is a whole year and not parts of two.
	Periods     bool
	Curves      [demog.Orders]Curves
	Adjustments Adjustments
	// Residual is the latest observed rate at each age, less the curve's. It
	// fades to 0 over ten years, so that rates do not jump where the data end.
	Residual demog.ByOrder
	// YearFactor multiplies the rates that are not observed, by cohort plus age. It may be empty.
	YearFactor demog.Path
	// LastYear and LastCohort say where the data end.
	LastYear, LastCohort int

	// frozen says that there are no curves, and Residual is the whole rate and never fades.
	frozen bool
}

// fadeYears is how long the residual lasts: an assumption, long enough to leave no step in the rates.
const fadeYears = 10

// Frozen returns the model that uses a table as it is, and holds the latest
// rate at each age from then on.
func Frozen(table *demog.FertilityTable) (*Model, error) {
	o := observed{table}
	if err := o.check(); err != nil {
		return nil, err
	}
	o, _ = o.withTail()
	m := o.model()
	m.Residual = o.latest()
	m.frozen = true
	return m, nil
}

func (o observed) model() *Model {
	return &Model{
		Ages:       o.Ages,
		Observed:   o.FertilityTable,
		Periods:    !o.ByCohort,
		LastYear:   o.LastYear,
		LastCohort: o.lastCohort(),
	}
}

// Cohorts returns the rates of the cohorts from first to last.
func (m *Model) Cohorts(first, last int) []demog.ByOrder {
	all := make([]demog.ByOrder, max(last-first+1, 0))
	var curves curveCache
	table := observed{m.Observed}
	for i := range all {
		cohort, rates := first+i, &all[i]
		var total [demog.Orders]float64
		for age := m.Ages.Min; age <= m.Ages.Max; age++ {
			seen := false
			for order := range rates {
				rates[order][age], seen = table.rate(cohort, order, age)
				if !seen {
					rates[order][age] = m.unseen(&curves, cohort, order, age)
				}
			}
			if !seen && !m.frozen {
				keepInOrder(rates, age, &total)
			}
			for order := range total {
				total[order] += rates[order][age]
			}
		}
	}
	return all
}

// unseen returns the rate at an age that a cohort has not been seen at.
func (m *Model) unseen(curves *curveCache, cohort, order, age int) float64 {
	if m.frozen {
		return m.Residual[order][age]
	}
	since := math.Abs(float64(cohort - latestCohort(m.LastYear, m.LastCohort, age)))
	left := max(1-since/fadeYears, 0) // of the residual
	rate := max(curves.rates(m, cohort, order)[age]+m.Residual[order][age]*left, 0)
	if len(m.YearFactor) > 0 {
		rate *= m.YearFactor.At(cohort + age)
	}
	return rate
}

// keepInOrder stops orders 1 to 4 from overtaking the order before, given
// their totals so far. Births that would do so count as the order before.
// Order 5+ is exempt: its total is a number of births, not a share of women.
func keepInOrder(rates *demog.ByOrder, age int, total *[demog.Orders]float64) {
	const last = demog.Orders - 2
	for order := last; order > 0; order-- {
		room := max(total[order-1]+rates[order-1][age]-total[order], 0)
		if excess := rates[order][age] - room; excess > 0 {
			rates[order][age] = room
			rates[order-1][age] += excess
		}
	}
	before := 1.0
	for order := range last + 1 {
		rates[order][age] = min(rates[order][age], max(before-total[order], 0))
		before = total[order] + rates[order][age]
	}
}

// curveCache keeps each order's last curve, which later cohorts often share.
type curveCache [demog.Orders]struct {
	filled bool
	cohort int
	curve  schedules.GLG
	rates  demog.ByAge
}

func (c *curveCache) rates(m *Model, cohort, order int) *demog.ByAge {
	kept := &c[order]
	if !kept.filled || kept.cohort != cohort {
		if curve := m.Curves[order].At(cohort); !kept.filled || curve != kept.curve {
			kept.curve, kept.rates = curve, demog.ByAge{}
			if curve.C > 0 {
				m.Adjustments[order].RatesTo(kept.rates[m.Ages.Min:m.Ages.Max+1], curve, m.Ages.Min)
			}
		}
		kept.filled, kept.cohort = true, cohort
	}
	return &kept.rates
}

// Years returns the rates, by age at the birth, of each twelve months that
// start in the years first to last. They start a fraction of the way through
// the year: 0 for 1 January.
//
// Rates that came from calendar years are used for the twelve months that
// start in them. Rates by cohort are weighted by the time that each of three
// cohorts spends at an age during those months.
func (m *Model) Years(first, last int, fraction float64) []demog.ByOrder {
	d := fraction
	// These are areas on the Lexis diagram, from the oldest of the three cohorts to the youngest.
	weights := [3]float64{(1 - d) * (1 - d) / 2, 0.5 + d - d*d, d * d / 2}
	if m.Periods {
		weights = [3]float64{0, 1, 0}
	}
	oldest := first - m.Ages.Max - 1
	cohorts := m.Cohorts(oldest, last-m.Ages.Min+1)
	years := make([]demog.ByOrder, max(last-first+1, 0))
	for i := range years {
		for order := range years[i] {
			for age := m.Ages.Min; age <= m.Ages.Max; age++ {
				for k, w := range weights {
					cohort := first + i - age - 1 + k
					years[i][order][age] += w * cohorts[cohort-oldest][order][age]
				}
			}
		}
	}
	return years
}
