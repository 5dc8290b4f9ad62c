package scenarios

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/projection"
)

// Solution is the market of a scenario's start year, with ages as labelled.
type Solution struct {
	Name string
	Year int
	// Outcome holds the marriages by the ages of both spouses.
	Outcome *market.Outcome
	// AgeGaps has only its Actual under a rival matching function, which has no wishes.
	AgeGaps market.AgeGaps
	// Notes states the assumptions in words.
	Notes, Warnings []string
	Inputs          []Input
	// Unmarried counts the people in the market, by sex and age, without the weights of Outcome.Eligible.
	Unmarried [2]demog.ByAge
	// ExAnte and ExPost sum up each sex's first marriages, in a neutral market and in this one.
	// ExAnte is NaN under a rival matching function.
	ExAnte, ExPost [2]FirstMarriages
}

// marketLevers are those of the policies that act on the market.
var marketLevers = []projection.Lever{
	projection.MarriageLever, projection.MarriageTimingLever, projection.SpouseAgeLever, projection.MinimumAgeLever,
}

// startMarket is the start year's market, ready to be cleared.
type startMarket struct {
	settings *marketSettings
	// market sees the ages as a projection does. It is nil if the settings are faulty.
	market    *projection.Market
	unmarried *demog.ByGroup
	date      census
	// policies are those in force, and sections holds where each was written.
	policies []projection.Policy
	sections []*tomltree.Section
}

// Solve clears the start year's market, under any marriage policies then in
// force. It needs only the [market] section and the unmarried.
func (s *Scenario) Solve(ctx context.Context) (*Solution, error) {
	p, name := s.begin(ctx, false)
	population := p.readPopulation()
	start := startMarket{settings: p.settleMarket()}
	for _, key := range []string{"mortality", "migration", "divorce", "fertility", "uncertainty", "cohabitation", "strata"} {
		p.top.Section(key).Skip()
	}
	if p.top.Has("strata") {
		p.notef("solve shows the market by age alone; run shows it with the strata.")
	}
	start.addPolicies(p)
	if start.settings != nil && population.File.File != "" {
		start.build(p, population)
	}
	if err := p.finish(); err != nil {
		return nil, err
	}

	matcher, preferences, err := start.settings.labelled(p.Start, start.unmarried)
	if err != nil {
		return nil, s.place(err)
	}
	ownWeights := start.settings.weightsByAge()
	if s.own != nil {
		matcher = s.own.Matcher
		preferences = nil
		ownWeights = nil
		p.noteOwn(s.own)
	}
	weights, spouseAge := start.market.PolicyWeights(start.policies, p.Start)
	weights = byLabel(weights, start.settings.ageOffset)
	if ownWeights != nil {
		multiplyWeights(weights, ownWeights)
	}
	for _, sex := range demog.Sexes() {
		shifter, canShift := matcher.(market.SpouseShifter)
		if canShift && spouseAge[sex] != (demog.ByAge{}) {
			shift := agesByLabel(&spouseAge[sex], start.settings.ageOffset)
			matcher = shifter.SpouseShifted(sex, &shift)
			preferences, _ = matcher.(*market.Preferences)
		}
	}
	outcome := new(market.Outcome)
	if err := matcher.ClearTo(outcome, start.unmarried, weights); err != nil {
		return nil, err
	}

	gaps := market.AgeGaps{Actual: outcome.Marriages.MeanGap()}
	if preferences != nil {
		gaps = preferences.AgeGaps(outcome)
	}
	p.notef("Population: %s, on %s.%s", population.File.base(), start.date, population.source)
	p.remarkOnSolution(outcome, gaps)
	solution := &Solution{
		Name:      name,
		Year:      p.Start,
		Outcome:   outcome,
		AgeGaps:   gaps,
		Notes:     p.notes,
		Warnings:  p.warnings,
		Inputs:    p.inputs,
		Unmarried: unmarriedBySex(start.unmarried),
	}
	solution.compareFirstMarriages(start.unmarried, weights, start.settings.ageOffset)
	return solution, nil
}

// addPolicies keeps those that act on the market in the start year.
func (m *startMarket) addPolicies(p *preparation) {
	for i, section := range p.top.List("policy") {
		policy, ok := policyAt(section, i)
		inForce := policy.From+int(policy.Lag) <= p.Start && (policy.To == 0 || policy.To >= p.Start)
		if !ok || !inForce || !slices.Contains(marketLevers, policy.Lever) {
			continue
		}
		if len(policy.Strata) > 0 {
			p.warnf("%q is for some strata, which solve does not show, so it is left out; use run", policy.Name)
			continue
		}
		if err := policy.Check(p.Start, p.Start+1); err != nil {
			section.Add(err)
			continue
		}
		m.policies = append(m.policies, policy)
		m.sections = append(m.sections, section)
		p.notef("%s", DescribePolicy(policy))
	}
}

// build makes the market, and reads the unmarried of the ages that it covers.
func (m *startMarket) build(p *preparation, population populationSettings) {
	preferences, err := m.settings.at(p.Start).Preferences()
	if err != nil {
		m.settings.section.Add(err)
		return
	}
	ages := [2]demog.AgeRange{preferences.Ages(demog.Male), preferences.Ages(demog.Female)}
	takeUnmarried := func(t *table.Table) (_ *demog.ByGroup, err error) {
		m.date, err = population.censusOf(&p.remarks, t)
		if err != nil {
			return nil, err
		}
		return t.Unmarried(m.date.Year(), ages)
	}
	m.unmarried, err = extract(&p.remarks, population.File, table.Population, takeUnmarried)
	population.section.Add(err)

	m.market = projection.NewMarket(preferences, m.settings.ageOffset)
	m.market.Weights = m.settings.weightsByAge()
	oneYear := projection.Assumptions{Start: p.Start, Years: []projection.Year{{Market: m.market}}}
	checkReach(oneYear, m.policies, m.sections)
}

func (r *remarks) remarkOnSolution(outcome *market.Outcome, gaps market.AgeGaps) {
	r.notef("Ages are taken as labelled. A projection allows for the half year that people age before a wedding, " +
		"so its first year may differ by a few percent.")
	if !gaps.Believable() && !slices.Contains(r.warnings, "market fit: "+gaps.Warning()) {
		r.warnf("%s", gaps.Warning())
	}
	if outcome.Limited > 0 {
		r.warnf("the market asked for more people than some ages have; marriages were cut by %.3g", outcome.Limited)
	}
}

func multiplyWeights(weights, by *demog.ByGroup) {
	for sex := range weights {
		for status := range weights[sex] {
			floats.Mul(weights[sex][status][:], by[sex][status][:])
		}
	}
}

// byLabel is [agesByLabel] for each sex and status.
func byLabel(weights *demog.ByGroup, offset float64) *demog.ByGroup {
	var moved demog.ByGroup
	for sex := range moved {
		for status := range moved[sex] {
			moved[sex][status] = agesByLabel(&weights[sex][status], offset)
		}
	}
	return &moved
}

// agesByLabel moves values by age at the wedding to ages that fall short of it by
// offset. Between whole ages it takes a straight line.
func agesByLabel(values *demog.ByAge, offset float64) (moved demog.ByAge) {
	years := math.Floor(offset)
	fraction := offset - years
	for age := range moved {
		below := values[nearestAge(age+int(years))]
		above := values[nearestAge(age+int(years)+1)]
		moved[age] = below + fraction*(above-below)
	}
	return moved
}
