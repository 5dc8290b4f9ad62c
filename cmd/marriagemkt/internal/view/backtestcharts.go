package view

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

func backtestCharts(b *scenarios.Backtest) []chart.Chart {
	last := b.Years[len(b.Years)-1]
	byYear, byAge := wrongStatusLines(b)
	share := chart.Axis{Label: "In the wrong status", Share: true}
	charts := []chart.Chart{{
		Name:    "errors",
		Title:   fmt.Sprintf("People aged %v put in the wrong marital status", calibrate.ScoredAges()),
		Caption: "Lower is better.",
		X:       yearAxis,
		Y:       share,
		Body:    byYear,
	}, {
		Name:    "errors-by-age",
		Title:   fmt.Sprintf("People put in the wrong status in %d, by age", last.Year),
		Caption: "Lower is better.",
		X:       ageAxis,
		Y:       share,
		Body:    byAge,
	}}
	for _, sex := range demog.Sexes() {
		charts = append(charts, statusChart(sex, last.Year, last.Model.Observed, projectedPeople(b, last.Year)))
	}
	return charts
}

// wrongStatusLines returns each forecast's score over the years, and over the ages in the last year.
func wrongStatusLines(b *scenarios.Backtest) (byYear, byAge chart.Lines) {
	byYear.Zero, byAge.Zero = true, true
	ages := calibrate.ScoredAges()
	for n, last := range forecasts(b.Years[len(b.Years)-1]) {
		if last == nil {
			continue
		}
		overYears := chart.Series{Label: forecastNames[n], Colour: chart.Colour(n)}
		if n > 0 { // a simple rule
			overYears.Mark = chart.Dashed
		}
		overAges := overYears
		for _, y := range b.Years {
			overYears.Add(float64(y.Year), wrongStatus(forecasts(y)[n], ages))
		}
		for age := ages.Min; age <= ages.Max; age++ {
			overAges.Add(float64(age), wrongStatus(last, demog.AgeRange{Min: age, Max: age}))
		}
		byYear.Series = append(byYear.Series, overYears)
		byAge.Series = append(byAge.Series, overAges)
	}
	return byYear, byAge
}

func statusChart(sex demog.Sex, year int, observed, projected *demog.ByGroup) chart.Chart {
	ages := calibrate.ScoredAges()
	lines := chart.Lines{Zero: true}
	for n, status := range demog.Statuses() {
		addShares := func(people *demog.ByGroup, label string, mark chart.Mark) {
			s := chart.Series{Label: label, Colour: chart.Colour(n), Mark: mark}
			all := people.AllStatuses(sex)
			for age := ages.Min; age <= ages.Max; age++ {
				s.Add(float64(age), people[sex][status][age]/all[age])
			}
			lines.Series = append(lines.Series, s)
		}
		addShares(observed, capital(statusWords(status)), chart.Solid)
		addShares(projected, "", chart.Dashed)
	}
	return chart.Chart{
		Name:  "status-" + sex.String(),
		Title: fmt.Sprintf("%s by status in %d: observed (solid) and projected (dashed)", sexWords[sex], year),
		X:     ageAxis,
		Y:     chart.Axis{Label: "Share of each age", Share: true},
		Body:  lines,
	}
}
