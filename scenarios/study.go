package scenarios

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/projection"
)

// Study is a scenario with its tables read and its fits made. Draws and sweeps
// start again from the scenario, so make changes there and not to these fields.
type Study struct {
	Name        string
	Assumptions *projection.Assumptions
	Policies    []projection.Policy
	// Notes states the assumptions in words. Show it with any result.
	Notes    []string
	Warnings []string
	Inputs   []Input

	scenario *Scenario
	// yearEnd says that the stocks are those of 31 December.
	yearEnd bool
	// policyNumbers holds each policy's place in the file, where current law counts too.
	policyNumbers []int
	// reference, if not nil, is the study that the chances of a birth come from.
	reference   *Study
	uncertainty uncertainty
	market      *marketSettings
	ownMarkets  []projection.Year
}

// Scenario returns the settings that the study was made from.
func (s *Study) Scenario() *Scenario { return s.scenario }

// preparation is the state of turning settings into a study. Each section of
// the file has a method that reads it, and fills in its part of the years.
type preparation struct {
	ctx          context.Context
	cache        *cache
	top          *tomltree.Section
	marketShifts []float64
	fertility    *tomltree.Section
	remarks
	problems input.List

	span table.Span
	// dated is false if the start is faulty, so that no table can be checked;
	// ended is false if any year is, so that no policy can be.
	dated, ended bool
	// date is how far through the year the stocks are counted.
	date    float64
	yearEnd bool
	market  *marketSettings
	// ownMarkets holds the years as they were before a rival took the market's place.
	ownMarkets []projection.Year
	projection.Assumptions
}

const maxYears = 500

var anyYear = input.Range{Min: 1000, Max: 9999}

func (s *Scenario) begin(ctx context.Context, needsEnd bool) (p *preparation, name string) {
	p = &preparation{ctx: ctx, cache: s.cache, marketShifts: s.marketShifts, remarks: remarks{inputs: s.files}}
	p.top = tomltree.Open(s.tree, &p.problems)
	p.top.Int("format", input.Range{Min: Format, Max: Format}, Format)
	name = cmp.Or(p.top.Text("name", ""), s.source)
	p.notes = p.top.Texts("notes")

	years := p.top.Section("projection")
	years.Need("start", "2025")
	p.Start = years.Int("start", anyYear, 0)
	end := years.Int("end", anyYear, p.Start+1)
	if needsEnd {
		years.Need("end", "2075")
	}
	if p.dated = p.Start != 0; p.dated && end <= p.Start {
		years.Errorf("end", "%d must be after the start, %d", end, p.Start)
	} else if p.dated && end-p.Start > maxYears {
		years.Errorf("end", "%d is past the limit of %d years from the start", end, maxYears)
	}
	until := years.Int("data_until", anyYear, 0)
	if p.ended = years.OK(); !p.ended {
		end = p.Start + 1
	}
	p.span, p.Years = table.Span{First: p.Start, Last: end - 1, Until: until}, make([]projection.Year, end-p.Start)
	return p, name
}

// finish reports every problem, with the unknown keys first: a misspelt key is
// the usual cause of a missing one.
func (p *preparation) finish() error {
	if err := p.ctx.Err(); err != nil {
		return err
	}
	found := p.problems
	p.problems = input.List{}
	p.top.Close()
	p.problems.Add(found.Err())
	return p.problems.Err()
}

// Prepare reads the scenario's tables and makes its fits. Its error lists every
// problem that it finds.
func (s *Scenario) Prepare(ctx context.Context) (*Study, error) {
	p, name := s.begin(ctx, true)
	population := p.readPopulation()
	p.addPopulation(population)
	usable := map[projection.Lever]bool{
		projection.MortalityLever: p.addMortality(),
		projection.MigrationLever: p.addMigration(),
		projection.DivorceLever:   p.addDivorce(),
		projection.MarriageLever:  p.addMarket(),
	}
	births := p.addFertility()
	usable[projection.BirthsLever], usable[projection.SexRatioLever] = births != nil, true
	p.addParities(population, births)
	policies, numbers := p.readPolicies(usable)
	p.addRival()
	p.addOwn(s.own)
	reference, uncertainty := p.readReference(s), p.readUncertainty(s)
	if err := p.finish(); err != nil {
		return nil, err
	}
	p.warnOfLonePoints()
	assumptions, scenario := p.Assumptions, *s
	scenario.inForce = p.top.InForce()
	return &Study{Name: name, Assumptions: &assumptions, Policies: policies, Notes: joinTableNotes(p.notes), Warnings: p.warnings, Inputs: p.inputs, scenario: &scenario, yearEnd: p.yearEnd,
		policyNumbers: numbers, reference: reference, uncertainty: uncertainty, market: p.market, ownMarkets: p.ownMarkets}, nil
}

// Check is [Scenario.Prepare], and also tries the first year's rates on the
// population. It returns the study, for its warnings.
func (s *Scenario) Check(ctx context.Context) (*Study, error) {
	study, err := s.Prepare(ctx)
	if err != nil {
		return nil, err
	}
	first := *study.Assumptions
	first.Years = first.Years[:1]
	first.Laws = nil
	if _, err := first.Baseline(ctx); err != nil {
		return nil, s.place(err)
	}
	return study, study.checkDistributions(ctx)
}

// place names the file of problems that a model reported by key alone.
func (s *Scenario) place(err error) error {
	var problems input.List
	tomltree.Open(s.tree, &problems).Add(err)
	return problems.Err()
}

// sourceOf returns the words, if any, that a section gives on where its numbers
// came from, ready to end a note. They lapse when a later file replaces a key.
func sourceOf(s *tomltree.Section, keys ...string) string {
	for _, key := range keys {
		s.Supersedes(key, "source")
	}
	if source := strings.TrimSpace(s.Text("source", "")); source != "" {
		return " " + strings.TrimSuffix(source, ".") + "."
	}
	return ""
}

// amendedSource is [sourceOf], with a caveat if a later file changed any of the
// values that the words vouch for.
func amendedSource(s *tomltree.Section, replacedBy string, values ...string) string {
	source := sourceOf(s, replacedBy)
	if source != "" && s.Later("source", values...) {
		return strings.TrimSuffix(source, ".") + " (with later changes)."
	}
	return source
}

// unused warns of a key that is given but changes nothing.
func (p *preparation) unused(key, reason string) { p.warnf("%s has no effect %s", key, reason) }

// describe puts a path into words.
func describe(path demog.Path) string {
	return describeAs(path, func(v float64) string { return fmt.Sprintf("%.6g", v) })
}

func describeAs(path demog.Path, words func(float64) string) string {
	if len(path) == 1 {
		return words(path[0].Value)
	}
	first, last := path[0], path[len(path)-1]
	if len(path) > 3 {
		return fmt.Sprintf("%s in %d, changing to %s in %d", words(first.Value), first.Year, words(last.Value), last.Year)
	}
	var points []string
	for _, p := range path {
		points = append(points, fmt.Sprintf("%s in %d", words(p.Value), p.Year))
	}
	return input.Join(points, "and")
}

// orConstant returns a path, or a constant if it is empty.
func orConstant(path demog.Path, value float64) demog.Path {
	if len(path) == 0 {
		return demog.Constant(value)
	}
	return path
}

func readAgeAt(s *tomltree.Section) demog.AgeAt {
	return tomltree.Choice(s, "age_at", demog.AtEvent, demog.AtStart, demog.AtEnd)
}

// toEventAges moves rates that were measured at the start or end of the year
// to age at the event.
func toEventAges(rates *demog.ByAge, at demog.AgeAt) {
	if at == demog.AtEvent {
		return
	}
	given, other := *rates, -1
	if at == demog.AtEnd {
		other = 1
	}
	for age := range rates {
		rates[age] = (given[age] + given[min(max(age+other, 0), demog.OpenAge)]) / 2
	}
}

// yearsUsed says which years of a table a projection takes.
func yearsUsed[T any](s table.Series[T], last int) string {
	used := fmt.Sprintf("%d-%d", s.First, s.Last())
	if len(s.Values) == 1 {
		used = fmt.Sprint(s.First)
	}
	if s.Last() < last {
		used += ", then held"
	}
	return used
}
