// Package shapley divides a gain fairly among its causes.
package shapley

import "math/bits"

// Values divides the gain from several causes acting together. Each gets the
// mean of what it adds, over every order in which they could be switched on.
// values holds the outcome of each set of causes, indexed by a bit for each.
func Values(values []float64) []float64 {
	causes := bits.Len(uint(len(values))) - 1
	parts := make([]float64, causes)
	for set, without := range values {
		weight := shareOfOrders(bits.OnesCount(uint(set)), causes)
		for cause := range causes {
			if with := set | 1<<cause; with != set {
				parts[cause] += weight * (values[with] - without)
			}
		}
	}
	return parts
}

// shareOfOrders returns the share of the orders of n causes in which a given
// cause comes straight after a given set of others: size!(n − size − 1)!/n!.
func shareOfOrders(size, n int) float64 {
	share := 1 / float64(n)
	for k := 1; k <= size && size < n; k++ {
		share *= float64(k) / float64(n-k)
	}
	return share
}
