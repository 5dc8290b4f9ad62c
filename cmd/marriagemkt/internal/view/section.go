package view

import (
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
)

// section is what there is to show on one topic. Each topic has one function
// that makes it, and the screen, the report and the page choose among them.
type section struct {
	// blocks are the text and the tables, for people.
	blocks []report.Block
	// sheets are the same in full, for programs.
	sheets []sheet.Sheet
	// charts may be nil. It is called only if they are to be drawn.
	charts func() ([]chart.Chart, error)
}

// lazily gives a section charts that cannot fail.
func lazily(charts func() []chart.Chart) func() ([]chart.Chart, error) {
	return func() ([]chart.Chart, error) { return charts(), nil }
}

// sheetsByName returns the sheets as the JSON has them.
func (s section) sheetsByName() map[string]*sheet.Sheet {
	named := map[string]*sheet.Sheet{}
	for i := range s.sheets {
		named[s.sheets[i].Name] = &s.sheets[i]
	}
	return named
}

// chartsOf makes the sections' charts, in order.
func chartsOf(sections ...section) ([]chart.Chart, error) {
	var all []chart.Chart
	for _, s := range sections {
		if s.charts == nil {
			continue
		}
		charts, err := s.charts()
		if err != nil {
			return nil, err
		}
		all = append(all, charts...)
	}
	return all, nil
}

// add puts the sections' blocks into the document, and their sheets among the full results.
func (v *View) add(sections ...section) {
	for _, s := range sections {
		v.Document.Add(s.blocks...)
		v.Sheets = append(v.Sheets, s.sheets...)
	}
}

// setReport gives a view a report, which opens with the finding and the sections' charts.
func (v *View) setReport(finding []string, charted ...section) {
	v.finding = finding
	v.charts = func() ([]chart.Chart, error) { return chartsOf(charted...) }
}

// illustrate is setReport for a view of a single topic.
func (v *View) illustrate(finding []string, charts func() []chart.Chart) {
	v.setReport(finding, section{charts: lazily(charts)})
}
