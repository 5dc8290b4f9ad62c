package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/survey"
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

type censoredJSON struct {
	Censor     survey.CutKind  `json:"censor"`
	Years      int             `json:"years"`
	Error      string          `json:"error,omitempty"`
	Parameters []parameterJSON `json:"parameters,omitempty"`
	Derived    []parameterJSON `json:"derived,omitempty"`
	// Predicted and Observed are shares married by LastAge.
	LastAge   *float64 `json:"last_age,omitempty"`
	Predicted *float64 `json:"predicted,omitempty"`
	Observed  *float64 `json:"observed,omitempty"`
}

func describeCensored(cuts []survey.Censored) (all []censoredJSON) {
	for _, c := range cuts {
		j := censoredJSON{Censor: c.Cut.Kind, Years: c.Cut.Years}
		if c.Err != nil {
			j.Error = c.Err.Error()
		} else {
			j.Parameters = describeParameters(c.Fit.Estimates)
			j.Derived = describeParameters(c.Fit.Derived)
		}
		if f := c.Forecast; f != nil {
			j.LastAge = &f.Age
			j.Predicted = &f.Fitted
			j.Observed = &f.Observed
		}
		all = append(all, j)
	}
	return all
}

// addCensored shows how the estimates move when less of the sample is seen.
func (v *View) addCensored(r *survey.Result) {
	outcomes := convergedFits(r)
	if len(outcomes) == 0 || len(outcomes[0].Censored) == 0 {
		return
	}
	for _, o := range outcomes {
		v.Document.Add(censoredTable(r, o))
		for _, c := range o.Censored {
			prefix := fmt.Sprintf("%s%v: ", outcomePrefix(r, o), c.Cut)
			if c.Err != nil {
				v.Warnings = append(v.Warnings, prefix+"not fitted: "+c.Err.Error())
				continue
			}
			for _, warning := range c.Fit.Warnings {
				if !slices.Contains(o.Fit.Warnings, warning) {
					v.Warnings = append(v.Warnings, prefix+warning)
				}
			}
		}
	}
	v.Document.Add(report.Paragraph("If the model is right, censoring moves the estimates only by chance. " +
		"Predicted and Observed are the shares who have had the event by the whole sample's last age."))
	v.Sheets = slices.Insert(v.Sheets, 0, censoredSheet(outcomes))
}

func censoredTable(r *survey.Result, o survey.Outcome) report.Table {
	t := report.Table{
		Title:  strings.TrimSuffix("Censored: "+outcomePrefix(r, o), ": "),
		Header: []string{"Sample", "Mean age", "SD", ofEvent(r, "Ever marry"), "Predicted", "Observed"},
		Labels: 1,
	}
	figures := func(name string, f *estimate.Fit) []string {
		return []string{name, figure(f, "mean"), figure(f, "sd"), figure(f, "c")}
	}
	t.Row(figures("whole", o.Fit)...)
	for _, c := range o.Censored {
		if c.Err != nil {
			t.Row(c.Cut.String(), "not fitted")
			continue
		}
		row := figures(c.Cut.String(), c.Fit)
		if f := c.Forecast; f != nil {
			row = append(row, sheet.Fixed(f.Fitted, 3), sheet.Fixed(f.Observed, 3))
		}
		t.Row(row...)
	}
	return t
}

// censoredSheet has a row for each figure of each cut that was fitted.
func censoredSheet(outcomes []survey.Outcome) sheet.Sheet {
	columns := slices.Concat([]string{"group", "model", "censor", "years"}, parameterColumns, []string{"uncensored"})
	return sheet.Sheet{Name: "censored", Columns: columns, Rows: func(add adder) {
		for _, o := range outcomes {
			for _, c := range o.Censored {
				censoredRows(o, c, add)
			}
		}
	}}
}

func censoredRows(o survey.Outcome, c survey.Censored, add adder) {
	if c.Err != nil {
		return
	}
	labels := []sheet.Cell{
		sheet.Text(o.Group), sheet.Text(o.Model), sheet.Text(string(c.Cut.Kind)), sheet.Int(c.Cut.Years),
	}
	row := func(e demog.Estimate, uncensored sheet.Cell) {
		add(slices.Concat(labels, parameterCells(e), []sheet.Cell{uncensored})...)
	}
	for _, e := range slices.Concat(c.Fit.Estimates, c.Fit.Derived) {
		whole := survey.Figure(o.Fit, e.Name)
		row(e, sheet.Maybe(whole.Value, !whole.Unidentified))
	}
	if f := c.Forecast; f != nil {
		row(demog.Estimate{Name: "by_last_age", Value: f.Fitted}, sheet.Number(f.Observed))
	}
}
