package layout

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// chooseIngredients returns the columns from which death rates are to be worked
// out: deaths with exposures, or survivors. It returns none if the table's own rates serve.
func (b *body) chooseIngredients(all []*column) []*column {
	if !slices.Contains(b.Measures, labels.DeathRate) {
		return nil
	}
	found := map[labels.Measure][]*column{}
	for _, c := range all {
		m := b.ingredientOf(c)
		if m == labels.Deaths && c.heading.Scale > 0 && c.heading.Scale < 1 {
			m = labels.DeathRate // "deaths per 1,000"
			c.heading.Measure = m
		}
		found[m] = append(found[m], c)
	}
	rates := slices.Concat(found[labels.DeathRate], found[labels.DeathChance], found[labels.Rate])
	counted := len(found[labels.Deaths]) > 0 && len(found[labels.Exposure]) > 0
	asked := b.Measures[0]
	askedForRates := asked.OfDeath() && slices.Contains(b.Measures[1:], asked) // the user's goes before the usual ones
	stated := askedForRates || len(rates) > 0 || len(found[labels.Value]) > 0
	var chosen []labels.Measure
	switch {
	case asked == labels.Survivors:
		chosen = []labels.Measure{labels.Survivors}
	case counted && (asked == labels.Deaths || !stated || b.withheld(rates, found[labels.Exposure][0])):
		chosen = []labels.Measure{labels.Deaths, labels.Exposure}
	case !stated:
		chosen = []labels.Measure{labels.Survivors}
	}
	var columns []*column
	for _, m := range chosen {
		for _, c := range found[m] {
			c.heading.Measure = m
			columns = append(columns, c)
		}
	}
	slices.SortFunc(columns, func(a, b *column) int { return a.index - b.index })
	return columns
}

// ingredientOf returns what a column measures, by the lowest heading that tells.
func (b *body) ingredientOf(c *column) labels.Measure {
	if m := c.heading.Measure; m.OfDeath() || m == labels.Rate {
		return m
	}
	for _, text := range slices.Backward(c.headings) {
		if m := b.Labels.Ingredient(text); m != labels.Unstated {
			return m
		}
		if b.Labels.Heading(text).Measure == labels.OtherMeasure {
			break
		}
	}
	return c.heading.Measure
}

// withheld reports whether the top of the sheet lacks a rate where there were
// people, as offices withhold those that rest on few deaths.
func (b *body) withheld(rates []*column, exposure *column) bool {
	for _, row := range b.parts.data {
		people, _, _ := labels.Number(at(row, exposure.index))
		given := func(c *column) bool {
			rate, _, ok := labels.Number(at(row, c.index))
			return ok && !math.IsNaN(rate)
		}
		if people > 0 && len(rates) > 0 && !slices.ContainsFunc(rates, given) {
			return true
		}
	}
	return false
}

// ingredientInRow returns the measure that a cell such as "Deaths" gives its row of a table of mortality.
func (b *body) ingredientInRow(text string, h labels.Heading) labels.Measure {
	if h.Rest != "" || (h.Scale > 0 && h.Scale < 1) || !slices.Contains(b.Measures, labels.DeathRate) {
		return labels.Unstated
	}
	return b.Labels.Ingredient(text)
}

// isSymbolRow reports a life table's row of symbols, "x, q x, l x", in which x is no missing value.
func isSymbolRow(row []string, words *labels.Reader) bool {
	if len(row) < 2 || row[0] != "x" || slices.ContainsFunc(row, hasDigits) {
		return false
	}
	return slices.ContainsFunc(row, func(cell string) bool { return words.Heading(cell).Measure != labels.Unstated })
}
