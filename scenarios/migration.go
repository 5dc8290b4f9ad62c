package scenarios

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/report"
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
	file, at, source := tableAt(s, "file"), readAgeAt(s), sourceOf(s, "file")
	scale, net := s.Path("scale", input.Range{Min: -100, Max: 100}), p.readTarget(s, "net", input.Range{Min: -1e9, Max: 1e9})
	if !s.Has("net") {
		s.Need("file", `"migration.csv"`)
	}
	if !p.dated || (file.File == "" && len(net) == 0) {
		return false
	}
	series, origin := migrants{Series: table.Series[demog.ByGroup]{Values: make([]demog.ByGroup, 1)}}, "no table"
	if file.File != "" {
		var err error
		series, err = loadSeries(p, file, table.Migration, func(t *table.Table, span table.Span) (migrants, error) {
			counts, err := t.Counts(span)
			return migrants{counts, t.Has(table.Status)}, err
		})
		if !s.Add(err) {
			return false
		}
		origin = file.base() + " for " + yearsUsed(series.Series, p.span.Last)
	}
	if len(net) > 0 && len(scale) > 0 {
		if scale = demog.Constant(scale.At(p.Start)); s.Later("net", "scale") {
			p.unused("migration.scale", "on the totals that migration.net states; change migration.net instead")
		}
	}
	net = p.approach(net, series.At(p.Start).Sum()*orConstant(scale, 1).At(p.Start))
	totals := make([]float64, len(p.Years))
	for i := range p.Years {
		m := projection.Migration{ByStatus: *series.At(p.Start + i).Scaled(orConstant(scale, 1).At(p.Start + i)), AgeAt: at}
		if len(net) > 0 {
			meetNet(&m, series.At(p.Start+i), net.At(p.Start+i))
		}
		totals[i] = m.ByStatus.Sum() + m.BySex[demog.Male].Sum() + m.BySex[demog.Female].Sum()
		for sex := range m.ByStatus {
			for age := 0; age <= demog.OpenAge && !series.byStatus; age++ {
				m.BySex[sex][age], m.ByStatus[sex][0][age] = m.BySex[sex][age]+m.ByStatus[sex][0][age], 0
			}
		}
		p.Years[i].Migration = m
	}
	mix := "status and parity"
	if series.byStatus {
		mix = "parity"
	}
	if len(net) > 0 {
		pattern := "the table's"
		if grossMigrants(series.At(p.span.Last)) == 0 {
			pattern = "an assumed"
		}
		origin = "net migrants a year are assumed to be " + describeAs(net, whole) + ", in " + pattern + " pattern of ages (" + origin + ")"
	} else if len(scale) > 0 {
		origin += ", times " + describe(scale)
	}
	p.notef("Migration: %s; migrants are assumed to have the residents' mix of %s.%s", origin, mix, source)
	p.warnOfFlood(totals)
	return s.OK()
}

func whole(n float64) string { return report.Fixed(n, 0) }

// grossMigrants adds up gains and losses alike.
func grossMigrants(counts *demog.ByGroup) (gross float64) {
	for sex := range counts {
		for status := range counts[sex] {
			for _, n := range &counts[sex][status] {
				gross += math.Abs(n)
			}
		}
	}
	return gross
}

// meetNet shares what is lacking of a total by the size of each of the table's
// counts. For counts of one sign that is scaling; where gains and losses cancel,
// scaling would blow both up.
func meetNet(m *projection.Migration, pattern *demog.ByGroup, total float64) {
	lacking, gross := total-m.ByStatus.Sum(), grossMigrants(pattern)
	if gross == 0 {
		m.BySex = projection.TypicalMigrants(lacking)
		return
	}
	for sex := range pattern {
		for status := range pattern[sex] {
			for age, n := range &pattern[sex][status] {
				m.ByStatus[sex][status][age] += lacking * (math.Abs(n) / gross)
			}
		}
	}
}

// warnOfFlood questions net migration that few countries have seen. One year's
// wave may be far larger than what lasts.
func (p *preparation) warnOfFlood(totals []float64) {
	const once, lasting, years = 0.1, 0.03, 3
	if p.Base == nil {
		return
	}
	people, running := p.Base.People.Sum(), 0
	for i, n := range totals {
		share := math.Abs(n) / people
		if running++; share <= lasting {
			running = 0
		}
		if share > once || running >= years {
			p.warnf("net migration is %s in %d, or %s of the starting population of %s, where few countries keep up even 2%% a year; check migration.scale and migration.net, and that both tables are in the same units",
				whole(n), p.Start+i, report.Percent(share, 1), whole(people))
			return
		}
	}
}
