package scenarios_test

import (
	"context"
	"fmt"
	"log"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/projection"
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
// woman seeks a man two years older, and the scarcer side sets the number. So a
// grant to women alone adds nothing at the ages where men are the scarcer.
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
	study, err := scenario.Prepare(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	assumptions := study.Assumptions
	for i := range assumptions.Years {
		assumptions.Years[i].Market = &projection.Market{Matcher: own}
	}
	baseline, err := assumptions.Baseline(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for _, sexes := range [][]demog.Sex{{demog.Female}, {demog.Female, demog.Male}} {
		grant := projection.Policy{Lever: projection.MarriageLever, Value: demog.Constant(1.1), From: 1985, Sexes: sexes}
		run, err := assumptions.Against(context.Background(), baseline, []projection.Policy{grant})
		if err != nil {
			log.Fatal(err)
		}
		without, _ := baseline.Indicator(projection.Marriages, 1985)
		with, _ := run.Indicator(projection.Marriages, 1985)
		fmt.Printf("%v: %+.1f%%\n", sexes, 100*(with/without-1))
	}
	// Output:
	// [female]: +7.0%
	// [female male]: +10.0%
}
