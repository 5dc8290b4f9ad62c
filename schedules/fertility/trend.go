package fertility

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Trend is how young cohorts are carried on from their elders' latest rates.
type Trend struct {
	// Window is the years over which the trend is measured, and Reach the ages on
	// each side that share it.
	Window, Reach int
	// Damping is the part of one year's change that is left the next, and Weight
	// the part of the measured trend that the first year has.
	Damping, Weight float64
	// CatchUp is how far a cohort's rates follow the share of its women at risk.
	CatchUp float64
	Pool    float64
}

// atRisk returns the share of a cohort who can have a birth of an order, given its totals so far.
func atRisk(total *[demog.Orders]float64, order int) float64 {
	const least = 0.01 // below this, a table's rounding decides
	switch order {
	case 0:
		return max(1-total[0], 0) + least
	case demog.Orders - 1:
		return total[order-1] + least
	}
	return max(total[order-1]-total[order], 0) + least
}

// complete returns the rates of the cohorts from first to last.
//
// A rate is an intensity times the share at risk, raised to CatchUp. Each age
// keeps its latest intensity, moved by a damped trend. So a cohort that has put
// births off has more women left to have them.
func (t Trend) Complete(table *demog.FertilityTable, first, last int) []demog.ByOrder {
	o, _ := observed{table}.withTail()
	oldest := min(first, o.LastYear-o.Ages.Max-t.Window)
	rates, exposed := make([]demog.ByOrder, max(last, o.lastCohort())-oldest+1), []demog.ByOrder(nil)
	var latest, growth demog.ByOrder
	walk := func(unseen bool) {
		exposed = make([]demog.ByOrder, len(rates))
		for i := range rates {
			var total [demog.Orders]float64
			for age := o.Ages.Min; age <= o.Ages.Max; age++ {
				ahead := float64(oldest + i - latestCohort(o.LastYear, o.lastCohort(), age))
				carried := t.Weight * (1 - math.Pow(t.Damping, ahead)) / (1 - t.Damping)
				for order := range total {
					exposed[i][order][age] = math.Pow(atRisk(&total, order), t.CatchUp)
					rate, seen := o.rate(oldest+i, order, age)
					if !seen && unseen {
						rate = latest[order][age] * math.Exp(growth[order][age]*carried) * exposed[i][order][age]
					}
					rates[i][order][age] = rate
				}
				if ahead > 0 {
					keepInOrder(&rates[i], age, &total)
				}
				for order := range total {
					total[order] += rates[i][order][age]
				}
			}
		}
	}
	walk(false)
	// intensity pools the ages round one, some years before the latest.
	intensity := func(order, age, reach, ago int) (births, exposure float64) {
		for a := max(age-reach, o.Ages.Min); a <= min(age+reach, o.Ages.Max); a++ {
			i := max(latestCohort(o.LastYear, o.lastCohort(), a)-ago-oldest, 0)
			births, exposure = births+rates[i][order][a], exposure+exposed[i][order][a]
		}
		return births, exposure
	}
	for order := range latest {
		for age := o.Ages.Min; age <= o.Ages.Max; age++ {
			births, exposure := intensity(order, age, 0, 0)
			latest[order][age] = births / exposure
			var slope, spread float64
			for ago := range t.Window + 1 {
				const few = 0.004 // keeps a trend in rare births from running away
				births, exposure := intensity(order, age, t.Reach, ago)
				x := float64(t.Window)/2 - float64(ago)
				slope, spread = slope+x*math.Log((births+few*t.Pool)/exposure), spread+x*x
			}
			growth[order][age] = slope / spread
		}
	}
	walk(true)
	return rates[first-oldest : last-oldest+1]
}
