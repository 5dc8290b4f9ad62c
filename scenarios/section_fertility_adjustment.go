package scenarios

import (
	"context"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/schedules"
	"github.com/marriagemkt/marriagemkt/schedules/fertility"
)

// adjustmentSettings says which departures from the curves a country has: a
// name, a file, or a table written in the scenario.
type adjustmentSettings struct {
	Name string
	File Table
	// Z holds standardised ages, (age - u) / b.
	Z []float64
	// Xi holds, by birth order, Kaneko's ξ at each of Z: the departure from the cumulative curve.
	Xi [][]float64
}

const (
	learnAdjustment = "learn"
	japanAdjustment = "japan"
	noAdjustment    = "none"
)

func readAdjustment(s *tomltree.Section) adjustmentSettings {
	const key = "adjustment"
	if !s.IsTable(key) {
		a, err := parseAdjustment(s.Text(key, ""))
		s.Add(err)
		if a.File.File != "" { // it is found beside the scenario that names it
			a.File = tableAt(s, key)
		}
		return a
	}
	written := s.Section(key)
	written.Need("z", "[-3, -2.8, ...]")
	a := adjustmentSettings{Z: written.Numbers("z", input.Range{Min: -100, Max: 100})}
	for _, order := range orderKeys() {
		a.Xi = append(a.Xi, written.Numbers(order, input.Range{Min: -1, Max: 1}))
	}
	return a
}

// parseAdjustment takes a known name, or a file's.
func parseAdjustment(name string) (adjustmentSettings, error) {
	names := []string{learnAdjustment, japanAdjustment, noAdjustment}
	switch {
	case name == "":
		return adjustmentSettings{Name: learnAdjustment}, nil
	case slices.Contains(names, strings.ToLower(name)):
		return adjustmentSettings{Name: strings.ToLower(name)}, nil
	case strings.ContainsAny(name, `./\`):
		return adjustmentSettings{File: Table{File: name}}, nil
	}
	return adjustmentSettings{}, input.Keyf("adjustment", "%q is neither known nor a file's name; %s",
		name, input.Suggest(name, names))
}

// load returns the adjustments, and words for them. rates may be nil.
func (a adjustmentSettings) load(
	ctx context.Context, r *remarks, rates *demog.FertilityTable,
) (all fertility.Adjustments, words string, err error) {
	if a.Name == learnAdjustment && rates == nil { // there is nothing to learn from
		a.Name = noAdjustment
	}
	all, learntFrom, err := buildAdjustment(ctx, r, a, rates)
	return all, describeAdjustment(r, a, learntFrom), err
}

// buildAdjustment also returns the cohorts, if any, that it learnt from.
func buildAdjustment(
	ctx context.Context, r *remarks, a adjustmentSettings, rates *demog.FertilityTable,
) (all fertility.Adjustments, learntFrom []int, err error) {
	switch a.Name {
	case noAdjustment:
		return all, nil, nil
	case japanAdjustment:
		return fertility.Japan(), nil, nil
	case learnAdjustment:
		return fertility.Learn(ctx, rates)
	}
	if a.File.File != "" {
		var hash string
		a.Z, a.Xi, hash, err = table.Adjustment(a.File.source(), orderKeys()...)
		if err != nil {
			return all, nil, err
		}
		r.merge(remarks{inputs: []Input{{File: a.File.name(), SHA256: hash}}})
	}
	for order, xi := range a.Xi {
		if len(xi) == 0 {
			continue
		}
		all[order], err = schedules.NewAdjustment(a.Z, xi)
		if err != nil {
			return all, nil, input.InFile(a.File.name(), input.Keyf("adjustment", "%v", err))
		}
	}
	return all, nil, nil
}

func describeAdjustment(r *remarks, a adjustmentSettings, learntFrom []int) string {
	switch {
	case a.Name == noAdjustment:
		return "no adjustment"
	case a.Name == japanAdjustment:
		return "Japan's adjustment"
	case a.Name == learnAdjustment && len(learntFrom) < schedules.MinCompleted:
		r.warnf("no adjustment is used, because learning one needs %d cohorts seen from age 15 to 44, "+
			"and the birth rates have %d", schedules.MinCompleted, len(learntFrom))
		return "no adjustment, for want of completed cohorts"
	case a.Name == learnAdjustment:
		return "an adjustment learnt from the cohorts of " + input.Spans(learntFrom)
	case a.File.File != "":
		return "the adjustment in " + a.File.base()
	}
	return "the adjustment given"
}
