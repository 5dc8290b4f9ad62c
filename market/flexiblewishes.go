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
	// The likings depend on none of the parameters of timing.
	key := f
	key.Men, key.Women = FlexibleSide{}, FlexibleSide{}
	key.Rush, key.RushAge = 0, 0
	cells := len(b.Men.Cells)
	shares := b.likings.get(key, 2*cells, f.sharesTo)
	for _, sex := range demog.Sexes() {
		s := f.side(sex)
		spouses := b.Ages(sex.Other()).Len()
		rows := shares[int(sex)*cells:]
		chances := s.chances(f.Rush, f.RushAge)
		for age := s.Ages.Min; age <= s.Ages.Max; age++ {
			b.Remarriage[sex][age] = remarriage(s.RemarriageRatio, flexibleOnset, float64(age))
			b.setWishes(sex, age, chances[age], rows[(age-s.Ages.Min)*spouses:][:spouses])
		}
	}
}

// chances returns the ex-ante chances of first marriage. The curve is drawn on
// the log of years since age 12, on which the early rise is gentle.
func (s *FlexibleSide) chances(rush, rushAge float64) (chances demog.ByAge) {
	const (
		origin   = 12  // below the ages at which marriage is at all common
		minYears = 0.5 // keeps the logarithm finite at the origin and below
		maxRate  = 5   // a chance of 0.993: the market needs chances below 1
	)
	stretch := func(age int) float64 { return math.Log(max(float64(age)-origin, minYears)) }
	var x, y [len(rateAges)]float64
	for i, age := range rateAges {
		x[i] = stretch(age)
		y[i] = math.Log(s.Rates[i])
	}
	var curve interp.NaturalCubic
	_ = curve.Fit(x[:], y[:]) // the ages rise
	const last = len(x) - 1
	for age := s.Ages.Min; age <= s.Ages.Max; age++ {
		// Beyond the ends the rate keeps falling, but never rises.
		logRate := curve.Predict(stretch(age))
		if age < rateAges[0] {
			slope := (y[1] - y[0]) / (x[1] - x[0])
			logRate -= max(slope, 1) * (x[0] - stretch(age))
		} else if age > rateAges[last] {
			slope := (y[last] - y[last-1]) / float64(rateAges[last]-rateAges[last-1])
			logRate += min(slope, 0) * float64(age-rateAges[last])
		}
		// The rush is a bell with a standard deviation of half a year.
		fromRush := float64(age) - rushAge
		rate := math.Exp(logRate) * (1 + rush*math.Exp(-2*fromRush*fromRush))
		chances[age] = -math.Expm1(-min(rate, maxRate))
	}
	return chances
}

// sharesTo spreads each age's wishes over the other sex's ages: men's rows, then women's.
func (f Flexible) sharesTo(dst []float64) {
	men, women := f.Men.Ages, f.Women.Ages
	cells := men.Len() * women.Len()
	// Each sex bears half of the discord, in opposite directions.
	var tilts [2*demog.OpenAge + 1]float64 // by gap, from −OpenAge
	for gap := men.Min - women.Max; gap <= men.Max-women.Min; gap++ {
		tilts[gap+demog.OpenAge] = math.Exp(f.Discord * float64(gap) / 2)
	}
	for i := range men.Len() {
		for j := range women.Len() {
			man, woman := men.Min+i, women.Min+j
			liking := f.liking(man, woman)
			tilt := tilts[man-woman+demog.OpenAge]
			dst[i*women.Len()+j] = liking * tilt
			dst[cells+j*men.Len()+i] = liking / tilt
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
	const (
		oldest  = 55  // the lines through coupleAges are carried no further
		maxFall = 200 // keeps every liking above 0, so that each age's can be made to add to 1

		// The liking for peers is a bell in the gap, with a standard deviation of
		// one year, and in age. It is negligible from peerGapEnd and peerAgeEnd.
		peerAge    = 22
		peerAgeSD  = 3
		peerGapEnd = 8
		peerAgeEnd = 45
	)
	age := float64(min(man, woman, oldest))
	gap := float64(man - woman)
	i := 0
	if age > coupleAges[1] {
		i = 1
	}
	atAge := func(v *[3]float64) float64 {
		return v[i] + (v[i+1]-v[i])*(age-coupleAges[i])/(coupleAges[i+1]-coupleAges[i])
	}
	excess := gap - atAge(&f.Gap)
	widths := &f.Above
	if excess < 0 {
		widths = &f.Below
	}
	// The floor keeps a width positive where its line is extrapolated.
	width := max(atAge(widths), min(widths[0], widths[2])/2)
	// The distance is |excess|, rounded off within Indifference of 0.
	distance := math.Sqrt(excess*excess+f.Indifference*f.Indifference) - f.Indifference
	fall := distance / width
	if f.Tails > 0 {
		fall = math.Log1p(f.Tails*fall) / f.Tails
	}
	liking := math.Exp(-min(fall, maxFall))
	if math.Abs(gap) < peerGapEnd && age < peerAgeEnd {
		liking *= 1 + f.Peers*math.Exp(-gap*gap/2-(age-peerAge)*(age-peerAge)/(2*peerAgeSD*peerAgeSD))
	}
	return liking
}
