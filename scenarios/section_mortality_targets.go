package scenarios

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
)

// meetLifeExpectancy multiplies one sex's death rates, by the same factor at
// every age, to give each year its target. It returns the path that was met.
func (p *preparation) meetLifeExpectancy(sex demog.Sex, target demog.Path) (demog.Path, error) {
	key := "life_expectancy." + sex.String()
	if byStatus(&p.Years[0].Mortality[sex]) {
		return nil, input.Keyf(key, "cannot be met with death rates by status, "+
			"since the mix of statuses moves it too; use rates for all statuses together")
	}
	target = p.approach(target, p.lifeExpectancy(0, sex))
	for i := range p.Years {
		year := p.Start + i
		statuses := &p.Years[i].Mortality[sex]
		rates, ok := withLifeExpectancy(&statuses[demog.NeverMarried], target.At(year))
		if !ok {
			return nil, input.Keyf(key, "%.4g cannot be reached in %d: "+
				"the death rates would have to change more than a hundredfold", target.At(year), year)
		}
		for status := range statuses {
			statuses[status] = rates
		}
	}
	return target, nil
}

// lifeExpectancy returns e(0) in the projection's year i, at the rates of the never married.
func (p *preparation) lifeExpectancy(i int, sex demog.Sex) float64 {
	return projection.LifeExpectancy(&p.Years[i].Mortality[sex][demog.NeverMarried])
}

// withLifeExpectancy scales death rates to give a life expectancy. It solves
// for the factor by the secant method, in logs, where e(0) is nearly a line.
func withLifeExpectancy(rates *demog.ByAge, years float64) (scaled demog.ByAge, ok bool) {
	const (
		mostFactor = 100   // up or down; past it the table's pattern of ages says nothing
		firstStep  = 0.1   // in logs, and only to give the first secant a slope
		tolerance  = 1e-11 // relative, and far below any digit shown
		mostRounds = 60    // a guard: a target within reach takes far fewer
	)
	// miss leaves the rates that it tried in scaled.
	miss := func(logFactor float64) float64 {
		factor := math.Exp(logFactor)
		for age, rate := range rates {
			scaled[age] = rate * factor
		}
		return math.Log(projection.LifeExpectancy(&scaled) / years)
	}
	limit := math.Log(mostFactor)
	previous, current := firstStep, 0.0
	previousMiss := miss(previous)
	for round := 0; round < mostRounds && previous != current; round++ {
		currentMiss := miss(current)
		if math.Abs(currentMiss) < tolerance {
			return scaled, true
		}
		next := current - currentMiss*(current-previous)/(currentMiss-previousMiss)
		previous, previousMiss = current, currentMiss
		current = min(max(next, -limit), limit)
	}
	return scaled, false
}

func (p *preparation) describeLifeExpectancy(targets [2]demog.Path) {
	inTenths := func(years float64) string { return sheet.Fixed(years, 1) }
	for sex, target := range targets {
		if len(target) > 0 {
			p.notef("The life expectancy of %s is assumed to be %s, by the same change in death rates at every age.",
				sideNames[sex], describeAs(target, inTenths))
		}
	}
}
