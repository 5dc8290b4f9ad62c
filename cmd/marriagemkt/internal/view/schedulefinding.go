package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/survey"
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

// scheduleFinding gives the main figures of the first group and the last.
func scheduleFinding(r *survey.Result) (finding []string) {
	best := bestFits(r)
	for _, o := range spread(best, 2) {
		lead := "By the " + o.Model + " curve"
		if r.Grouped {
			lead = o.Group + ": by the " + o.Model + " curve"
		}
		if r.Compared {
			lead += ", which ranks first"
		}
		if len(o.Fit.Effects) > 0 {
			lead += ", for a woman with the average covariates"
		}
		figures := cmp.Or(strings.Join(mainFigures(r, o.Fit), ", and "), "the estimates are those below")
		finding = append(finding, lead+", "+figures+".")
	}
	if len(best) > 2 {
		finding = append(finding, fmt.Sprintf(
			"Those are the first and the last of %d groups. The charts show some, and the tables all.", len(best)))
	}
	return finding
}

// mainFigures words the mean age, and the level if the sample can tell it.
func mainFigures(r *survey.Result, f *estimate.Fit) (figures []string) {
	for _, e := range slices.Concat(f.Estimates, f.Derived) {
		switch {
		case e.Name == "mean":
			age := func(v float64) string { return sheet.Fixed(v, 1) }
			figures = append(figures, "the mean age is "+estimateWords(e, age))
		case e.Name == "c" && !r.MarriedOnly:
			// The interval stops at 100%, unless the estimate itself is beyond.
			ceiling := max(e.Value, 1)
			share := func(v float64) string { return sheet.Percent(min(max(v, 0), ceiling), 1) }
			figures = append(figures, ofEvent(r, "the share who ever marry is ")+estimateWords(e, share))
		}
	}
	return figures
}

// estimateWords gives an estimate with its flag, or else with its interval.
func estimateWords(e demog.Estimate, format func(float64) string) string {
	const z90 = 1.645 // the normal's 95th percentile
	words := format(e.Value)
	if flag := flagOf(e); flag != "" {
		return words + " (" + flag + ")"
	}
	if e.SE > 0 {
		words += fmt.Sprintf(" (90%% interval %s to %s)", format(e.Value-z90*e.SE), format(e.Value+z90*e.SE))
	}
	return words
}
