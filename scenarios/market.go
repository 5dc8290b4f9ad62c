package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// marketSettings is the [market] section, once any fit has been made.
type marketSettings struct {
	section *tomltree.Section
	model   market.Model
	rival   market.Rival
	// paths follows the model's parameters, and is empty where the model's value stands.
	paths     []demog.Path
	weights   [2][4]demog.Path
	ageOffset float64
	standard  schedules.Standard

	fit *MarketFit
	// fitted is the model in the year of the fit.
	fitted         market.Model
	anchor, smooth bool
}

var anyNumber = input.Range{Min: -1e15, Max: 1e15}

// readMarket reads the section and makes its fit. It returns nil if it is faulty.
func (p *preparation) readMarket() *marketSettings {
	s := p.top.Section("market")
	m := &marketSettings{section: s}
	m.model, m.rival = readMarketModel(s)
	men, women := s.Ages("male_ages", m.model.Ages(demog.Male)), s.Ages("female_ages", m.model.Ages(demog.Female))
	_, isSanderson := m.model.(market.Sanderson)
	if isSanderson {
		p.readStandard(m)
	}
	m.model = onAges(m.model, men, women, m.standard)
	fit, source := s.Section("fit"), amendedSource(s, "fit", "men", "women", "spouse_age_sd", "male_ages", "female_ages", "weights")
	s.Displaces("fit", "age_offset", "weights")
	for _, keys := range [][2]string{{"men", "male_ages"}, {"women", "female_ages"}} {
		if isSanderson && !fit.Present() && s.Later(keys[0], keys[1]) {
			p.warnf("market.%s was changed after market.%s, whose values belong to the earlier ages; fit them again", keys[1], keys[0])
		}
	}
	m.anchor, m.smooth = s.Bool("anchor", m.rival != "" && fit.Present()), s.Bool("smooth", false)
	missing, origin := m.readParameters(), "with the parameters given"
	m.readWeights()
	switch {
	case m.smooth && !m.anchor:
		s.Errorf("smooth", "has no effect without anchor = true")
	case m.anchor && !fit.Present():
		s.Errorf("anchor", "needs a table; name it with fit = { marriages = ..., population = ... }")
	case !fit.Present() && len(missing) > 0:
		s.Errorf("", "missing %s; give each, or estimate them with fit = { marriages = ..., population = ... }, or extend a scenario that has them", input.Join(missing, "and"))
	}
	if fit.Present() {
		if m.fit = p.fitMarket(fit, m); m.fit != nil {
			m.model, m.ageOffset, origin = m.fit.Model, m.fit.AgeOffset, m.fit.summary(m.anchor, m.smooth)
			p.warnOfZeros(m)
			m.model = m.fit.shifted(p.marketShifts)
			m.fitted = m.model
		}
	}
	m.ageOffset = s.Number("age_offset", input.Range{Min: -10, Max: 10}, m.ageOffset)
	p.notef("Marriage: %s %s.%s %s", m.words(), origin, source, m.agesWords())
	if !s.OK() || !p.dated {
		return nil
	}
	return m
}

func (p *preparation) readStandard(m *marketSettings) {
	var err error
	if m.standard, err = loadStandard(m.section.Text("standard", ""), m.section.Origin("standard"), &p.remarks); m.section.Add(err) && m.standard != (schedules.Standard{}) {
		p.notef("First marriages follow a standard of shape %.4g, in place of Coale and McNeil's.", m.standard.Lambda())
	}
}

func (m *marketSettings) words() string {
	if m.rival != "" {
		return fmt.Sprintf("the %s matching function, starting from the marriages of %s", m.rival, modelWords(m.model))
	}
	return modelWords(m.model)
}

func (m *marketSettings) agesWords() string {
	offset := ""
	if m.ageOffset != 0 {
		offset = fmt.Sprintf(" (add %g for age at the wedding)", m.ageOffset)
	}
	return fmt.Sprintf("Only men aged %v and women aged %v marry%s.", m.model.Ages(demog.Male), m.model.Ages(demog.Female), offset)
}

// readParameters returns the names of those that have no value.
func (m *marketSettings) readParameters() (missing []string) {
	sections := map[string]*tomltree.Section{"": m.section, "men": m.section.Section("men"), "women": m.section.Section("women")}
	for _, name := range parameterNames(m.model) {
		side, key, dotted := strings.Cut(name, ".")
		if !dotted {
			side, key = "", name
		}
		path := sections[side].Path(key, anyNumber)
		for _, point := range path {
			if changed, err := m.model.With(name, point.Value); m.section.Add(err) {
				m.model = changed
			}
		}
		if !sections[side].Has(key) && !isOptional(name) {
			missing = append(missing, name)
		}
		m.paths = append(m.paths, path)
	}
	return missing
}

var sideNames = [2]string{"men", "women"}

func (m *marketSettings) readWeights() {
	s := m.section.Section("weights")
	for sex, name := range sideNames {
		side := s.Section(name)
		for _, status := range demog.Unmarried() {
			m.weights[sex][status] = side.AgePath(status.String(), input.Range{Max: 100})
		}
	}
}

func (p *preparation) fitMarket(s *tomltree.Section, m *marketSettings) *MarketFit {
	s.Need("marriages", `"marriages.csv"`)
	s.Need("population", `"population.csv"`)
	data := MarketData{
		Marriages: tableAt(s, "marriages"), Population: tableAt(s, "population"),
		Year: s.Int("year", anyYear, 0), AgeAt: readAgeAt(s), until: p.span.Until, toAnchor: m.anchor,
	}
	options := market.FitOptions{
		MaleAges: m.model.Ages(demog.Male), FemaleAges: m.model.Ages(demog.Female),
		Years:     s.Number("period_years", input.Range{Min: 0.01, Max: 20}, 1),
		MinCount:  s.Number("min_count", input.Range{Max: 1e15}, 0),
		FreeOnset: s.Bool("free_onset", false), Standard: m.standard,
	}
	for i, name := range parameterNames(m.model) {
		if len(m.paths[i]) > 1 && !s.Has("year") {
			s.Errorf("year", "missing; add it, so that %s can be held at that year's value", name)
		}
		if len(m.paths[i]) > 0 {
			options.Fixed = append(options.Fixed, demog.Fixed{Name: name, Value: m.paths[i].At(data.Year)})
		}
	}
	if !m.section.OK() || !p.dated {
		if s.OK() { // no fit can be made, but the tables can still be checked
			_, _, err := data.read(new(remarks), &options)
			s.Add(err)
		}
		return nil
	}
	// A rival that starts at the table itself takes only the remarriage ratios from the model.
	onlyRatios := m.rival != "" && m.anchor && !m.smooth
	key := fmt.Sprintf("%v %+v %+v %t", m.model, data, options, onlyRatios)
	fit, err := remember(p.ctx, p.cache, &p.remarks, key, func(r *remarks) (*MarketFit, error) {
		fit, err := FitMarket(p.ctx, data, m.model.String(), options)
		if err != nil {
			return nil, err
		}
		if !fit.Converged {
			return nil, fmt.Errorf("the fit to %s did not converge; hold some parameters at values from elsewhere", data.Marriages.name())
		}
		r.inputs, r.notes, fit.key = fit.Inputs, fit.Notes, key
		if onlyRatios {
			r.notes = slices.DeleteFunc(slices.Clone(r.notes), func(note string) bool { return strings.Contains(note, "scarcity") })
		}
		for _, w := range fit.Warnings {
			if !onlyRatios || slices.Contains(fit.ofTables, w) || strings.Contains(w, "remarriage_ratio") || strings.Contains(w, "nobody unmarried") {
				r.warnf("market fit: %s", w)
			}
		}
		return fit, nil
	})
	m.section.Add(err)
	return fit
}

// warnOfZeros says when an anchor rules out pairs of ages that matter.
func (p *preparation) warnOfZeros(m *marketSettings) {
	lost := 0.0
	for _, c := range m.fit.Cells {
		if c.Observed == 0 {
			lost += c.Fitted
		}
	}
	if share := lost / m.fit.Fitted.Sum(); m.anchor && !m.smooth && share > 0.01 {
		p.warnf("the table anchored on is sparse: its empty cells would hold %.1f%% of marriages, and will stay empty; consider market.smooth = true", 100*share)
	}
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

func (m *marketSettings) hasWeights() bool {
	return slices.ContainsFunc(slices.Concat(m.weights[demog.Male][:], m.weights[demog.Female][:]), func(path demog.Path) bool { return len(path) > 0 })
}
