package scenarios_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
)

func TestEachAgeFallsAtItsOwnPace(t *testing.T) {
	years := prepare(t, austria, "mortality.improvement=0.02", "mortality.improvement_by_age={20=2,80=0}").Assumptions.Years
	for age, multiple := range map[int]float64{0: 2, 20: 2, 50: 1, 65: 0.5, 100: 0} {
		for _, sex := range demog.Sexes() {
			left := years[10].Mortality[sex][demog.Married][age] / years[0].Mortality[sex][demog.Married][age]
			within(t, fmt.Sprint("what ten years leave of the rate at ", age), left, math.Pow(0.98, 10*multiple), 1e-12)
		}
	}
}
