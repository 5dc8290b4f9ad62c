package view

import (
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// rowsShown is the most rows of a converted table on screen.
const rowsShown = 200

// Convert shows a clean table. Its JSON is a list of rows.
func Convert(t *table.Table) *View {
	long := t.Sheet()
	v := &View{
		Sheets:   []sheet.Sheet{long},
		JSON:     long,
		Notes:    t.Assumed,
		Warnings: t.Warnings,
		inputs:   []scenarios.Input{{File: t.File, SHA256: t.SHA256}},
	}
	v.Document.Title = t.File + ", as a table of " + t.Kind.String()
	v.Document.Add(report.Preview(long, rowsShown), assumptions(t.Assumed))
	return v
}
