package market_test

import (
	"fmt"
	"log"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/market"
)

// A tenth fewer men make men scarcer, and cut marriages by less than a tenth.
func Example() {
	wishes, err := market.Austria1979().Preferences()
	if err != nil {
		log.Fatal(err)
	}
	for _, men := range []float64{1000, 900} {
		var people demog.ByGroup
		for age := 16; age < 40; age++ {
			people[demog.Male][demog.NeverMarried][age] = men
			people[demog.Female][demog.NeverMarried][age] = 1000
		}
		outcome, err := wishes.Clear(&people, nil)
		if err != nil {
			log.Fatal(err)
		}
		squeeze, _ := outcome.Squeeze()
		fmt.Printf("%.0f marriages, squeeze %+.2f\n", outcome.Marriages.Sum(), squeeze)
	}
	// Output:
	// 1354 marriages, squeeze +0.21
	// 1269 marriages, squeeze +0.25
}
