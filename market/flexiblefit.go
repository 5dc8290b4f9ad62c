package market

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
)

// neutrality weights the penalty on scarcity: wishes 10% away from marriages at
// every age cost as much deviance as cells 2.4% away from the table.
const neutrality = 0.03

// FitFlexible is [FitSanderson] for the [Flexible] model.
//
// One table shows what the sexes agree on, but hardly how each would have it
// alone: keener men and cooler women give much the same marriages. So a small
// penalty on scarcity picks, among fits that are nearly as good, the one whose
// market is nearest to neutral. Scarcity is then best read as a change from the
// table's year.
func FitFlexible(ctx context.Context, marriages demog.Matrix, people *demog.ByGroup, options FitOptions) (*Fit, error) {
	t := TypicalFlexible()
	t.Men.Ages, t.Women.Ages = cmp.Or(options.MaleAges, t.Men.Ages), cmp.Or(options.FemaleAges, t.Women.Ages)
	var assumed []string
	for _, sex := range demog.Sexes() {
		ratio := demog.Fixed{Name: sideKeys[sex] + "remarriage_ratio", Value: t.side(sex).RemarriageRatio}
		if !slices.ContainsFunc(options.Fixed, func(f demog.Fixed) bool { return f.Name == ratio.Name }) {
			options.Fixed, assumed = append(slices.Clip(options.Fixed), ratio), append(assumed, ratio.Name)
		}
	}
	f, err := newFitter(t, t.fields(), marriages, people, options)
	if err != nil {
		return nil, err
	}
	f.model = func(x []float64) Model {
		m := t
		m.fields().setAll(x)
		return m
	}
	f.wishes = func() wishes {
		m, b := t, flexibleBuilder{Preferences: newPreferences(t.Men.Ages, t.Women.Ages)}
		all := m.fields()
		return wishes{at: func(x []float64) *Preferences {
			all.setAll(x)
			b.update(m)
			return b.Preferences
		}}
	}
	var starts [][]float64
	for _, t.RushAge = range []float64{17, 18.2} {
		t.Rush = 0.2
		starts = append(starts, f.flexibleStart(t))
	}
	peaks, err := optimize.MinimizeAll(ctx, f.penalized, starts)
	if err != nil {
		return nil, err
	}
	fit, err := f.describe(f.penalized(), peaks[0], marriages.Sum())
	if assumed = slices.DeleteFunc(assumed, func(name string) bool { return slices.Contains(f.dropped, name) }); err == nil && len(assumed) > 0 {
		fit.Notes = append(fit.Notes, fmt.Sprintf("A table by age alone cannot tell remarriage from first marriage, so %s: assumed to be %v.", input.Join(assumed, "and"), t.Men.RemarriageRatio))
	}
	if err == nil {
		fit.Notes = append(fit.Notes, "Of the wishes that fit about equally well, these are the nearest to a neutral market; read scarcity as a change from this year.")
	}
	return fit, err
}

// penalized adds a cell for each sex and age: the log of its marriages over its
// ex-ante wishes, weighted by the marriages observed there.
func (f *fitter) penalized() *optimize.Problem {
	wishes, poisson, n := f.wishes(), optimize.Poisson(f.counts), len(f.counts)
	var weights []float64
	for sex, totals := range f.observed.Margins() {
		weights = append(weights, over(&totals, f.ages(demog.Sex(sex)))...)
	}
	var o Outcome
	return &optimize.Problem{
		Lower: f.lower, Upper: f.upper, Cells: n + len(weights),
		Predict: func(x, dst []float64) {
			if wishes.at(x).ClearTo(&o, f.people, nil) != nil {
				dst[0] = math.NaN() // the search steps back
				return
			}
			f.expectTo(dst, o.Marriages)
			i := n
			for sex, married := range o.Marriages.Margins() {
				ages := f.ages(demog.Sex(sex))
				for age := ages.Min; age <= ages.Max; age, i = age+1, i+1 {
					dst[i] = math.Log((married[age] + 1e-9) / (o.ExAnte[sex][age] + 1e-9))
				}
			}
		},
		Loss: func(cell int, v float64) (value, slope, weight float64) {
			if cell < n {
				return poisson(cell, v)
			}
			weight = neutrality * weights[cell-n]
			return weight * v * v / 2, weight * v, weight
		},
	}
}

func (s *sample) ages(sex demog.Sex) demog.AgeRange {
	return [2]demog.AgeRange{s.observed.MaleAges, s.observed.FemaleAges}[sex]
}

// flexibleStart reads each sex's rates, and the gap, from the table. A rate at
// an age well outside the market cannot be estimated, and is held near its neighbour's.
func (f *fitter) flexibleStart(t Flexible) []float64 {
	all := t.fields()
	for sex, married := range f.observed.Margins() {
		sex, side := demog.Sex(sex), t.side(demog.Sex(sex))
		for i, knot := range rateAges {
			near := min(max(knot, side.Ages.Min), side.Ages.Max)
			var events, years float64
			for age := max(near-i, side.Ages.Min); age <= min(near+i, side.Ages.Max); age++ {
				single := f.people[sex][demog.NeverMarried][age]
				events, years = events+married[age], years+f.years*(single+remarriage(side.RemarriageRatio, 20, float64(age))*(f.unmarried(sex, age)-single))
			}
			side.Rates[i] = min(max(events/max(years, 1e-9), 1e-4), 1)
			below, above := i+1 < len(rateAges) && rateAges[i+1] <= side.Ages.Min, i > 0 && rateAges[i-1] >= side.Ages.Max-3
			if at := all.index(rateName(sex, i)); (below || above) && f.lower[at] < f.upper[at] {
				f.lower[at], f.upper[at] = side.Rates[i]/3, side.Rates[i]/3
			}
		}
	}
	if youngest := min(t.Men.Ages.Min, t.Women.Ages.Min); youngest >= 18 { // a rush at the very first age is just its rate
		for _, name := range []string{"rush", "rush_age"} {
			if at := all.index(name); f.lower[at] < f.upper[at] {
				f.upper[at] = f.lower[at]
			}
		}
	}
	gap := f.observed.MeanGap() - 2.5
	for i := range t.Gap {
		t.Gap[i] += gap
	}
	return all.values()
}
