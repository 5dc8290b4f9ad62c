package fertility

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
)

// trend carries young cohorts on from their elders. Each age keeps its latest
// chance of a next birth, moved by its recent trend, damped. So a cohort that
// has put births off has more women left to have them.
type trend struct {
	// window is the years over which the trend is measured, and reach the ages
	// on each side that share it.
	window, reach int
	// horizon is the years after which the trend has died away.
	horizon int
}

// usualTrend was chosen on cohorts of the USA, Sweden, Japan and Slovakia, so
// its score there flatters it. TestCompletionWithTheCountryLeftOut says how much.
var usualTrend = trend{window: 3, reach: 1, horizon: 12}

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

// carried returns how many years' worth of trend apply, some years ahead. A
// short trend says little of the next generation, so half is later given back.
func (t trend) carried(ahead int) (years float64) {
	for k := range min(ahead, t.horizon) {
		years += 1 - float64(k*k)/float64(t.horizon*t.horizon)
	}
	return years * (1 - min(max(float64(ahead-t.horizon)/float64(t.horizon), 0), 1)/2)
}

// complete returns the rates of the cohorts from first to last.
func (t trend) complete(o observed, first, last int) []demog.ByOrder {
	oldest := min(first, o.LastYear-o.Ages.Max-t.window, o.lastCohort()-t.window)
	rates := make([]demog.ByOrder, max(last, o.lastCohort())-oldest+1)
	exposed := make([]demog.ByOrder, len(rates))
	totals := make([][demog.Orders]float64, len(rates))
	for i := range rates {
		var total [demog.Orders]float64
		for age := o.Ages.Min; age <= o.Ages.Max; age++ {
			for order := range total {
				exposed[i][order][age] = atRisk(&total, order)
				rates[i][order][age], _ = o.rate(oldest+i, order, age)
			}
			for order := range total {
				total[order] += rates[i][order][age]
			}
		}
	}
	latest := func(age int) int { return latestCohort(o.LastYear, o.lastCohort(), age) - oldest }
	for age := o.Ages.Min; age <= o.Ages.Max; age++ {
		var growth [demog.Orders]float64
		for order := range growth {
			growth[order] = t.growth(func(ago int) (births, exposure float64) {
				for a := max(age-t.reach, o.Ages.Min); a <= min(age+t.reach, o.Ages.Max); a++ {
					births, exposure = births+rates[latest(a)-ago][order][a], exposure+exposed[latest(a)-ago][order][a]
				}
				return births, exposure
			})
		}
		for i, seen := 0, latest(age); i < len(rates); i++ {
			if i > seen {
				for order := range growth {
					chance := rates[seen][order][age] / exposed[seen][order][age] * math.Exp(growth[order]*t.carried(i-seen))
					rates[i][order][age] = min(chance, 0.6) * atRisk(&totals[i], order)
				}
				keepInOrder(&rates[i], age, &totals[i])
			}
			for order := range growth {
				totals[i][order] += rates[i][order][age]
			}
		}
	}
	return rates[first-oldest : last-oldest+1]
}

// growth returns the yearly slope of the log of a chance over the window.
func (t trend) growth(at func(ago int) (births, exposure float64)) float64 {
	const few, fastest = 0.004, 0.12 // these keep a trend in rare births, or a shock, from running away
	var slope, spread float64
	for ago := range t.window + 1 {
		births, exposure := at(ago)
		x := float64(t.window)/2 - float64(ago)
		slope, spread = slope+x*math.Log((births+few)/exposure), spread+x*x
	}
	return min(max(slope/spread, -fastest), fastest)
}
