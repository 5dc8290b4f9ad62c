package view

import (
	"fmt"
	"image/color"
	"strings"
	"sync"

	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
)

// part is one cause of the effect on marriages or births.
type part struct {
	of projection.Indicator
	// name is for programs, and label for people.
	name, label string
	colour      color.NRGBA
	// value picks it from one year's parts.
	value func(projection.Parts) float64
}

var effectParts = []part{
	{projection.Marriages, "wish", "the wish to marry", chart.Sky,
		func(p projection.Parts) float64 { return p.Marriages.Wish }},
	{projection.Marriages, "market", "the market's response", chart.Orange,
		func(p projection.Parts) float64 { return p.Marriages.Market }},
	{projection.Marriages, "stock", "the stock of the unmarried", chart.Green,
		func(p projection.Parts) float64 { return p.Marriages.Stock }},
	{projection.Births, "lever", "the direct lever", chart.Sky,
		func(p projection.Parts) float64 { return p.Births.Lever }},
	{projection.Births, "marriage", "the share married", chart.Orange,
		func(p projection.Parts) float64 { return p.Births.Marriage }},
	{projection.Births, "parity", "children already born", chart.Green,
		func(p projection.Parts) float64 { return p.Births.Parity }},
	{projection.Births, "women", "the number of women", chart.Purple,
		func(p projection.Parts) float64 { return p.Births.Women }},
}

// partsSection splits each year's effect by cause.
func (a *Analysis) partsSection() section {
	const key = "The wish is what the policies would add if the keener spouse always had their way. " +
		"The market's response is what is lost or gained because the other must agree. The parts add up to the effect."
	return section{
		blocks: []report.Block{a.partsTable(), report.Paragraph(key)},
		sheets: []sheet.Sheet{partsSheet(a.Baseline.Start, a.Explanation.Parts)},
	}
}

func (a *Analysis) partsTable() report.Table {
	byYear := a.Explanation.Parts
	t := newYearTable("Where the effect comes from", flowYears(a.Baseline, a.Years), "", "")
	t.Header = append(t.Header, "all years")
	for i, p := range effectParts {
		group := ""
		if i == 0 || effectParts[i-1].of != p.of {
			group = styles[p.of].label
		}
		total := 0.0
		for _, year := range byYear {
			total += p.value(year)
		}
		t.add(func(year int) string { return signedCount(p.value(byYear[year-a.Baseline.Start])) }, group, p.label)
		t.extend(signedCount(total))
	}
	return t.Table
}

func partsSheet(start int, byYear []projection.Parts) sheet.Sheet {
	return sheet.Sheet{Name: "parts", Columns: []string{"year", "indicator", "part", "count"}, Rows: func(add adder) {
		for i, year := range byYear {
			for _, p := range effectParts {
				add(sheet.Int(start+i), sheet.Text(p.of.String()), sheet.Text(p.name), sheet.Number(p.value(year)))
			}
		}
	}}
}

// yearlyParts returns the explanation's parts, or works them out if there is none.
func (a *Analysis) yearlyParts() ([]projection.Parts, error) {
	if a.Explanation != nil {
		return a.Explanation.Parts, nil
	}
	if a.awaitParts != nil {
		return a.awaitParts()
	}
	return projection.Explain(a.Baseline, a.Policy)
}

// startParts works the parts out on another core. The caller must wait for them before it releases the runs.
func (a *Analysis) startParts() (wait func()) {
	if a.Policy == nil || a.Explanation != nil {
		return func() {}
	}
	a.awaitParts = sync.OnceValues(func() ([]projection.Parts, error) { return projection.Explain(a.Baseline, a.Policy) })
	var working sync.WaitGroup
	working.Go(func() { _, _ = a.awaitParts() }) // its results are kept for yearlyParts
	return working.Wait
}

func (a *Analysis) effectCharts() ([]chart.Chart, error) {
	byYear, err := a.yearlyParts()
	if err != nil {
		return nil, err
	}
	marriages := a.partsChart(projection.Marriages, byYear)
	births := a.partsChart(projection.Births, byYear)
	if a.aimsAtBirths() {
		return []chart.Chart{births, marriages, a.fertilityEffectChart()}, nil
	}
	return []chart.Chart{marriages, births, a.fertilityEffectChart()}, nil
}

// effectSeries returns the policy run less the baseline in each year, with any intervals.
func (a *Analysis) effectSeries(i projection.Indicator) chart.Series {
	total := chart.Series{Label: "Total", Colour: chart.Black}
	for year := a.Baseline.Start; year < a.Baseline.End(); year++ {
		d, _ := difference(a.Baseline, a.Policy, i, year)
		total.Add(float64(year), withoutNoise(d))
	}
	if a.Intervals != nil {
		total = withBand(total, a.Baseline.Start, a.Intervals.Effect[i])
	}
	return total
}

func (a *Analysis) partsChart(i projection.Indicator, byYear []projection.Parts) chart.Chart {
	total := a.effectSeries(i)
	lines := chart.Lines{Zero: true}
	for _, p := range effectParts {
		if p.of != i {
			continue
		}
		label := capital(strings.TrimPrefix(p.label, "the "))
		s := chart.Series{Label: label, Colour: p.colour, Mark: chart.Area, X: total.X}
		for _, year := range byYear {
			s.Y = append(s.Y, withoutNoise(p.value(year)))
		}
		lines.Series = append(lines.Series, s)
	}
	lines.Series = append(lines.Series, total)
	caption := "The policy run less the baseline. The coloured parts add up to the line."
	if a.Intervals != nil {
		caption += " The dotted lines are its 90% interval."
	}
	return chart.Chart{
		Name:    "effect-" + i.String(),
		Title:   fmt.Sprintf("The effect on %s, and where it comes from", i),
		Caption: caption,
		X:       yearAxis,
		Y:       chart.Axis{Label: "Added " + i.String() + " a year"},
		Body:    lines,
	}
}

func (a *Analysis) fertilityEffectChart() chart.Chart {
	caption := "The policy run less the baseline. Births that only come earlier raise it for a time."
	if a.Intervals != nil {
		caption += bandWords
	}
	return chart.Chart{
		Name:    "effect-tfr",
		Title:   "The effect on total fertility",
		Caption: caption,
		X:       yearAxis,
		Y:       axisOf(projection.TFR),
		Body:    chart.Lines{Zero: true, Series: []chart.Series{a.effectSeries(projection.TFR)}},
	}
}
