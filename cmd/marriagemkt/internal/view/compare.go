package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

type compareJSON struct {
	Scenarios   []string    `json:"scenarios"`
	Start       int         `json:"start"`
	End         int         `json:"end"`
	Indicators  sheet.Sheet `json:"indicators"`
	Differences sheet.Sheet `json:"differences"`
	Assumptions []string    `json:"assumptions"`
	Warnings    []string    `json:"warnings"`
	Draws       *drawsJSON  `json:"draws,omitempty"`
}

// differencesShown is the most settings listed on screen.
const differencesShown = 16

// Compare shows scenarios side by side, with the given years on screen. The draws may be nil.
func Compare(c *scenarios.Comparison, draws *scenarios.ComparisonDraws, years []int) *View {
	var runs []namedRun
	for i, run := range c.Runs {
		runs = append(runs, namedRun{c.Names[i], run})
	}
	levels := sideBySideSection(runs, years)
	levels.charts = lazily(func() []chart.Chart { return compareCharts(runs, c, draws) })
	chances := chancesSection(c, draws)
	settings := settingsSection(c)

	v := &View{Notes: c.Notes, Warnings: c.Warnings, inputs: c.Inputs}
	var drawn *drawsJSON
	if draws != nil {
		v.Notes = slices.Concat(draws.Notes, c.Notes)
		v.Warnings = slices.Concat(c.Warnings, draws.Warnings)
		v.seed = &draws.Seed
		drawn = &drawsJSON{Count: draws.Draws, Failed: draws.Failed, Seed: draws.Seed, Tables: chances.sheetsByName()}
	}
	v.Document.Title = fmt.Sprintf("%d scenarios side by side, from %d to %d", len(runs), c.Start, c.End)
	v.Document.Add(report.Brief{Block: report.Paragraph(strings.Join(compareFinding(c, draws), " "))}, scenarioList(c))
	v.add(levels, comparedStrataSection(runs, years), chances, settings)
	v.Document.Add(assumptions(v.Notes))
	v.round()
	v.Sheets = append(v.Sheets, ageGroupTable.sheetOf("scenario", runs))
	v.setReport(compareFinding(c, draws), levels)
	v.JSON = compareJSON{
		Scenarios:   c.Names,
		Start:       c.Start,
		End:         c.End,
		Indicators:  levels.sheets[0],
		Differences: settings.sheets[0],
		Assumptions: list(v.Notes),
		Warnings:    list(v.Warnings),
		Draws:       drawn,
	}
	return v
}

func scenarioList(c *scenarios.Comparison) report.List {
	named := report.List{Title: "Scenarios"}
	for i, study := range c.Studies {
		item := c.Names[i] + ": " + study.Name
		if len(study.Policies) > 0 {
			item += " (shown with its policies)"
		}
		named.Items = append(named.Items, item)
	}
	return named
}

func compareFinding(c *scenarios.Comparison, draws *scenarios.ComparisonDraws) (finding []string) {
	for i, run := range c.Runs {
		people := orNaN(maybe(run.Indicator(projection.TotalPopulation, c.End)))
		sentence := fmt.Sprintf("%s has %s people in %d.", c.Names[i], about(people), c.End)
		added := func(indicator projection.Indicator) (total float64) {
			for year := c.Start; year < c.End; year++ {
				d, _ := difference(c.Runs[0], run, indicator, year)
				total += d
			}
			return total
		}
		asSet := scenarios.Effect{Marriages: added(projection.Marriages), Births: added(projection.Births)}
		if i > 0 && c.End > c.Start {
			marriages := moreOrFewer(asSet.Marriages, "marriages")
			births := moreOrFewer(asSet.Births, "births")
			sentence += fmt.Sprintf(" Compared with %s, it has %s and %s %s.",
				c.Names[0], marriages, births, period(c.Start, c.End-1))
		}
		if draws != nil {
			sentence += chanceSentence(draws, i, asSet)
		}
		finding = append(finding, sentence)
	}
	if draws != nil {
		return append(finding, "Each follows from its own assumptions, listed below.")
	}
	return append(finding, "Each follows from its own assumptions, listed below, and has no interval.")
}

// sideBySideSection shows each scenario's indicators, and how far they are from the first's.
func sideBySideSection(runs []namedRun, years []int) section {
	return section{
		blocks: []report.Block{sideBySide(runs, years)},
		sheets: []sheet.Sheet{indicatorTable.sheetOf("scenario", runs)},
	}
}

// compared returns the main indicators, and those others that differ enough to show.
func compared(runs []namedRun) []projection.Indicator {
	shown := slices.Clone(mainIndicators)
	for _, i := range slices.Concat(projectionIndicators, unionIndicators) {
		if differs(runs, i) {
			shown = append(shown, i)
		}
	}
	return shown
}

// differs says whether an indicator, as it is written, is ever not that of the first run.
func differs(runs []namedRun, i projection.Indicator) bool {
	first := runs[0].Run
	for _, run := range runs[1:] {
		for year := max(run.Start, first.Start); year < min(run.End(), first.End()); year++ {
			if level(run.Run, i)(year) != level(first, i)(year) {
				return true
			}
		}
	}
	return false
}

func sideBySide(runs []namedRun, years []int) report.Table {
	t := newYearTable("", years, "", "")
	for _, i := range compared(runs) {
		t.add(level(runs[0].Run, i), styles[i].label, runs[0].name)
		for _, run := range runs[1:] {
			t.add(level(run.Run, i), "", run.name)
			t.add(change(runs[0].Run, run.Run, i), "", "  less the first")
		}
	}
	return t.Table
}

func compareCharts(runs []namedRun, c *scenarios.Comparison, draws *scenarios.ComparisonDraws) (charts []chart.Chart) {
	const most = 2 * charted // each colour, solid and dashed
	var cut string
	if len(runs) > most {
		cut = fmt.Sprintf(" Only the first %d of the %d scenarios are drawn.", most, len(runs))
		runs = runs[:most]
	}
	for _, i := range compared(runs) {
		levels, differences := compareLines(runs, i)
		var shading string
		if draws != nil {
			shading = bandWords
			for n, s := range differences.Series {
				differences.Series[n] = withBand(sharedYears(s, c), c.Start, draws.LessFirst[n+1][i])
			}
		}
		charts = append(charts, chart.Chart{
			Name:    i.String(),
			Title:   styles[i].label,
			Caption: axisWords + cut,
			X:       yearAxis,
			Y:       axisOf(i),
			Body:    levels,
		}, chart.Chart{
			Name:    "difference-" + i.String(),
			Title:   styles[i].label + ", less that of " + runs[0].name,
			Caption: "Above 0 is more than in the first scenario." + shading + cut,
			X:       yearAxis,
			Y:       axisOf(i),
			Body:    differences,
		})
	}
	return charts
}

// sharedYears cuts a series to the years in which every scenario has events.
func sharedYears(s chart.Series, c *scenarios.Comparison) chart.Series {
	years, values := s.X, s.Y
	s.X, s.Y = nil, nil
	for i, year := range years {
		if int(year) >= c.Start && int(year) < c.End {
			s.Add(year, values[i])
		}
	}
	return s
}

// compareLines returns an indicator in each run, and the same less the first run's.
func compareLines(runs []namedRun, i projection.Indicator) (levels, differences chart.Lines) {
	differences.Zero = true
	for n, run := range runs {
		// Solid and dashed alternate, and swap when the colours come round again.
		s := chart.Series{Label: run.name, Colour: chart.Colour(n), Mark: chart.Mark((n + n/charted) % 2)}
		levels.Series = append(levels.Series, yearly(run.Run, i, 0, s))
		if n == 0 {
			continue
		}
		for year := run.Start; year <= run.End(); year++ {
			if d, ok := difference(runs[0].Run, run.Run, i, year); ok {
				s.Add(float64(year), withoutNoise(d))
			}
		}
		differences.Series = append(differences.Series, s)
	}
	return levels, differences
}

// settingsSection shows the settings in which the scenarios differ.
func settingsSection(c *scenarios.Comparison) section {
	rows := func(add adder) {
		for _, d := range c.Differences {
			for i, value := range d.Values {
				add(sheet.Text(d.Key), sheet.Text(c.Names[i]), sheet.Text(value))
			}
		}
	}
	return section{
		blocks: []report.Block{differencesBlock(c)},
		sheets: []sheet.Sheet{{Name: "differences", Columns: []string{"key", "scenario", "value"}, Rows: rows}},
	}
}

func differencesBlock(c *scenarios.Comparison) report.Block {
	if len(c.Differences) == 0 {
		return report.Paragraph("Their settings are the same.")
	}
	t := report.Table{Title: "The settings that differ", Header: before(c.Names, ""), Labels: len(c.Names) + 1}
	if n := len(c.Differences); n > differencesShown {
		t.Title += fmt.Sprintf(": %d of %d; --out writes them all", differencesShown, n)
	}
	// A market's many parameters would crowd out the rest.
	shown := slices.Clone(c.Differences)
	slices.SortStableFunc(shown, func(a, b scenarios.Difference) int { return detailed(a.Key) - detailed(b.Key) })
	for _, d := range shown[:min(len(shown), differencesShown)] {
		row := []string{d.Key}
		for _, value := range d.Values {
			row = append(row, settingCell(value, len(d.Values)))
		}
		t.Row(row...)
	}
	return t
}

// settingCell cuts a value to fit a screen that it shares with those of the other scenarios.
func settingCell(value string, columns int) string {
	const (
		rowWidth  = 72 // what a screen has left beside the keys
		narrowest = 14
		ellipsis  = "..."
	)
	width := max(rowWidth/columns, narrowest)
	if runes := []rune(value); len(runes) > width {
		return string(runes[:width-len(ellipsis)]) + ellipsis
	}
	return cmp.Or(value, "-")
}

// detailed is 1 for a key that is listed after the others, and 0 for those.
func detailed(key string) int {
	nested := strings.Count(key, ".") > 1 && !strings.HasPrefix(key, "policy.")
	if nested || strings.HasPrefix(key, "market.") {
		return 1
	}
	return 0
}
