package view

import (
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// Convert shows a clean table. Its JSON is a list of rows.
func Convert(t *table.Table) *View {
	sheet := t.Sheet()
	v := &View{Sheets: []report.Sheet{sheet}, JSON: sheet, Notes: t.Assumed, Warnings: t.Warnings, inputs: []scenarios.Input{{File: t.File, SHA256: t.SHA256}}}
	v.Document.Title = t.File + ", as a table of " + t.Kind.String()
	v.Document.Add(sheet.Preview(200), assumptions(t.Assumed))
	return v
}
