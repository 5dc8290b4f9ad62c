package scenarios

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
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

// addMortality reads the [mortality] section, and reports whether it is sound.
func (p *preparation) addMortality() bool {
	s := p.top.Section("mortality")
	s.Need("file", `"mortality.csv"`)
	file, at, source := tableAt(s, "file"), readAgeAt(s), sourceOf(s, "file")
	improvement := s.Path("improvement", input.Range{Min: -0.1, Max: 0.1})
	if !p.dated || file.File == "" {
		return false
	}
	series, err := loadSeries(p, file, table.Mortality, (*table.Table).Mortality)
	if !s.Add(err) {
		return false
	}
	factor, improvedTo := 1.0, series.Last()
	for i := range p.Years {
		for ; improvedTo < p.Start+i; improvedTo++ {
			factor *= 1 - improvement.At(improvedTo+1)
		}
		rates := &p.Years[i].Mortality
		*rates = *series.At(p.Start + i)
		for sex := range rates {
			for status := range rates[sex] {
				scaleDeathRates(&rates[sex][status], factor, at)
			}
		}
	}
	years := yearsUsed(series, p.span.Last)
	if len(improvement) > 0 && series.Last() < p.span.Last {
		years = fmt.Sprintf("%s, then falling by %s a year", yearsUsed(series, 0), describe(improvement))
	}
	p.notef("Mortality: %s for %s.%s", file.base(), years, source)
	return s.OK()
}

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
