package scenarios

import (
	"fmt"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// marketSettings is the [market] section and, once it is made, its fit.
type marketSettings struct {
	section *tomltree.Section
	// model gives the preferences. A rival, if named, starts from its marriages and then replaces it.
	model market.Model
	rival market.Rival
	// paths follows the model's parameters, and is empty where the model's value stands.
	paths []demog.Path
	// weights multiplies each group's place among the eligible: by sex and status, a path over ages.
	weights [2][4]demog.Path
	// weightsFile has those of the groups for which the section gives no path.
	weightsFile curvesFile
	// ageOffset is the years by which the model's ages fall short of age at the wedding.
	ageOffset float64
	// standard is the shape of first marriage by age, in Sanderson's model.
	standard schedules.Standard
	// anchor says to reproduce the table that was fitted, and smooth to smooth that table first.
	anchor, smooth bool
	source         string

	// toFit and fit are nil without a [market.fit].
	toFit *marketFitSettings
	fit   *MarketFit
	// fitted is the model in the year of the fit.
	fitted market.Model
}

// addMarket fills in each year's market, and reports whether it is sound.
func (p *preparation) addMarket() bool {
	m := p.settleMarket()
	if m == nil {
		return false
	}
	p.market = m
	return m.section.Add(p.buildMarket(m))
}

// settleMarket takes the section as far as one year's market needs: read, fitted
// and described. It returns nil if it is faulty.
func (p *preparation) settleMarket() *marketSettings {
	s := p.top.Section("market")
	m := readMarket(s, &p.remarks, p.span.Until)
	p.describeStandard(m.standard)
	s.Add(p.loadWeights(m))
	if m.toFit != nil {
		s.Add(p.buildMarketFit(m))
	}
	m.readAgeOffset()
	if !s.OK() || !p.dated {
		return nil
	}
	p.describeMarket(m)
	return m
}

// readMarket reads every key but age_offset. Data after the year until, unless it is 0, are not to be fitted.
func readMarket(s *tomltree.Section, r *remarks, until int) *marketSettings {
	m := &marketSettings{section: s}
	m.model, m.rival = readMarketModel(s)
	men := s.Ages("male_ages", m.model.Ages(demog.Male))
	women := s.Ages("female_ages", m.model.Ages(demog.Female))
	_, isSanderson := m.model.(market.Sanderson)
	if isSanderson {
		m.standard = readStandard(s, r)
	}
	m.model = onAges(m.model, men, women, m.standard)

	fit := s.Section("fit")
	m.source = amendedSource(s, "fit", "men", "women", "spouse_age_sd", "male_ages", "female_ages", "weights")
	s.Displaces("fit", "age_offset", "weights")
	if isSanderson && !fit.Present() {
		warnOfChangedAges(s, r)
	}
	m.anchor = s.Bool("anchor", m.rival != "" && fit.Present())
	m.smooth = s.Bool("smooth", false)
	missing := m.readParameters()
	m.readWeights()

	const fitExample = "fit = { marriages = ..., population = ... }"
	switch {
	case m.smooth && !m.anchor:
		s.Errorf("smooth", "has no effect without anchor = true")
	case m.anchor && !fit.Present():
		s.Errorf("anchor", "needs a table; name it with %s", fitExample)
	case !fit.Present() && len(missing) > 0:
		s.Errorf("", "missing %s; give each, or estimate them with %s, or extend a scenario that has them",
			input.Join(missing, "and"), fitExample)
	}
	if fit.Present() {
		m.toFit = readMarketFit(fit, m, until)
	}
	return m
}

// readAgeOffset comes after any fit, which gives its default.
func (m *marketSettings) readAgeOffset() {
	m.ageOffset = m.section.Number("age_offset", input.Range{Min: -10, Max: 10}, m.ageOffset)
}

// readParameters returns the names of those that have no value.
func (m *marketSettings) readParameters() (missing []string) {
	men := m.section.Section("men")
	women := m.section.Section("women")
	for _, name := range parameterNames(m.model) {
		s, key := m.section, name
		if own, ok := strings.CutPrefix(name, "men."); ok {
			s, key = men, own
		} else if own, ok := strings.CutPrefix(name, "women."); ok {
			s, key = women, own
		}
		path := s.Path(key, anyNumber)
		for _, point := range path { // the model checks each value
			changed, err := m.model.With(name, point.Value)
			if m.section.Add(err) {
				m.model = changed
			}
		}
		if !s.Has(key) && !isOptional(name) {
			missing = append(missing, name)
		}
		m.paths = append(m.paths, path)
	}
	return missing
}

func (m *marketSettings) readWeights() {
	valid := input.Range{Max: 100}
	s := m.section.Section("weights")
	s.Supersedes("file", sideNames[:]...)
	m.weightsFile = curvesAt(s, "file", "weight", valid)
	for sex, name := range sideNames {
		side := s.Section(name)
		for _, status := range demog.Unmarried() {
			m.weights[sex][status] = side.AgePath(status.String(), valid)
		}
	}
}

// loadWeights reads any table of weights, once for all variants of a scenario.
func (p *preparation) loadWeights(m *marketSettings) error {
	if !m.weightsFile.given() {
		return nil
	}
	paths, err := remember(p.ctx, p.cache, &p.remarks, m.weightsFile, m.weightsFile.read)
	for sex := range paths {
		for status, path := range paths[sex] {
			if len(m.weights[sex][status]) == 0 {
				m.weights[sex][status] = path
			}
		}
	}
	return err
}

// warnOfChangedAges tells of Sanderson's parameters that were inherited from other ages.
func warnOfChangedAges(s *tomltree.Section, r *remarks) {
	agesKeys := [2]string{"male_ages", "female_ages"}
	for sex, side := range sideNames {
		if s.Later(side, agesKeys[sex]) {
			r.warnf("market.%s was changed after market.%s, whose values belong to the earlier ages; fit them again",
				agesKeys[sex], side)
		}
	}
}

// buildMarket gives each year its market, once for all variants that leave the section alone.
func (p *preparation) buildMarket(m *marketSettings) error {
	key := fmt.Sprintf("%#v %v %v %v %v %v %d %d",
		m.model, m.paths, m.weights, m.ageOffset, m.anchor, m.smooth, p.Start, len(p.Years))
	if m.fit != nil {
		key += m.fit.key
	}
	markets, err := remember(p.ctx, p.cache, &p.remarks, key, func(*remarks) ([]*projection.Market, error) {
		return m.years(p.Start, len(p.Years))
	})
	for i := range markets {
		p.Years[i].Market = markets[i]
	}
	return err
}

// marriageNote begins the note that says how people are matched.
const marriageNote = "Marriage:"

func (p *preparation) describeMarket(m *marketSettings) {
	model := modelWords(m.model)
	if m.rival != "" {
		model = fmt.Sprintf("the %s matching function, starting from the marriages of %s", m.rival, model)
	}
	origin := "with the parameters given"
	if m.fit != nil {
		origin = m.fit.summary(m.anchor, m.smooth)
	}
	offset := ""
	if m.ageOffset != 0 {
		offset = fmt.Sprintf(" (add %g for age at the wedding)", m.ageOffset)
	}
	p.notef(marriageNote+" %s %s.%s Only men aged %v and women aged %v marry%s.",
		model, origin, m.source, m.model.Ages(demog.Male), m.model.Ages(demog.Female), offset)
	if m.anchor && !m.smooth {
		p.warnOfEmptyCells(m.fit)
	}
}
