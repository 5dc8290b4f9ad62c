// Package view lays out each command's result for the screen, for programs
// and for a folder.
package view

import (
	"encoding/json"
	"io"
	"math"

	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/outdir"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// View is one result in every form.
type View struct {
	Document report.Document
	// Sheets are the full results. The first is what --format csv prints.
	Sheets []report.Sheet
	JSON   any
	// Notes are the assumptions.
	Notes, Warnings []string
	// Failure says why the result is no answer.
	Failure error
	// Partial says that the failure is of some parts only, so that the rest can be saved.
	Partial bool

	finding []string
	// charts is nil for a result that has no report.
	charts   func() ([]chart.Chart, error)
	others   []outdir.File
	inputs   []scenarios.Input
	scenario *scenarios.Scenario
	// seed is nil without draws.
	seed *uint64
}

// WriteJSON writes a value, indented.
func WriteJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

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

func assumptions(notes []string) report.List { return report.List{Title: "Assumptions", Items: notes} }
