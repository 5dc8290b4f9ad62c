package fertility

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
)

// WithTotal returns a year's rates changed to a total fertility. It multiplies
// the odds of going on from each birth to the next by one factor, so that a
// large rise adds later births rather than impossible first ones.
func WithTotal(rates *demog.ByOrder, tfr float64) (demog.ByOrder, error) {
	var totals, odds [demog.Orders]float64
	before := 1.0
	for order := range totals {
		totals[order] = rates[order].Sum()
		if odds[order] = totals[order] / max(before-totals[order], 0.05*before); order == demog.Orders-1 {
			odds[order] = totals[order] / before // each further birth is as likely as the last
		}
		if before = totals[order]; before == 0 {
			break
		}
	}
	shape := func(logFactor float64) (shaped [demog.Orders]float64, sum float64) {
		before := 1.0
		for order, o := range odds {
			if o *= math.Exp(logFactor); order < demog.Orders-1 {
				o /= 1 + o
			}
			before *= o
			shaped[order], sum = before, sum+before
		}
		return shaped, sum
	}
	// Where an order outnumbers the one before, as a year's rates can, the odds are capped; this undoes that.
	plain, _ := shape(0)
	factors := func(logFactor float64) (factors [demog.Orders]float64, sum float64) {
		shaped, _ := shape(logFactor)
		for order := range factors {
			if factors[order] = 1; plain[order] > 0 {
				factors[order] = shaped[order] / plain[order]
			}
			sum += factors[order] * rates[order].Sum()
		}
		return factors, sum
	}
	scale, sum := factors(optimize.Root(func(x float64) float64 {
		_, sum := factors(x)
		return sum - tfr
	}, -12, 6))
	changed := *rates
	for order := range changed {
		for age := range changed[order] {
			if changed[order][age] *= scale[order]; changed[order][age] > 1 {
				sum = math.NaN()
			}
		}
	}
	if !(math.Abs(sum-tfr) < 1e-9) {
		return changed, input.Errorf("a total fertility of %.4g cannot be reached from rates that give %.4g", tfr, rates.Sum())
	}
	return changed, nil
}

// WithMeanAge returns a year's rates moved along to a mean age at birth, with their total kept.
func WithMeanAge(rates *demog.ByOrder, mean float64) (demog.ByOrder, error) {
	const youngest, oldest = 12, 54
	moved := func(years float64) (out demog.ByOrder) {
		whole := math.Floor(years)
		for order := range rates {
			for age, rate := range &rates[order] {
				for step, share := range [2]float64{1 - (years - whole), years - whole} {
					out[order][min(max(age+int(whole)+step, min(youngest, age)), max(oldest, age))] += rate * share
				}
			}
		}
		return out
	}
	// The mean moves with the shift, less what is held at the ends of the fertile ages.
	out, shift := *rates, 0.0
	for range 50 {
		missing := mean - demog.MeanAge(out[:]...)
		if math.Abs(missing) < 1e-10 {
			return out, nil
		}
		if shift += missing; !(math.Abs(shift) <= 8) {
			break
		}
		out = moved(shift)
	}
	return out, input.Errorf("a mean age at birth of %.4g cannot be reached: the rates give %.4g, and can be moved by 8 years at most", mean, demog.MeanAge(rates[:]...))
}

// SplitByOrder divides a year's or a cohort's rates of all births among the
// orders. It assumes that, at any age, a mother of one is 2.5 times as likely to
// give birth as a childless woman, and a mother of more is 0.8 times as likely.
func SplitByOrder(rates *demog.ByAge) (split demog.ByOrder) {
	relative := [demog.Orders]float64{1, 2.5, 0.8, 0.8, 0.8}
	atRisk := [demog.Orders]float64{1}
	for age, rate := range rates {
		exposure := 0.0
		for order, r := range relative {
			exposure += r * atRisk[order]
		}
		for order := demog.Orders - 1; order >= 0; order-- {
			split[order][age] = rate * relative[order] * atRisk[order] / exposure
		}
		for order := range demog.Orders - 1 {
			// Births for which there are too few mothers count as the next order.
			moving := min(split[order][age], atRisk[order])
			split[order][age], split[order+1][age] = moving, split[order+1][age]+split[order][age]-moving
			atRisk[order], atRisk[order+1] = atRisk[order]-moving, atRisk[order+1]+moving
		}
	}
	return split
}
