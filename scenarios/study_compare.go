package scenarios

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/projection"
)

// Comparison is several scenarios side by side.
type Comparison struct {
	// Names, Studies and Runs have an entry for each. A run has its scenario's policies.
	Names   []string
	Studies []*Study
	Runs    []*projection.Run
	// Start and End are the years that all of them cover.
	Start, End int
	// Differences lists the settings, and the tables, that are not the same in all.
	Differences     []Difference
	Notes, Warnings []string
	Inputs          []Input
}

// Difference is one key's value in each scenario; it is empty where there is none.
type Difference struct {
	Key    string
	Values []string
}

// marketAndBirths is the note for a change that a reader would expect to move births.
const marketAndBirths = "A change in [market], [divorce] or [strata], or in current law on them, moves a " +
	"baseline's marriages but not its births. To let it reach births, name the other scenario in fertility.reference."

// Compare runs scenarios that have some years in common.
func Compare(ctx context.Context, scenarios ...*Scenario) (*Comparison, error) {
	if len(scenarios) < 2 {
		return nil, input.Errorf("a comparison needs two scenarios or more")
	}
	c := new(Comparison)
	if err := c.prepare(ctx, scenarios); err != nil {
		return nil, err
	}
	var r remarks
	for i, study := range c.Studies {
		p, err := study.runPair(ctx)
		if err != nil {
			return nil, err
		}
		c.Runs = append(c.Runs, p.policy)
		r.merge(remarks{inputs: study.Inputs})
		for _, warning := range p.warnings(study) {
			r.warnf("%s: %s", c.Names[i], warning)
		}
	}
	c.findDifferences()
	if c.marriageMissesBirths() {
		r.notef("%s", marketAndBirths)
	}
	c.Notes = append(r.notes, c.assumptions()...)
	c.Warnings = r.warnings
	c.Inputs = r.inputs
	return c, nil
}

// prepare makes and names the studies, and finds the years that they share.
func (c *Comparison) prepare(ctx context.Context, scenarios []*Scenario) error {
	var problems input.List
	var spans []string
	c.End = int(anyYear.Max)
	for i, s := range scenarios {
		study, err := s.Prepare(ctx)
		if err != nil {
			problems.Add(err)
			continue
		}
		name := s.shortName()
		if slices.Contains(c.Names, name) {
			name = fmt.Sprintf("%s (%d)", name, i+1)
		}
		c.Names = append(c.Names, name)
		c.Studies = append(c.Studies, study)
		start := study.Assumptions.Start
		end := study.Assumptions.End()
		c.Start = max(c.Start, start)
		c.End = min(c.End, end)
		spans = append(spans, fmt.Sprintf("%s runs from %d to %d", name, start, end))
	}
	if problems.Len() == 0 && c.Start > c.End {
		const apart = "the scenarios have no year in common: %s; change their projection.start or projection.end"
		problems.Add(input.Errorf(apart, input.Join(spans, "and")))
	}
	return problems.Err()
}

// shortName heads a scenario's column: a built-in's name, or a file's path or folder.
func (s *Scenario) shortName() string {
	name := strings.TrimPrefix(filepath.ToSlash(s.source), builtinLabel+" ")
	return strings.TrimSuffix(name, "/"+scenarioFile)
}

// marriageMissesBirths reports whether the scenarios differ in marriage, while
// two or more have no reference to carry that on to births.
func (c *Comparison) marriageMissesBirths() bool {
	differ := false
	withoutReference := 0
	for _, study := range c.Studies {
		if study.reference == nil {
			withoutReference++
		}
		for _, d := range c.Differences {
			differ = differ || study.movesOnlyMarriage(d.Key)
		}
	}
	return differ && withoutReference > 1
}

// marriageLeverNames are the levers that change who is married, as a scenario writes them.
var marriageLeverNames = []string{"marriage", "marriage_timing", "spouse_age", "minimum_age", "divorce"}

// movesOnlyMarriage reports whether a key changes who is married in the baseline.
func (s *Study) movesOnlyMarriage(key string) bool {
	settings := s.scenario.tree
	if policy := policyKey.FindString(settings.Canonical(key)); policy != "" {
		isCurrentLaw := settings.Text(policy+".baseline") == "true"
		return isCurrentLaw && slices.Contains(marriageLeverNames, settings.Text(policy+".lever"))
	}
	return strings.HasPrefix(key, "market.") || strings.HasPrefix(key, "divorce.") ||
		strings.HasPrefix(key, "strata.")
}

func (c *Comparison) assumptions() []string {
	all := make([][]string, len(c.Studies))
	for i, study := range c.Studies {
		for _, p := range study.Policies {
			all[i] = append(all[i], DescribePolicy(p))
		}
		all[i] = append(all[i], study.Notes...)
	}
	return c.onceEach(all)
}

// onceEach gives each of the scenarios' notes once, with their names unless all share it.
func (c *Comparison) onceEach(all [][]string) (notes []string) {
	var distinct []string
	for _, own := range all {
		distinct = union(distinct, own)
	}
	for _, note := range distinct {
		var names []string
		for i := range all {
			if slices.Contains(all[i], note) {
				names = append(names, c.Names[i])
			}
		}
		if len(names) < len(all) {
			note = "(" + strings.Join(names, ", ") + ") " + note
		}
		notes = append(notes, note)
	}
	return notes
}

const (
	// contentsKey stands before a table's name in the key of a [Difference].
	contentsKey = "contents of "
	// shownHashDigits are enough to tell two tables apart.
	shownHashDigits = 8
)

func (c *Comparison) findDifferences() {
	values := map[string][]string{}
	set := func(key string, i int, value string) {
		if values[key] == nil {
			values[key] = make([]string, len(c.Studies))
		}
		values[key][i] = value
	}
	for i, study := range c.Studies {
		for key, value := range study.scenario.inForce.Without("name", "notes", "format").Flatten() {
			set(key, i, value)
		}
		// Two tables may have one name and other contents.
		for _, in := range study.Inputs {
			isTable := !strings.HasSuffix(in.File, ".toml") && filepath.Ext(in.File) != ""
			if isTable {
				set(contentsKey+filepath.Base(in.File), i, "sha256 "+in.SHA256[:shownHashDigits])
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		byStudy := values[key]
		differs := slices.ContainsFunc(byStudy, func(value string) bool { return value != byStudy[0] })
		// A table that some lack shows already, in the key that names it.
		unpaired := strings.HasPrefix(key, contentsKey) && slices.Contains(byStudy, "")
		onlyWords := strings.HasSuffix(key, ".source")
		if differs && !unpaired && !onlyWords {
			c.Differences = append(c.Differences, Difference{Key: key, Values: byStudy})
		}
	}
}
