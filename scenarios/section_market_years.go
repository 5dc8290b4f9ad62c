package scenarios

import (
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/trend"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/projection"
)

// years returns the markets of n years. Years with the same parameters share one.
func (m *marketSettings) years(start, n int) ([]*projection.Market, error) {
	// The step sees people at the start of the year, on average half a year
	// before their wedding, so the model and its table are moved to those ages.
	const untilWedding = 0.5
	shift := untilWedding - m.ageOffset
	anchor, err := m.anchorAt(shift)
	if err != nil {
		return nil, err
	}
	weights := m.weightsByAge()
	markets := make([]*projection.Market, n)
	var previous market.Model
	for i := range markets {
		model := m.at(start + i)
		if model == previous {
			markets[i] = markets[i-1]
			continue
		}
		previous = model
		preferences, err := model.Preferences()
		if err != nil {
			return nil, err
		}
		markets[i] = projection.NewMarket(preferences, m.ageOffset)
		markets[i].Weights = weights
		if anchor != nil {
			markets[i].Matcher = anchor.Apply(preferences.Shifted(shift))
		}
	}
	return markets, nil
}

// at returns the parameters of one year.
func (m *marketSettings) at(year int) market.Model {
	model := m.model
	for i, name := range parameterNames(model) {
		if len(m.paths[i]) > 1 {
			model, _ = model.With(name, m.paths[i].At(year)) // between two values already checked
		}
	}
	return model
}

// weightsByAge returns nil if the section gives no weights.
func (m *marketSettings) weightsByAge() *demog.ByGroup {
	for _, byStatus := range m.weights {
		for _, path := range byStatus {
			if len(path) > 0 {
				return trend.WeightsByAge(&m.weights)
			}
		}
	}
	return nil
}

// anchorAt returns the anchor for ages shifted from the table's own, or nil if there is none.
func (m *marketSettings) anchorAt(shift float64) (*market.Anchor, error) {
	if !m.anchor {
		return nil, nil
	}
	preferences, err := m.fitted.Preferences()
	if err != nil {
		return nil, err
	}
	marriages := m.fit.Table(m.smooth).Shifted(shift)
	return preferences.Shifted(shift).Anchor(marriages, m.anchorPeople())
}

// anchorPeople returns those among whom the anchor's table was observed, or nil.
// A shift in ages reaches past the table's, where they may not be listed; those
// ages are given the people of the nearest that the model has.
func (m *marketSettings) anchorPeople() *demog.ByGroup {
	if !m.anchor {
		return nil
	}
	people := *m.fit.people
	for _, sex := range demog.Sexes() {
		ages := m.model.Ages(sex)
		for age, listed := range people.AllStatuses(sex) {
			if listed != 0 || ages.Contains(age) {
				continue
			}
			nearest := min(max(age, ages.Min), ages.Max)
			for status := range people[sex] {
				people[sex][status][age] = people[sex][status][nearest]
			}
		}
	}
	return &people
}

// labelled returns the start year's market on its own labelled ages. The
// preferences are nil under a rival.
func (m *marketSettings) labelled(year int, people *demog.ByGroup) (market.Matcher, *market.Preferences, error) {
	preferences, err := m.at(year).Preferences()
	if err != nil {
		return nil, nil, err
	}
	anchor, err := m.anchorAt(0)
	if err != nil {
		return nil, nil, err
	}
	if anchor != nil {
		preferences = anchor.Apply(preferences)
		people = m.fit.people
	}
	if m.rival == "" {
		return preferences, preferences, nil
	}
	weights := m.weightsByAge()
	outcome, err := preferences.Clear(people, weights)
	if err != nil {
		return nil, nil, err
	}
	rival, err := m.rival.Anchored(outcome.Marriages, &preferences.Remarriage, people, weights)
	return rival, nil, err
}

// addRival puts any rival matching function in place. It needs the population.
func (p *preparation) addRival() {
	m := p.market
	if m == nil || m.rival == "" || p.problems.Len() > 0 {
		return
	}
	changed, err := p.WithRival(m.rival, m.anchorPeople())
	if m.section.Add(err) {
		p.ownMarkets = p.Years
		p.Years = changed.Years
	}
}

// addOwn puts a program's own matching function, if any, in every year.
func (p *preparation) addOwn(own *ownFunction) {
	if own == nil {
		return
	}
	if p.ownMarkets == nil {
		p.ownMarkets = p.Years
	}
	p.Years = slices.Clone(p.Years)
	replacement := &projection.Market{Matcher: own.Matcher}
	for i := range p.Years {
		p.Years[i].Market = replacement
	}
	p.noteOwn(own)
}

// noteOwn replaces the note on the scenario's market.
func (p *preparation) noteOwn(own *ownFunction) {
	isOfMarket := func(note string) bool { return strings.HasPrefix(note, marriageNote) }
	p.notes = slices.DeleteFunc(slices.Clone(p.notes), isOfMarket)
	p.notef(marriageNote+" the matching function %q, given by the program in place of the scenario's market.", own.name)
}
