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
func FitSanderson(
	ctx context.Context, marriages demog.Matrix, people *demog.ByGroup, options FitOptions,
) (*Fit, error) {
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
	template := Austria1979()
	template.Men.Ages = cmp.Or(options.MaleAges, template.Men.Ages)
	template.Women.Ages = cmp.Or(options.FemaleAges, template.Women.Ages)
	template.Standard = options.Standard
	if !options.FreeOnset {
		for _, sex := range demog.Sexes() {
			// It goes first, so that an onset which the caller holds overrides it.
			onset := demog.Fixed{Name: sideKeys[sex] + "onset_age", Value: float64(template.Ages(sex).Min)}
			options.Fixed = append([]demog.Fixed{onset}, options.Fixed...)
		}
	}
	common, err := newFitter(template, template.fields(), marriages, people, options)
	if err != nil {
		return nil, err
	}
	f := &sandersonFitter{fitter: common, template: template}
	f.model = func(x []float64) Model { return f.at(x) }
	f.wishes = func() wishes {
		s := f.template
		all := s.fields()
		b := newBuilder(s.Men.Ages, s.Women.Ages)
		return wishes{
			at: func(x []float64) *Preferences {
				all.setAll(x)
				if err := b.update(s); err != nil {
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
	const (
		clearly = 0.95 // a piled-up peak must cut the deviance by a twentieth
		maxHops = 10   // bounds the time taken
		minGain = 1e-6 // relative and absolute: a smaller gain is the same peak found again
	)
	peaks, err := optimize.MinimizeAll(ctx, f.problem, f.starts())
	if err != nil {
		return best, nil, err
	}
	best = peaks[0]
	sound := slices.IndexFunc(peaks, func(r optimize.Result) bool { return r.Converged && !f.piledUp(r.X) })
	if sound > 0 && best.Value > clearly*peaks[sound].Value {
		best = peaks[sound]
		setAside = &peaks[0]
	}
	for range maxHops {
		hops, err := optimize.MinimizeAll(ctx, f.problem, f.neighbours(best.X))
		if err != nil {
			return best, nil, err
		}
		if len(hops) == 0 || !hops[0].Converged || hops[0].Value > best.Value*(1-minGain)-minGain {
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
	const minSlope = 0.01 // spares a division by 0
	s := f.at(x)
	side := s.side(sex)
	oldest := side.SpouseAge + side.SpouseAgeSlope*(float64(side.Ages.Max)-side.OnsetAge)
	return (oldest - float64(s.side(sex.Other()).Ages.Max+1)) / max(side.SpouseAgeSlope, minSlope)
}

// piledUp reports whether over a third of either sex's ages wish for spouses beyond the range.
func (f *sandersonFitter) piledUp(x []float64) bool {
	return f.overshoot(x, demog.Male) > float64(f.template.Men.Ages.Len())/3 ||
		f.overshoot(x, demog.Female) > float64(f.template.Women.Ages.Len())/3
}

// neighbours returns starts at which about one age more or fewer is at the limit.
func (f *sandersonFitter) neighbours(x []float64) [][]float64 {
	const reach = 3 // in years of age: from further below the limit, no hop gets there
	var starts [][]float64
	for _, sex := range demog.Sexes() {
		i := position(sex, spouseAgeSlope)
		if !f.isFree(i) || f.overshoot(x, sex) < -reach {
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
	// The even start has middling values, and the tilts go most of the way to the search's bounds.
	const (
		evenSD                                   = 5
		evenMarrying, keenMarrying, coolMarrying = 0.85, 0.99, 0.7
		evenRatio, highRatio, lowRatio           = 2, 12, 0.6
		closer, further                          = -1, 5 // years added to both sexes' wished-for ages
	)
	even := make([]float64, len(f.lower))
	even[spouseAgeSD] = evenSD
	for _, sex := range demog.Sexes() {
		x := even[position(sex, 0):]
		x[onsetAge] = float64(f.template.side(sex).Ages.Min)
		if i := position(sex, onsetAge); !f.isFree(i) {
			x[onsetAge] = f.lower[i]
		}
		x[scale], x[spouseAge], x[spouseAgeSlope] = f.guess(sex, x[onsetAge])
		x[everMarrying] = evenMarrying
		x[remarriageRatio] = evenRatio
	}
	starts := [][]float64{even}
	for _, keener := range demog.Sexes() {
		for _, remarrier := range demog.Sexes() {
			for _, apart := range []float64{closer, further} {
				x := slices.Clone(even)
				x[position(keener, everMarrying)] = keenMarrying
				x[position(keener.Other(), everMarrying)] = coolMarrying
				x[position(remarrier, remarriageRatio)] = highRatio
				x[position(remarrier.Other(), remarriageRatio)] = lowRatio
				x[position(demog.Male, spouseAge)] += apart
				x[position(demog.Female, spouseAge)] += apart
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
	const (
		standardMode = 7.8 // years from the onset to the peak of the Coale-McNeil standard
		minPace      = 0.3 // for a table that peaks at or before the onset
		maxSlope     = 3   // the steepest that is valid
		midYear      = 0.5 // from completed to exact age
	)
	m := f.observed
	var ages [2][]float64
	for cell := range m.Cells {
		man, woman := agesAt(m, cell)
		ages[demog.Male] = append(ages[demog.Male], float64(man))
		ages[demog.Female] = append(ages[demog.Female], float64(woman))
	}
	intercept, slope := stat.LinearRegression(ages[sex], ages[sex.Other()], m.Cells, false)
	if !(slope > 0 && slope < maxSlope) {
		intercept, slope = 0, 1
	}
	totals := m.Margin(sex)
	peak := 0
	for age, n := range totals {
		if n > totals[peak] {
			peak = age
		}
	}
	pace = max((float64(peak)+midYear-onset)/standardMode, minPace)
	spouse = intercept + slope*onset + midYear
	return pace, spouse, slope
}
