package view

import (
	"fmt"
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

type policyFitJSON struct {
	fitJSON
	Policy      string         `json:"policy"`
	Event       string         `json:"event"`
	Intervals   []intervalJSON `json:"intervals"`
	Years       sheet.Sheet    `json:"years"`
	Placebos    []int          `json:"placebos"`
	Assumptions []string       `json:"assumptions"`
}

type intervalJSON struct {
	Name string   `json:"name"`
	Low  *float64 `json:"p05"`
	High *float64 `json:"p95"`
}

// PolicyFit shows a policy that was estimated from an episode.
func PolicyFit(study *scenarios.Study, f *scenarios.PolicyFit) *View {
	v := &View{
		Notes: f.Notes, Warnings: f.Warnings,
		inputs: f.Inputs, scenario: study.Scenario(), others: filesOf(f.Files()),
	}
	j := policyFitJSON{
		Policy: f.Policy.Name, Event: f.Event.String(), Years: episodeSheet(f),
		Placebos: list(f.Placebos), Assumptions: f.Notes,
	}
	var estimates []demog.Estimate
	for _, e := range f.Estimates {
		estimates = append(estimates, e.Estimate)
		j.Intervals = append(j.Intervals, intervalJSON{Name: e.Name, Low: maybe(e.Low, true), High: maybe(e.High, true)})
	}
	j.fitJSON = fitJSON{
		Model: "policy", Converged: f.Converged, Parameters: describeParameters(estimates), Warnings: list(f.Warnings),
	}
	v.JSON = j
	v.Sheets = []sheet.Sheet{policyParameterSheet(f), j.Years}
	v.Document.Title = fmt.Sprintf("%s, %s", quotedName(f.Policy), f.Policy.Source)
	v.Document.Add(policyParameterTable(f), episodeTable(f), assumptions(f.Notes))
	v.illustrate(policyFitFinding(f), func() []chart.Chart { return []chart.Chart{episodeChart(f)} })
	return v.converged(f.Converged, "hold a parameter with --fix")
}

func policyParameterSheet(f *scenarios.PolicyFit) sheet.Sheet {
	columns := before([]string{"p05", "p95"}, parameterColumns...)
	return sheet.Sheet{Name: "parameters", Columns: columns, Rows: func(add adder) {
		for _, e := range f.Estimates {
			add(append(parameterCells(e.Estimate), sheet.Number(e.Low), sheet.Number(e.High))...)
		}
	}}
}

func twoPlaces(v float64) string { return sheet.Fixed(v, 2) }

func policyParameterTable(f *scenarios.PolicyFit) report.Table {
	t := report.Table{Header: []string{"Parameter", "Estimate", "Standard error", "90% interval", ""}, Labels: 1}
	for _, e := range f.Estimates {
		var se, interval string
		if !math.IsNaN(e.Low) {
			se = sheet.Fixed(e.SE, 3)
			interval = twoPlaces(e.Low) + " to " + twoPlaces(e.High)
		}
		t.Row(e.Name, sheet.Fixed(e.Value, 3), se, interval, flagOf(e.Estimate))
	}
	return t
}

func episodeSheet(f *scenarios.PolicyFit) sheet.Sheet {
	columns := []string{"year", "observed", "counterfactual", "fitted"}
	return sheet.Sheet{Name: "fitted", Columns: columns, Rows: func(add adder) {
		for _, y := range f.Years {
			add(sheet.Int(y.Year), sheet.Number(y.Observed), sheet.Number(y.Counterfactual), sheet.Number(y.Fitted))
		}
	}}
}

func episodeTable(f *scenarios.PolicyFit) report.Table {
	t := report.Table{
		Title:  styles[f.Event].label,
		Header: []string{"Year", "Observed", "Without the policy", "Fitted", "Fitted over observed"},
		Labels: 1,
	}
	for _, y := range f.Years {
		row := []string{fmt.Sprint(y.Year), sheet.Fixed(y.Observed, 0), sheet.Fixed(y.Counterfactual, 0), "", ""}
		if y.Year >= f.Policy.From {
			row[3] = sheet.Fixed(y.Fitted, 0)
			row[4] = sheet.Change(y.Fitted/y.Observed-1, 1)
		}
		t.Row(row...)
	}
	return t
}

func policyFitFinding(f *scenarios.PolicyFit) []string {
	words := func(e scenarios.PolicyEstimate) string {
		switch {
		case e.Fixed:
			return fmt.Sprintf("%s is held at %s", e.Name, twoPlaces(e.Value))
		case math.IsNaN(e.Low):
			return fmt.Sprintf("%s is %s, with no interval", e.Name, twoPlaces(e.Value))
		}
		interval := within(scenarios.Interval{Low: e.Low, High: e.High}, twoPlaces)
		return fmt.Sprintf("%s is %s%s", e.Name, twoPlaces(e.Value), interval)
	}
	return []string{
		fmt.Sprintf("For %s, %s and %s.", quotedName(f.Policy), words(f.Estimates[0]), words(f.Estimates[1])),
		"Anything else that happened in those years is counted as the policy.",
	}
}

func episodeChart(f *scenarios.PolicyFit) chart.Chart {
	observed := chart.Series{Label: "Observed", Colour: chart.Black, Mark: chart.Points}
	without := chart.Series{Label: "Counterfactual", Colour: chart.Grey, Mark: chart.Dashed}
	fitted := chart.Series{Label: "Fitted", Colour: chart.Vermilion}
	for _, y := range f.Years {
		observed.Add(float64(y.Year), y.Observed)
		without.Add(float64(y.Year), y.Counterfactual)
		if y.Year >= f.Policy.From-1 {
			fitted.Add(float64(y.Year), y.Fitted)
		}
	}
	return chart.Chart{
		Name:    "episode",
		Title:   styles[f.Event].label + " around the policy",
		Caption: "The counterfactual is the earlier years' trend, which is an assumption. " + axisWords,
		X:       yearAxis,
		Y:       chart.Axis{Label: styles[f.Event].label + " a year"},
		Body:    chart.Lines{Series: []chart.Series{without, fitted, observed}},
	}
}
