package market

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"

	"github.com/marriagemkt/marriagemkt/demog"
)

// flexibleBuilder keeps the likings, which most steps of a fit leave as they were.
type flexibleBuilder struct {
	*Preferences
	likings recent[Flexible]
}

func (b *flexibleBuilder) update(f Flexible) {
	key, cells := f, len(b.Men.Cells)
	key.Men, key.Women, key.Rush, key.RushAge = FlexibleSide{}, FlexibleSide{}, 0, 0
	shares := b.likings.get(key, 2*cells, f.sharesTo)
	for _, sex := range demog.Sexes() {
		s, spouses := f.side(sex), b.Ages(sex.Other()).Len()
		chances := s.chances(f.Rush, f.RushAge)
		for age := s.Ages.Min; age <= s.Ages.Max; age++ {
			b.Remarriage[sex][age] = remarriage(s.RemarriageRatio, 20, float64(age))
			b.setWishes(sex, age, chances[age], shares[int(sex)*cells+(age-s.Ages.Min)*spouses:][:spouses])
		}
	}
}

// chances returns the ex-ante chances of first marriage. The curve is drawn on
// the log of years since age 12, on which the early rise is gentle.
func (s *FlexibleSide) chances(rush, rushAge float64) (chances demog.ByAge) {
	stretch := func(age int) float64 { return math.Log(max(float64(age)-12, 0.5)) }
	var x, y [len(rateAges)]float64
	for i, age := range rateAges {
		x[i], y[i] = stretch(age), math.Log(s.Rates[i])
	}
	var curve interp.NaturalCubic
	_ = curve.Fit(x[:], y[:]) // the ages rise
	const last = len(x) - 1
	for age := s.Ages.Min; age <= s.Ages.Max; age++ {
		// Beyond the ends the rate keeps falling, but never rises.
		logRate := curve.Predict(stretch(age))
		if age < rateAges[0] {
			logRate -= max((y[1]-y[0])/(x[1]-x[0]), 1) * (x[0] - stretch(age))
		} else if age > rateAges[last] {
			logRate += min((y[last]-y[last-1])/float64(rateAges[last]-rateAges[last-1]), 0) * float64(age-rateAges[last])
		}
		from := float64(age) - rushAge
		chances[age] = -math.Expm1(-min(math.Exp(logRate)*(1+rush*math.Exp(-2*from*from)), 5))
	}
	return chances
}

// sharesTo spreads each age's wishes over the other sex's ages: men's rows, then women's.
func (f Flexible) sharesTo(dst []float64) {
	men, women := f.Men.Ages, f.Women.Ages
	cells := men.Len() * women.Len()
	var tilts [2*demog.OpenAge + 1]float64
	for gap := men.Min - women.Max; gap <= men.Max-women.Min; gap++ {
		tilts[gap+demog.OpenAge] = math.Exp(f.Discord * float64(gap) / 2)
	}
	for i := range men.Len() {
		for j := range women.Len() {
			man, woman := men.Min+i, women.Min+j
			liking, tilt := f.liking(man, woman), tilts[man-woman+demog.OpenAge]
			dst[i*women.Len()+j], dst[cells+j*men.Len()+i] = liking*tilt, liking/tilt
		}
	}
	for sex, spouses := range [2]int{women.Len(), men.Len()} {
		for row := range slices.Chunk(dst[sex*cells:][:cells], spouses) {
			floats.Scale(1/floats.Sum(row), row)
		}
	}
}

// liking returns the liking for a pair of ages, which is about 1 at the favourite gap.
func (f *Flexible) liking(man, woman int) float64 {
	age, gap, i := float64(min(man, woman, 55)), float64(man-woman), 0
	if age > coupleAges[1] {
		i = 1
	}
	at := func(v *[3]float64) float64 {
		return v[i] + (v[i+1]-v[i])*(age-coupleAges[i])/(coupleAges[i+1]-coupleAges[i])
	}
	d, widths := gap-at(&f.Gap), &f.Above
	if d < 0 {
		widths = &f.Below
	}
	fall := (math.Sqrt(d*d+f.Indifference*f.Indifference) - f.Indifference) / max(at(widths), min(widths[0], widths[2])/2)
	if f.Tails > 0 {
		fall = math.Log1p(f.Tails*fall) / f.Tails
	}
	liking := math.Exp(-min(fall, 200))
	if math.Abs(gap) < 8 && age < 45 {
		liking *= 1 + f.Peers*math.Exp(-gap*gap/2-(age-22)*(age-22)/18)
	}
	return liking
}
