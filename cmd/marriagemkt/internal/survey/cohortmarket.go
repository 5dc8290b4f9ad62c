package survey

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/scenarios"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// The rates of wishes that are written.
const (
	// leastWish stands for any lower rate. The market joins the rates' logarithms
	// with a spline, which a rate near 0 would throw out at the ages beside it.
	leastWish = 1e-4
	// mostWish is the highest that a flexible market takes.
	mostWish = 3
)

// People returns "men" or "women".
func (p *Projection) People() string {
	if p.Sex == demog.Male {
		return "men"
	}
	return "women"
}

// wishAges returns the flexible market's ages of rates that lie within the table's.
// The curve's tail is too thin to use beyond them, where it would also end remarriage.
func (p *Projection) wishAges() (ages []int) {
	for _, age := range market.RateAges() {
		if p.Ages.Contains(age) {
			ages = append(ages, age)
		}
	}
	return ages
}

// wishes returns the rate of first marriage among the single of one age, by calendar year.
func (p *Projection) wishes(age int) (path demog.Path) {
	var older schedules.Schedule
	for _, c := range p.Cohorts {
		if c.Fit != nil {
			older = c.Fit.Curve
		}
		if older == nil || c.Basis == BeginsLate {
			continue
		}
		if rate, ok := c.rateOfSingle(age, older); ok {
			path = append(path, demog.Point{Year: c.Born + age, Value: min(max(rate, leastWish), mostWish)})
		}
	}
	return path
}

// rateOfSingle is observed if the age was seen, and is otherwise the cohort's curve's,
// if it has one. A curve like its own gives the marriages before its rates begin.
func (c Cohort) rateOfSingle(age int, like schedules.Schedule) (rate float64, ok bool) {
	first := c.Rates[0].Age
	marrying, seen := c.Observed(age)
	var single float64
	switch {
	case seen:
		single = 1 - schedules.Between(like, 0, float64(first))
		for _, earlier := range c.Rates[:age-first] {
			single -= earlier.Rate
		}
	case c.Fit != nil:
		single = 1 - schedules.Between(c.Fit.Curve, 0, float64(age))
		marrying = schedules.Between(c.Fit.Curve, float64(age), float64(age+1))
	}
	if marrying >= single {
		return 0, false
	}
	return -math.Log1p(-marrying / single), true
}

func (p *Projection) marketNotes() []string {
	var ages []string
	for _, age := range p.wishAges() {
		ages = append(ages, strconv.Itoa(age))
	}
	return []string{
		fmt.Sprintf("For a scenario, the cohorts' rates at ages %s are taken as %s's wishes "+
			"in the year of birth plus age. They are observed where seen, then the curves', and then held. "+
			"Other ages keep the scenario's own.",
			input.Join(ages, "and"), p.People()),
		"Wishes are not marriages: partners must agree, so a run's rates can be far from these cohorts', above all " +
			"if only one sex's are given. Check its rates.csv. Remarriage moves with first marriage.",
	}
}

// TOML returns the cohorts' rates as one sex's wishes, for a scenario with a flexible market to extend.
func (p *Projection) TOML() []byte {
	var b strings.Builder
	b.WriteString("# Written by marriagemkt fit cohorts. Extend it after a scenario with a flexible market.\n")
	fmt.Fprintf(&b, "format = %d\n\n", scenarios.Format)
	// As notes, these words would replace all those of the scenario extended.
	fitted := p.Fitted()
	origin := fmt.Sprintf("Curves were fitted to the first marriages of %s born in %d-%d.",
		p.People(), fitted[0].Born, fitted[len(fitted)-1].Born)
	const rest = "The rest of the market has the sources and assumptions of the files extended before."
	source := strings.Join(slices.Concat([]string{origin}, p.marketNotes(), []string{rest}), " ")
	fmt.Fprintf(&b, "[market]\nsource = %s\n\n[market.%s]\n", tomltree.FormatText(source), p.People())
	for _, age := range p.wishAges() {
		if path := p.wishes(age); len(path) > 0 {
			fmt.Fprintf(&b, "rate_%d = %s\n", age, tomltree.FormatPath(path))
		}
	}
	return []byte(b.String())
}
