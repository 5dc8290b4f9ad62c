package fertility_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/schedules/fertility"
)

// One year's rates are enough for a fit. Here the cohorts that have not begun
// are then given fewer second births.
func ExampleFitKaneko() {
	var rates demog.ByOrder
	for order, total := range []float64{0.9, 0.7, 0.3} {
		for age := 15; age < 50; age++ {
			z := (float64(age) - 26 - 3*float64(order)) / 3.5
			rates[order][age] = total * math.Exp(-z*z/2) / (3.5 * math.Sqrt(2*math.Pi))
		}
	}
	table := &demog.FertilityTable{First: 2020, LastYear: 2020, Ages: demog.AgeRange{Min: 15, Max: 49}, Rates: []demog.ByOrder{rates}}
	fit, err := fertility.FitKaneko(context.Background(), table, fertility.FitOptions{})
	if err != nil {
		log.Fatal(err)
	}
	var longRun [demog.Orders]fertility.Curves
	longRun[1].C = demog.Constant(0.5)
	years := fit.Model(longRun).Years(2020, 2060, 0)
	fmt.Printf("total fertility: %.2f in 2020, %.2f in 2060\n", years[0].Sum(), years[40].Sum())
	// Output: total fertility: 1.90 in 2020, 1.52 in 2060
}
