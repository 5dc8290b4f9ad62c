package scenarios

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/projection"
)

// addAlignment makes the baseline follow population.align. It comes after every section that
// shapes the baseline. A draw gives the central baseline's adjustment, which it then takes as it is.
func (p *preparation) addAlignment(c populationSettings, reference *Study, central [][2]demog.ByAge) {
	if c.align.File == "" || p.problems.Len() > 0 {
		return
	}
	if central != nil {
		p.Adjustment = central
		return
	}
	targets, err := loadSeries(p, c.align, table.Population, takeTargets)
	if !c.section.Add(err) {
		return
	}
	later := slices.DeleteFunc(slices.Clone(targets), func(t projection.Target) bool { return t.Year == p.Start })
	if !c.section.Add(p.checkTargets(c.align, targets)) {
		return
	}
	var plans *projection.Run
	if reference != nil {
		plans, err = reference.Assumptions.Baseline(p.ctx)
		defer plans.Release()
	}
	if err == nil {
		p.Adjustment, err = p.Align(p.ctx, plans, later)
	}
	if p.top.Add(err) {
		p.describeAlignment(c.align, later)
	}
}

// takeTargets returns the table's groups from a span's first year to the one after its last.
// People of 31 December stand for those of the next day.
func takeTargets(t *table.Table, span table.Span) (targets []projection.Target, err error) {
	for _, labelled := range t.Years() {
		year := stockYear(t, labelled)
		if year < span.First || year > span.Last+1 {
			continue
		}
		groups, err := t.PublishedGroups(labelled)
		if err != nil {
			return nil, err
		}
		for _, g := range groups {
			targets = append(targets, projection.Target{Year: year, Sex: g.Sex, Ages: g.Ages, Count: g.Count})
		}
	}
	if !slices.ContainsFunc(targets, func(t projection.Target) bool { return t.Year > span.First }) {
		return nil, input.At(t.File, 0, "has no year from %d to %d for the projection to follow; it has %s",
			span.First+1, span.Last+1, input.Spans(t.Years()))
	}
	t.Assumed = nil // its groups are met as they are, and not split
	return targets, nil
}

func stockYear(t *table.Table, labelled int) int {
	if t.Day == table.YearEnd {
		return labelled + 1
	}
	return labelled
}

// checkTargets sets the table's first year beside the same ages of the starting population.
func (p *preparation) checkTargets(file Table, targets []projection.Target) error {
	const (
		notable = 0.01
		// A first target is refused beyond this factor, which grows for each year after the start.
		furthest, yearly = 1.5, 1.04
	)
	year := targets[0].Year
	var official, own float64
	for _, t := range targets {
		people := p.Base.People.AllStatuses(t.Sex)
		for age := t.Ages.Min; age <= t.Ages.Max && t.Year == year; age++ {
			own += people[age]
		}
		if t.Year == year {
			official += t.Count
		}
	}
	limit := furthest * math.Pow(yearly, float64(year-p.Start))
	if official > limit*own || own > limit*official {
		return input.At(file.name(), 0, "has %s people in %d, and the scenario %s in %d; "+
			"check that both are of the same area, and the table's unit", whole(official), year, whole(own), p.Start)
	}
	if year == p.Start && math.Abs(official/own-1) > notable {
		p.warnf("%s differs from the starting population by %s in %d, which is left as it is; "+
			"the next years' net migration takes up the difference", file.name(), sheet.Change(official/own-1, 1), year)
	}
	return nil
}

func (p *preparation) describeAlignment(file Table, targets []projection.Target) {
	const large = 0.02 // of the population in a year, counting gains and losses alike
	last := targets[len(targets)-1].Year
	years := float64(last - p.Start)
	var net, gross float64
	for i := range p.Adjustment {
		for _, bySex := range &p.Adjustment[i] {
			for _, n := range &bySex {
				net += n / years
				gross += math.Abs(n) / years
			}
		}
	}
	people := p.Base.People.Sum()
	p.stressf("The baseline follows %s to %d, whose people are taken to be counted on the scenario's date. The difference "+
		"goes to net migration: %s a year, and %s (%s of the population) counting gains and losses alike. "+
		"The policy run and every draw take the same numbers.",
		file.base(), last, sheet.Signed(net, 0), whole(gross), percent(gross/people))
	if last < p.End() {
		p.warnf("%s is followed only to %d, its last year within the projection; nothing is adjusted after that",
			file.name(), last)
	}
	if gross > large*people {
		p.warnf("following %s moves %s of the population a year; bring the scenario's fertility, mortality and "+
			"migration nearer to its own, with targets", file.name(), sheet.Percent(gross/people, 1))
	}
}
