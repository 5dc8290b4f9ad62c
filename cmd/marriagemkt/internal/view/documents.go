package view

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/outdir"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
)

// WriteReport writes report.html.
func (v *View) WriteReport(w io.Writer, version string) error {
	charts, err := v.charts()
	if err != nil {
		return err
	}
	page := report.Page{
		Document: v.Document,
		Finding:  v.finding,
		Figures:  drawAll(charts),
		Warned:   len(v.Warnings),
		Footer:   "Made with marriagemkt " + version + ".",
	}
	page.Blocks = slices.Concat(page.Blocks, []report.Block{
		report.List{Title: "Warnings", Items: v.Warnings},
		report.List{Title: "Inputs", Items: v.inputWords()},
	})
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
			return report.WriteWorkbook(w, append([]sheet.Sheet{v.aboutSheet()}, v.Sheets...))
		}})
	}
	if v.charts == nil {
		return files, nil
	}
	writeReport := func(w io.Writer) error { return v.WriteReport(w, options.Version) }
	files = append(files, outdir.File{Name: "report.html", Write: writeReport})
	for _, format := range options.Charts {
		charts, err := v.chartFiles(format)
		if err != nil {
			return nil, err
		}
		files = append(files, charts...)
	}
	return files, nil
}

// chartFiles returns each chart as a file. Its caption names the result, since it will be seen alone.
func (v *View) chartFiles(format chart.Format) (files []outdir.File, err error) {
	const longestTitle = 120 // so that a caption leaves room for its chart
	charts, err := v.charts()
	if err != nil {
		return nil, err
	}
	source := " From: " + sheet.Shorten(v.Document.Title, longestTitle) + "."
	for _, c := range charts {
		c.Caption = strings.TrimSpace(c.Caption + source)
		files = append(files, outdir.File{
			Name:  fmt.Sprintf("chart-%s.%s", c.Name, format),
			Write: func(w io.Writer) error { return c.Write(w, format) },
		})
	}
	return files, nil
}

// aboutSheet keeps the assumptions with a workbook's numbers.
func (v *View) aboutSheet() sheet.Sheet {
	return sheet.Sheet{Name: "about", Columns: []string{"kind", "text"}, Rows: func(add adder) {
		addAll := func(kind string, lines ...string) {
			for _, line := range lines {
				add(sheet.Text(kind), sheet.Text(line))
			}
		}
		addAll("title", v.Document.Title)
		addAll("finding", v.finding...)
		addAll("assumption", v.Notes...)
		addAll("warning", v.Warnings...)
		addAll("input", v.inputWords()...)
	}}
}
