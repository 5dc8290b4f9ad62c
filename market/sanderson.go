package market

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// Sanderson is the paper's model of preferences: five parameters and an age
// of onset for each sex, and one that they share.
type Sanderson struct {
	Men, Women Side
	// SpouseAgeSD is σ: the standard deviation, in years, of a wished-for
	// spouse's age when its mean is in the middle of the other sex's ages.
	SpouseAgeSD float64
	// Standard is the shape of both sexes' schedules of first marriage.
	Standard schedules.Standard
}

// Side is one sex's part of [Sanderson].
type Side struct {
	// Ages is the range that takes part. The other fields belong to it, and
	// mean something else on another range.
	Ages            demog.AgeRange
	OnsetAge        float64 // a: where first marriages begin
	Scale           float64 // k: years for each year of the Coale-McNeil standard
	EverMarrying    float64 // c: the share who would marry within Ages; below 1
	SpouseAge       float64 // φ1: the mean age of spouse wished for at OnsetAge
	SpouseAgeSlope  float64 // φ2: its rise with each year of own age
	RemarriageRatio float64 // ρ: remarriage over first marriage, from age 40
}

// Austria1979 returns the paper's estimates.
func Austria1979() Sanderson {
	return Sanderson{
		Men: Side{Ages: demog.AgeRange{Min: 18, Max: 65}, OnsetAge: 18, Scale: 0.709, EverMarrying: 0.815,
			SpouseAge: 18.6, SpouseAgeSlope: 0.769, RemarriageRatio: 5.19},
		Women: Side{Ages: demog.AgeRange{Min: 16, Max: 63}, OnsetAge: 16, Scale: 0.460, EverMarrying: 0.923,
			SpouseAge: 20.3, SpouseAgeSlope: 1.10, RemarriageRatio: 2.71},
		SpouseAgeSD: 3.45,
	}
}

func (s *Sanderson) side(sex demog.Sex) *Side {
	if sex == demog.Male {
		return &s.Men
	}
	return &s.Women
}

// Preferences returns the ex-ante wishes that the parameters describe.
func (s Sanderson) Preferences() (*Preferences, error) {
	if err := check(s, s.fields()); err != nil {
		return nil, err
	}
	b := newBuilder(s.Men.Ages, s.Women.Ages)
	if err := b.update(s); err != nil {
		return nil, err
	}
	return b.Preferences, nil
}

// hazards returns the ex-ante chances of first marriage, (25) and (26). It
// reports false if the schedule puts nothing in the age range.
//
// The Coale-McNeil tail is too thin, so (38) and (39) replace it once the
// density falls to 0.01. Switching at that exact age, not at a whole one,
// keeps the likelihood continuous.
func (s Side) hazards(standard schedules.Standard) (demog.ByAge, bool) {
	const (
		switchDensity = 0.01 // the paper's
		decay         = 0.95 // the paper's: the tail's ratio from one standard year to the next
		searchYears   = 60   // standard years past the mode, by which the density is far below switchDensity
		minTotal      = 1e-9 // a smaller share in the range is mostly rounding
	)
	schedule := schedules.CoaleMcNeilFromOnset(s.EverMarrying, s.OnsetAge, s.Scale)
	schedule.Standard = standard
	curve := schedule.GLG()
	density := func(age float64) float64 { return curve.C * curve.Density(age) }
	tailAge := curve.U
	if density(tailAge) > switchDensity {
		shortfall := func(age float64) float64 { return switchDensity - density(age) }
		tailAge = optimize.Root(shortfall, curve.U, curve.U+searchYears*s.Scale)
	}
	height := density(tailAge)
	rate := -math.Log(decay) / s.Scale
	// cumulative is the curve up to tailAge, plus the integral of an exponential tail after it.
	cumulative := func(age float64) float64 {
		return curve.C*curve.CDF(min(age, tailAge)) - height/rate*math.Expm1(-rate*max(age-tailAge, 0))
	}
	var hazards demog.ByAge
	first := cumulative(float64(s.Ages.Min))
	total := cumulative(float64(s.Ages.Max+1)) - first
	if !(total > minTotal) {
		return hazards, false
	}
	// Rescale so that EverMarrying marry within the ages, and divide by those still single.
	married := 0.0
	for age := s.Ages.Min; age <= s.Ages.Max; age++ {
		next := s.EverMarrying * (cumulative(float64(age+1)) - first) / total
		hazards[age] = max(next-married, 0) / (1 - married)
		married = next
	}
	return hazards, true
}
