package view

import (
	"fmt"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

type seekJSON struct {
	studyJSON
	Key       string  `json:"key"`
	Value     float64 `json:"value"`
	Indicator string  `json:"indicator"`
	Year      int     `json:"year"`
	Target    float64 `json:"target"`
	Reached   float64 `json:"reached"`
}

// Seek shows the value of a key that reaches a target.
func Seek(f *scenarios.SeekResult) *View {
	name, words := f.Indicator.String(), f.Indicator.String()
	if f.Effect {
		name, words = "effect."+name, "the effect on "+name
	}
	v := studyView(f.Result.Study, f.Notes, f.Warnings)
	j := seekJSON{describeStudy(f.Result.Study, f.Warnings), f.Key, f.Setting, name, f.Year, f.Value, f.Reached}
	j.Assumptions = slices.Concat(f.Notes, f.Result.Study.Notes)
	v.Sheets = []report.Sheet{{Name: "seek", Columns: []string{"key", "value", "indicator", "year", "target", "reached"}, Rows: func(add adder) {
		add(report.Text(f.Key), report.Number(f.Setting), report.Text(name), report.Int(f.Year), report.Number(f.Value), report.Number(f.Reached))
	}}}
	v.JSON, v.Document.Title = j, f.Result.Study.Name
	finding := fmt.Sprintf("With %s at %s, %s in %d is %s.", f.Key, report.Significant(f.Setting, 6), words, f.Year, report.Significant(f.Reached, 7))
	const next = "To see that projection, run the scenario with:"
	v.illustrate([]string{finding, "It follows from the assumptions listed below, and has no interval."}, func() []chart.Chart { return nil })
	v.Document.Add(
		report.Brief{Block: report.Paragraph(finding + " " + next)}, report.Details{Blocks: []report.Block{report.Paragraph(next)}},
		report.Paragraph("--set "+input.ShellWord(f.Key+"="+tomltree.FormatNumber(f.Setting))))
	// One year's target says nothing of the other years, or of the cost.
	a := &Analysis{Result: f.Result}
	years, _ := ChooseYears(a.Baseline.Start, a.Baseline.End(), a.Study.Policies, nil) // it refuses only years that are asked for
	years = slices.Compact(slices.Sorted(slices.Values(append(years, f.Year))))
	if a.Policy == nil {
		v.Document.Add(baselineTable(a.Baseline, years))
	} else {
		v.Document.Add(policyTable(a.Result, years))
	}
	if cost := a.cost(); cost != nil {
		v.Document.Add(a.costTable(cost))
	}
	v.Document.Add(assumptions(v.Notes))
	return v
}
