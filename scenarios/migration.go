package scenarios

import (
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/projection"
)

type migrants struct {
	table.Series[demog.ByGroup]
	byStatus bool
}

// addMigration reads the [migration] section, and reports whether it is sound.
func (p *preparation) addMigration() bool {
	s := p.top.Section("migration")
	if !s.Present() {
		p.notef("Migration: no migration.")
		return true
	}
	s.Need("file", `"migration.csv"`)
	file, at, source := tableAt(s, "file"), readAgeAt(s), sourceOf(s, "file")
	scale := s.Path("scale", input.Range{Min: -100, Max: 100})
	if !p.dated || file.File == "" {
		return false
	}
	series, err := loadSeries(p, file, table.Migration, func(t *table.Table, span table.Span) (migrants, error) {
		counts, err := t.Counts(span)
		return migrants{counts, t.Has(table.Status)}, err
	})
	if !s.Add(err) {
		return false
	}
	for i := range p.Years {
		m := projection.Migration{ByStatus: *series.At(p.Start + i).Scaled(orConstant(scale, 1).At(p.Start + i)), AgeAt: at}
		for sex := range m.ByStatus {
			if !series.byStatus {
				m.BySex[sex], m.ByStatus[sex][0] = m.ByStatus[sex][0], demog.ByAge{}
			}
		}
		p.Years[i].Migration = m
	}
	mix, scaled := "status and parity", ""
	if series.byStatus {
		mix = "parity"
	}
	if len(scale) > 0 {
		scaled = ", times " + describe(scale)
	}
	p.notef("Migration: %s for %s%s; migrants are assumed to have the residents' mix of %s.%s", file.base(), yearsUsed(series.Series, p.span.Last), scaled, mix, source)
	return s.OK()
}
