package view

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// Check shows that a scenario is sound, and what it assumes.
func Check(study *scenarios.Study) *View {
	policies := describePolicies(study)
	v := studyView(study, nil, study.Warnings)
	v.Document.Title = study.Name
	v.Document.Add(
		report.Paragraph(fmt.Sprintf("No problems found. It runs from %d to %d.", study.Assumptions.Start, study.Assumptions.End())),
		report.List{Title: "Policies", Items: policies}, assumptions(study.Notes))
	v.Sheets = []report.Sheet{{Name: "inputs", Columns: []string{"file", "sha256"}, Rows: func(add func(...report.Cell)) {
		for _, in := range study.Inputs {
			add(report.Text(in.File), report.Text(in.SHA256))
		}
	}}}
	v.JSON = describeStudy(study, study.Warnings)
	return v
}

// studyJSON is what every JSON about a study starts with.
type studyJSON struct {
	Name        string   `json:"name"`
	Start       int      `json:"start"`
	End         int      `json:"end"`
	Policies    []string `json:"policies"`
	Assumptions []string `json:"assumptions"`
	Warnings    []string `json:"warnings"`
}

func describeStudy(study *scenarios.Study, warnings []string) studyJSON {
	return studyJSON{study.Name, study.Assumptions.Start, study.Assumptions.End(), list(describePolicies(study)), study.Notes, list(warnings)}
}

func describePolicies(study *scenarios.Study) []string {
	var words []string
	for _, p := range study.Policies {
		words = append(words, scenarios.DescribePolicy(p))
	}
	return words
}
