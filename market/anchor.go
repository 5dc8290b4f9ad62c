package market

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Anchor is the correction, cell by cell, that makes some preferences give an
// observed table. It can be applied to later preferences too.
type Anchor struct {
	// wishes are those anchored, and men and women their γ and −g when corrected.
	wishes     *Preferences
	men, women demog.Matrix
}

// leftSingle returns the eligible, and the shares of them that a table leaves unmarried.
func leftSingle(marriages demog.Matrix, candidates pool) (eligible, left [2]demog.ByAge, err error) {
	eligible, err = candidates.eligible([2]demog.AgeRange{marriages.MaleAges, marriages.FemaleAges})
	if err != nil {
		return eligible, left, err
	}
	if slices.ContainsFunc(marriages.Cells, func(n float64) bool { return !(n >= 0) }) {
		return eligible, left, input.Errorf("a count of marriages is negative or not a number")
	}
	for sex, married := range marriages.Margins() {
		for age, n := range married {
			if n > 0 && n >= eligible[sex][age] {
				return eligible, left, input.Errorf("the table has %.6g marriages a year at %v age %d, "+
					"where only %.6g are eligible; narrow the ages, smooth the table, or raise the remarriage ratio",
					n, demog.Sex(sex), age, eligible[sex][age])
			}
			left[sex][age] = 1
			if n > 0 {
				left[sex][age] -= n / eligible[sex][age]
			}
		}
	}
	return eligible, left, nil
}

// agesAt returns the man's and the woman's age in one of a matrix's cells.
func agesAt(m demog.Matrix, cell int) (man, woman int) {
	columns := m.FemaleAges.Len()
	return m.MaleAges.Min + cell/columns, m.FemaleAges.Min + cell%columns
}

// odds returns γ or −g, the wishes over the share who have none.
func (p *Preferences) odds() (men, women demog.Matrix) {
	return scaleWishes(p.Men, p.Women, func(total float64) float64 { return 1 / (1 - total) })
}

// scaleWishes multiplies each man's row and each woman's column by a function of its total.
func scaleWishes(men, women demog.Matrix, factor func(total float64) float64) (demog.Matrix, demog.Matrix) {
	his := men.Margin(demog.Male)
	hers := women.Margin(demog.Female)
	men.Cells = slices.Clone(men.Cells)
	women.Cells = slices.Clone(women.Cells)
	for cell := range men.Cells {
		man, woman := agesAt(men, cell)
		men.Cells[cell] *= factor(his[man])
		women.Cells[cell] *= factor(hers[woman])
	}
	return men, women
}

// Anchor finds the correction under which p gives exactly a year's marriages
// among people. Each sex keeps its weight in the bargain,
// up to a hundred times the other's. The table must cover p's ages.
func (p *Preferences) Anchor(marriages demog.Matrix, people *demog.ByGroup) (*Anchor, error) {
	// lopsided keeps both sexes' wishes finite where one has almost none.
	const lopsided = 100
	if err := p.checkShape(); err != nil {
		return nil, err
	}
	if marriages.MaleAges != p.Men.MaleAges || marriages.FemaleAges != p.Men.FemaleAges {
		return nil, input.Errorf("the table must cover the market's ages, %v and %v", p.Men.MaleAges, p.Men.FemaleAges)
	}
	eligible, left, err := leftSingle(marriages, pool{remarriage: &p.Remarriage, people: people})
	if err != nil {
		return nil, err
	}
	a := &Anchor{wishes: p}
	a.men, a.women = p.odds()
	for cell, n := range marriages.Cells {
		man, woman := agesAt(marriages, cell)
		m, f := eligible[demog.Male][man], eligible[demog.Female][woman]
		if m == 0 || f == 0 {
			continue // nothing was observed, so the model stands
		}
		ratio := m * a.men.Cells[cell] / (f * a.women.Cells[cell]) // p/q
		if math.IsNaN(ratio) {
			ratio = 1
		}
		ratio = min(max(ratio, 1.0/lopsided), lopsided)
		// Invert π = h(u + v), and then h = pq/(p + q) at that ratio: see [system].
		h := n / (left[demog.Male][man] + left[demog.Female][woman])
		a.men.Cells[cell] = h * (1 + ratio) / m
		a.women.Cells[cell] = h * (1 + 1/ratio) / f
	}
	return a, nil
}

// Apply corrects preferences on the same ages. Each cell moves from the anchored
// one in the ratio of p's to the original's, within a factor of a thousand.
func (a *Anchor) Apply(p *Preferences) *Preferences {
	// maxGrowth stops a cell that was nearly 0 from swamping the rest.
	const maxGrowth = 1000
	var now, then [2]demog.Matrix
	now[demog.Male], now[demog.Female] = p.odds()
	then[demog.Male], then[demog.Female] = a.wishes.odds()
	for sex, anchored := range [2]demog.Matrix{a.men, a.women} {
		for cell, v := range anchored.Cells {
			if was := then[sex].Cells[cell]; was > 0 {
				v *= min(now[sex].Cells[cell]/was, maxGrowth)
			}
			now[sex].Cells[cell] = v
		}
	}
	q := &Preferences{Remarriage: p.Remarriage}
	oddsToChances := func(total float64) float64 { return 1 / (1 + total) }
	q.Men, q.Women = scaleWishes(now[demog.Male], now[demog.Female], oddsToChances)
	return q
}

// Table returns the observed marriages of one year, to anchor on. A group's are
// spread over its ages as the model has them, and ages that the fit left out
// take the model's.
//
// With smooth, each count is first drawn towards the model's, the more so the
// smaller it is. A sparse table needs that, or its zeros last for ever.
func (f *Fit) Table(smooth bool) demog.Matrix {
	// Without overdispersion, a cell fitted at priorMarriages moves halfway to the model.
	const priorMarriages = 5
	prior := 0.0
	if smooth {
		prior = priorMarriages * max(f.Dispersion, 1)
	}
	table := f.Fitted
	table.Cells = slices.Clone(table.Cells)
	var observed, kept float64
	for _, c := range f.Cells {
		n := c.Observed
		if smooth {
			n = c.Fitted * (c.Observed + prior) / (c.Fitted + prior)
		}
		observed += c.Observed
		kept += n
		for man := max(c.MaleAges.Min, table.MaleAges.Min); man <= c.MaleAges.Max; man++ {
			for woman := max(c.FemaleAges.Min, table.FemaleAges.Min); woman <= c.FemaleAges.Max; woman++ {
				cell := &table.Row(man)[woman-table.FemaleAges.Min]
				if c.Fitted > 0 {
					*cell = n * (*cell / c.Fitted)
				} else if c.MaleAges.Len()*c.FemaleAges.Len() == 1 && !c.orphan {
					*cell = n
				}
			}
		}
	}
	return table.Scaled(observed / kept / f.years)
}
