package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// marketSettings is the [market] section, once any fit has been made.
type marketSettings struct {
	section *tomltree.Section
	model   market.Sanderson
	// paths follows the model's Names, and is empty where the model's value stands.
	paths     []demog.Path
	ageOffset float64
}

var anyNumber = input.Range{Min: -1e15, Max: 1e15}

// readMarket reads the section and makes its fit. It returns nil if it is faulty.
func (p *preparation) readMarket() *marketSettings {
	s := p.top.Section("market")
	m := &marketSettings{section: s, model: market.Austria1979()}
	if model := s.Text("model", "sanderson"); model != "sanderson" {
		s.Errorf("model", "%q is not a market model; use sanderson", model)
	}
	men, women := &m.model.Men, &m.model.Women
	men.Ages, women.Ages = s.Ages("male_ages", men.Ages), s.Ages("female_ages", women.Ages)
	men.OnsetAge, women.OnsetAge = float64(men.Ages.Min), float64(women.Ages.Min)
	var err error
	if m.model.Standard, err = loadStandard(s.Text("standard", ""), s.Origin("standard"), &p.remarks); s.Add(err) && m.model.Standard != (schedules.Standard{}) {
		p.notef("First marriages follow a standard of shape %.4g, in place of Coale and McNeil's.", m.model.Standard.Lambda())
	}
	fit, source := s.Section("fit"), amendedSource(s, "fit", "men", "women", "spouse_age_sd", "male_ages", "female_ages")
	s.Displaces("fit", "age_offset")
	for _, keys := range [][2]string{{"men", "male_ages"}, {"women", "female_ages"}} {
		if !fit.Present() && s.Later(keys[0], keys[1]) {
			p.warnf("market.%s was changed after market.%s, whose values belong to the earlier ages; fit them again", keys[1], keys[0])
		}
	}
	missing, origin := m.readParameters(), "with the parameters given"
	if !fit.Present() {
		if len(missing) > 0 {
			s.Errorf("", "missing %s; give each, or estimate them with fit = { marriages = ..., population = ... }, or extend a scenario that has them", input.Join(missing, "and"))
		}
	} else if estimate := p.fitMarket(fit, m); estimate != nil {
		m.model, m.ageOffset, origin = estimate.Model, estimate.AgeOffset, estimate.summary()
	}
	m.ageOffset = s.Number("age_offset", input.Range{Min: -10, Max: 10}, m.ageOffset)
	offset := ""
	if m.ageOffset != 0 {
		offset = fmt.Sprintf(" (add %g for age at the wedding)", m.ageOffset)
	}
	p.notef("Marriage: Sanderson's market %s.%s Only men aged %v and women aged %v marry%s.", origin, source, men.Ages, women.Ages, offset)
	if !s.OK() || !p.dated {
		return nil
	}
	return m
}

// readParameters returns the names of those that have no value.
func (m *marketSettings) readParameters() (missing []string) {
	sections := map[string]*tomltree.Section{"": m.section, "men": m.section.Section("men"), "women": m.section.Section("women")}
	for _, name := range m.model.Names() {
		side, key, dotted := strings.Cut(name, ".")
		if !dotted {
			side, key = "", name
		}
		path := sections[side].Path(key, anyNumber)
		for _, point := range path {
			m.section.Add(m.model.Set(name, point.Value))
		}
		if !sections[side].Has(key) && key != "onset_age" {
			missing = append(missing, name)
		}
		m.paths = append(m.paths, path)
	}
	return missing
}

func (p *preparation) fitMarket(s *tomltree.Section, m *marketSettings) *MarketFit {
	s.Need("marriages", `"marriages.csv"`)
	s.Need("population", `"population.csv"`)
	data := MarketData{
		Marriages: tableAt(s, "marriages"), Population: tableAt(s, "population"),
		Year: s.Int("year", anyYear, 0), AgeAt: readAgeAt(s), until: p.span.Until,
	}
	options := market.FitOptions{
		MaleAges: m.model.Men.Ages, FemaleAges: m.model.Women.Ages,
		Years:     s.Number("period_years", input.Range{Min: 0.01, Max: 20}, 1),
		MinCount:  s.Number("min_count", input.Range{Max: 1e15}, 0),
		FreeOnset: s.Bool("free_onset", false), Standard: m.model.Standard,
	}
	for i, name := range m.model.Names() {
		if len(m.paths[i]) > 0 {
			if len(m.paths[i]) > 1 && !s.Has("year") {
				s.Errorf("year", "missing; add it, so that %s can be held at that year's value", name)
			}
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
	settings := struct {
		Data    MarketData
		Options market.FitOptions
		Until   int
		Shape   float64
	}{data, options, data.until, options.Standard.Lambda()}
	fit, err := remember(p.ctx, p.cache, &p.remarks, settings, func(r *remarks) (*MarketFit, error) {
		fit, err := FitMarket(p.ctx, data, options)
		if err != nil {
			return nil, err
		}
		if !fit.Converged {
			return nil, fmt.Errorf("the fit to %s did not converge; hold some parameters at values from elsewhere", data.Marriages.name())
		}
		r.inputs, r.notes = fit.Inputs, fit.Notes
		for _, w := range fit.Warnings {
			r.warnf("market fit: %s", w)
		}
		return fit, nil
	})
	m.section.Add(err)
	return fit
}

// at returns the parameters of one year.
func (m *marketSettings) at(year int) market.Sanderson {
	model := m.model
	for i, name := range model.Names() {
		if len(m.paths[i]) > 0 {
			_ = model.Set(name, m.paths[i].At(year)) // between two values already checked
		}
	}
	return model
}

// addMarket fills in each year's market, and reports whether it is sound.
func (p *preparation) addMarket() bool {
	m := p.readMarket()
	if m == nil {
		return false
	}
	changes := slices.ContainsFunc(m.paths, func(path demog.Path) bool { return len(path) > 1 })
	var last market.Sanderson
	for i := range p.Years {
		model := last
		if i == 0 || changes {
			model = m.at(p.Start + i)
		}
		if i > 0 && model == last {
			p.Years[i].Market = p.Years[i-1].Market
			continue
		}
		preferences, err := model.Preferences()
		if !m.section.Add(err) {
			return false
		}
		p.Years[i].Market, last = projection.NewMarket(preferences, m.ageOffset), model
	}
	return true
}
