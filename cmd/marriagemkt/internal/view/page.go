package view

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/outdir"
	"github.com/marriagemkt/marriagemkt/internal/report"
)

// illustrate gives a view a report. Its charts are made only if it is written.
func (v *View) illustrate(finding []string, charts func() []chart.Chart) {
	v.finding, v.charts = finding, func() ([]chart.Chart, error) { return charts(), nil }
}

// Figures draws charts for a page, on all cores.
func Figures(charts []chart.Chart) []report.Figure {
	figures := make([]report.Figure, len(charts))
	var drawing sync.WaitGroup
	for i, c := range charts {
		drawing.Go(func() { figures[i] = c.Figure() })
	}
	drawing.Wait()
	return figures
}

// WriteReport writes report.html.
func (v *View) WriteReport(w io.Writer, version string) error {
	charts, err := v.charts()
	if err != nil {
		return err
	}
	page := report.Page{Document: v.Document, Finding: v.finding, Figures: Figures(charts), Warned: len(v.Warnings), Footer: "Made with marriagemkt " + version + "."}
	page.Blocks = append(slices.Clip(page.Blocks), report.List{Title: "Warnings", Items: v.Warnings}, report.List{Title: "Inputs", Items: v.inputWords()})
	return page.WriteHTML(w)
}

func (v *View) inputWords() (words []string) {
	for _, in := range v.inputs {
		words = append(words, fmt.Sprintf("%s (SHA-256 %.12s)", in.File, in.SHA256))
	}
	return words
}

// documents returns the report, and whatever else is asked for users' own documents.
func (v *View) documents(options SaveOptions) (files []outdir.File, err error) {
	if options.Workbook {
		files = append(files, outdir.File{Name: "results.xlsx", Write: func(w io.Writer) error {
			return report.WriteWorkbook(w, append([]report.Sheet{v.aboutSheet()}, v.Sheets...))
		}})
	}
	if v.charts == nil {
		return files, nil
	}
	files = append(files, outdir.File{Name: "report.html", Write: func(w io.Writer) error { return v.WriteReport(w, options.Version) }})
	for _, format := range options.Charts {
		charts, err := v.charts()
		if err != nil {
			return nil, err
		}
		for _, c := range charts {
			c.Caption = strings.TrimSpace(c.Caption + " From: " + report.Shorten(v.Document.Title, 120) + ".")
			files = append(files, outdir.File{Name: fmt.Sprintf("chart-%s.%s", c.Name, format), Write: func(w io.Writer) error { return c.Write(w, format) }})
		}
	}
	return files, nil
}

// aboutSheet keeps the assumptions with a workbook's numbers.
func (v *View) aboutSheet() report.Sheet {
	return report.Sheet{Name: "about", Columns: []string{"kind", "text"}, Rows: func(add adder) {
		for i, lines := range [][]string{{v.Document.Title}, v.finding, v.Notes, v.Warnings, v.inputWords()} {
			for _, line := range lines {
				add(report.Text([]string{"title", "finding", "assumption", "warning", "input"}[i]), report.Text(line))
			}
		}
	}}
}
