package view

import (
	"fmt"
	"slices"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/survey"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/outdir"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/schedules"
)

type cohortsJSON struct {
	Cohorts     sheet.Sheet `json:"cohorts"`
	Assumptions []string    `json:"assumptions"`
	Warnings    []string    `json:"warnings"`
}

// CohortProjection shows first marriage by cohort, with the young cohorts completed.
func CohortProjection(p *survey.Projection) *View {
	cohorts := marryingCohortSheet(p)
	v := &View{
		Sheets:   []sheet.Sheet{cohorts, marryingRateSheet(p)},
		JSON:     cohortsJSON{Cohorts: cohorts, Assumptions: p.Notes, Warnings: list(p.Warnings)},
		Notes:    p.Notes,
		Warnings: p.Warnings,
		inputs:   p.Inputs,
		others:   []outdir.File{outdir.Bytes("wishes.toml", p.TOML())},
	}
	v.Document.Title = fmt.Sprintf("First marriages of %s by cohort, completed with Kaneko's curve", p.People())
	v.Document.Add(
		marryingCohortTable(p),
		report.Paragraph("Standard errors are in brackets. --out saves wishes.toml, which a scenario can extend."),
		assumptions(p.Notes),
	)
	var finding []string
	for _, c := range spread(p.Fitted(), 2) {
		finding = append(finding, fmt.Sprintf(
			"By the curve of %s born in %d, the mean age at first marriage is %.1f, and %s have not married by %d.",
			p.People(), c.Born, survey.Figure(c.Fit, "mean").Value, sheet.Percent(c.NeverMarried(), 1),
			survey.LifetimeAge))
	}
	v.illustrate(finding, func() []chart.Chart { return marryingCohortCharts(p) })
	failed := slices.ContainsFunc(p.Cohorts, func(c survey.Cohort) bool { return c.Basis == survey.NotFitted })
	if failed {
		v.Failure = fmt.Errorf("some cohorts could not be fitted; the other %d stand", len(p.Fitted()))
		v.Partial = true
	}
	return v
}

func marryingCohortTable(p *survey.Projection) report.Table {
	single := fmt.Sprint("Single at ", survey.LifetimeAge)
	header := []string{"Born", "Basis", "Seen to", "Mean age", "Ever marry", "lambda", single}
	t := report.Table{Header: header, Labels: 2}
	for _, c := range p.Cohorts {
		row := []string{fmt.Sprint(c.Born), string(c.Basis), fmt.Sprint(c.SeenTo())}
		if c.Fit != nil {
			row = append(row,
				figure(c.Fit, "mean"), figure(c.Fit, "c"), figure(c.Fit, "lambda"), sheet.Percent(c.NeverMarried(), 1))
		}
		t.Row(row...)
	}
	return t
}

func marryingCohortSheet(p *survey.Projection) sheet.Sheet {
	figures := []string{"c", "u", "b", "lambda", "mean", "sd"}
	columns := []string{"cohort", "basis", "seen_to", "never_married_50"}
	for _, name := range figures {
		columns = append(columns, name, name+"_se")
	}
	return sheet.Sheet{Name: "cohorts", Columns: columns, Rows: func(add adder) {
		for _, c := range p.Cohorts {
			row := []sheet.Cell{sheet.Int(c.Born), sheet.Text(string(c.Basis)), sheet.Int(c.SeenTo())}
			if c.Fit != nil {
				row = append(row, sheet.Number(c.NeverMarried()))
				for _, name := range figures {
					e := survey.Figure(c.Fit, name)
					row = append(row, sheet.Number(e.Value), sheet.Maybe(e.SE, e.SE > 0))
				}
			}
			blanks := make([]sheet.Cell, len(columns)-len(row))
			add(append(row, blanks...)...)
		}
	}}
}

func marryingRateSheet(p *survey.Projection) sheet.Sheet {
	columns := []string{"cohort", "age", "observed", "fitted"}
	return sheet.Sheet{Name: "cohort_rates", Columns: columns, Rows: func(add adder) {
		for _, c := range p.Cohorts {
			for age := p.Ages.Min; age <= max(p.Ages.Max, survey.LifetimeAge-1); age++ {
				observed, seen := c.Observed(age)
				var fitted sheet.Cell
				if c.Fit != nil {
					fitted = sheet.Number(schedules.Between(c.Fit.Curve, float64(age), float64(age+1)))
				}
				if seen || c.Fit != nil {
					add(sheet.Int(c.Born), sheet.Int(age), sheet.Maybe(observed, seen), fitted)
				}
			}
		}
	}}
}

// marryingCohortCharts draws the trends, and the cohort whose curve is least sure.
func marryingCohortCharts(p *survey.Projection) []chart.Chart {
	fitted := p.Fitted()
	trend := func(name, title string, y chart.Axis, value func(survey.Cohort) float64) chart.Chart {
		free := chart.Series{Label: "Fitted freely", Colour: chart.Blue, Mark: chart.Points}
		held := chart.Series{Label: "With lambda held", Colour: chart.Colour(1), Mark: chart.Points}
		for _, c := range fitted {
			if c.Basis == survey.FreeShape {
				free.Add(float64(c.Born), value(c))
			} else {
				held.Add(float64(c.Born), value(c))
			}
		}
		lines := chart.Lines{Series: []chart.Series{free}}
		if slices.ContainsFunc(fitted, func(c survey.Cohort) bool { return c.Basis == survey.HeldShape }) {
			lines.Series = append(lines.Series, held)
		}
		const caption = "From each cohort's curve. The younger the cohort, the more of it is projected."
		return chart.Chart{Name: name, Title: title, Caption: caption, X: cohortAxis, Y: y, Body: lines}
	}
	meanAge := func(c survey.Cohort) float64 { return survey.Figure(c.Fit, "mean").Value }
	return []chart.Chart{
		trend("mean-age", "Mean age at first marriage", chart.Axis{Label: "Age (years)"}, meanAge),
		trend("never-married", fmt.Sprint("Never married at ", survey.LifetimeAge),
			chart.Axis{Label: "Share of the cohort", Share: true}, survey.Cohort.NeverMarried),
		youngestCohortChart(fitted[len(fitted)-1]),
	}
}

func youngestCohortChart(c survey.Cohort) chart.Chart {
	observed := chart.Series{Label: "Observed", Colour: chart.Grey, Mark: chart.Points}
	curve := chart.Series{Label: "The curve", Colour: chart.Blue}
	for age := c.Rates[0].Age; age < survey.LifetimeAge; age++ {
		curve.Add(float64(age), schedules.Between(c.Fit.Curve, float64(age), float64(age+1)))
		if rate, seen := c.Observed(age); seen {
			observed.Add(float64(age), rate)
		}
	}
	return chart.Chart{
		Name:    "youngest",
		Title:   fmt.Sprint("The cohort born in ", c.Born),
		Caption: "The youngest cohort that has a curve.",
		X:       ageAxis,
		Y:       chart.Axis{Label: "Marrying a year", Share: true},
		Body:    chart.Lines{Zero: true, Series: []chart.Series{curve, observed}},
	}
}
