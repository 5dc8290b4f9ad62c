package view

import (
	"errors"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
)

// fitJSON is what every fit's JSON has. A figure that does not apply is left out.
type fitJSON struct {
	Model         string          `json:"model"`
	Converged     bool            `json:"converged"`
	Parameters    []parameterJSON `json:"parameters"`
	LogLikelihood *float64        `json:"log_likelihood,omitempty"`
	Deviance      *float64        `json:"deviance,omitempty"`
	Pearson       *float64        `json:"pearson,omitempty"`
	DF            *int            `json:"df,omitempty"`
	Dispersion    *float64        `json:"dispersion,omitempty"` // 1 if the misfit is only chance
	Misplaced     *float64        `json:"misplaced,omitempty"`  // the share of marriages in the wrong cell
	SSE           *float64        `json:"sse,omitempty"`        // the sum of squared errors
	Warnings      []string        `json:"warnings"`
}

type parameterJSON struct {
	Name       string   `json:"name"`
	Estimate   float64  `json:"estimate"`
	SE         *float64 `json:"se"`
	Fixed      bool     `json:"fixed"`
	AtBound    bool     `json:"at_bound"`
	Identified bool     `json:"identified"`
}

func describeParameters(estimates []demog.Estimate) []parameterJSON {
	all := make([]parameterJSON, len(estimates))
	for i, e := range estimates {
		all[i] = parameterJSON{
			Name:       e.Name,
			Estimate:   e.Value,
			SE:         maybe(e.SE, e.SE > 0),
			Fixed:      e.Fixed,
			AtBound:    e.AtBound,
			Identified: !e.Unidentified,
		}
	}
	return all
}

// flagOf returns the remark on an estimate that is not an ordinary one.
func flagOf(e demog.Estimate) string {
	if e.Fixed || e.AtBound || e.Unidentified {
		return e.Remark()
	}
	return ""
}

func parameterTable(estimates []demog.Estimate) report.Table {
	t := report.Table{Header: []string{"Parameter", "Estimate", "Standard error"}, Labels: 1}
	for _, e := range estimates {
		se := flagOf(e)
		if e.SE > 0 {
			se = sheet.Significant(e.SE, 3)
		}
		t.Row(e.Name, sheet.Significant(e.Value, 5), se)
	}
	return t
}

var parameterColumns = []string{"name", "estimate", "se", "fixed", "at_bound", "identified"}

func parameterCells(e demog.Estimate) []sheet.Cell {
	return []sheet.Cell{
		sheet.Text(e.Name), sheet.Number(e.Value), sheet.Maybe(e.SE, e.SE > 0),
		sheet.Bool(e.Fixed), sheet.Bool(e.AtBound), sheet.Bool(!e.Unidentified),
	}
}

func parameterSheet(estimates []demog.Estimate) sheet.Sheet {
	return sheet.Sheet{Name: "parameters", Columns: parameterColumns, Rows: func(add adder) {
		for _, e := range estimates {
			add(parameterCells(e)...)
		}
	}}
}

// converged marks a view as no answer if its search gave up.
func (v *View) converged(ok bool, remedy string) *View {
	if !ok {
		v.Document.Title += " (NOT CONVERGED)"
		v.Failure = errors.New("the fit did not converge, so these figures are no answer; " + remedy)
	}
	return v
}
