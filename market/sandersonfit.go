package market

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
)

// FitSanderson estimates the parameters by maximum likelihood, taking each
// cell of marriages as a Poisson count among the unmarried in people. The
// likelihood has several peaks, so it searches from a fixed set of starts.
func FitSanderson(ctx context.Context, marriages demog.Matrix, people *demog.ByGroup, options FitOptions) (*Fit, error) {
	f, err := newSandersonFitter(marriages, people, options)
	if err != nil {
		return nil, err
	}
	best, setAside, err := f.search(ctx)
	if err != nil {
		return nil, err
	}
	fit, err := f.describe(f.problem(), best, marriages.Sum())
	if err == nil && setAside != nil {
		fit.Warnings = append(fit.Warnings, f.setAsideWarning(*setAside))
	}
	return fit, err
}

type sandersonFitter struct {
	*fitter
	template Sanderson
}

func newSandersonFitter(marriages demog.Matrix, people *demog.ByGroup, options FitOptions) (*sandersonFitter, error) {
	t := Austria1979()
	t.Men.Ages, t.Women.Ages, t.Standard = cmp.Or(options.MaleAges, t.Men.Ages), cmp.Or(options.FemaleAges, t.Women.Ages), options.Standard
	for _, sex := range demog.Sexes() {
		if !options.FreeOnset {
			options.Fixed = slices.Insert(slices.Clone(options.Fixed), 0, demog.Fixed{Name: sideKeys[sex] + "onset_age", Value: float64(t.Ages(sex).Min)})
		}
	}
	common, err := newFitter(t, t.fields(), marriages, people, options)
	if err != nil {
		return nil, err
	}
	f := &sandersonFitter{common, t}
	f.model = func(x []float64) Model { return f.at(x) }
	f.wishes = func() wishes {
		s, b := f.template, newBuilder(t.Men.Ages, t.Women.Ages)
		all := s.fields()
		return wishes{
			at: func(x []float64) *Preferences {
				if all.setAll(x); b.update(s) != nil {
					return nil
				}
				return b.Preferences
			},
			near: func(from, x []float64) *Preferences {
				all.setAll(from)
				base := s
				all.setAll(x)
				b.updateNear(base, s)
				return b.Preferences
			},
		}
	}
	return f, nil
}

func (f *sandersonFitter) at(x []float64) Sanderson {
	s := f.template
	s.fields().setAll(x)
	return s
}

// search returns the best peak of the likelihood that it can find, and any
// higher one that it set aside.
//
// Holding the wished-for age inside the range has two side effects. Each age
// that reaches the limit adds a small peak, so the search hops along the
// slopes to the neighbouring ones. And a steep slope can pile many ages' wishes
// on the oldest spouses; such a peak owes itself to where the range was cut,
// and is taken only if it is clearly the better.
func (f *sandersonFitter) search(ctx context.Context) (best optimize.Result, setAside *optimize.Result, err error) {
	const clearly = 0.95
	peaks, err := optimize.MinimizeAll(ctx, f.problem, f.starts())
	if err != nil {
		return best, nil, err
	}
	best = peaks[0]
	if i := slices.IndexFunc(peaks, func(r optimize.Result) bool { return r.Converged && !f.piledUp(r.X) }); i > 0 && best.Value > clearly*peaks[i].Value {
		best, setAside = peaks[i], &peaks[0]
	}
	for range 10 {
		hops, err := optimize.MinimizeAll(ctx, f.problem, f.neighbours(best.X))
		if err != nil {
			return best, nil, err
		}
		if len(hops) == 0 || !hops[0].Converged || hops[0].Value > best.Value*(1-1e-6)-1e-6 {
			break
		}
		best = hops[0]
	}
	if setAside != nil && setAside.Value >= best.Value {
		setAside = nil
	}
	return best, setAside, nil
}

// overshoot returns how many years of own age, at the top of a sex's range,
// wish for spouses beyond the other sex's.
func (f *sandersonFitter) overshoot(x []float64, sex demog.Sex) float64 {
	s := f.at(x)
	side := s.side(sex)
	oldest := side.SpouseAge + side.SpouseAgeSlope*(float64(side.Ages.Max)-side.OnsetAge)
	return (oldest - float64(s.side(sex.Other()).Ages.Max+1)) / max(side.SpouseAgeSlope, 0.01)
}

func (f *sandersonFitter) piledUp(x []float64) bool {
	return f.overshoot(x, demog.Male) > float64(f.template.Men.Ages.Len())/3 ||
		f.overshoot(x, demog.Female) > float64(f.template.Women.Ages.Len())/3
}

// neighbours returns starts at which about one age more or fewer is at the limit.
func (f *sandersonFitter) neighbours(x []float64) [][]float64 {
	var starts [][]float64
	for _, sex := range demog.Sexes() {
		i := int(sex)*perSide + spouseAgeSlope
		if f.lower[i] == f.upper[i] || f.overshoot(x, sex) < -3 {
			continue
		}
		for _, ages := range []float64{-2, -1, 1, 2} {
			start := slices.Clone(x)
			start[i] *= 1 + ages/float64(f.template.side(sex).Ages.Len())
			starts = append(starts, start)
		}
	}
	return starts
}

// starts returns where the searches begin. The data show what the sexes agree
// on, and the peaks of the likelihood differ in how that is split between
// them. So the first start splits it evenly, and the others tilt it: by which
// sex is the keener, which remarries more, and how far apart their wishes are.
func (f *sandersonFitter) starts() [][]float64 {
	even := make([]float64, len(f.lower))
	even[spouseAgeSD] = 5
	for _, sex := range demog.Sexes() {
		x := even[int(sex)*perSide:]
		x[onsetAge] = float64(f.template.side(sex).Ages.Min)
		if i := int(sex)*perSide + onsetAge; f.lower[i] == f.upper[i] {
			x[onsetAge] = f.lower[i]
		}
		x[scale], x[spouseAge], x[spouseAgeSlope] = f.guess(sex, x[onsetAge])
		x[everMarrying], x[remarriageRatio] = 0.85, 2
	}
	starts := [][]float64{even}
	for _, keener := range demog.Sexes() {
		for _, remarrier := range demog.Sexes() {
			for _, apart := range []float64{-1, 5} {
				x := slices.Clone(even)
				x[int(keener)*perSide+everMarrying], x[int(keener.Other())*perSide+everMarrying] = 0.99, 0.7
				x[int(remarrier)*perSide+remarriageRatio], x[int(remarrier.Other())*perSide+remarriageRatio] = 12, 0.6
				x[spouseAge] += apart
				x[perSide+spouseAge] += apart
				x[spouseAgeSD] += apart / 2
				starts = append(starts, x)
			}
		}
	}
	return starts
}

// guess reads one sex's timing from the peak of its marriages, and its wishes
// from the regression of spouse's age on own age.
func (f *sandersonFitter) guess(sex demog.Sex, onset float64) (pace, spouse, slope float64) {
	m := f.observed
	var ages [2][]float64
	for cell := range m.Cells {
		ages[demog.Male] = append(ages[demog.Male], float64(m.MaleAges.Min+cell/m.FemaleAges.Len()))
		ages[demog.Female] = append(ages[demog.Female], float64(m.FemaleAges.Min+cell%m.FemaleAges.Len()))
	}
	intercept, slope := stat.LinearRegression(ages[sex], ages[sex.Other()], m.Cells, false)
	if !(slope > 0 && slope < 3) {
		intercept, slope = 0, 1
	}
	totals, peak := m.Margins()[sex], 0
	for age, n := range totals {
		if n > totals[peak] {
			peak = age
		}
	}
	const standardMode = 7.8
	return max((float64(peak)+0.5-onset)/standardMode, 0.3), intercept + slope*onset + 0.5, slope
}
