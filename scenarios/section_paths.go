package scenarios

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
)

// What several sections share: tables of rates by year, paths and targets.

// sideNames holds, by sex, the word used in keys and notes.
var sideNames = [2]string{"men", "women"}

// anyNumber is for keys whose range is checked by the model that they go to.
var anyNumber = input.Range{Min: -1e15, Max: 1e15}

func whole(n float64) string { return sheet.Fixed(n, 0) }

func percent(share float64) string { return sheet.Percent(share, 2) }

// ratesSettings names the years wanted from a table of rates.
type ratesSettings struct {
	File Table
	Span table.Span
}

// loadSeries reads a table of rates once for all variants of a scenario.
func loadSeries[T any](
	p *preparation, file Table, kind table.Kind, take func(*table.Table, table.Span) (T, error),
) (T, error) {
	key := struct {
		ratesSettings
		Kind table.Kind
	}{ratesSettings{file, p.span}, kind}
	return remember(p.ctx, p.cache, &p.remarks, key, func(r *remarks) (T, error) {
		return extract(r, file, kind, func(t *table.Table) (T, error) { return take(t, p.span) })
	})
}

// pathReader reads one key of a section as a path.
type pathReader func(s *tomltree.Section, key string, valid input.Range) demog.Path

// readBySex reads a path that is given for both sexes at once, or under male and female.
func readBySex(s *tomltree.Section, key string, valid input.Range, read pathReader) [2]demog.Path {
	// The other words count too, so that they are reported as misspelt sexes and not as years.
	sexWords := []string{"male", "female", "men", "women", "males", "females"}
	if !slices.ContainsFunc(sexWords, func(sex string) bool { return s.Holds(key + "." + sex) }) {
		path := read(s, key, valid)
		return [2]demog.Path{path, path}
	}
	each := s.Section(key)
	return [2]demog.Path{read(each, "male", valid), read(each, "female", valid)}
}

// readTarget reads a value to be reached by a year, and warns of years that look mistyped.
func (p *preparation) readTarget(s *tomltree.Section, key string, valid input.Range) demog.Path {
	// A target may lie somewhat past the end, but one a generation past it is likelier a slip.
	const farBeyond = 30
	target := s.Target(key, valid)
	if len(target) == 0 || target[0].Year == 0 || !p.ended {
		return target
	}
	first, last := target[0], target[len(target)-1]
	switch {
	case last.Year < p.Start:
		p.warnf("%s ends in %d, before the start in %d, so %s holds from the start; check the year",
			s.Name(key), last.Year, p.Start, describe(demog.Constant(last.Value)))
	case first.Year > p.End()+farBeyond:
		p.warnf("%s is first reached in %d, long after the end in %d, "+
			"so the projection goes only part of the way; check the year", s.Name(key), first.Year, p.End())
	}
	return target
}

// approach returns a target that is reached in a line from the start year's own
// value. A plain number, or a path that begins by then, holds from the start.
func (p *preparation) approach(target demog.Path, now float64) demog.Path {
	if len(target) == 0 || target[0].Year <= p.Start {
		return target
	}
	return slices.Insert(slices.Clone(target), 0, demog.Point{Year: p.Start, Value: now})
}

// warnOfLonePoints tells of ordinary paths that were written like targets.
func (p *preparation) warnOfLonePoints() {
	for _, lone := range p.top.LonePoints() {
		from := p.Start
		if lone.In.Holds("from") { // a policy
			from = lone.In.Int("from", anyYear, from)
		}
		if lone.Year > from {
			p.warnf("%s has one point, so %v holds from %d, not from %d; "+
				"to change it over time, give its value in %[3]d too",
				lone.In.Name(lone.Key), lone.Value, from, lone.Year)
		}
	}
}
