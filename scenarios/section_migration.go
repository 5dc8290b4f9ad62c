package scenarios

import (
	"fmt"
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/projection"
)

// migrationSettings is the [migration] section. It has a file, a net total, or rates by status.
type migrationSettings struct {
	// file holds net migrants a year, by sex and by age as ageAt counts it.
	file  Table
	ageAt demog.AgeAt
	// scale, if given, multiplies the file's counts.
	scale demog.Path
	// net is any target for net migrants a year, of both sexes and all ages.
	net demog.Path
	// scaledAfterNet says that a later file set scale, perhaps hoping to change net.
	scaledAfterNet bool
	source         string
	// statusRates is as in [projection.Migration]. Neither scale nor net acts on it.
	statusRates curvesFile
}

// migrants is a table of net migrants. Unless it is by status, all its counts
// stand under the first status.
type migrants struct {
	table.Series[demog.ByGroup]
	byStatus bool
}

// builtMigration is what the notes need to know of the migrants.
type builtMigration struct {
	pattern migrants
	// net is the target, with its approach from the start year's value.
	net demog.Path
}

// addMigration fills in each year's migrants, and reports whether they are sound.
func (p *preparation) addMigration() bool {
	s := p.top.Section("migration")
	if !s.Present() {
		p.notef("Migration: no migration.")
		return true
	}
	c := p.readMigration(s)
	if !p.dated || (c.file.File == "" && len(c.net) == 0 && !c.statusRates.given()) {
		return false
	}
	built, err := p.buildMigration(c)
	if !s.Add(err) {
		return false
	}
	p.describeMigration(c, built)
	if c.statusRates.given() {
		s.Add(p.addStatusRates(c.statusRates))
	}
	return s.OK()
}

func (p *preparation) readMigration(s *tomltree.Section) migrationSettings {
	c := migrationSettings{
		file:           tableAt(s, "file").withAgesAt(readAgeAt(s)),
		ageAt:          readAgeAt(s),
		source:         sourceOf(s, "file"),
		scale:          s.Path("scale", input.Range{Min: -100, Max: 100}),
		net:            p.readTarget(s, "net", input.Range{Min: -1e9, Max: 1e9}),
		scaledAfterNet: s.Later("net", "scale"),
		statusRates:    curvesAt(s, "status_rates", "rate", input.Range{Min: -1, Max: 1}),
	}
	if !s.Has("net") && !c.statusRates.given() {
		s.Need("file", `"migration.csv"`)
	}
	return c
}

func (p *preparation) buildMigration(c migrationSettings) (builtMigration, error) {
	pattern, err := p.loadMigrants(c.file)
	if err != nil {
		return builtMigration{}, err
	}
	scale := orConstant(c.scale, 1)
	if len(c.net) > 0 { // the target sets the totals, and scale only where they start from
		scale = demog.Constant(scale.At(p.Start))
	}
	net := p.approach(c.net, pattern.At(p.Start).Sum()*scale.At(p.Start))
	for i := range p.Years {
		year := p.Start + i
		m := &p.Years[i].Migration
		*m = projection.Migration{ByStatus: *pattern.At(year).Scaled(scale.At(year)), AgeAt: c.ageAt}
		if len(net) > 0 {
			meetNet(m, pattern.At(year), net.At(year))
		}
		if !pattern.byStatus {
			giveResidentsStatuses(m)
		}
	}
	return builtMigration{pattern: pattern, net: net}, nil
}

// loadMigrants returns one year of no migrants if there is no file.
func (p *preparation) loadMigrants(file Table) (migrants, error) {
	if file.File == "" {
		return migrants{Series: table.Series[demog.ByGroup]{Values: make([]demog.ByGroup, 1)}}, nil
	}
	return loadSeries(p, file, table.Migration, func(t *table.Table, span table.Span) (migrants, error) {
		counts, err := t.Counts(span)
		return migrants{Series: counts, byStatus: t.Has(table.Status)}, err
	})
}

// giveResidentsStatuses moves the counts of a table without statuses to where
// the projection spreads them over the residents' own.
func giveResidentsStatuses(m *projection.Migration) {
	for sex := range m.ByStatus {
		counts := &m.ByStatus[sex][0]
		for age, n := range counts {
			m.BySex[sex][age] += n
		}
		*counts = demog.ByAge{}
	}
}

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
	lacking := total - m.ByStatus.Sum()
	gross := grossMigrants(pattern)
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

func (p *preparation) describeMigration(c migrationSettings, built builtMigration) {
	origin := "no table"
	if c.file.File != "" {
		origin = c.file.base() + " for " + yearsUsed(built.pattern.Series, p.span.Last)
	}
	switch {
	case len(built.net) > 0:
		whose := "the table's"
		if grossMigrants(built.pattern.At(p.span.Last)) == 0 {
			whose = "an assumed"
		}
		origin = fmt.Sprintf("net migrants a year are assumed to be %s, in %s pattern of ages (%s)",
			describeAs(built.net, whole), whose, origin)
	case len(c.scale) > 0:
		origin += ", times " + describe(c.scale)
	}
	mix := "status and parity"
	if built.pattern.byStatus {
		mix = "parity"
	}
	p.notef("Migration: %s; migrants are assumed to have the residents' mix of %s.%s", origin, mix, c.source)
	if c.scaledAfterNet {
		p.unused("migration.scale", "on the totals that migration.net states; change migration.net instead")
	}
}
