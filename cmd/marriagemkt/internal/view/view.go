// Package view lays out each command's result for the screen, for programs
// and for a folder. A command's function, such as [Run], puts its [View]
// together from sections, each on one topic.
package view

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/outdir"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// View is one result in every form.
type View struct {
	// Document is what the screen shows, and the body of the report.
	Document report.Document
	// Sheets are the full results. The first is what --format csv prints.
	Sheets []sheet.Sheet
	// JSON is what --format json prints.
	JSON any
	// Notes are the assumptions.
	Notes, Warnings []string
	// Failure says why the result is no answer.
	Failure error
	// Partial says that the failure is of some parts only, so that the rest can be saved.
	Partial bool

	// finding is the few sentences that open the report.
	finding []string
	// charts is nil for a result that has no report.
	charts func() ([]chart.Chart, error)
	// others are files to save that are neither sheets nor documents.
	others []outdir.File
	// inputs, scenario and seed go into the manifest.
	inputs   []scenarios.Input
	scenario *scenarios.Scenario
	// seed is nil without draws.
	seed *uint64
}

// studyView starts a view of a study, with notes of its own before the study's.
func studyView(study *scenarios.Study, notes, warnings []string) *View {
	return &View{
		Notes:    slices.Concat(notes, describePolicies(study), study.Notes),
		Warnings: warnings,
		inputs:   study.Inputs,
		scenario: study.Scenario(),
	}
}

// WriteJSON writes a value, indented. Characters that could steer a terminal are escaped.
func WriteJSON(w io.Writer, value any) error {
	text, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	text = steering.ReplaceAllFunc(text, func(character []byte) []byte {
		return fmt.Appendf(nil, `\u%04x`, bytes.Runes(character)[0])
	})
	_, err = w.Write(append(text, '\n'))
	return err
}

// steering matches the control and text-direction characters that encoding/json leaves as they are.
var steering = regexp.MustCompile(`[\x{7f}-\x{9f}\x{61c}\x{200e}\x{200f}\x{202a}-\x{202e}\x{2066}-\x{2069}]`)

// list makes an empty list appear in JSON as [], not null.
func list[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

// maybe makes a missing number appear in JSON as null.
func maybe(v float64, ok bool) *float64 {
	if !ok || math.IsNaN(v) || math.IsInf(v, 0) {
		return nil
	}
	return &v
}

// orNaN makes a missing number blank in every form.
func orNaN(v *float64) float64 {
	if v == nil {
		return math.NaN()
	}
	return *v
}

func cellOf(v *float64) sheet.Cell { return sheet.Number(orNaN(v)) }

func numberCells(values []float64) (cells []sheet.Cell) {
	for _, v := range values {
		cells = append(cells, sheet.Number(v))
	}
	return cells
}

// signedCount writes a change in a number of people or events.
func signedCount(v float64) string { return sheet.Signed(v, 0) }

func assumptions(notes []string) report.List { return report.List{Title: "Assumptions", Items: notes} }
