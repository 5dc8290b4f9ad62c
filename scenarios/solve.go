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
	Name    string
	Year    int
	Outcome *market.Outcome
	// AgeGaps has only its Actual under a rival matching function, which has no wishes.
	AgeGaps market.AgeGaps
	// Notes states the assumptions in words.
	Notes, Warnings []string
	Inputs          []Input
}

var marketLevers = []projection.Lever{projection.MarriageLever, projection.MarriageTimingLever, projection.SpouseAgeLever, projection.MinimumAgeLever}

// Solve clears the start year's market, under any marriage policies then in
// force. It needs only the [market] section and the unmarried.
func (s *Scenario) Solve(ctx context.Context) (*Solution, error) {
	p, name := s.begin(ctx, false)
	population, m := p.readPopulation(), p.readMarket()
	for _, key := range []string{"mortality", "migration", "divorce", "fertility", "uncertainty"} {
		p.top.Section(key).Skip()
	}
	var policies []projection.Policy
	var sections []*tomltree.Section
	for i, section := range p.top.List("policy") {
		policy, ok := readPolicy(section, i)
		inForce := policy.From <= p.Start && (policy.To == 0 || policy.To >= p.Start)
		if ok && slices.Contains(marketLevers, policy.Lever) && inForce && section.Add(policy.Check(p.Start, p.Start+1)) {
			policies, sections = append(policies, policy), append(sections, section)
			p.notef("%s", DescribePolicy(policy))
		}
	}
	var preferences *market.Preferences
	var people *demog.ByGroup
	var year projection.Year
	var date census
	if m != nil && population.File.File != "" {
		var err error
		if preferences, err = m.at(p.Start).Preferences(); m.section.Add(err) {
			people, err = extract(&p.remarks, population.File, table.Population, func(t *table.Table) (*demog.ByGroup, error) {
				if date, err = population.censusOf(&p.remarks, t); err != nil {
					return nil, err
				}
				return t.Unmarried(date.Year(), [2]demog.AgeRange{preferences.Ages(demog.Male), preferences.Ages(demog.Female)})
			})
			population.section.Add(err)
			year.Market = projection.NewMarket(preferences, m.ageOffset)
			year.Market.Weights = m.weightsByAge()
			checkReach(projection.Assumptions{Start: p.Start, Years: []projection.Year{year}}, policies, sections)
		}
	}
	if err := p.finish(); err != nil {
		return nil, err
	}
	matcher, preferences, err := m.labelled(p.Start, people)
	if err != nil {
		return nil, s.place(err)
	}
	if s.own != nil {
		matcher, preferences, m.weights = s.own.Matcher, nil, [2][4]demog.Path{}
		p.noteOwn(s.own)
	}
	weights, spouseAge := year.Market.PolicyWeights(policies, p.Start)
	weights, outcome := byLabel(weights, m.ageOffset), new(market.Outcome)
	for _, sex := range demog.Sexes() {
		if shifter, ok := matcher.(market.SpouseShifter); ok && spouseAge[sex] != (demog.ByAge{}) {
			matcher = shifter.SpouseShifted(sex, &byLabel(&demog.ByGroup{{spouseAge[sex]}}, m.ageOffset)[0][0])
			preferences, _ = matcher.(*market.Preferences)
		}
	}
	if own := m.weightsByAge(); own != nil {
		for sex := range own {
			for status := range own[sex] {
				floats.Mul(weights[sex][status][:], own[sex][status][:])
			}
		}
	}
	if err := matcher.ClearTo(outcome, people, weights); err != nil {
		return nil, err
	}
	p.notef("Population: %s, on %s.%s", population.File.base(), date, population.source)
	p.notef("Ages are taken as labelled. A projection allows for the half year that people age before a wedding, so its first year may differ by a few percent.")
	gaps := market.AgeGaps{Actual: outcome.Marriages.MeanGap()}
	if preferences != nil {
		gaps = preferences.AgeGaps(outcome)
	}
	if !gaps.Believable() && !slices.Contains(p.warnings, "market fit: "+gaps.Warning()) {
		p.warnf("%s", gaps.Warning())
	}
	if outcome.Limited > 0 {
		p.warnf("the market asked for more people than some ages have; marriages were cut by %.3g", outcome.Limited)
	}
	return &Solution{name, p.Start, outcome, gaps, p.notes, p.warnings, p.inputs}, nil
}

// byLabel moves weights by age at the wedding to ages that fall short of it by offset.
func byLabel(weights *demog.ByGroup, offset float64) *demog.ByGroup {
	whole := math.Floor(offset)
	var moved demog.ByGroup
	for sex := range moved {
		for status := range moved[sex] {
			at := func(age int) float64 { return weights[sex][status][min(max(age+int(whole), 0), demog.OpenAge)] }
			for age := range moved[sex][status] {
				moved[sex][status][age] = at(age) + (offset-whole)*(at(age+1)-at(age))
			}
		}
	}
	return &moved
}
