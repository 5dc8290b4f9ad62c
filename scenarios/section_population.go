package scenarios

import (
	"sync"
	"time"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/projection"
)

// populationSettings is the [population] section. Its exported fields are the
// key under which the starting state is cached.
type populationSettings struct {
	// File holds people by sex, age and marital status.
	File Table
	// Couples, if given, holds marriages in being, by the ages of both spouses.
	Couples Table
	// Parity, if given, holds women by age and children ever born.
	Parity Table
	// Year is the projection's start.
	Year int
	// Day is the month and day of the stocks; it is empty if the scenario leaves it to the file.
	Day string
	// Deaths names the death rates that spread an open age group.
	Deaths ratesSettings

	// align is an official projection. history and events are what was observed before the start.
	align, history, events Table

	section *tomltree.Section
	source  string
}

// startingState is the population, and the date on which it was counted.
type startingState struct {
	*projection.Population
	census
}

// addPopulation makes the starting state, but for its parities.
func (p *preparation) addPopulation(c populationSettings) {
	if !p.dated || c.File.File == "" {
		return
	}
	var ofTables remarks
	state, err := remember(p.ctx, p.cache, &ofTables, c, c.buildPopulation)
	if !c.section.Add(err) {
		return
	}
	p.Base = state.Population
	p.date = state.fraction()
	p.yearEnd = state.Year() < p.Start
	p.describePopulation(c, state.census)
	p.merge(ofTables)
}

func (p *preparation) readPopulation() populationSettings {
	s := p.top.Section("population")
	s.Need("file", `"population.csv"`)
	for _, key := range []string{"couples", "parity"} {
		if s.Later(key, "file") {
			p.warnf("population.%s is set aside, because population.file was replaced after it; "+
				"name it again to keep it", key)
		}
		s.Supersedes("file", key)
	}
	s.Supersedes("file", "history", "events")
	return populationSettings{
		align:   tableAt(s, "align"),
		history: tableAt(s, "history"),
		events:  tableAt(s, "events"),
		File:    tableAt(s, "file"),
		Couples: tableAt(s, "couples"),
		Parity:  tableAt(s, "parity"),
		Year:    p.Start,
		Deaths:  p.startingDeaths(),
		section: s,
		source:  sourceOf(s, "file"),
		Day:     readCensusDay(s),
	}
}

// readCensusDay returns a month and day as "07-01", or nothing.
func readCensusDay(s *tomltree.Section) string {
	const commonYear = "2001-" // not every year of a projection has a 29 February
	if !s.Has("date") {
		return ""
	}
	text := s.Text("date", newYearsDay)
	date, err := time.Parse("2006-1-2", commonYear+text)
	if err != nil {
		s.Errorf("date", `%q is not a month and day; write it as "07-01"`, text)
		return ""
	}
	return date.Format(monthAndDay)
}

// buildPopulation reads every table, even after a faulty one, to report all their problems.
func (c populationSettings) buildPopulation(r *remarks) (startingState, error) {
	var state startingState
	var problems input.List
	people, err := extract(r, c.File, table.Population, func(t *table.Table) (*demog.ByGroup, error) {
		date, err := c.censusOf(r, t)
		if err != nil {
			return nil, err
		}
		state.census = date
		c.Year = date.Year() // the other tables are of the same date, which may be the eve of the start
		return t.PopulationUnder(c.Year, sync.OnceValue(c.Deaths.deathRates))
	})
	if problems.Add(err) {
		state.Population, err = projection.NewPopulation(people)
		problems.Add(input.InFile(c.File.name(), err))
	}
	c.Couples.year = c.Year
	c.Parity.year = c.Year
	if c.Couples.File != "" {
		problems.Add(c.buildCouples(r, state.Population))
	}
	if c.Parity.File != "" {
		problems.Add(c.buildParities(r, state.Population))
	}
	return state, problems.Err()
}

// buildCouples pairs the married as the table does. If base is nil it only checks the table.
func (c populationSettings) buildCouples(r *remarks, base *projection.Population) error {
	const (
		mostMismatch = 2    // a factor; two counts of the same marriages differ by far less
		rounding     = 1e-6 // a share of the couples, too small to be worth a warning
	)
	couples, err := extract(r, c.Couples, table.Couples, func(t *table.Table) (demog.Matrix, error) {
		return t.Matrix(c.Year)
	})
	if err != nil || base == nil {
		return err
	}
	listed := couples.Sum()
	married := min(base.People[demog.Male][demog.Married].Sum(), base.People[demog.Female][demog.Married].Sum())
	if listed < married/mostMismatch || listed > married*mostMismatch {
		return input.At(c.Couples.name(), 0, "has %.0f couples, but the population has about %.0f; "+
			"check that both tables count the same people in the same units", listed, married)
	}
	lost := base.SetCouples(couples)
	if lost > rounding*listed {
		r.warnf("%s has more husbands or wives at some ages than the population; %.0f couples (%.2g%%) were taken out",
			c.Couples.name(), lost, 100*lost/listed)
	}
	return nil
}

func (p *preparation) describePopulation(c populationSettings, date census) {
	couples := "paired by an assumed pattern of age gaps"
	if c.Couples.File != "" {
		couples = "from " + c.Couples.base()
	}
	parities := "assumed from past birth rates, with motherhood rare among the never married"
	if c.Parity.File != "" {
		parities = "from " + c.Parity.base()
	}
	p.notef("Population: %s, on %s.%s Couples are %s; parities are %s.",
		c.File.base(), date, c.source, couples, parities)
}
