package view

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

type marketFitJSON struct {
	fitJSON
	Year        int         `json:"year"`
	MaleAges    string      `json:"male_ages"`
	FemaleAges  string      `json:"female_ages"`
	AgeOffset   float64     `json:"age_offset"`
	Assumptions []string    `json:"assumptions"`
	Outside     float64     `json:"outside"`
	AgeGaps     ageGapsJSON `json:"age_gaps"`
}

// MarketFit shows a fitted market.
func MarketFit(f *scenarios.MarketFit) *View {
	men, women := f.Observed.MaleAges, f.Observed.FemaleAges
	v := &View{Notes: f.Notes, Warnings: f.Warnings, inputs: f.Inputs, others: filesOf(f.Files())}
	v.JSON = marketFitJSON{
		fitJSON{
			Model: f.Name(), Converged: f.Converged, Parameters: describeParameters(f.Estimates), Warnings: list(f.Warnings),
			LogLikelihood: maybe(f.LogLikelihood, true), Deviance: maybe(f.Deviance, true), Pearson: maybe(f.Pearson, true),
			DF: &f.DF, Dispersion: maybe(f.Dispersion, true), Misplaced: maybe(f.Misplaced, true),
		},
		f.Year, men.String(), women.String(), f.AgeOffset, list(f.Notes), f.Outside, describeGaps(f.AgeGaps),
	}
	v.Sheets = []report.Sheet{parameterSheet(f.Estimates), {
		Name: "fitted", Columns: []string{"groom_age", "bride_age", "observed", "fitted"},
		Rows: func(add adder) {
			for _, c := range f.Cells {
				add(agesCell(c.MaleAges), agesCell(c.FemaleAges), report.Number(c.Observed), report.Number(c.Fitted))
			}
		},
	}}
	goodness := report.Table{Header: []string{"Fit", ""}, Labels: 1}
	goodness.Row("Marriages misplaced", report.Percent(f.Misplaced, 1))
	goodness.Row("Marriages outside these ages", report.Percent(f.Outside, 1))
	goodness.Row("Deviance", report.Fixed(f.Deviance, 1))
	goodness.Row("Pearson's chi-square", report.Significant(f.Pearson, 5))
	goodness.Row("Degrees of freedom", report.Fixed(float64(f.DF), 0))
	goodness.Row("Dispersion", report.Fixed(f.Dispersion, 2))
	words := gapWords(f.AgeGaps)
	if f.Dispersion > 1 {
		words += " The standard errors allow for the dispersion."
	}
	if f.Rival != "" {
		goodness.Rows, words = goodness.Rows[:2], "This matching function has a parameter for every cell, so it returns its table."
	}
	v.Document.Title = fmt.Sprintf("%s, fitted to %s marriages of %d, of men aged %v and women aged %v", f.Name(), report.Fixed(f.Observed.Sum(), 0), f.Year, men, women)
	v.Document.Add(parameterTable(f.Estimates), goodness, report.Brief{Block: report.Paragraph(words)}, assumptions(f.Notes))
	v.illustrate([]string{fmt.Sprintf("The model puts %s of the marriages in the wrong pair of ages.", report.Percent(f.Misplaced, 1)), words}, func() []chart.Chart { return marketFitCharts(f) })
	return v.converged(f.Converged, "hold some parameters with --fix, or fit other ages")
}

func agesCell(ages demog.AgeRange) report.Cell {
	if ages.Len() == 1 {
		return report.Int(ages.Min)
	}
	return report.Text(ages.String())
}
