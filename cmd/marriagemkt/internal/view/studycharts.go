package view

import (
	"fmt"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

func compareCharts(runs []namedRun) (charts []chart.Chart) {
	var cut string
	if len(runs) > 2*charted {
		runs, cut = runs[:2*charted], fmt.Sprintf(" Only the first %d of the %d scenarios are drawn.", 2*charted, len(runs))
	}
	for _, i := range compared(runs) {
		var levels chart.Lines
		differences := chart.Lines{Zero: true}
		for n, run := range runs {
			s := chart.Series{Label: run.name, Colour: chart.Colour(n), Mark: chart.Mark((n + n/charted) % 2)}
			levels.Series = append(levels.Series, yearly(run.Run, i, 0, s))
			for year := run.Start; year <= run.End() && n > 0; year++ {
				if d, ok := difference(runs[0].Run, run.Run, i, year); ok {
					s.Add(float64(year), withoutNoise(d))
				}
			}
			if n > 0 {
				differences.Series = append(differences.Series, s)
			}
		}
		charts = append(charts,
			chart.Chart{Name: i.String(), Title: styles[i].label, Caption: "The axis need not start at 0." + cut, X: yearAxis, Y: axisOf(i), Body: levels},
			chart.Chart{Name: "difference-" + i.String(), Title: styles[i].label + ", less that of " + runs[0].name, Caption: "Above 0 is more than in the first scenario." + cut, X: yearAxis, Y: axisOf(i), Body: differences})
	}
	return charts
}

// sweepCharts draws each measure along the first key, with a line for some values of the second.
func sweepCharts(s *scenarios.Sweep) (charts []chart.Chart) {
	steps, caption := []int{0}, ""
	if len(s.Axes) == 2 {
		for step := 1; step < s.Axes[1].Steps; step++ {
			steps = append(steps, step)
		}
		caption = "Each line is one value of " + s.Axes[1].Key + "."
	}
	caption = strings.TrimSpace(caption + " The axis need not start at 0.")
	for _, m := range sweepMeasures(s) {
		var lines chart.Lines
		for n, step := range spread(steps, 6) {
			line := chart.Series{Colour: chart.Colour(n), Mark: chart.Mark(n % 2)}
			if len(s.Axes) == 2 {
				line.Label = plain(s.Axes[1].Value(step))
			}
			for i := step; i < len(s.Points); i += len(steps) {
				line.Add(s.Points[i].Values[0], withoutNoise(m.value(s.Points[i])))
			}
			line.X, line.Y = spread(line.X, 400), spread(line.Y, 400)
			lines.Series = append(lines.Series, line)
		}
		title := m.label + ", by " + s.Axes[0].Key
		if len(s.Axes) == 2 {
			title += " and, in lines, " + s.Axes[1].Key
		}
		charts = append(charts, chart.Chart{Name: strings.ReplaceAll(strings.ToLower(m.label), " ", "-"), Title: title, Caption: caption, X: chart.Axis{Label: s.Axes[0].Key, Plain: true}, Y: chart.Axis{Label: m.label}, Body: lines})
	}
	return charts
}

func backtestCharts(b *scenarios.Backtest) []chart.Chart {
	wrong, byAge := chart.Lines{Zero: true}, chart.Lines{Zero: true}
	last, ages := b.Years[len(b.Years)-1], calibrate.ScoredAges()
	for n, name := range forecastNames {
		if forecasts(last)[n] == nil {
			continue
		}
		overYears := chart.Series{Label: name, Colour: chart.Colour(n), Mark: chart.Mark(min(n, 1))}
		overAges := overYears
		for _, y := range b.Years {
			overYears.Add(float64(y.Year), wrongStatus(forecasts(y)[n], ages))
		}
		for age := ages.Min; age <= ages.Max; age++ {
			overAges.Add(float64(age), wrongStatus(forecasts(last)[n], demog.AgeRange{Min: age, Max: age}))
		}
		wrong.Series, byAge.Series = append(wrong.Series, overYears), append(byAge.Series, overAges)
	}
	share := chart.Axis{Label: "In the wrong status", Share: true}
	charts := []chart.Chart{
		{Name: "errors", Title: fmt.Sprintf("People aged %v put in the wrong marital status", ages), Caption: "Lower is better.", X: yearAxis, Y: share, Body: wrong},
		{Name: "errors-by-age", Title: fmt.Sprintf("People put in the wrong status in %d, by age", last.Year), Caption: "Lower is better.", X: ageAxis, Y: share, Body: byAge},
	}
	for _, sex := range demog.Sexes() {
		lines := chart.Lines{Zero: true}
		for n, status := range demog.Statuses() {
			for k, people := range []*demog.ByGroup{last.Model.Observed, &b.Baseline.Stocks[last.Year-b.Baseline.Start].People} {
				s, all := chart.Series{Label: [2]string{capital(statusWords(status))}[k], Colour: chart.Colour(n), Mark: chart.Mark(k)}, people.AllStatuses(sex)
				for age := ages.Min; age <= ages.Max; age++ {
					s.Add(float64(age), people[sex][status][age]/all[age])
				}
				lines.Series = append(lines.Series, s)
			}
		}
		charts = append(charts, chart.Chart{
			Name: "status-" + sex.String(), Title: fmt.Sprintf("%s by status in %d: observed (solid) and projected (dashed)", sexWords[sex], last.Year),
			X: ageAxis, Y: chart.Axis{Label: "Share of each age", Share: true}, Body: lines,
		})
	}
	return charts
}
