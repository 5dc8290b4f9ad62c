package demog

import "math"

// MedianAge spreads each age's events evenly over its year. It is NaN if there are none.
func MedianAge(events *ByAge) float64 {
	left := events.Sum() / 2
	for age, n := range events {
		if n > 0 && n >= left {
			return float64(age) + left/n
		}
		left -= n
	}
	return math.NaN()
}
