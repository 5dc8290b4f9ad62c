package schedules_test

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/schedules"
)

// Nine women in ten will marry, from age 16, at 0.6 of the standard's pace.
func Example() {
	curve := schedules.CoaleMcNeilFromOnset(0.9, 16, 0.6)
	mean, _ := curve.Moments()
	fmt.Printf("mean age %.1f, median %.1f\n", mean, schedules.Quantile(curve, 0.5))
	fmt.Printf("%.0f%% of the cohort marry at 20-24\n", 100*schedules.Between(curve, 20, 25))
	// Output:
	// mean age 22.8, median 22.0
	// 47% of the cohort marry at 20-24
}
