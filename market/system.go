package market

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/demog"
)

// system is the I·J demand equations (9) to (11), reduced to I + J. With
// p = M·γ for men, q = −F·g for women and h = pq/(p + q),
//
//	marriages  π = h(u + v)
//	scarcity   s = (qv − pu)/(p + q) = (u + v)q/(p + q) − u
//
// where u and v, the shares of each age left unmarried, satisfy
// Σπ = M(1 − u) along rows and Σπ = F(1 − v) down columns.
type system struct {
	pull  [2]demog.ByAge // p/β and q/b
	h     demog.Matrix
	left  [2]demog.ByAge // u and v
	sums  [2]demog.ByAge // Σh along each row and down each column
	taken demog.ByAge    // Σhu down each column
}

// maxSweeps is about where a direct solution becomes the cheaper one.
const maxSweeps = 60

const (
	// sweepTolerance is the change in u and v, both near 1, that is little more than rounding.
	sweepTolerance = 1e-14
	// gaugeSweep is the first whose change, over the one before, is free of the start's effect.
	gaugeSweep = 2
	// The early sweeps converge faster than later ones, so their ratio is raised
	// by ratioMargin. maxRatio keeps the overshoot well below 2, where sweeps diverge.
	ratioMargin = 1.2
	maxRatio    = 0.9
)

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

// solve finds u and v by alternating sweeps. The system is symmetric and
// strictly diagonally dominant, so they converge, usually in a few rounds.
//
// The first rounds show how fast. The rest overshoot by Young's factor for that
// speed, which cuts what is left by four times as much in each.
func (s *system) solve(eligible *[2]demog.ByAge) error {
	var diagonal, inverse [2]demog.ByAge
	for _, sex := range demog.Sexes() {
		for age, n := range &eligible[sex] {
			diagonal[sex][age] = n + s.sums[sex][age]
			s.left[sex][age] = 1
			if n > 0 {
				inverse[sex][age] = 1 / diagonal[sex][age]
				// The start is as if spouses were left in the same share.
				s.left[sex][age] = n / (n + 2*s.sums[sex][age])
			}
		}
	}
	men, women := s.h.MaleAges, s.h.FemaleAges
	u := &s.left[demog.Male]
	v := over(&s.left[demog.Female], women)
	columns := over(&s.taken, women)
	overshoot, last := 1.0, 0.0
	for sweep := range maxSweeps {
		clear(columns)
		for man := men.Min; man <= men.Max; man++ {
			if inverse[demog.Male][man] > 0 {
				row := s.h.Row(man)
				target := (eligible[demog.Male][man] - floats.Dot(row, v)) * inverse[demog.Male][man]
				u[man] += overshoot * (target - u[man])
				floats.AddScaled(columns, u[man], row)
			}
		}
		change := 0.0
		for j, taken := range columns {
			if woman := women.Min + j; inverse[demog.Female][woman] > 0 {
				target := (eligible[demog.Female][woman] - taken) * inverse[demog.Female][woman]
				step := overshoot * (target - v[j])
				v[j] += step
				if !(math.Abs(step) <= change) { // true of NaN too
					change = math.Abs(step)
				}
			}
		}
		if change < sweepTolerance && sweep > 0 {
			return nil
		}
		if sweep == gaugeSweep {
			ratio := min(ratioMargin*change/last, maxRatio)
			overshoot = 2 / (1 + math.Sqrt(1-ratio))
		}
		last = change
	}
	return s.solveDirectly(*eligible, diagonal)
}

// solveDirectly is the fallback for hazards near 1, where sweeps are slow.
func (s *system) solveDirectly(eligible, diagonal [2]demog.ByAge) error {
	ages := [2]demog.AgeRange{s.h.MaleAges, s.h.FemaleAges}
	index := func(sex demog.Sex, age int) int { return int(sex)*ages[demog.Male].Len() + age - ages[sex].Min }
	n := ages[demog.Male].Len() + ages[demog.Female].Len()
	// Scaling to a unit diagonal keeps ages of very different sizes precise.
	a := mat.NewSymDense(n, nil)
	x := mat.NewVecDense(n, nil)
	scale := make([]float64, n)
	for _, sex := range demog.Sexes() {
		for age := ages[sex].Min; age <= ages[sex].Max; age++ {
			i := index(sex, age)
			a.SetSym(i, i, 1)
			if d := diagonal[sex][age]; d > 0 {
				scale[i] = 1 / math.Sqrt(d)
				x.SetVec(i, eligible[sex][age]*scale[i])
			}
		}
	}
	for man := ages[demog.Male].Min; man <= ages[demog.Male].Max; man++ {
		for j, h := range s.h.Row(man) {
			row := index(demog.Male, man)
			column := ages[demog.Male].Len() + j
			a.SetSym(row, column, h*scale[row]*scale[column])
		}
	}
	var factor mat.Cholesky
	if !factor.Factorize(a) || factor.SolveVecTo(x, x) != nil {
		return errors.New("the market does not clear: some ex-ante chances are too close to 1")
	}
	for _, sex := range demog.Sexes() {
		for age := ages[sex].Min; age <= ages[sex].Max; age++ {
			if i := index(sex, age); scale[i] > 0 {
				s.left[sex][age] = x.AtVec(i) * scale[i]
			}
		}
	}
	return nil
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
