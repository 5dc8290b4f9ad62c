// Package shapley divides a gain fairly among its causes.
package shapley

import "math/bits"

// Values divides the gain from several causes acting together. Each gets the
// mean of what it adds, over every order in which they could be switched on.
// values holds the outcome of each set of causes, indexed by a bit for each.
func Values(values []float64) []float64 {
	n := bits.Len(uint(len(values))) - 1
	parts := make([]float64, n)
	for set, without := range values {
		size := bits.OnesCount(uint(set))
		weight := 1 / float64(n)
		for k := 1; k <= size && size < n; k++ {
			weight *= float64(k) / float64(n-k)
		}
		for cause := range n {
			if with := set | 1<<cause; with != set {
				parts[cause] += weight * (values[with] - without)
			}
		}
	}
	return parts
}
