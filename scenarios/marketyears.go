package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/trend"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/projection"
)

// addMarket fills in each year's market, and reports whether it is sound.
func (p *preparation) addMarket() bool {
	m := p.readMarket()
	if m == nil {
		return false
	}
	key := fmt.Sprintf("%#v %v %v %v %v %v %d %d", m.model, m.paths, m.weights, m.ageOffset, m.anchor, m.smooth, p.Start, len(p.Years))
	if m.fit != nil {
		key += m.fit.key
	}
	markets, err := remember(p.ctx, p.cache, &p.remarks, key, func(*remarks) ([]*projection.Market, error) { return m.years(p.Start, len(p.Years)) })
	for i := range markets {
		p.Years[i].Market = markets[i]
	}
	p.market = m
	return m.section.Add(err)
}

func (m *marketSettings) years(start, n int) ([]*projection.Market, error) {
	// The step sees people at the start of the year, so the table is moved to their ages.
	anchor, err := m.anchorAt(0.5 - m.ageOffset)
	if err != nil {
		return nil, err
	}
	markets, weights := make([]*projection.Market, n), m.weightsByAge()
	var last market.Model
	for i := range markets {
		model := m.at(start + i)
		if model == last {
			markets[i] = markets[i-1]
			continue
		}
		preferences, err := model.Preferences()
		if err != nil {
			return nil, err
		}
		markets[i], last = projection.NewMarket(preferences, m.ageOffset), model
		if markets[i].Weights = weights; anchor != nil {
			markets[i].Matcher = anchor.Apply(preferences.Shifted(0.5 - m.ageOffset))
		}
	}
	return markets, nil
}

func (m *marketSettings) weightsByAge() *demog.ByGroup {
	if !m.hasWeights() {
		return nil
	}
	return trend.WeightsByAge(&m.weights)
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
	shifted, table := preferences.Shifted(shift), m.fit.Table(m.smooth).Shifted(shift)
	return shifted.Anchor(table, m.anchorPeople())
}

// anchorPeople returns those among whom the anchor's table was observed, or nil.
// A shift in ages reaches past the table's, where they may not be listed.
func (m *marketSettings) anchorPeople() *demog.ByGroup {
	if !m.anchor {
		return nil
	}
	people := *m.fit.people
	for _, sex := range demog.Sexes() {
		own := m.model.Ages(sex)
		for age, all := range people.AllStatuses(sex) {
			for status := 0; status < len(people[sex]) && all == 0 && !own.Contains(age); status++ {
				people[sex][status][age] = people[sex][status][min(max(age, own.Min), own.Max)]
			}
		}
	}
	return &people
}

// addRival puts any rival matching function in place. It needs the population.
func (p *preparation) addRival() {
	if m := p.market; m != nil && m.rival != "" && p.problems.Len() == 0 {
		if changed, err := p.WithRival(m.rival, m.anchorPeople()); m.section.Add(err) {
			p.ownMarkets, p.Years = p.Years, changed.Years
		}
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

func (p *preparation) noteOwn(own *ownFunction) {
	p.notes = slices.DeleteFunc(slices.Clone(p.notes), func(note string) bool { return strings.HasPrefix(note, "Marriage:") })
	p.notef("Marriage: the matching function %q, given by the program in place of the scenario's market.", own.name)
}

// labelled returns the start year's market on its own labelled ages. The
// preferences are nil under a rival.
func (m *marketSettings) labelled(year int, people *demog.ByGroup) (market.Matcher, *market.Preferences, error) {
	preferences, err := m.at(year).Preferences()
	if err != nil {
		return nil, nil, err
	}
	if anchor, err := m.anchorAt(0); err != nil {
		return nil, nil, err
	} else if anchor != nil {
		preferences, people = anchor.Apply(preferences), m.fit.people
	}
	if m.rival == "" {
		return preferences, preferences, nil
	}
	outcome, err := preferences.Clear(people, m.weightsByAge())
	if err != nil {
		return nil, nil, err
	}
	rival, err := m.rival.Anchored(outcome.Marriages, &preferences.Remarriage, people, m.weightsByAge())
	return rival, nil, err
}
