package view

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/evidence"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
)

const evidenceCaveat = "Each response is of its own time and place. To use one elsewhere is an assumption."

// Evidence lists the entries, and the findings that are only for reading.
func Evidence(library evidence.Library) *View {
	v := evidenceView(library)
	v.Document.Title = "How people have responded to policies"
	t := report.Table{Header: []string{"Name", "Kind", "Lever", "Years", "multiply", "borrowed"}, Labels: 4}
	titles := report.List{Title: "What each was"}
	for _, e := range library.Entries {
		lasts := "lasting"
		if e.Years > 0 {
			lasts = fmt.Sprint(e.Years)
		}
		t.Row(e.Name, string(e.Kind), e.Lever, lasts, sheet.Fixed(e.Multiply, 2), sheet.Fixed(e.Borrowed, 2))
		titles.Items = append(titles.Items, e.Name+": "+e.Title+".")
	}
	reading := report.List{Title: "Further reading, from abstracts, which gives no lever without an invented number"}
	for _, r := range library.Reading {
		reading.Items = append(reading.Items, r.Finding+" ("+r.Citation+")")
	}
	next := report.Paragraph(evidenceCaveat + " For an entry's range, source and cautions: marriagemkt evidence NAME")
	v.Document.Add(t, titles, reading, next)
	return v
}

// EvidenceEntry shows one entry in full.
func EvidenceEntry(e evidence.Entry) *View {
	v := evidenceView(evidence.Library{Entries: []evidence.Entry{e}})
	v.Document.Title = e.Name + ": " + e.Title
	keys := strings.Split(strings.TrimSpace(e.Keys), "\n")
	if e.Years > 0 {
		keys = append(keys, fmt.Sprintf("to = from + %d", e.Years-1))
	}
	v.Document.Add(
		report.Paragraph(e.Finding),
		report.List{Title: "The source", Items: []string{
			e.Citation + ".", e.Basis(), "Payment: " + cmp.Or(e.Payment, "none, or not known") + ".",
		}},
		report.List{Title: "Cautions", Items: append([]string{evidenceCaveat}, e.Cautions...)},
		report.List{Title: fmt.Sprintf("A [[policy]] with like = %q and a year in from gets these keys", e.Name), Items: keys},
	)
	return v
}

func evidenceView(library evidence.Library) *View {
	columns := []string{
		"name", "kind", "lever", "multiply", "borrowed", "years", "title", "finding", "payment", "citation", "cautions",
	}
	rows := func(add adder) {
		for _, e := range library.Entries {
			add(sheet.Text(e.Name), sheet.Text(string(e.Kind)), sheet.Text(e.Lever),
				sheet.Number(e.Multiply), sheet.Number(e.Borrowed), sheet.Maybe(float64(e.Years), e.Years > 0),
				sheet.Text(e.Title), sheet.Text(e.Finding), sheet.Text(e.Payment), sheet.Text(e.Citation),
				sheet.Text(strings.Join(e.Cautions, " ")))
		}
	}
	library.Reading = list(library.Reading)
	return &View{
		Sheets: []sheet.Sheet{{Name: "evidence", Columns: columns, Rows: rows}},
		JSON:   library,
		Notes:  []string{evidenceCaveat},
	}
}
