package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/market"
)

// marketFitSettings is the [market.fit] section.
type marketFitSettings struct {
	section *tomltree.Section
	data    MarketData
	options market.FitOptions
}

// readMarketFit holds fixed each parameter that [market] gives a value.
func readMarketFit(s *tomltree.Section, m *marketSettings, until int) *marketFitSettings {
	s.Need("marriages", `"marriages.csv"`)
	s.Need("population", `"population.csv"`)
	data := MarketData{
		Marriages:  tableAt(s, "marriages"),
		Population: tableAt(s, "population"),
		Year:       s.Int("year", anyYear, 0),
		AgeAt:      readAgeAt(s),
		until:      until,
		toAnchor:   m.anchor,
	}
	options := market.FitOptions{
		MaleAges:   m.model.Ages(demog.Male),
		FemaleAges: m.model.Ages(demog.Female),
		Years:      s.Number("period_years", input.Range{Min: 0.01, Max: 20}, 1),
		MinCount:   s.Number("min_count", input.Range{Max: anyNumber.Max}, 0),
		FreeOnset:  s.Bool("free_onset", false),
		Standard:   m.standard,
	}
	for i, name := range parameterNames(m.model) {
		path := m.paths[i]
		if len(path) > 1 && !s.Has("year") {
			s.Errorf("year", "missing; add it, so that %s can be held at that year's value", name)
		}
		if len(path) > 0 {
			options.Fixed = append(options.Fixed, demog.Fixed{Name: name, Value: path.At(data.Year)})
		}
	}
	return &marketFitSettings{section: s, data: data, options: options}
}

// buildMarketFit makes the fit, and puts its model in the settings.
func (p *preparation) buildMarketFit(m *marketSettings) error {
	c := *m.toFit
	if !m.section.OK() || !p.dated {
		if c.section.OK() { // no fit can be made, but the tables can still be checked
			_, _, err := c.data.read(new(remarks), &c.options)
			c.section.Add(err)
		}
		return nil
	}
	// A rival that starts at the table itself takes only the remarriage ratios from the model.
	onlyRatios := m.rival != "" && m.anchor && !m.smooth
	key := fmt.Sprintf("%v %+v %+v %t", m.model, c.data, c.options, onlyRatios)
	fit, err := remember(p.ctx, p.cache, &p.remarks, key, func(r *remarks) (*MarketFit, error) {
		fit, err := FitMarket(p.ctx, c.data, m.model.String(), c.options)
		if err != nil {
			return nil, err
		}
		if !fit.Converged {
			return nil, fmt.Errorf("the fit to %s did not converge; hold some parameters at values from elsewhere",
				c.data.Marriages.name())
		}
		fit.key = key
		*r = describeMarketFit(fit, onlyRatios)
		return fit, nil
	})
	if err != nil {
		return err
	}
	m.fit = fit
	m.ageOffset = fit.AgeOffset
	m.model = fit.shifted(p.marketShifts)
	m.fitted = m.model
	return nil
}

// describeMarketFit returns a fit's remarks. If only its remarriage ratios are
// used, it leaves out those on the rest of the model.
func describeMarketFit(fit *MarketFit, onlyRatios bool) remarks {
	r := remarks{inputs: fit.Inputs}
	for _, note := range fit.Notes {
		if !onlyRatios || !strings.Contains(note, "scarcity") {
			r.notes = append(r.notes, note)
		}
	}
	for _, warning := range fit.Warnings {
		ofTables := slices.Contains(fit.ofTables, warning) || strings.Contains(warning, "nobody unmarried")
		if !onlyRatios || ofTables || strings.Contains(warning, "remarriage_ratio") {
			r.warnf("market fit: %s", warning)
		}
	}
	return r
}

// warnOfEmptyCells says when an anchor rules out pairs of ages that matter.
func (p *preparation) warnOfEmptyCells(fit *MarketFit) {
	const mostLost = 0.01 // of marriages; any table has some empty cells at unlikely pairs of ages
	lost := 0.0
	for _, cell := range fit.Cells {
		if cell.Observed == 0 {
			lost += cell.Fitted
		}
	}
	if share := lost / fit.Fitted.Sum(); share > mostLost {
		p.warnf("the table anchored on is sparse: its empty cells would hold %.1f%% of marriages, "+
			"and will stay empty; consider market.smooth = true", 100*share)
	}
}
