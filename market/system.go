package market

import "github.com/marriagemkt/marriagemkt/demog"

// system is the I·J demand equations (9) to (11), reduced to I + J. With
// p = M·γ for men, q = −F·g for women and h = pq/(p + q),
//
//	marriages  π = h(u + v)
//	scarcity   s = (qv − pu)/(p + q) = (u + v)q/(p + q) − u
//
// where u and v, the shares of each age left unmarried, satisfy
// Σπ = M(1 − u) along rows and Σπ = F(1 − v) down columns.
type system struct {
	pull [2]demog.ByAge // p/β and q/b
	h    demog.Matrix
	left [2]demog.ByAge // u and v
	sums [2]demog.ByAge // Σh along each row and down each column
	// These are room for the [equations] to work in.
	taken   demog.ByAge
	inverse [2]demog.ByAge
}

// over returns the values at some ages, sharing their storage.
func over(values *demog.ByAge, ages demog.AgeRange) []float64 { return values[ages.Min : ages.Max+1] }

// unwanted marks a pairing that neither side wants, in place of q/(p + q).
const unwanted = -1

// build makes h, and leaves q/(p + q) in shares for [system.marry].
func (s *system) build(wishes *Preferences, shares demog.Matrix) {
	s.sums = [2]demog.ByAge{}
	women := over(&s.pull[demog.Female], s.h.FemaleAges)
	columns := over(&s.sums[demog.Female], s.h.FemaleAges)
	for man := s.h.MaleAges.Min; man <= s.h.MaleAges.Max; man++ {
		men := s.pull[demog.Male][man]
		beta := wishes.Men.Row(man)
		b := wishes.Women.Row(man)
		s.sums[demog.Male][man] = buildRow(s.h.Row(man), shares.Row(man), columns, men, beta, women, b)
	}
}

// buildRow stands alone so that its few values stay in registers.
func buildRow(h, shares, columns []float64, men float64, beta, women, b []float64) (sum float64) {
	// Equal lengths spare the loop its checks of bounds.
	shares = shares[:len(h)]
	columns = columns[:len(h)]
	beta = beta[:len(h)]
	women = women[:len(h)]
	b = b[:len(h)]
	for j := range h {
		p, q := men*beta[j], women[j]*b[j]
		if p+q <= 0 {
			h[j], shares[j] = 0, unwanted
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

// solve finds u and v.
func (s *system) solve(eligible *[2]demog.ByAge) error {
	e := equations{h: s.h.Cells, taken: over(&s.taken, s.h.FemaleAges)}
	for _, sex := range demog.Sexes() {
		ages := agesOf(s.h, sex)
		e.eligible[sex] = over(&eligible[sex], ages)
		e.sums[sex] = over(&s.sums[sex], ages)
		e.left[sex] = over(&s.left[sex], ages)
		e.inverse[sex] = over(&s.inverse[sex], ages)
	}
	return e.solve()
}

// marry turns u and v into marriages, and build's shares into scarcity indices.
// A cell that the linear equations would make negative is 0.
func (s *system) marry(marriages, scarcity demog.Matrix) {
	v := over(&s.left[demog.Female], s.h.FemaleAges)
	for man := s.h.MaleAges.Min; man <= s.h.MaleAges.Max; man++ {
		marryRow(marriages.Row(man), scarcity.Row(man), s.h.Row(man), s.left[demog.Male][man], v)
	}
}

func marryRow(marriages, scarcity, h []float64, u float64, v []float64) {
	marriages = marriages[:len(v)]
	scarcity = scarcity[:len(v)]
	h = h[:len(v)]
	for j, hers := range v {
		left := u + hers
		share := scarcity[j]
		marriages[j] = h[j] * left
		scarcity[j] = share*left - u
		if left < 0 {
			marriages[j] = 0
		}
		if share < 0 { // unwanted
			scarcity[j] = 0
		}
	}
}
