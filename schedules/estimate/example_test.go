package estimate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/marriagemkt/marriagemkt/schedules"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

// From an illustrative census table to the mean age at marriage, and the share who ever marry.
func Example() {
	census := estimate.Status{
		{Age: 17.5, EverMarried: 60, NeverMarried: 940}, {Age: 22.5, EverMarried: 500, NeverMarried: 500},
		{Age: 27.5, EverMarried: 780, NeverMarried: 220}, {Age: 32.5, EverMarried: 870, NeverMarried: 130},
		{Age: 42.5, EverMarried: 900, NeverMarried: 100},
	}
	fit, err := estimate.Schedule(context.Background(), schedules.CoaleMcNeilModel(schedules.Standard{}), census, estimate.Options{})
	if err != nil || !fit.Converged {
		log.Fatal("no answer: ", err)
	}
	for _, e := range fit.Estimates {
		fmt.Printf("%s = %.2f (%.2f)\n", e.Name, e.Value, e.SE)
	}
	// Output:
	// mean = 22.86 (0.19)
	// sd = 4.66 (0.19)
	// c = 0.91 (0.01)
}
