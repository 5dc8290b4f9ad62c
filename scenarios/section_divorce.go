package scenarios

import (
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
)

// divorceSettings is the [divorce] section. It has a file or a rate.
type divorceSettings struct {
	// file holds divorces per married woman, by her age as ageAt counts it.
	file  Table
	ageAt demog.AgeAt
	// rate is the yearly divorces per married woman, at every age.
	rate demog.Path
	// scale, if given, multiplies the file or the rate.
	scale  demog.Path
	source string
}

// addDivorce fills in each year's divorce rates, and reports whether they are sound.
func (p *preparation) addDivorce() bool {
	s := p.top.Section("divorce")
	if !s.Present() {
		p.notef("Divorce: no divorce.")
		return true
	}
	c := readDivorce(s)
	if !p.dated || (c.file.File == "" && len(c.rate) == 0) {
		return false
	}
	series, err := p.buildDivorce(c)
	if !s.Add(err) {
		return false
	}
	p.describeDivorce(c, series)
	return s.OK()
}

func readDivorce(s *tomltree.Section) divorceSettings {
	s.Either("rate", "file")
	s.Supersedes("rate", "age_at")
	c := divorceSettings{
		file:   tableAt(s, "file").withAgesAt(readAgeAt(s)),
		ageAt:  readAgeAt(s),
		source: sourceOf(s, "file", "rate"),
		rate:   s.Path("rate", input.Range{Max: 1}),
		scale:  s.Path("scale", input.Range{Max: 100}),
	}
	if !s.Has("file") {
		s.Need("rate", "0.02")
	}
	return c
}

// buildDivorce returns the years that it took from the file, if there is one.
func (p *preparation) buildDivorce(c divorceSettings) (series table.Series[demog.ByAge], err error) {
	if c.file.File != "" {
		series, err = loadSeries(p, c.file, table.Divorce, (*table.Table).Divorce)
		if err != nil {
			return series, err
		}
	}
	scale := orConstant(c.scale, 1)
	for i := range p.Years {
		year := p.Start + i
		rates := &p.Years[i].Divorce
		if c.file.File != "" {
			*rates = *series.At(year)
			toEventAges(rates, c.ageAt)
		} else {
			rate := c.rate.At(year)
			for age := range rates {
				rates[age] = rate
			}
		}
		factor := scale.At(year)
		for age := range rates {
			rates[age] *= factor
		}
	}
	return series, nil
}

func (p *preparation) describeDivorce(c divorceSettings, series table.Series[demog.ByAge]) {
	scaled := ""
	if len(c.scale) > 0 {
		scaled = ", times " + describe(c.scale)
	}
	if c.file.File == "" {
		if c.ageAt != demog.AtEvent {
			p.unused("divorce.age_at", "without a file")
		}
		p.notef("Divorce: an assumed yearly rate, at every age, of %s%s.%s", describe(c.rate), scaled, c.source)
		return
	}
	years := ""
	if len(series.Values) > 1 {
		years = ", for " + yearsUsed(series, p.span.Last)
	}
	p.notef("Divorce: %s by wife's age%s%s.%s", c.file.base(), years, scaled, c.source)
}
