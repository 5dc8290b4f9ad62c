package view

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// Check shows that a scenario is sound, and what it assumes.
func Check(study *scenarios.Study) *View {
	v := studyView(study, nil, study.Warnings)
	v.Document.Title = study.Name
	sound := fmt.Sprintf("No problems found. It runs from %d to %d.", study.Assumptions.Start, study.Assumptions.End())
	v.Document.Add(report.Paragraph(sound))
	v.add(policiesSection(study))
	v.Document.Add(assumptions(study.Notes))
	v.Sheets = []sheet.Sheet{{Name: "inputs", Columns: []string{"file", "sha256"}, Rows: func(add adder) {
		for _, in := range study.Inputs {
			add(sheet.Text(in.File), sheet.Text(in.SHA256))
		}
	}}}
	v.JSON = describeStudy(study, study.Warnings)
	return v
}

// policiesSection lists a study's policies in words.
func policiesSection(study *scenarios.Study) section {
	return section{blocks: []report.Block{report.List{Title: "Policies", Items: describePolicies(study)}}}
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
	return studyJSON{
		Name:        study.Name,
		Start:       study.Assumptions.Start,
		End:         study.Assumptions.End(),
		Policies:    list(describePolicies(study)),
		Assumptions: study.Notes,
		Warnings:    list(warnings),
	}
}

func describePolicies(study *scenarios.Study) []string {
	var words []string
	for _, p := range study.Policies {
		words = append(words, scenarios.DescribePolicy(p))
	}
	return words
}
