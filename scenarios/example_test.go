package scenarios_test

import (
	"context"
	"fmt"
	"log"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// Load a scenario, change it, and find what its policy adds.
func Example() {
	scenario, err := scenarios.Load("austria-1979")
	if err != nil {
		log.Fatal(err)
	}
	if scenario, err = scenario.With("policy.1.multiply=1.2", "projection.end=2000"); err != nil {
		log.Fatal(err)
	}
	study, err := scenario.Prepare(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	result, err := study.Run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	// Show study.Notes and result.Warnings with any figure that you publish.
	effect := scenarios.EffectOf(result.Baseline, result.Policy)
	fmt.Printf("%.0f thousand more marriages, %.0f thousand more births\n", effect.Marriages/1e3, effect.Births/1e3)
	// Output:
	// 99 thousand more marriages, 60 thousand more births
}

// Any rule for who marries whom can take the market's place. In this one, each
// woman seeks a man two years older, and the scarcer side sets the number. The
// divorced and widowed count like the never married, unless Remarriage says otherwise.
func Example_ownMatchingFunction() {
	own := &market.Function{
		MaleAges: demog.AgeRange{Min: 20, Max: 52}, FemaleAges: demog.AgeRange{Min: 18, Max: 50},
		Marry: func(marriages demog.Matrix, eligible *[2]demog.ByAge) error {
			for age := 18; age <= 50; age++ {
				marriages.Add(age+2, age, 0.1*min(eligible[demog.Male][age+2], eligible[demog.Female][age]))
			}
			return nil
		},
	}
	scenario, err := scenarios.Load("austria-1979")
	if err != nil {
		log.Fatal(err)
	}
	study, err := scenario.WithMatcher("scarcer side", own).Prepare(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	result, err := study.Run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	explanation, err := result.Explain(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range explanation.Functions[:3] {
		fmt.Printf("%s: %.0f thousand more marriages\n", f.Name, f.Marriages/1e3)
	}
	// Output:
	// scarcer side: 78 thousand more marriages
	// sanderson: 108 thousand more marriages
	// choo-siow: 112 thousand more marriages
}
