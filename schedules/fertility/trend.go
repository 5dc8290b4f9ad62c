package fertility

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/tfr"
)

// trend carries young cohorts on from their elders. Each age keeps its latest
// chance of a next birth, moved by its recent trend, damped. So a cohort that
// has put births off has more women left to have them. That gives each year's
// pattern by age and order; its level comes from a rule for total fertility.
type trend struct {
	// window is the years over which the trend is measured.
	window int
	// horizon is the years after which the trend has died away.
	horizon int
	// level gives each year's total fertility, which the chances are moved to meet.
	level tfr.Rule
}

// usualTrend is what TestStudyCompletion chooses on the world's countries.
var usualTrend = trend{window: 3, horizon: 8, level: tfr.Pooled}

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
// That of first births is mostly a matter of timing, and fades altogether.
func (t trend) carried(order, ahead int) (years float64) {
	for k := range min(ahead, t.horizon) {
		years += 1 - float64(k*k)/float64(t.horizon*t.horizon)
	}
	givenBack := min(max(float64(ahead-t.horizon)/float64(t.horizon), 0), 1) / 2
	if order == 0 {
		years *= max(1-float64(ahead)/float64(2*t.horizon), 0)
	}
	return years * (1 - givenBack)
}

// complete returns the rates of the cohorts from first to last, and total fertility in the years after the data.
func (t trend) complete(o observed, first, last int) (cohorts []demog.ByOrder, totals []float64) {
	oldest := min(first, o.LastYear-o.Ages.Max-max(t.window, tfr.SlopeYears), o.lastCohort()-t.window)
	// The years in which the last cohort finishes need those younger still.
	finalYear := max(last+o.Ages.Max, o.LastYear)
	l := newLexis(o, oldest, finalYear-o.Ages.Min)
	growth := t.growths(l)
	var past []float64
	for year := oldest + o.Ages.Min; year <= o.LastYear; year++ {
		l.fill(year, t.chances(l, growth, year)) // a table by cohort may lack its youngest
		total := l.total(year)
		if year >= o.LastYear-tfr.SlopeYears && total > 0 {
			past = append(past, total)
		}
	}
	path := make([]float64, finalYear-o.LastYear) // births that have ceased do not begin again
	if len(past) > 0 {
		path = t.level.Path(past, len(path))
	}
	for i, total := range path {
		year := o.LastYear + 1 + i
		l.fill(year, l.meet(year, t.chances(l, growth, year), total))
	}
	return l.rates[first-oldest : last-oldest+1], path
}

// growths returns the recent trend of each chance.
func (t trend) growths(l *lexis) *demog.ByOrder {
	const reach = 1 // the ages on each side share a trend, which steadies it
	var all demog.ByOrder
	for order := range all {
		for age := l.Ages.Min; age <= l.Ages.Max; age++ {
			all[order][age] = t.growth(func(ago int) (births, exposure float64) {
				return l.around(order, age, reach, ago)
			})
		}
	}
	return &all
}

// chances returns a year's chances of a next birth, at the ages that the table lacks.
func (t trend) chances(l *lexis, growth *demog.ByOrder, year int) *demog.ByOrder {
	var chances demog.ByOrder
	for age := l.Ages.Min; age <= l.Ages.Max; age++ {
		ahead := year - age - l.latestAt(age)
		if ahead <= 0 {
			continue
		}
		for order := range chances {
			births, exposure := l.around(order, age, 0, 0)
			chances[order][age] = births / exposure * math.Exp(growth[order][age]*t.carried(order, ahead))
		}
	}
	return &chances
}

// growth returns the yearly slope of the log of a chance over the window.
func (t trend) growth(at func(ago int) (births, exposure float64)) float64 {
	const few, fastest = 0.004, 0.12 // these keep a trend in rare births, or a shock, from running away
	var slope, spread float64
	for ago := range t.window + 1 {
		births, exposure := at(ago)
		x := float64(t.window)/2 - float64(ago) // years from the middle of the window, for least squares
		slope += x * math.Log((births+few)/exposure)
		spread += x * x
	}
	return min(max(slope/spread, -fastest), fastest)
}
