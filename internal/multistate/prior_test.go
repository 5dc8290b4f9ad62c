package multistate

import (
	"fmt"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func TestThePooledTableIsReadWhole(t *testing.T) {
	if pooled().Table() != pooledTable {
		t.Error("prior.csv differs from what the prior writes; run go generate")
	}
}

func TestPrecisionIsTheInverseOfTheCovariance(t *testing.T) {
	precision := Rough().precision()
	for c := range Curves {
		size := 2 * c.size()
		for _, i := range []int{0, size / 3, size - 1} {
			for j := range size {
				product := 0.0
				for k := range size {
					product += precision.At(offsets[c]+i, offsets[c]+k) * c.covariance(c.coefficient(k), c.coefficient(j))
				}
				want := 0.0
				if i == j {
					want = 1
				}
				testkit.Near(t, fmt.Sprintf("%v at %d, %d", c, i, j), product, want, 1e-6)
			}
		}
	}
}

func TestSplinesAddToOneAtEveryAge(t *testing.T) {
	for c := range Curves {
		for age := Youngest; age <= Oldest; age++ {
			w := c.atAge(float64(age)).weights
			testkit.Near(t, fmt.Sprintf("%v at %d", c, age), w[0]+w[1]+w[2]+w[3], 1, 1e-12)
		}
	}
}
