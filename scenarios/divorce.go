package scenarios

import (
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
)

// addDivorce reads the [divorce] section, and reports whether it is sound.
func (p *preparation) addDivorce() bool {
	s := p.top.Section("divorce")
	if !s.Present() {
		p.notef("Divorce: no divorce.")
		return true
	}
	s.Either("rate", "file")
	s.Supersedes("rate", "age_at")
	file, at, source := tableAt(s, "file"), readAgeAt(s), sourceOf(s, "file", "rate")
	rate, scale := s.Path("rate", input.Range{Max: 1}), s.Path("scale", input.Range{Max: 100})
	if !s.Has("file") {
		s.Need("rate", "0.02")
	}
	if !p.dated || (file.File == "" && len(rate) == 0) {
		return false
	}
	scaled := ""
	if len(scale) > 0 {
		scaled = ", times " + describe(scale)
	}
	if file.File == "" {
		if at != demog.AtEvent {
			p.unused("divorce.age_at", "without a file")
		}
		for i := range p.Years {
			for age := range p.Years[i].Divorce {
				p.Years[i].Divorce[age] = rate.At(p.Start + i)
			}
		}
		p.notef("Divorce: an assumed yearly rate, at every age, of %s%s.%s", describe(rate), scaled, source)
	} else {
		series, err := loadSeries(p, file, table.Divorce, (*table.Table).Divorce)
		if !s.Add(err) {
			return false
		}
		for i := range p.Years {
			p.Years[i].Divorce = *series.At(p.Start + i)
			toEventAges(&p.Years[i].Divorce, at)
		}
		years := ""
		if len(series.Values) > 1 {
			years = ", for " + yearsUsed(series, p.span.Last)
		}
		p.notef("Divorce: %s by wife's age%s%s.%s", file.base(), years, scaled, source)
	}
	for i := range p.Years {
		factor := orConstant(scale, 1).At(p.Start + i)
		for age := range p.Years[i].Divorce {
			p.Years[i].Divorce[age] *= factor
		}
	}
	return s.OK()
}
