// Package view lays out each command's result for the screen, for programs
// and for a folder.
package view

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"regexp"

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

// WriteJSON writes a value, indented. Characters that could steer a terminal are escaped.
func WriteJSON(w io.Writer, value any) error {
	text, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	text = steering.ReplaceAllFunc(text, func(character []byte) []byte { return fmt.Appendf(nil, `\u%04x`, bytes.Runes(character)[0]) })
	_, err = w.Write(append(text, '\n'))
	return err
}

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

func assumptions(notes []string) report.List { return report.List{Title: "Assumptions", Items: notes} }
