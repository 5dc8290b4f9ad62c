package scenarios

import (
	"fmt"
	"sync"
	"time"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/projection"
)

// populationSettings is the [population] section.
type populationSettings struct {
	File, Couples, Parity Table
	Year                  int
	// Day is the month and day of the stocks; it is empty if the scenario leaves it to the file.
	Day string
	// Deaths names the death rates that spread an open age group.
	Deaths ratesSettings

	section *tomltree.Section
	source  string
}

func (p *preparation) readPopulation() populationSettings {
	s := p.top.Section("population")
	s.Need("file", `"population.csv"`)
	for _, key := range []string{"couples", "parity"} {
		if s.Later(key, "file") {
			p.warnf("population.%s is set aside, because population.file was replaced after it; name it again to keep it", key)
		}
		s.Supersedes("file", key)
	}
	c := populationSettings{tableAt(s, "file"), tableAt(s, "couples"), tableAt(s, "parity"), p.Start, "", p.startingDeaths(), s, sourceOf(s, "file")}
	if s.Has("date") {
		text := s.Text("date", "01-01")
		if date, err := time.Parse("2006-1-2", "2001-"+text); err != nil {
			s.Errorf("date", `%q is not a month and day; write it as "07-01"`, text)
		} else {
			c.Day = date.Format("01-02")
		}
	}
	return c
}

type startingState struct {
	*projection.Population
	census
}

// addPopulation makes the starting state, but for its parities.
func (p *preparation) addPopulation(c populationSettings) {
	if !p.dated || c.File.File == "" {
		return
	}
	var own remarks
	state, err := remember(p.ctx, p.cache, &own, c, c.build)
	if !c.section.Add(err) {
		return
	}
	couples, parity := "paired by an assumed pattern of age gaps", "assumed from past birth rates, with motherhood rare among the never married"
	if c.Couples.File != "" {
		couples = "from " + c.Couples.base()
	}
	if c.Parity.File != "" {
		parity = "from " + c.Parity.base()
	}
	p.Base, p.date, p.yearEnd = state.Population, state.fraction(), state.Year() < p.Start
	p.notef("Population: %s, on %s.%s Couples are %s; parities are %s.", c.File.base(), state.census, c.source, couples, parity)
	p.merge(own)
}

// addParities gives women the parities that past birth rates imply, unless a table gives them.
func (p *preparation) addParities(c populationSettings, past *pastBirths) {
	if p.Base != nil && past != nil && c.Parity.File == "" {
		key := struct {
			populationSettings
			Past string
		}{c, fmt.Sprintf("%p", past)}
		// The entry holds on to past, so that its address is not used again.
		type kept struct {
			base *projection.Population
			past *pastBirths
		}
		k, _ := remember(p.ctx, p.cache, new(remarks), key, func(*remarks) (kept, error) {
			base := *p.Base
			base.SetParity(past)
			return kept{&base, past}, nil
		})
		p.Base = k.base
	}
}

func (c populationSettings) build(r *remarks) (state startingState, err error) {
	var problems input.List
	people, err := extract(r, c.File, table.Population, func(t *table.Table) (*demog.ByGroup, error) {
		if state.census, err = c.censusOf(r, t); err != nil {
			return nil, err
		}
		c.Year = state.Year()
		return t.PopulationUnder(c.Year, sync.OnceValue(c.Deaths.deathRates))
	})
	if problems.Add(err) {
		state.Population, err = projection.NewPopulation(people)
		problems.Add(input.InFile(c.File.name(), err))
	}
	base := state.Population
	c.Couples.year, c.Parity.year = c.Year, c.Year
	if c.Couples.File != "" {
		couples, err := extract(r, c.Couples, table.Couples, func(t *table.Table) (demog.Matrix, error) { return t.Matrix(c.Year) })
		if problems.Add(err) && base != nil {
			problems.Add(c.setCouples(r, base, couples))
		}
	}
	if c.Parity.File != "" {
		_, err := extract(r, c.Parity, table.Parity, func(t *table.Table) (struct{}, error) { return struct{}{}, c.setParity(r, base, t) })
		problems.Add(err)
	}
	return state, problems.Err()
}

func (c populationSettings) setCouples(r *remarks, base *projection.Population, couples demog.Matrix) error {
	listed, married := couples.Sum(), min(base.People[demog.Male][demog.Married].Sum(), base.People[demog.Female][demog.Married].Sum())
	if listed < married/2 || listed > married*2 {
		return input.At(c.Couples.name(), 0, "has %.0f couples, but the population has about %.0f; check that both tables count the same people in the same units", listed, married)
	}
	if lost := base.SetCouples(couples); lost > 1e-6*listed {
		r.warnf("%s has more husbands or wives at some ages than the population; %.0f couples (%.2g%%) were taken out", c.Couples.name(), lost, 100*lost/listed)
	}
	return nil
}

// setParity gives the women the table's shares. An age that the table lacks
// is childless if it is younger than all, and otherwise like the age below.
func (c populationSettings) setParity(r *remarks, base *projection.Population, t *table.Table) error {
	counts, err := t.Parities(c.Year)
	if err != nil || base == nil {
		return err
	}
	shares := func(counts [demog.Orders + 1]float64) (projection.ParityShares, bool) {
		total := 0.0
		for _, n := range counts {
			total += n
		}
		for parity := range counts {
			counts[parity] /= total
		}
		return counts, total > 0
	}
	var byAge pastBirths
	var absent []int
	last := projection.ParityShares{1}
	for age := range byAge {
		var all [demog.Orders + 1]float64
		for status := range counts {
			for parity, n := range counts[status][age] {
				all[parity] += n
			}
		}
		if own, ok := shares(all); ok {
			last = own
		} else if age >= 20 && age < 45 && base.People.AllStatuses(demog.Female)[age] > 0 {
			absent = append(absent, age)
		}
		byAge[age] = last
	}
	if len(absent) > 0 {
		return input.At(c.Parity.name(), 0, "has no women at age %s in %d; add the rows", input.Spans(absent), c.Year)
	}
	base.SetParity(&byAge)
	if !t.Has(table.Status) {
		r.notef("Parities are spread over statuses by assuming that motherhood is rare among the never married.")
		return nil
	}
	for status := range counts {
		for age := range counts[status] {
			if own, ok := shares(counts[status][age]); ok {
				base.Parity[status][age] = own
			}
		}
	}
	return nil
}
