package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

type sweepJSON struct {
	studyJSON
	Keys    []string     `json:"keys"`
	Points  sheet.Sheet  `json:"points"`
	Effects *sheet.Sheet `json:"effects,omitempty"`
}

const (
	// pointsShown is the most rows of a sweep on screen.
	pointsShown = 50
	// A chart of a sweep has at most these many lines, to stay legible, and points on each, to stay small.
	sweepLines      = 6
	sweepLinePoints = 400
)

// Sweep shows a scenario at each value of some keys.
func Sweep(s *scenarios.Sweep) *View {
	var keys []string
	for _, axis := range s.Axes {
		keys = append(keys, axis.Key)
	}
	points := pointsSection(s, keys)
	sheets := points.sheetsByName()
	j := sweepJSON{
		studyJSON: describeStudy(s.Study, s.Warnings),
		Keys:      keys,
		Points:    *sheets["sweep"],
		Effects:   sheets["effects"],
	}
	j.Assumptions = slices.Concat(s.Notes, s.Study.Notes)

	v := studyView(s.Study, s.Notes, s.Warnings)
	v.JSON = j
	v.Document.Title = fmt.Sprintf("%s: %s varied", s.Study.Name, input.Join(keys, "and"))
	v.add(points)
	v.Document.Add(assumptions(v.Notes))
	v.setReport(sweepFinding(s), points)
	return v
}

// pointsSection shows the results at each point, and the effect of any policies.
func pointsSection(s *scenarios.Sweep, keys []string) section {
	sheets := []sheet.Sheet{sweepSheet(s, keys)}
	if len(s.Study.Policies) > 0 {
		sheets = append(sheets, sweepEffectsSheet(s, keys))
	}
	return section{
		blocks: []report.Block{sweepTable(s, keys)},
		sheets: sheets,
		charts: lazily(func() (charts []chart.Chart) {
			for _, m := range sweepMeasures(s) {
				charts = append(charts, sweepChart(s, m))
			}
			return charts
		}),
	}
}

func sweepFinding(s *scenarios.Sweep) []string {
	var keys, ranges []string
	for _, axis := range s.Axes {
		keys = append(keys, fmt.Sprintf("%s from %s to %s", axis.Key, plain(axis.From), plain(axis.To)))
	}
	for _, m := range sweepMeasures(s) {
		byValue := func(a, b scenarios.SweepPoint) int { return cmp.Compare(m.value(a), m.value(b)) }
		lowest := m.value(slices.MinFunc(s.Points, byValue))
		highest := m.value(slices.MaxFunc(s.Points, byValue))
		ranges = append(ranges, fmt.Sprintf("%s: %s to %s", m.label, m.format(lowest), m.format(highest)))
	}
	results := "The results"
	if len(s.Study.Policies) > 0 {
		results = "The results with the policies, and what these add over all years,"
	}
	return []string{
		fmt.Sprintf("The scenario was run %d times, with %s. %s range as follows.",
			len(s.Points), input.Join(keys, "and"), results),
		strings.Join(ranges, ". ") + ".",
		"Everything else is held as assumed, so these ranges are not intervals.",
	}
}

func sweepSheet(s *scenarios.Sweep, keys []string) sheet.Sheet {
	columns := slices.Concat(keys, []string{"run", "year"}, input.Names(projection.Indicators()))
	return sheet.Sheet{Name: "sweep", Columns: columns, Rows: func(add adder) {
		for _, p := range s.Points {
			addRun := func(name string, years [][]float64) {
				for i, indicators := range years {
					when := []sheet.Cell{sheet.Text(name), sheet.Int(s.Years[i])}
					add(slices.Concat(numberCells(p.Values), when, numberCells(indicators))...)
				}
			}
			addRun("baseline", p.Baseline)
			if len(s.Study.Policies) > 0 {
				addRun("policy", p.Policy)
			}
		}
	}}
}

func sweepEffectsSheet(s *scenarios.Sweep, keys []string) sheet.Sheet {
	return sheet.Sheet{Name: "effects", Columns: slices.Concat(keys, effectColumns), Rows: func(add adder) {
		for _, p := range s.Points {
			add(slices.Concat(numberCells(p.Values), effectCells(p.Effect))...)
		}
	}}
}

// sweepChart draws a measure along the first key, with a line for some values of any second.
func sweepChart(s *scenarios.Sweep, m measure) chart.Chart {
	along := plainName(s.Axes[0].Key)
	c := chart.Chart{
		Name:    strings.ReplaceAll(strings.ToLower(m.label), " ", "-"),
		Title:   m.label + ", by " + along,
		Caption: axisWords,
		X:       chart.Axis{Label: along, Plain: true},
		Y:       chart.Axis{Label: m.label},
	}
	// steps are those of the second key, which changes fastest among the points.
	steps := []int{0}
	twoKeys := len(s.Axes) == 2
	if twoKeys {
		for step := 1; step < s.Axes[1].Steps; step++ {
			steps = append(steps, step)
		}
		c.Title += " and, in lines, " + plainName(s.Axes[1].Key)
		c.Caption = "Each line is one value of " + plainName(s.Axes[1].Key) + ". " + c.Caption
	}
	var lines chart.Lines
	for n, step := range spread(steps, sweepLines) {
		line := chart.Series{Colour: chart.Colour(n), Mark: chart.Mark(n % 2)}
		if twoKeys {
			line.Label = plain(s.Axes[1].Value(step))
		}
		for i := step; i < len(s.Points); i += len(steps) {
			line.Add(s.Points[i].Values[0], withoutNoise(m.value(s.Points[i])))
		}
		line.X = spread(line.X, sweepLinePoints)
		line.Y = spread(line.Y, sweepLinePoints)
		lines.Series = append(lines.Series, line)
	}
	c.Body = lines
	return c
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
			value := func(p scenarios.SweepPoint) float64 { return p.Policy[y][at] }
			if !math.IsNaN(value(s.Points[0])) {
				measures = append(measures, measure{fmt.Sprintf("%s %d", styles[i].label, year), value, styles[i].format})
				break
			}
		}
	}
	if len(s.Study.Policies) > 0 {
		measures = append(measures,
			measure{"Added marriages", func(p scenarios.SweepPoint) float64 { return p.Effect.Marriages }, signedCount},
			measure{"Added births", func(p scenarios.SweepPoint) float64 { return p.Effect.Births }, signedCount})
	}
	return measures
}

func sweepTable(s *scenarios.Sweep, keys []string) report.Table {
	measures := sweepMeasures(s)
	t := report.Table{Header: slices.Clone(keys)}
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
