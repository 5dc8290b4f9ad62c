package view

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

type marketFitJSON struct {
	fitJSON
	Year        int         `json:"year"`
	MaleAges    string      `json:"male_ages"`
	FemaleAges  string      `json:"female_ages"`
	AgeOffset   float64     `json:"age_offset"`
	Assumptions []string    `json:"assumptions"`
	Outside     float64     `json:"outside"` // the share of marriages outside the ages fitted
	AgeGaps     ageGapsJSON `json:"age_gaps"`
}

// MarketFit shows a fitted market.
func MarketFit(f *scenarios.MarketFit) *View {
	v := &View{Notes: f.Notes, Warnings: f.Warnings, inputs: f.Inputs, others: filesOf(f.Files())}
	v.JSON = describeMarketFit(f)
	v.Sheets = []sheet.Sheet{parameterSheet(f.Estimates), fittedPairSheet(f)}
	words := marketFitWords(f)
	v.Document.Title = fmt.Sprintf("%s, fitted to %s marriages of %d, of men aged %v and women aged %v",
		f.Name(), sheet.Fixed(f.Observed.Sum(), 0), f.Year, f.Observed.MaleAges, f.Observed.FemaleAges)
	v.Document.Add(parameterTable(f.Estimates), goodnessTable(f))
	v.Document.Add(report.Brief{Block: report.Paragraph(words)}, assumptions(f.Notes))
	misplaced := fmt.Sprintf("The model puts %s of the marriages in the wrong pair of ages.",
		sheet.Percent(f.Misplaced, 1))
	v.illustrate([]string{misplaced, words}, func() []chart.Chart { return marketFitCharts(f) })
	return v.converged(f.Converged, "hold some parameters with --fix, or fit other ages")
}

func describeMarketFit(f *scenarios.MarketFit) marketFitJSON {
	return marketFitJSON{
		fitJSON: fitJSON{
			Model:         f.Name(),
			Converged:     f.Converged,
			Parameters:    describeParameters(f.Estimates),
			LogLikelihood: maybe(f.LogLikelihood, true),
			Deviance:      maybe(f.Deviance, true),
			Pearson:       maybe(f.Pearson, true),
			DF:            &f.DF,
			Dispersion:    maybe(f.Dispersion, true),
			Misplaced:     maybe(f.Misplaced, true),
			Warnings:      list(f.Warnings),
		},
		Year:        f.Year,
		MaleAges:    f.Observed.MaleAges.String(),
		FemaleAges:  f.Observed.FemaleAges.String(),
		AgeOffset:   f.AgeOffset,
		Assumptions: list(f.Notes),
		Outside:     f.Outside,
		AgeGaps:     describeGaps(f.AgeGaps),
	}
}

func fittedPairSheet(f *scenarios.MarketFit) sheet.Sheet {
	columns := []string{"groom_age", "bride_age", "observed", "fitted"}
	return sheet.Sheet{Name: "fitted", Columns: columns, Rows: func(add adder) {
		for _, c := range f.Cells {
			add(agesCell(c.MaleAges), agesCell(c.FemaleAges), sheet.Number(c.Observed), sheet.Number(c.Fitted))
		}
	}}
}

// goodnessTable leaves out the tests for a rival matching function, which has no misfit to test.
func goodnessTable(f *scenarios.MarketFit) report.Table {
	t := report.Table{Header: []string{"Fit", ""}, Labels: 1}
	t.Row("Marriages misplaced", sheet.Percent(f.Misplaced, 1))
	t.Row("Marriages outside these ages", sheet.Percent(f.Outside, 1))
	if f.Rival != "" {
		return t
	}
	t.Row("Deviance", sheet.Fixed(f.Deviance, 1))
	t.Row("Pearson's chi-square", sheet.Significant(f.Pearson, 5))
	t.Row("Degrees of freedom", sheet.Fixed(float64(f.DF), 0))
	t.Row("Dispersion", sheet.Fixed(f.Dispersion, 2))
	return t
}

func marketFitWords(f *scenarios.MarketFit) string {
	if f.Rival != "" {
		return "This matching function has a parameter for every cell, so it returns its table."
	}
	words := gapWords(f.AgeGaps)
	if f.Dispersion > 1 {
		words += " The standard errors allow for the dispersion."
	}
	return words
}

func agesCell(ages demog.AgeRange) sheet.Cell {
	if ages.Len() == 1 {
		return sheet.Int(ages.Min)
	}
	return sheet.Text(ages.String())
}
