package scenarios

import (
	"cmp"
	"context"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/source"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/projection"
)

// Study is a scenario with its tables read and its fits made. Draws and sweeps
// start again from the scenario, so make changes there and not to these fields.
type Study struct {
	Name string
	// Assumptions holds the starting population and each year's rates, current law included.
	Assumptions *projection.Assumptions
	// Policies are what the policy run has and the baseline lacks.
	Policies []projection.Policy
	// Notes states the assumptions in words. Show it with any result.
	Notes    []string
	Warnings []string
	Inputs   []Input
	// MainNotes are the few of Notes that bear most on the result.
	MainNotes []string
	// History holds what was observed before the start, for the indicators that have any.
	History map[projection.Indicator][]demog.Point

	scenario *Scenario
	// yearEnd says that the stocks are those of 31 December.
	yearEnd bool
	// policyNumbers holds each policy's place in the file, where current law counts too.
	policyNumbers []int
	// reference, if not nil, is the study that the chances of a birth come from.
	reference   *Study
	uncertainty uncertainty
	market      *marketSettings
	// ownMarkets holds the years as they were before a rival took the market's place.
	ownMarkets []projection.Year
}

// Scenario returns the settings that the study was made from.
func (s *Study) Scenario() *Scenario { return s.scenario }

// preparation is the state of turning settings into a study. Each section of
// the file has a method that reads it, and fills in its part of the years.
type preparation struct {
	ctx          context.Context
	cache        *source.Cache
	top          *tomltree.Section
	marketShifts []float64
	fertility    *tomltree.Section
	policyTables []*tomltree.Section
	remarks
	problems input.List

	// span is the years whose rates are wanted of each table.
	span table.Span
	// dated is false if the start is faulty, so that no table can be checked;
	// ended is false if any year is, so that no policy can be.
	dated, ended bool
	// reachChecked says that the policies are known to reach someone.
	reachChecked bool
	// date is how far through the year the stocks are counted.
	date    float64
	yearEnd bool
	market  *marketSettings
	// ownMarkets holds the years as they were before a rival took the market's place.
	ownMarkets []projection.Year
	projection.Assumptions
}

// maxYears is the longest projection. It bounds the memory that a mistyped year can ask for.
const maxYears = 500

// anyYear is the years of four digits, so that 25 is not taken for 2025.
var anyYear = input.Range{Min: 1000, Max: 9999}

// begin reads the keys at the top of the file, and [projection].
func (s *Scenario) begin(ctx context.Context, needsEnd bool) (p *preparation, name string) {
	p = &preparation{ctx: ctx, cache: s.cache, marketShifts: s.marketShifts, remarks: remarks{inputs: s.files}}
	p.top = tomltree.Open(s.tree, &p.problems)
	p.top.Advise(tomltree.AtTop, "extends", "inherit_policies") // the loader has taken those at the top
	adviseOnPolicies(p.top)
	p.top.Int("format", input.Range{Min: Format, Max: Format}, Format)
	name = cmp.Or(p.top.Text("name", ""), s.source)
	p.notes = p.top.Texts("notes")
	p.main = slices.Clone(p.notes[:min(len(p.notes), 1)])
	p.readYears(needsEnd)
	return p, name
}

// readYears reads [projection], and makes the empty years that the other sections fill in.
func (p *preparation) readYears(needsEnd bool) {
	years := p.top.Section("projection")
	years.Need("start", "2025")
	p.Start = years.Int("start", anyYear, 0)
	end := years.Int("end", anyYear, p.Start+1)
	if needsEnd {
		years.Need("end", "2075")
	}
	p.dated = p.Start != 0
	if p.dated && end <= p.Start {
		years.Errorf("end", "%d must be after the start, %d", end, p.Start)
	} else if p.dated && end-p.Start > maxYears {
		years.Errorf("end", "%d is past the limit of %d years from the start", end, maxYears)
	}
	until := years.Int("data_until", anyYear, 0)
	p.ended = years.OK()
	if !p.ended {
		end = p.Start + 1 // one year is enough to find the other sections' problems
	}
	p.span = table.Span{First: p.Start, Last: end - 1, Until: until}
	p.Years = make([]projection.Year, end-p.Start)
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
	study, err := s.build(ctx)
	if err != nil {
		return nil, err
	}
	study.addDoubts(ctx)
	return study, nil
}

// build is [Scenario.Prepare] without the doubts.
func (s *Scenario) build(ctx context.Context) (*Study, error) {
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
	usable[projection.BirthsLever] = births != nil
	usable[projection.SexRatioLever] = true
	usable[projection.CohabitationLever] = true
	usable[projection.SeparationLever] = true
	p.addParities(population, births)
	cohabitationSound := p.addCohabitation(population)
	strataSound := p.addStrata(s.own)
	if !strataSound || !cohabitationSound {
		clear(usable) // a policy would be told that the section is missing
	}
	policies, numbers := p.addPolicies(usable)
	p.addRival()
	p.addOwn(s.own)
	reference := p.addReference(s)
	history := p.readHistory(population)
	p.addAlignment(population, reference, s.adjustment)
	uncertainty := p.readUncertainty(s)
	if err := p.finish(); err != nil {
		return nil, err
	}
	p.warnOfLonePoints()
	assumptions := p.Assumptions // a copy, so that the study does not keep the preparation alive
	scenario := *s
	scenario.inForce = p.top.InForce()
	return &Study{
		Name:          name,
		Assumptions:   &assumptions,
		Policies:      policies,
		Notes:         joinTableNotes(p.notes),
		MainNotes:     p.main,
		History:       history,
		Warnings:      p.warnings,
		Inputs:        p.inputs,
		scenario:      &scenario,
		yearEnd:       p.yearEnd,
		policyNumbers: numbers,
		reference:     reference,
		uncertainty:   uncertainty,
		market:        p.market,
		ownMarkets:    p.ownMarkets,
	}, nil
}

// Check is [Scenario.Prepare], and also tries the baseline. It returns the
// study, for its warnings.
func (s *Scenario) Check(ctx context.Context) (*Study, error) {
	study, err := s.Prepare(ctx)
	if err != nil {
		return nil, err
	}
	baseline, err := study.baseline(ctx)
	if err != nil {
		return nil, s.place(err)
	}
	study.Warnings = union(study.Warnings, study.doubtBaseline(baseline))
	study.Warnings = union(study.Warnings, study.doubtCohabitantsFertility(baseline))
	baseline.Release()
	return study, study.checkDistributions(ctx)
}

// place names the file of problems that a model reported by key alone.
func (s *Scenario) place(err error) error {
	var problems input.List
	tomltree.Open(s.tree, &problems).Add(err)
	return problems.Err()
}
