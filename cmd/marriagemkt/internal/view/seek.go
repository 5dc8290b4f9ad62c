package view

import (
	"fmt"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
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
	study := f.Result.Study
	name := f.Indicator.String()
	words := name
	if f.Effect {
		words = "the effect on " + name
		name = "effect." + name
	}
	j := seekJSON{
		studyJSON: describeStudy(study, f.Warnings),
		Key:       f.Key,
		Value:     f.Setting,
		Indicator: name,
		Year:      f.Year,
		Target:    f.Value,
		Reached:   f.Reached,
	}
	j.Assumptions = slices.Concat(f.Notes, study.Notes)
	finding := fmt.Sprintf("With %s at %s, %s in %d is %s.",
		f.Key, sheet.Significant(f.Setting, 6), words, f.Year, sheet.Significant(f.Reached, 7))

	v := studyView(study, f.Notes, f.Warnings)
	v.JSON = j
	v.Document.Title = study.Name
	v.add(settingSection(j, finding))
	// One year's target says nothing of the other years, or of the cost.
	years := usualYears(study.Assumptions.Start, study.Assumptions.End(), study.Policies)
	a := &Analysis{Result: f.Result, Years: inOrder(append(years, f.Year))}
	v.Document.Add(a.levelsSection().blocks...)
	v.Document.Add(a.costSection().blocks...)
	v.Document.Add(assumptions(v.Notes))
	v.setReport([]string{finding, "It follows from the assumptions listed below, and has no interval."})
	return v
}

// settingSection gives the value found, and the flag that runs it.
func settingSection(j seekJSON, finding string) section {
	const next = "To see that projection, run the scenario with:"
	columns := []string{"key", "value", "indicator", "year", "target", "reached"}
	rows := func(add adder) {
		add(sheet.Text(j.Key), sheet.Number(j.Value), sheet.Text(j.Indicator),
			sheet.Int(j.Year), sheet.Number(j.Target), sheet.Number(j.Reached))
	}
	return section{
		blocks: []report.Block{
			report.Brief{Block: report.Paragraph(finding + " " + next)},
			report.Details{Blocks: []report.Block{report.Paragraph(next)}},
			report.Paragraph("--set " + input.ShellWord(j.Key+"="+tomltree.FormatNumber(j.Value))),
		},
		sheets: []sheet.Sheet{{Name: "seek", Columns: columns, Rows: rows}},
	}
}
