package scenarios

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
)

// ratesSettings names the years wanted from a table of rates.
type ratesSettings struct {
	File Table
	Span table.Span
}

// loadSeries reads a table of rates once for all variants of a scenario.
func loadSeries[T any](p *preparation, file Table, kind table.Kind, take func(*table.Table, table.Span) (T, error)) (T, error) {
	settings := struct {
		ratesSettings
		Kind table.Kind
	}{ratesSettings{file, p.span}, kind}
	return remember(p.ctx, p.cache, &p.remarks, settings, func(r *remarks) (T, error) {
		return extract(r, file, kind, func(t *table.Table) (T, error) { return take(t, p.span) })
	})
}

// startingDeaths looks ahead to the [mortality] section, whose own reader reports its faults.
func (p *preparation) startingDeaths() ratesSettings {
	s := tomltree.Open(p.top.InForce(), new(input.List)).Section("mortality")
	return ratesSettings{tableAt(s, "file"), table.Span{First: p.Start, Last: p.Start, Until: p.span.Until}}
}

// deathRates returns the first year's, or nil if they cannot be read.
func (c ratesSettings) deathRates() *demog.ByGroup {
	series, err := extract(new(remarks), c.File, table.Mortality, func(t *table.Table) (table.Series[demog.ByGroup], error) { return t.Mortality(c.Span) })
	if err != nil {
		return nil
	}
	return series.At(c.Span.First)
}

// addMortality reads the [mortality] section, and reports whether it is sound.
func (p *preparation) addMortality() bool {
	s := p.top.Section("mortality")
	s.Need("file", `"mortality.csv"`)
	file, at, source := tableAt(s, "file"), readAgeAt(s), sourceOf(s, "file")
	improvement, targets := bySex(s, "improvement", input.Range{Min: -0.1, Max: 0.1}, (*tomltree.Section).Path), bySex(s, "life_expectancy", input.Range{Min: 20, Max: 110}, p.readTarget)
	if !p.dated || file.File == "" {
		return false
	}
	series, err := loadSeries(p, file, table.Mortality, (*table.Table).Mortality)
	if !s.Add(err) {
		return false
	}
	for _, sex := range demog.Sexes() {
		factor, improvedTo := 1.0, series.Last()
		for i := range p.Years {
			for ; improvedTo < p.Start+i; improvedTo++ {
				factor *= 1 - improvement[sex].At(improvedTo+1)
			}
			rates := &p.Years[i].Mortality[sex]
			*rates = series.At(p.Start + i)[sex]
			for status := range rates {
				scaleDeathRates(&rates[status], factor, at)
			}
		}
	}
	years, falls := yearsUsed(series, p.span.Last), []string(nil)
	for sex, path := range improvement {
		if len(path) > 0 && len(targets[sex]) == 0 && series.Last() < p.span.Last {
			falls = append(falls, describeAs(path, percent)+" a year for "+sideNames[sex])
		}
	}
	if len(falls) == 2 && slices.Equal(improvement[demog.Male], improvement[demog.Female]) {
		falls = []string{describeAs(improvement[demog.Male], percent) + " a year"}
	}
	if len(falls) > 0 {
		years = yearsUsed(series, 0) + ", then falling by " + input.Join(falls, "and") + ", at every age"
	} else if len(targets[demog.Male])*len(targets[demog.Female]) > 0 {
		years = yearsUsed(series, 0)
	}
	p.notef("Mortality: %s for %s.%s", file.base(), years, source)
	for sex, target := range targets {
		if len(target) > 0 {
			p.meetLifeExpectancy(s, demog.Sex(sex), target)
		}
	}
	if s.OK() && len(targets[demog.Male])+len(targets[demog.Female]) > 0 {
		p.warnOfMenOutliving()
	}
	return s.OK()
}

func percent(share float64) string { return report.Percent(share, 2) }

func scaleDeathRates(rates *demog.ByAge, factor float64, at demog.AgeAt) {
	infants, toddlers, oldest := rates[0], rates[1], rates[demog.OpenAge]
	toEventAges(rates, at)
	// Deaths crowd into the first weeks, so averaging would smear them into age 1.
	rates[0], rates[demog.OpenAge] = infants, oldest
	if at == demog.AtStart {
		rates[1] = toddlers
	}
	for age := range rates {
		rates[age] *= factor
	}
}
