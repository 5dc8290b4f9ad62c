package market

import (
	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Stratum is the people who share a fixed trait, such as their education.
type Stratum struct {
	People *demog.ByGroup
	// Weights may be nil. They are as in [Preferences.Clear].
	Weights *demog.ByGroup
}

// Affinity holds a, the liking between a groom's stratum and a bride's, in that order.
type Affinity [][]float64

// LikeForLike returns the affinity that is 1, but for couples of one stratum.
// The odds ratio of like marrying like is about the square of their liking.
func LikeForLike(strata int, liking float64) Affinity {
	a := make(Affinity, strata)
	for groom := range a {
		a[groom] = make([]float64, strata)
		floats.AddConst(1, a[groom])
		a[groom][groom] = liking
	}
	return a
}

// Between returns the liking between one sex's own stratum and a spouse's.
func (a Affinity) Between(sex demog.Sex, own, spouse int) float64 {
	if sex == demog.Male {
		return a[own][spouse]
	}
	return a[spouse][own]
}

// Check reports an affinity that is not for so many strata, or is not all above 0.
func (a Affinity) Check(strata int) error {
	valid := strata > 0 && len(a) == strata
	for _, row := range a {
		valid = valid && len(row) == strata
		for _, liking := range row {
			valid = valid && liking > 0 && liking < maxCount
		}
	}
	if !valid {
		return input.Errorf("the affinity needs a number above 0 for each pair of the %d strata", strata)
	}
	return nil
}

// StrataOutcome is a market of strata that has cleared.
type StrataOutcome struct {
	// Total is all the strata together. Its scarcity is the mean over their marriages.
	Total Outcome
	// Marriages is by the groom's stratum, and then the bride's.
	Marriages [][]demog.Matrix
	// Marrying and Eligible are each stratum's part of those in Total.
	Marrying []demog.ByGroup
	Eligible [][2]demog.ByAge

	// The equations' kinds run through the ages of one stratum, and then the next's.
	equations
	shares []float64 // q/(p + q), laid out as h is
	layers []layer
}

// layer is one stratum's part in a clearing. Each array is by sex.
type layer struct {
	pool
	capacity
	pull   [2]demog.ByAge
	totals [2]demog.ByAge // marriages
	// share is s, this stratum's part of the eligible of each age.
	share [2]demog.ByAge
	// reach is 1 / Σ a·s over the strata of spouses of each age.
	reach [2]demog.ByAge
}

// ClearStrata clears a market whose kinds of men and women are by stratum and age, as one
// system. It reuses dst's storage. A man of stratum g wishes for a woman of stratum h and age j
//
//	β(i, j) · a(g, h) · s(h, j) / Σ a(g, k) · s(k, j)
//
// where s is each stratum's share of the eligible women of that age; and likewise for women.
// So where all affinities are equal, the totals are those of [Preferences.Clear].
func (p *Preferences) ClearStrata(dst *StrataOutcome, strata []Stratum, affinity Affinity) error {
	if err := p.checkShape(); err != nil {
		return err
	}
	if err := affinity.Check(len(strata)); err != nil {
		return err
	}
	dst.reset(p.Ages(demog.Male), p.Ages(demog.Female), len(strata))
	hazards := p.hazards()
	for g, stratum := range strata {
		l := &dst.layers[g]
		l.pool = pool{remarriage: &p.Remarriage, people: stratum.People, weights: stratum.Weights}
		if err := p.enter(l.pool, hazards, &dst.Eligible[g], &dst.Total.ExAnte, &l.pull); err != nil {
			return err
		}
		for _, sex := range demog.Sexes() {
			floats.Add(dst.Total.Eligible[sex][:], dst.Eligible[g][sex][:])
			copy(dst.kinds(dst.eligible, sex, g), over(&dst.Eligible[g][sex], p.Ages(sex)))
		}
	}
	dst.findShares(affinity)
	dst.build(p, affinity)
	if err := dst.solve(); err != nil {
		return err
	}
	dst.marry()
	dst.divide()
	return nil
}

// reset empties the outcome, and makes its storage if it has none of the right size.
func (o *StrataOutcome) reset(men, women demog.AgeRange, strata int) {
	if len(o.layers) != strata || o.Total.Marriages.MaleAges != men || o.Total.Marriages.FemaleAges != women {
		o.allocate(men, women, strata)
	}
	clear(o.Total.Marriages.Cells)
	clear(o.Total.Scarcity.Cells)
	o.Total = Outcome{Marriages: o.Total.Marriages, Scarcity: o.Total.Scarcity}
	clear(o.Eligible)
	clear(o.sums[demog.Male])
	clear(o.sums[demog.Female])
}

func (o *StrataOutcome) allocate(men, women demog.AgeRange, strata int) {
	rows, columns := strata*men.Len(), strata*women.Len()
	bySex := func() [2][]float64 { return [2][]float64{make([]float64, rows), make([]float64, columns)} }
	*o = StrataOutcome{
		Total:     Outcome{Marriages: demog.NewMatrix(men, women), Scarcity: demog.NewMatrix(men, women)},
		Marriages: make([][]demog.Matrix, strata),
		Marrying:  make([]demog.ByGroup, strata),
		Eligible:  make([][2]demog.ByAge, strata),
		equations: equations{
			h:        make([]float64, rows*columns),
			eligible: bySex(), sums: bySex(), left: bySex(), inverse: bySex(),
			taken: make([]float64, columns),
		},
		shares: make([]float64, rows*columns),
		layers: make([]layer, strata),
	}
	for g := range strata {
		for range strata {
			o.Marriages[g] = append(o.Marriages[g], demog.NewMatrix(men, women))
		}
	}
}

// kinds returns one stratum's part of the equations' values for a sex.
func (o *StrataOutcome) kinds(values [2][]float64, sex demog.Sex, stratum int) []float64 {
	n := agesOf(o.Total.Marriages, sex).Len()
	return values[sex][stratum*n : (stratum+1)*n]
}

// block returns the cells of one stratum and age of men, and one stratum of women.
func (o *StrataOutcome) block(cells []float64, groom, man, bride int) []float64 {
	men, women := o.Total.Marriages.MaleAges, o.Total.Marriages.FemaleAges.Len()
	row := groom*men.Len() + man - men.Min
	return cells[row*len(o.taken)+bride*women:][:women]
}

func (o *StrataOutcome) findShares(affinity Affinity) {
	for _, sex := range demog.Sexes() {
		for age, all := range &o.Total.Eligible[sex] {
			for g := range o.layers {
				o.layers[g].share[sex][age] = 1 / float64(len(o.layers)) // any will do for an empty age
				if all > 0 {
					o.layers[g].share[sex][age] = o.Eligible[g][sex][age] / all
				}
			}
			for own := range o.layers {
				sum := 0.0
				for g := range o.layers {
					sum += affinity.Between(sex.Other(), own, g) * o.layers[g].share[sex][age]
				}
				o.layers[own].reach[sex.Other()][age] = 1 / sum
			}
		}
	}
}

func (o *StrataOutcome) build(wishes *Preferences, affinity Affinity) {
	men, women := wishes.Ages(demog.Male), wishes.Ages(demog.Female)
	for g := range o.layers {
		his := &o.layers[g]
		rows := o.kinds(o.sums, demog.Male, g)
		for h := range o.layers {
			hers := &o.layers[h]
			columns := o.kinds(o.sums, demog.Female, h)
			liking := affinity[g][h]
			var wanted demog.ByAge // the part of his wish for each age that goes to her stratum
			for woman := women.Min; woman <= women.Max; woman++ {
				wanted[woman] = liking * hers.share[demog.Female][woman] * his.reach[demog.Male][woman]
			}
			for man := men.Min; man <= men.Max; man++ {
				row := splitRow{
					men: his.pull[demog.Male][man], beta: wishes.Men.Row(man), wanted: over(&wanted, women),
					women: over(&hers.pull[demog.Female], women), b: wishes.Women.Row(man),
					wanting: liking * his.share[demog.Male][man] * hers.reach[demog.Female][man],
				}
				rows[man-men.Min] += row.build(o.block(o.h, g, man, h), o.block(o.shares, g, man, h), columns)
			}
		}
	}
}

// splitRow is what [buildRow] takes, with the parts of each sex's wishes that go to the other's stratum.
type splitRow struct {
	men, wanting           float64
	beta, wanted, women, b []float64
}

func (r *splitRow) build(h, shares, columns []float64) (sum float64) {
	// Equal lengths spare the loop its checks of bounds.
	shares, columns = shares[:len(h)], columns[:len(h)]
	beta, wanted := r.beta[:len(h)], r.wanted[:len(h)]
	women, b := r.women[:len(h)], r.b[:len(h)]
	men, wanting := r.men, r.wanting
	for j := range h {
		p, q := men*beta[j]*wanted[j], women[j]*b[j]*wanting
		if p+q <= 0 {
			h[j], shares[j] = 0, 0
			continue
		}
		share := q / (p + q)
		cell := p * share
		h[j], shares[j] = cell, share
		sum += cell
		columns[j] += cell
	}
	return sum
}

// marry turns u and v into each pair's marriages, and adds them up.
func (o *StrataOutcome) marry() {
	all := o.Total.Marriages
	for g := range o.layers {
		o.layers[g].totals = [2]demog.ByAge{}
	}
	for g := range o.layers {
		left := o.kinds(o.left, demog.Male, g)
		for man := all.MaleAges.Min; man <= all.MaleAges.Max; man++ {
			for h := range o.layers {
				row := marriedRow{
					own: o.Marriages[g][h].Row(man), all: all.Row(man), scarcity: o.Total.Scarcity.Row(man),
					brides: over(&o.layers[h].totals[demog.Female], all.FemaleAges),
				}
				grooms := row.fill(o.block(o.h, g, man, h), o.block(o.shares, g, man, h),
					left[man-all.MaleAges.Min], o.kinds(o.left, demog.Female, h))
				o.layers[g].totals[demog.Male][man] += grooms
			}
		}
	}
	for cell, n := range all.Cells {
		if n > 0 {
			o.Total.Scarcity.Cells[cell] /= n
		}
	}
}

// marriedRow is where one age of grooms goes: its pair's own row, and the sums over pairs.
type marriedRow struct{ own, all, scarcity, brides []float64 }

func (r *marriedRow) fill(h, shares []float64, u float64, v []float64) (grooms float64) {
	own, all := r.own[:len(v)], r.all[:len(v)]
	scarcity, brides := r.scarcity[:len(v)], r.brides[:len(v)]
	h, shares = h[:len(v)], shares[:len(v)]
	for j, hers := range v {
		left := u + hers
		n := h[j] * left
		if left < 0 {
			n = 0
		}
		own[j] = n
		all[j] += n
		scarcity[j] += n * (shares[j]*left - u)
		brides[j] += n
		grooms += n
	}
	return grooms
}

// divide is [pool.share], for every stratum.
func (o *StrataOutcome) divide() {
	enough := true
	for g := range o.layers {
		l := &o.layers[g]
		enough = l.set(l.pool, &l.totals, &o.Eligible[g]) && enough
	}
	if !enough {
		o.cutExcess()
	}
	for g := range o.layers {
		l := &o.layers[g]
		l.divide(l.pool, &l.totals, &o.Marrying[g])
		for sex := range o.Marrying[g] {
			for _, status := range unmarried {
				floats.Add(o.Total.Marrying[sex][status][:], o.Marrying[g][sex][status][:])
			}
		}
	}
}

func (o *StrataOutcome) cutExcess() {
	clear(o.Total.Marriages.Cells)
	for g := range o.layers {
		o.layers[g].totals = [2]demog.ByAge{}
	}
	for g, row := range o.Marriages {
		for h, m := range row {
			his, hers := &o.layers[g], &o.layers[h]
			o.Total.Limited += cut(m, &his.kept[demog.Male], &hers.kept[demog.Female])
			margins := m.Margins()
			floats.Add(his.totals[demog.Male][:], margins[demog.Male][:])
			floats.Add(hers.totals[demog.Female][:], margins[demog.Female][:])
			floats.Add(o.Total.Marriages.Cells, m.Cells)
		}
	}
}
