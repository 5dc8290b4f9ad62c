package view

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

type sweepJSON struct {
	studyJSON
	Keys    []string      `json:"keys"`
	Points  report.Sheet  `json:"points"`
	Effects *report.Sheet `json:"effects,omitempty"`
}

// pointsShown is the most rows of a sweep on screen.
const pointsShown = 50

func plain(v float64) string { return strconv.FormatFloat(v, 'g', 10, 64) }

// Sweep shows a scenario at each value of some keys.
func Sweep(s *scenarios.Sweep) *View {
	var keys []string
	for _, axis := range s.Axes {
		keys = append(keys, axis.Key)
	}
	v := studyView(s.Study, s.Notes, s.Warnings)
	v.Sheets = []report.Sheet{sweepSheet(s, keys)}
	j := sweepJSON{describeStudy(s.Study, s.Warnings), keys, v.Sheets[0], nil}
	if len(s.Study.Policies) > 0 {
		j.Effects = &report.Sheet{Name: "effects", Columns: append(slices.Clone(keys), "marriages", "births", "population"), Rows: func(add adder) {
			for _, p := range s.Points {
				add(append(numberCells(p.Values), effectCells(p.Effect)...)...)
			}
		}}
		v.Sheets = append(v.Sheets, *j.Effects)
	}
	j.Assumptions = slices.Concat(s.Notes, s.Study.Notes)
	v.JSON, v.Document.Title = j, fmt.Sprintf("%s: %s varied", s.Study.Name, input.Join(keys, "and"))
	v.Document.Add(sweepTable(s, keys), assumptions(v.Notes))
	v.illustrate(sweepFinding(s), func() []chart.Chart { return sweepCharts(s) })
	return v
}

// studyView starts a view of a study, with notes of its own before the study's.
func studyView(study *scenarios.Study, notes, warnings []string) *View {
	return &View{Notes: slices.Concat(notes, describePolicies(study), study.Notes), Warnings: warnings, inputs: study.Inputs, scenario: study.Scenario()}
}

func numberCells(values []float64) (cells []report.Cell) {
	for _, v := range values {
		cells = append(cells, report.Number(v))
	}
	return cells
}

func sweepSheet(s *scenarios.Sweep, keys []string) report.Sheet {
	return report.Sheet{Name: "sweep", Columns: slices.Concat(keys, []string{"run", "year"}, input.Names(projection.Indicators())), Rows: func(add adder) {
		for _, p := range s.Points {
			for run, years := range [][][]float64{p.Baseline, p.Policy}[:1+min(len(s.Study.Policies), 1)] {
				for i, values := range years {
					add(slices.Concat(numberCells(p.Values), []report.Cell{report.Text([]string{"baseline", "policy"}[run]), report.Int(s.Years[i])}, numberCells(values))...)
				}
			}
		}
	}}
}

// measure is one number about each point of a sweep.
type measure struct {
	label  string
	value  func(scenarios.SweepPoint) float64
	format func(float64) string
}

// sweepMeasures returns the main indicators in the last year kept that has each,
// and then the whole effect of any policies.
func sweepMeasures(s *scenarios.Sweep) (measures []measure) {
	for _, i := range mainIndicators {
		at := slices.Index(projection.Indicators(), i)
		for y, year := range slices.Backward(s.Years) {
			if value := func(p scenarios.SweepPoint) float64 { return p.Policy[y][at] }; !math.IsNaN(value(s.Points[0])) {
				measures = append(measures, measure{fmt.Sprintf("%s %d", styles[i].label, year), value, styles[i].format})
				break
			}
		}
	}
	if signed := func(v float64) string { return report.Signed(v, 0) }; len(s.Study.Policies) > 0 {
		measures = append(measures,
			measure{"Added marriages", func(p scenarios.SweepPoint) float64 { return p.Effect.Marriages }, signed},
			measure{"Added births", func(p scenarios.SweepPoint) float64 { return p.Effect.Births }, signed})
	}
	return measures
}

func sweepTable(s *scenarios.Sweep, keys []string) report.Table {
	t, measures := report.Table{Header: slices.Clone(keys)}, sweepMeasures(s)
	if len(s.Study.Policies) > 0 {
		t.Title = "With the policies, and what they add over all years. "
	}
	if len(s.Points) > pointsShown {
		t.Title += fmt.Sprintf("The first %d of %d points; --format csv gives them all.", pointsShown, len(s.Points))
	}
	for _, m := range measures {
		t.Header = append(t.Header, m.label)
	}
	for _, p := range s.Points[:min(len(s.Points), pointsShown)] {
		var row []string
		for _, v := range p.Values {
			row = append(row, plain(v))
		}
		for _, m := range measures {
			row = append(row, m.format(m.value(p)))
		}
		t.Row(row...)
	}
	return t
}
