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

const marketAndBirths = "A change in [market], in [divorce] or in current law on them moves a baseline's marriages but not its births. To let it reach births, name the other scenario in fertility.reference."

// Compare runs scenarios that have some years in common.
func Compare(ctx context.Context, scenarios ...*Scenario) (*Comparison, error) {
	if len(scenarios) < 2 {
		return nil, input.Errorf("a comparison needs two scenarios or more")
	}
	c := &Comparison{End: int(anyYear.Max)}
	var problems input.List
	var r remarks
	var spans []string
	for i, s := range scenarios {
		study, err := s.Prepare(ctx)
		if !problems.Add(err) {
			continue
		}
		name := strings.TrimSuffix(strings.TrimPrefix(filepath.ToSlash(s.source), "built-in "), "/"+scenarioFile)
		if slices.Contains(c.Names, name) {
			name = fmt.Sprintf("%s (%d)", name, i+1)
		}
		c.Names, c.Studies = append(c.Names, name), append(c.Studies, study)
		c.Start, c.End = max(c.Start, study.Assumptions.Start), min(c.End, study.Assumptions.End())
		spans = append(spans, fmt.Sprintf("%s runs from %d to %d", name, study.Assumptions.Start, study.Assumptions.End()))
	}
	if problems.Len() == 0 && c.Start > c.End {
		problems.Add(input.Errorf("the scenarios have no year in common: %s; change their projection.start or projection.end", input.Join(spans, "and")))
	}
	if problems.Len() > 0 {
		return nil, problems.Err()
	}
	for i, study := range c.Studies {
		p, err := study.runPair(ctx)
		if err != nil {
			return nil, err
		}
		c.Runs = append(c.Runs, p.policy)
		r.merge(remarks{inputs: study.Inputs})
		for _, w := range p.warnings(study) {
			r.warnf("%s: %s", c.Names[i], w)
		}
	}
	c.findDifferences()
	differs := slices.ContainsFunc(c.Differences, func(d Difference) bool {
		return slices.ContainsFunc(c.Studies, func(s *Study) bool { return s.movesOnlyMarriage(d.Key) })
	})
	if alone := slices.DeleteFunc(slices.Clone(c.Studies), func(s *Study) bool { return s.reference != nil }); differs && len(alone) > 1 {
		r.notef("%s", marketAndBirths)
	}
	c.Notes, c.Warnings, c.Inputs = append(r.notes, c.assumptions()...), r.warnings, r.inputs
	return c, nil
}

// movesOnlyMarriage reports whether a key changes who is married in the baseline.
func (s *Study) movesOnlyMarriage(key string) bool {
	settings := s.scenario.tree
	if policy := policyKey.FindString(settings.Canonical(key)); policy != "" {
		lever := settings.Text(policy + ".lever")
		return settings.Text(policy+".baseline") == "true" && slices.Contains([]string{"marriage", "marriage_timing", "spouse_age", "minimum_age", "divorce"}, lever)
	}
	return strings.HasPrefix(key, "market.") || strings.HasPrefix(key, "divorce.")
}

// assumptions gives each note once, with the names of its scenarios unless all share it.
func (c *Comparison) assumptions() (notes []string) {
	all := make([][]string, len(c.Studies))
	var distinct []string
	for i, study := range c.Studies {
		for _, p := range study.Policies {
			all[i] = append(all[i], DescribePolicy(p))
		}
		all[i] = append(all[i], study.Notes...)
		distinct = union(distinct, all[i])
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
			if !strings.HasSuffix(in.File, ".toml") && filepath.Ext(in.File) != "" {
				set("contents of "+filepath.Base(in.File), i, "sha256 "+in.SHA256[:8])
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		v := values[key]
		unpaired := strings.HasPrefix(key, "contents of ") && slices.Contains(v, "")
		if len(slices.Compact(slices.Clone(v))) > 1 && !strings.HasSuffix(key, ".source") && !unpaired {
			c.Differences = append(c.Differences, Difference{key, v})
		}
	}
}
