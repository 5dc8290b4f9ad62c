package table

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

// sameWithin is the share by which a whole may differ from its parts, as published totals do.
const sameWithin = 0.01

// dropDeclaredWholes leaves out of a sum the values that the file says hold
// others, in each place where one of those others has a number.
func (r *reading) dropDeclaredWholes(column int, totals []bool) {
	if len(r.Declared) == 0 {
		return
	}
	above := r.wholesAbove(column, totals)
	if len(above) == 0 {
		return
	}
	textOf := func(v *value) string { return r.Parts[v.Part][column].Text }
	wholes := map[string]float64{}
	parts := map[string]float64{}
	held := map[string]bool{}
	kept := r.Values[:0]
	for same := range runs(r.Values, samePlace) {
		clear(held)
		for i := range same {
			for _, whole := range above[textOf(&same[i])] {
				held[whole] = held[whole] || !math.IsNaN(same[i].Number)
			}
		}
		for _, v := range same {
			text := textOf(&v)
			if !held[text] {
				kept = append(kept, v)
			}
			switch {
			case math.IsNaN(v.Number):
			case held[text]:
				wholes[text] += v.Number
			default:
				for _, whole := range above[text] {
					parts[whole] += v.Number
				}
			}
		}
	}
	r.Values = kept
	r.reportWholes(column, wholes, parts)
}

// wholesAbove lists, for each label of a column to be added up, the declared wholes that hold it.
func (r *reading) wholesAbove(column int, totals []bool) map[string][]string {
	cells := r.cellsOfParts(column, totals)
	above := map[string][]string{}
	for _, e := range cells {
		if wholes := r.Above(e); len(wholes) > 0 {
			above[e.Text] = wholes
		}
	}
	at := slices.IndexFunc(cells, r.IsDeclaredTotal)
	if at < 0 {
		return above
	}
	total := cells[at].Text
	texts, sizes := r.sizesOfParts(column, totals)
	// Some files name a default there, which is known by being smaller than what it would hold.
	if !schemas[r.Kind].signed && sizeOfLowest(texts, sizes, above, total) > sizes[total]*(1+sameWithin) {
		r.warnf("gives %q as the total of %s, but the others there come to more, so it is taken for a part",
			total, cells[at].Column)
		return above
	}
	for _, text := range texts {
		if text != total && !slices.Contains(above[text], total) {
			above[text] = append(above[text], total)
		}
	}
	return above
}

// inDeclaredHierarchy reports whether the file gives every label a place above or below another.
func (r *reading) inDeclaredHierarchy(cells []layout.Extra) bool {
	placed := map[string]bool{}
	for _, e := range cells {
		for _, whole := range r.Above(e) {
			placed[whole] = true
			placed[e.Text] = true
		}
	}
	return !slices.ContainsFunc(cells, func(e layout.Extra) bool { return !placed[e.Text] })
}

// sizeOfLowest adds up the labels, other than the total, that hold no others.
func sizeOfLowest(texts []string, sizes map[string]float64, above map[string][]string, total string) float64 {
	holds := map[string]bool{total: true}
	for _, wholes := range above {
		for _, whole := range wholes {
			holds[whole] = true
		}
	}
	size := 0.0
	for _, text := range texts {
		if !holds[text] {
			size += sizes[text]
		}
	}
	return size
}

// reportWholes names the wholes that were left out, and those that their parts do not make up.
func (r *reading) reportWholes(column int, wholes, parts map[string]float64) {
	var dropped, apart []string
	for _, e := range r.cellsOfParts(column, make([]bool, len(r.Parts))) {
		size, ok := wholes[e.Text]
		if !ok {
			continue
		}
		dropped = append(dropped, e.Text)
		if math.Abs(parts[e.Text]-size) > sameWithin*math.Abs(size) {
			apart = append(apart, e.Text)
		}
	}
	name := r.source.Sum[column]
	if len(dropped) > 0 {
		r.understand("totals dropped, as the file declares them: %s in %s", layout.Brief(dropped), name)
	}
	if len(apart) > 0 {
		r.warnf("in %s, the parts that were read do not add up to %s; the sum of the parts is used",
			name, layout.Brief(apart))
	}
}

// cellsOfParts lists the distinct cells of a column to be added up, less its totals by name.
func (r *reading) cellsOfParts(column int, totals []bool) []layout.Extra {
	var cells []layout.Extra
	seen := map[layout.Extra]bool{}
	for id, part := range r.Parts {
		if e := part[column]; !totals[id] && !seen[e] {
			seen[e] = true
			cells = append(cells, e)
		}
	}
	return cells
}

func samePlace(a, b *value) bool { return a.Place == b.Place }
