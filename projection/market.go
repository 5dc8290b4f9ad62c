package projection

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/market"
)

// Market is a marriage market as the step uses it.
type Market struct {
	// Matcher marries people by their ages at the start of the year.
	Matcher market.Matcher
	// Keenness is, by sex, any measure of how readily people marry at each age
	// at the wedding. It divides a cohort's marriages between its two ages.
	Keenness [2]demog.ByAge
	// Weights, if not nil, multiplies each group's place among the eligible, by
	// age at the wedding, as a marriage policy would.
	Weights *demog.ByGroup

	// anchored, if not nil, is what a delay moves in place of Keenness. Where women
	// need nobody's agreement, their wishes are the rates of the anchored table.
	anchored *[2]demog.ByAge
}

// NewMarket prepares preferences whose ages fall ageOffset years short of age
// at the wedding.
func NewMarket(p *market.Preferences, ageOffset float64) *Market {
	const toWedding = 0.5 // years from the start of the year, on average
	atWedding := p.Shifted(-ageOffset)
	return &Market{
		Matcher:  p.Shifted(toWedding - ageOffset),
		Keenness: [2]demog.ByAge{atWedding.Men.Margin(demog.Male), atWedding.Women.Margin(demog.Female)},
	}
}

// cohortWeights turns the market's weights and a lever's into those of each
// cohort, and finds the share of its marriages that follow its birthday.
func (m *Market) cohortWeights(lever, weights, late *demog.ByGroup) {
	for _, sex := range demog.Sexes() {
		keenness := &m.Keenness[sex]
		for _, status := range demog.Unmarried() {
			own := lever[sex][status]
			if m.Weights != nil {
				for age := range ages {
					own[age] *= m.Weights[sex][status][age]
				}
			}
			for age := range ages {
				share := lateShare(keenness[age], keenness[older(age)])
				weights[sex][status][age] = own[age] + share*(own[older(age)]-own[age])
				late[sex][status][age] = lateShare((1-share)*own[age], share*own[older(age)])
			}
		}
	}
}

// WithRival returns the assumptions with a rival matching function in place of
// Sanderson's. It is anchored to the marriages that each year's preferences give
// among people, with the first year's weights; nil people are those of Base.
func (a *Assumptions) WithRival(rival market.Rival, people *demog.ByGroup) (*Assumptions, error) {
	if err := a.check(); err != nil {
		return nil, err
	}
	if people == nil {
		people = &a.Base.People
	}
	changed := *a
	changed.Years = slices.Clone(a.Years)
	var weights, late demog.ByGroup
	a.Years[0].Market.cohortWeights(&neutral.marriage, &weights, &late)
	var last *market.Preferences
	var anchored market.Matcher
	var rates *[2]demog.ByAge
	for i := range changed.Years {
		m := *a.Years[i].Market
		preferences, ok := m.Matcher.(*market.Preferences)
		if !ok {
			return nil, input.Errorf("a rival can stand in only for a market of preferences")
		}
		if preferences != last {
			outcome, err := preferences.Clear(people, &weights)
			if err != nil {
				return nil, err
			}
			if rival == market.FemaleDominant {
				rates = ratesAtWedding(outcome)
			}
			anchored, err = rival.Anchored(outcome.Marriages, &preferences.Remarriage, people, &weights)
			if err != nil {
				return nil, err
			}
		}
		last = preferences
		m.Matcher = anchored
		m.anchored = rates
		changed.Years[i].Market = &m
	}
	return &changed, nil
}

// MarketIn clears one year's market again, to show who was scarce. Its ages are
// those at the start of the year.
func (r *Run) MarketIn(year int) (*market.Outcome, error) {
	i := year - r.Start
	if i < 0 || i >= len(r.Flows) || r.assumptions == nil {
		return nil, input.Errorf("there is no market in %d; the markets run from %d to %d", year, r.Start, r.End()-1)
	}
	s := newMarketStep(r)
	err := s.clearAmong(r, i)
	return s.outcome, err
}

// clearAmong clears the step's market of year i among the people of a run, which may be another.
func (s *step) clearAmong(r *Run, i int) error {
	s.setYear(i)
	return s.clear(func(g int) *demog.ByGroup { return r.peopleOf(g, i) })
}

// ratesAtWedding returns marriages per eligible person, sharing each cohort's between its two ages.
func ratesAtWedding(o *market.Outcome) *[2]demog.ByAge {
	var rates [2]demog.ByAge
	for sex, marriages := range o.Marriages.Margins() {
		for age, eligible := range o.Eligible[sex] {
			if eligible > 0 {
				rates[sex][age] += marriages[age] / eligible / 2
				rates[sex][older(age)] += marriages[age] / eligible / 2
			}
		}
	}
	return &rates
}
