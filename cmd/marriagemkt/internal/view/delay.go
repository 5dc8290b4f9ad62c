package view

import (
	"cmp"
	"fmt"
	"math"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/survey"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
)

type delaysJSON struct {
	Delays      sheet.Sheet `json:"delays"`
	Assumptions []string    `json:"assumptions"`
	Warnings    []string    `json:"warnings"`
}

// BirthDelays shows each group's mean delay from first marriage to first birth.
func BirthDelays(d *survey.Delays) *View {
	delays := delaySheet(d)
	v := &View{
		Sheets:   []sheet.Sheet{delays},
		JSON:     delaysJSON{Delays: delays, Assumptions: d.Notes, Warnings: list(d.Warnings)},
		Notes:    d.Notes,
		Warnings: d.Warnings,
		inputs:   d.Inputs,
	}
	v.Document.Title = "Years from first marriage to first birth, in " + d.Sample
	t := report.Table{
		Header: []string{"Group", "Age at marriage", "Age at first birth", "Delay", "Standard error", "Direct"},
		Labels: 1,
	}
	years := func(v float64, ok bool) string {
		if !ok {
			return "none"
		}
		return sheet.Fixed(v, 2)
	}
	failed := 0
	for _, g := range d.Groups {
		name := cmp.Or(g.Group, "all")
		if g.Err != nil {
			failed++
			t.Row(name, "not fitted")
			continue
		}
		t.Row(name, sheet.Fixed(g.Marriage, 2), sheet.Fixed(g.Birth, 2), sheet.Fixed(g.Years, 2),
			years(g.SE, g.SE > 0), years(g.Direct, !math.IsNaN(g.Direct)))
	}
	v.Document.Add(t, assumptions(d.Notes))
	if failed > 0 {
		v.Failure = fmt.Errorf("%d of the %d groups could not be fitted; the others stand", failed, len(d.Groups))
		v.Partial = true
	}
	return v
}

func delaySheet(d *survey.Delays) sheet.Sheet {
	columns := []string{"group", "mean_age_marriage", "mean_age_first_birth", "delay", "se", "direct", "birth_first"}
	return sheet.Sheet{Name: "delays", Columns: columns, Rows: func(add adder) {
		for _, g := range d.Groups {
			if g.Err == nil {
				add(sheet.Text(g.Group), sheet.Number(g.Marriage), sheet.Number(g.Birth), sheet.Number(g.Years),
					sheet.Maybe(g.SE, g.SE > 0), sheet.Number(g.Direct), sheet.Number(g.BirthFirst))
			}
		}
	}}
}
