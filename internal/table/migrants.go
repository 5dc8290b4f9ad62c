package table

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/table/labels"
	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

func (r *reading) leaves(text string) bool {
	return r.Kind == Migration && r.words.Direction(text) == labels.Leaving
}

func (r *reading) arrives(text string) bool {
	return r.Kind == Migration && r.words.Direction(text) == labels.Arriving
}

func (r *reading) isBalance(text string) bool {
	return r.Kind == Migration && r.words.Direction(text) == labels.Net
}

// subtractEmigrants makes a sum over directions the net migration. Those
// who leave are known by their label in any of the columns to be added up.
func (r *reading) subtractEmigrants(columns []int, totals []bool) {
	leaving := make([]bool, len(r.Parts))
	directed := false
	for _, column := range columns {
		texts, sizes := r.sizesOfParts(column, totals)
		out := slices.DeleteFunc(slices.Clone(texts), func(text string) bool { return !r.leaves(text) })
		if len(out) == 0 {
			continue
		}
		directed = true
		r.questionDirections(column, texts)
		for id, part := range r.Parts {
			if text := part[column].Text; slices.Contains(out, text) && sizes[text] > 0 {
				leaving[id] = true
				r.understand("subtracted: %s", layout.Brief([]string{text}))
			}
		}
	}
	if !directed {
		r.questionUndirected(columns, totals)
	}
	for i := range r.Values {
		if v := &r.Values[i]; leaving[v.Part] {
			v.Number = 0 - v.Number // never minus zero
		}
	}
}

// questionDirections warns of labels that are added beside known arrivals and departures.
func (r *reading) questionDirections(column int, texts []string) {
	known := func(text string) bool { return r.leaves(text) || r.arrives(text) }
	unknown := slices.DeleteFunc(slices.Clone(texts), known)
	if len(unknown) > 1 || (len(unknown) == 1 && slices.ContainsFunc(texts, r.arrives)) {
		r.warnf("counts %s in %s as arrivals; leave out with --where any that is a balance or a total",
			layout.Brief(unknown), r.source.Sum[column])
	}
}

// questionUndirected warns of a sum over words that may hide those who leave.
func (r *reading) questionUndirected(columns []int, totals []bool) {
	for _, column := range columns {
		texts, _ := r.sizesOfParts(column, totals)
		unknown := slices.DeleteFunc(slices.Clone(texts), r.arrives)
		if len(texts) > 1 && len(unknown) > 0 && !labels.IsRegion(r.Parts[0][column].Column) {
			r.warnf("adds up %s in %s, and nothing was subtracted; "+
				"if one of them counts those who leave, say so with --label NAME=emigration",
				layout.Brief(texts), r.source.Sum[column])
		}
	}
}
