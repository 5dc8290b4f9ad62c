package view

import (
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// Builtin is one line of the list of built-ins.
type Builtin struct {
	Name string `json:"name"`
	// Year is that of the population from which it starts.
	Year  int    `json:"year"`
	Title string `json:"title"`
	// Data says when its tables end. It is empty if no note dates them, as when they are made up.
	Data string `json:"data"`
}

// ageOfData begins the note in which a built-in country dates its tables.
const ageOfData = "The data behind the built-in "

// NewBuiltin describes a built-in by what its own scenario says.
func NewBuiltin(name string, study *scenarios.Study) Builtin {
	b := Builtin{Name: name, Year: study.Assumptions.Start, Title: study.Name}
	if i := slices.IndexFunc(study.Notes, func(note string) bool { return strings.HasPrefix(note, ageOfData) }); i >= 0 {
		sentence, _, _ := strings.Cut(study.Notes[i], ". ")
		_, b.Data, _ = strings.Cut(sentence, ": ")
	}
	return b
}

// Builtins lists the built-ins, with the years of their data.
func Builtins(all []Builtin) *View {
	t := report.Table{Header: []string{"Name", "Population of"}, Labels: 1}
	about := report.List{Title: "What each is"}
	for _, b := range all {
		t.Row(b.Name, strconv.Itoa(b.Year))
		words := b.Name + ": " + strings.TrimSuffix(b.Title, ".")
		if b.Data != "" {
			words += "; " + b.Data
		}
		about.Items = append(about.Items, words+".")
	}
	rows := func(add adder) {
		for _, b := range all {
			add(sheet.Text(b.Name), sheet.Number(float64(b.Year)), sheet.Text(b.Title), sheet.Text(b.Data))
		}
	}
	v := &View{
		Sheets: []sheet.Sheet{{Name: "builtins", Columns: []string{"name", "year", "title", "data"}, Rows: rows}},
		JSON: struct {
			Builtins []Builtin `json:"builtins"`
		}{all},
	}
	v.Document.Title = "The built-in scenarios"
	next := report.Paragraph("None knows of changes since its data end. To use one: marriagemkt run NAME")
	v.Document.Add(t, about, next)
	return v
}
