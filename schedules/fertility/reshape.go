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
	const (
		// An order can outnumber the one before in a year's rates, so at least this share is taken to stop.
		leastStopping = 0.05
		// The logarithm of the factor is sought between these: from next to no births to more than is possible.
		lowest, highest = -12, 6
		tolerance       = 1e-9 // births a woman
	)
	var odds [demog.Orders]float64
	before := 1.0 // the share of women who have had the order before
	for order := range odds {
		total := rates[order].Sum()
		if order == demog.Orders-1 {
			odds[order] = total / before // each further birth is as likely as the last
		} else {
			odds[order] = total / max(before-total, leastStopping*before)
		}
		if total == 0 {
			break
		}
		before = total
	}
	// shape returns each order's total: the product of the parity progression ratios up to it.
	shape := func(logFactor float64) (shaped [demog.Orders]float64) {
		before := 1.0
		for order := range odds {
			progression := odds[order] * math.Exp(logFactor)
			if order < demog.Orders-1 {
				progression /= 1 + progression // from odds to a chance
			}
			before *= progression
			shaped[order] = before
		}
		return shaped
	}
	// Where an order outnumbers the one before, as a year's rates can, the odds are capped; this undoes that.
	plain := shape(0)
	factors := func(logFactor float64) (factors [demog.Orders]float64, sum float64) {
		shaped := shape(logFactor)
		for order := range factors {
			factors[order] = 1
			if plain[order] > 0 {
				factors[order] = shaped[order] / plain[order]
			}
			sum += factors[order] * rates[order].Sum()
		}
		return factors, sum
	}
	excess := func(logFactor float64) float64 {
		_, sum := factors(logFactor)
		return sum - tfr
	}
	scale, sum := factors(optimize.Root(excess, lowest, highest))
	reached := math.Abs(sum-tfr) < tolerance
	changed := *rates
	for order := range changed {
		for age := range changed[order] {
			changed[order][age] *= scale[order]
			if changed[order][age] > 1 {
				reached = false
			}
		}
	}
	if !reached {
		return changed, input.Errorf("a total fertility of %.4g cannot be reached from rates that give %.4g",
			tfr, rates.Sum())
	}
	return changed, nil
}

// WithMeanAge returns a year's rates moved along to a mean age at birth, with their total kept.
func WithMeanAge(rates *demog.ByOrder, mean float64) (demog.ByOrder, error) {
	const (
		youngest, oldest = 12, 54 // no birth is moved out of these ages
		maxShift         = 8      // years; after more, the rates would not be the same schedule
		maxRounds        = 50     // a mean that can be reached takes only a few
		tolerance        = 1e-10  // years
	)
	moved := func(years float64) (out demog.ByOrder) {
		// Each rate is shared between the two ages on either side of where it lands.
		whole := math.Floor(years)
		shares := [2]float64{1 - (years - whole), years - whole}
		for order := range rates {
			for age, rate := range &rates[order] {
				for step, share := range shares {
					to := age + int(whole) + step
					to = max(to, min(youngest, age))
					to = min(to, max(oldest, age))
					out[order][to] += rate * share
				}
			}
		}
		return out
	}
	// The mean moves with the shift, less what is held at the ends of the fertile ages.
	out, shift := *rates, 0.0
	for range maxRounds {
		missing := mean - demog.MeanAge(out[:]...)
		if math.Abs(missing) < tolerance {
			return out, nil
		}
		shift += missing
		if !(math.Abs(shift) <= maxShift) {
			break
		}
		out = moved(shift)
	}
	return out, input.Errorf("a mean age at birth of %.4g cannot be reached: "+
		"the rates give %.4g, and can be moved by %d years at most", mean, demog.MeanAge(rates[:]...), maxShift)
}

// SplitByOrder divides a year's or a cohort's rates of all births among the
// orders. It assumes that, at any age, a mother of one is 2.5 times as likely to
// give birth as a childless woman, and a mother of more is 0.8 times as likely.
func SplitByOrder(rates *demog.ByAge) (split demog.ByOrder) {
	relative := [demog.Orders]float64{1, 2.5, 0.8, 0.8, 0.8}
	atRisk := [demog.Orders]float64{1} // the shares of women at each parity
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
			split[order+1][age] = split[order+1][age] + split[order][age] - moving
			split[order][age] = moving
			atRisk[order] -= moving
			atRisk[order+1] += moving
		}
	}
	return split
}
