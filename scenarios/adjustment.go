package scenarios

import (
	"cmp"
	"context"
	"fmt"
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
	Z    []float64
	Xi   [][]float64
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
		if s.Add(err); a.File.File != "" {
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

func parseAdjustment(name string) (adjustmentSettings, error) {
	names := []string{learnAdjustment, japanAdjustment, noAdjustment}
	switch {
	case name == "" || slices.Contains(names, strings.ToLower(name)):
		return adjustmentSettings{Name: cmp.Or(strings.ToLower(name), learnAdjustment)}, nil
	case strings.ContainsAny(name, `./\`):
		return adjustmentSettings{File: Table{File: name}}, nil
	}
	return adjustmentSettings{}, input.Keyf("adjustment", "%q is neither known nor a file's name; %s", name, input.Suggest(name, names))
}

// load returns the adjustments, and words for them. rates may be nil.
func (a adjustmentSettings) load(ctx context.Context, r *remarks, rates *demog.FertilityTable) (all fertility.Adjustments, words string, err error) {
	switch {
	case a.Name == japanAdjustment:
		return fertility.Japan(), "Japan's adjustment", nil
	case a.Name == learnAdjustment && rates != nil:
		all, cohorts, err := fertility.Learn(ctx, rates)
		if len(cohorts) < schedules.MinCompleted {
			r.warnf("no adjustment is used, because learning one needs %d cohorts seen from age 15 to 44, and the birth rates have %d", schedules.MinCompleted, len(cohorts))
			return all, "no adjustment, for want of completed cohorts", err
		}
		return all, "an adjustment learnt from the cohorts of " + input.Spans(cohorts), err
	case a.Name != "":
		return all, "no adjustment", nil
	}
	words = "the adjustment given"
	if a.File.File != "" {
		var hash string
		if a.Z, a.Xi, hash, err = table.Adjustment(a.File.source(), orderKeys()...); err != nil {
			return all, "", err
		}
		words = "the adjustment in " + a.File.base()
		r.merge(remarks{inputs: []Input{{a.File.name(), hash}}})
	}
	for order, xi := range a.Xi {
		if len(xi) == 0 {
			continue
		}
		if all[order], err = schedules.NewAdjustment(a.Z, xi); err != nil {
			return all, "", input.InFile(a.File.name(), input.Keyf("adjustment", "%v", err))
		}
	}
	return all, words, nil
}

// adjustmentTOML writes adjustments as a key of the [fertility] section.
func adjustmentTOML(all fertility.Adjustments) string {
	switch all {
	case fertility.Adjustments{}:
		return `adjustment = "none"` + "\n"
	case fertility.Japan():
		return `adjustment = "japan"` + "\n"
	}
	var b strings.Builder
	for order, a := range all {
		z, xi := a.Table()
		if a != nil && b.Len() == 0 {
			fmt.Fprintf(&b, "adjustment.z = %s\n", tomltree.FormatNumbers(z))
		}
		if a != nil {
			fmt.Fprintf(&b, "adjustment.%s = %s\n", orderKey(order), tomltree.FormatNumbers(xi))
		}
	}
	return b.String()
}
