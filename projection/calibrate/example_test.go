package calibrate_test

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
)

// A forecast that has 60 of 100 women married, where 50 are, puts 10 in the wrong status.
func ExampleScore() {
	var forecast, observed demog.ByGroup
	forecast[demog.Female][demog.Married][30], forecast[demog.Female][demog.NeverMarried][30] = 60, 40
	observed[demog.Female][demog.Married][30], observed[demog.Female][demog.NeverMarried][30] = 50, 50
	fmt.Printf("%.0f%%\n", 100*calibrate.NewScore(&forecast, &observed).WrongStatus(calibrate.ScoredAges()))
	// Output: 10%
}
