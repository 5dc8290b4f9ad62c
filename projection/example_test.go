package projection_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/projection"
)

// A grant makes women a tenth keener to marry. Men must agree, so marriages
// rise by less.
func Example() {
	var people demog.ByGroup
	for age := range 30 {
		people[demog.Male][demog.NeverMarried][age] = 1000
		people[demog.Female][demog.NeverMarried][age] = 1000
	}
	base, err := projection.NewPopulation(&people)
	if err != nil {
		log.Fatal(err)
	}
	wishes, err := market.Austria1979().Preferences()
	if err != nil {
		log.Fatal(err)
	}
	rates := projection.Year{Market: projection.NewMarket(wishes, 0), SexRatio: 1.05}
	a := projection.Assumptions{Start: 2030, Base: base, Years: slices.Repeat([]projection.Year{rates}, 10)}

	baseline, err := a.Baseline(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	grant, err := a.Against(context.Background(), baseline, []projection.Policy{{
		Lever: projection.MarriageLever, Value: demog.Constant(1.1), From: 2035, Sexes: []demog.Sex{demog.Female},
	}})
	if err != nil {
		log.Fatal(err)
	}
	for year := 2034; year <= 2036; year++ {
		without, _ := baseline.Indicator(projection.Marriages, year)
		with, _ := grant.Indicator(projection.Marriages, year)
		fmt.Printf("%d: %+.1f%%\n", year, 100*(with/without-1))
	}
	// Output:
	// 2034: +0.0%
	// 2035: +3.7%
	// 2036: +3.4%
}
