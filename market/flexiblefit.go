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

// trace is far below any count that matters. It keeps ratios finite at ages with nobody.
const trace = 1e-9

// FitFlexible is [FitSanderson] for the [Flexible] model.
//
// One table shows what the sexes agree on, but hardly how each would have it
// alone: keener men and cooler women give much the same marriages. So a small
// penalty on scarcity picks, among fits that are nearly as good, the one whose
// market is nearest to neutral. Scarcity is then best read as a change from the
// table's year.
func FitFlexible(ctx context.Context, marriages demog.Matrix, people *demog.ByGroup, options FitOptions) (*Fit, error) {
	template := TypicalFlexible()
	template.Men.Ages = cmp.Or(options.MaleAges, template.Men.Ages)
	template.Women.Ages = cmp.Or(options.FemaleAges, template.Women.Ages)
	var assumed []demog.Fixed
	for _, sex := range demog.Sexes() {
		ratio := demog.Fixed{Name: sideKeys[sex] + "remarriage_ratio", Value: template.side(sex).RemarriageRatio}
		if !slices.ContainsFunc(options.Fixed, func(f demog.Fixed) bool { return f.Name == ratio.Name }) {
			options.Fixed = append(slices.Clip(options.Fixed), ratio)
			assumed = append(assumed, ratio)
		}
	}
	f, err := newFlexibleFitter(&template, marriages, people, options)
	if err != nil {
		return nil, err
	}
	// The likelihood has a peak for each age that the rush may fall on, so a search starts near each.
	const smallRush = 0.2
	var starts [][]float64
	for _, rushAge := range []float64{17, 18.2} {
		start := template
		start.Rush = smallRush
		start.RushAge = rushAge
		starts = append(starts, f.flexibleStart(start))
	}
	peaks, err := optimize.MinimizeAll(ctx, f.penalized, starts)
	if err != nil {
		return nil, err
	}
	fit, err := f.describe(f.penalized(), peaks[0], marriages.Sum())
	if err != nil {
		return nil, err
	}
	var ratios []string
	for _, ratio := range assumed {
		if !slices.Contains(f.dropped, ratio.Name) {
			ratios = append(ratios, fmt.Sprintf("%s is assumed to be %v", ratio.Name, ratio.Value))
		}
	}
	if len(ratios) > 0 {
		fit.Notes = append(fit.Notes, fmt.Sprintf(
			"A table by age alone cannot tell remarriage from first marriage, so %s.", input.Join(ratios, "and")))
	}
	fit.Notes = append(fit.Notes, "Of the wishes that fit about equally well, "+
		"these are the nearest to a neutral market; read scarcity as a change from this year.")
	return fit, nil
}

// newFlexibleFitter also writes the values held fixed into template, for the starts to use.
func newFlexibleFitter(
	template *Flexible, marriages demog.Matrix, people *demog.ByGroup, options FitOptions,
) (*fitter, error) {
	f, err := newFitter(*template, template.fields(), marriages, people, options)
	if err != nil {
		return nil, err
	}
	f.model = func(x []float64) Model {
		model := *template
		model.fields().setAll(x)
		return model
	}
	f.wishes = func() wishes {
		model := *template
		all := model.fields()
		b := flexibleBuilder{Preferences: newPreferences(model.Men.Ages, model.Women.Ages)}
		return wishes{at: func(x []float64) *Preferences {
			all.setAll(x)
			b.update(model)
			return b.Preferences
		}}
	}
	return f, nil
}

// penalized adds a cell for each sex and age: the log of its marriages over its
// ex-ante wishes, weighted by the marriages observed there.
func (f *fitter) penalized() *optimize.Problem {
	wishes := f.wishes()
	poisson := optimize.Poisson(f.counts)
	n := len(f.counts)
	var weights []float64
	for sex, totals := range f.observed.Margins() {
		weights = append(weights, over(&totals, agesOf(f.observed, demog.Sex(sex)))...)
	}
	var o Outcome
	return &optimize.Problem{
		Lower: f.lower,
		Upper: f.upper,
		Cells: n + len(weights),
		Predict: func(x, dst []float64) {
			if wishes.at(x).ClearTo(&o, f.people, nil) != nil {
				dst[0] = math.NaN() // the search steps back
				return
			}
			f.expectTo(dst, o.Marriages)
			i := n
			for sex, married := range o.Marriages.Margins() {
				ages := agesOf(f.observed, demog.Sex(sex))
				for age := ages.Min; age <= ages.Max; age++ {
					dst[i] = math.Log((married[age] + trace) / (o.ExAnte[sex][age] + trace))
					i++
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

// flexibleStart reads each sex's rates, and the gap, from the table. A rate at
// an age well outside the market cannot be estimated, and is held near its neighbour's.
func (f *fitter) flexibleStart(start Flexible) []float64 {
	const (
		outsideFall = 3   // rates fall away from the market's ages, here to a third
		edgeYears   = 3   // a knot this near the oldest age leaves too few ages to inform the next
		adultAge    = 18  // in a market that starts here, a rush is just the first age's rate
		typicalGap  = 2.5 // about the mean gap that TypicalFlexible gives, in years
	)
	all := start.fields()
	for _, sex := range demog.Sexes() {
		side := start.side(sex)
		for i, knot := range rateAges {
			// The knots lie further apart with age, so the i-th pools i ages on either side.
			side.Rates[i] = f.crudeRate(sex, side, knot, i)
			below := i+1 < len(rateAges) && rateAges[i+1] <= side.Ages.Min
			above := i > 0 && rateAges[i-1] >= side.Ages.Max-edgeYears
			if at := all.index(rateName(sex, i)); (below || above) && f.isFree(at) {
				f.hold(at, side.Rates[i]/outsideFall)
			}
		}
	}
	if min(start.Men.Ages.Min, start.Women.Ages.Min) >= adultAge {
		for _, name := range []string{"rush", "rush_age"} {
			if at := all.index(name); f.isFree(at) {
				f.hold(at, f.lower[at])
			}
		}
	}
	extraGap := f.observed.MeanGap() - typicalGap
	for i := range start.Gap {
		start.Gap[i] += extraGap
	}
	return all.values()
}

// crudeRate returns marriages per year lived eligible, pooled over the ages
// within reach of the market's nearest age to a knot.
func (f *fitter) crudeRate(sex demog.Sex, side *FlexibleSide, knot, reach int) float64 {
	const minRate, maxRate = 1e-4, 1 // a start lies well inside the search's bounds
	married := f.observed.Margin(sex)
	centre := min(max(knot, side.Ages.Min), side.Ages.Max)
	var events, exposure float64
	for age := max(centre-reach, side.Ages.Min); age <= min(centre+reach, side.Ages.Max); age++ {
		neverMarried := f.people[sex][demog.NeverMarried][age]
		previouslyMarried := f.unmarried(sex, age) - neverMarried
		ratio := remarriage(side.RemarriageRatio, flexibleOnset, float64(age))
		events += married[age]
		exposure += f.years * (neverMarried + ratio*previouslyMarried)
	}
	return min(max(events/max(exposure, trace), minRate), maxRate)
}
