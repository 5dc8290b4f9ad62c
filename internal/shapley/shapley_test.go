package shapley

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestEachPartIsTheMeanOverEveryOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := 1; n <= 6; n++ {
		values := make([]float64, 1<<n)
		for i := range values {
			values[i] = 100 * random.NormFloat64()
		}
		gains, orders := make([]float64, n), 0.0
		var follow func(order []int)
		follow = func(order []int) {
			for cause := range n {
				if !slices.Contains(order, cause) {
					follow(append(slices.Clip(order), cause))
				}
			}
			if len(order) == n {
				orders++
				on := 0
				for _, cause := range order {
					gains[cause] += values[on|1<<cause] - values[on]
					on |= 1 << cause
				}
			}
		}
		follow(nil)
		for cause, got := range Values(values) {
			if want := gains[cause] / orders; !(math.Abs(got-want) < 1e-10) {
				t.Errorf("cause %d of %d has %v, want %v", cause, n, got, want)
			}
		}
	}
}
