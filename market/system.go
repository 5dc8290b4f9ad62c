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
//	scarcity   s = (qv − pu)/(p + q)
//
// where u and v, the shares of each age left unmarried, satisfy
// Σπ = M(1 − u) along rows and Σπ = F(1 − v) down columns.
type system struct {
	wishes *Preferences
	pull   [2]demog.ByAge // p/β and q/b
	h      demog.Matrix
	left   [2]demog.ByAge // u and v
	taken  demog.ByAge    // Σhu down each column
}

// maxSweeps is about where a direct solution becomes the cheaper one.
const maxSweeps = 60

func over(values *demog.ByAge, ages demog.AgeRange) []float64 { return values[ages.Min : ages.Max+1] }

func (s *system) build(wishes *Preferences) {
	s.wishes = wishes
	women := over(&s.pull[demog.Female], s.h.FemaleAges)
	for man := s.h.MaleAges.Min; man <= s.h.MaleAges.Max; man++ {
		h, beta, b := s.h.Row(man), wishes.Men.Row(man), wishes.Women.Row(man)
		for j := range h {
			p, q := s.pull[demog.Male][man]*beta[j], women[j]*b[j]
			h[j] = 0
			if p > 0 && q > 0 {
				h[j] = p * (q / (p + q))
			}
		}
	}
}

// solve finds u and v by alternating sweeps. The system is symmetric and
// strictly diagonally dominant, so they converge, usually in a few rounds.
func (s *system) solve(eligible *[2]demog.ByAge) error {
	diagonal := s.h.Margins()
	for _, sex := range demog.Sexes() {
		for age, n := range &eligible[sex] {
			diagonal[sex][age] += n
			s.left[sex][age] = 1
		}
	}
	men, women := s.h.MaleAges, s.h.FemaleAges
	u, v := &s.left[demog.Male], over(&s.left[demog.Female], women)
	for range maxSweeps {
		s.taken = demog.ByAge{}
		for man := men.Min; man <= men.Max; man++ {
			if d := diagonal[demog.Male][man]; d > 0 {
				row := s.h.Row(man)
				u[man] = (eligible[demog.Male][man] - floats.Dot(row, v)) / d
				floats.AddScaled(over(&s.taken, women), u[man], row)
			}
		}
		change := 0.0
		for j, old := range v {
			woman := women.Min + j
			if d := diagonal[demog.Female][woman]; d > 0 {
				v[j] = (eligible[demog.Female][woman] - s.taken[woman]) / d
				change = max(change, math.Abs(v[j]-old))
			}
		}
		if change < 1e-14 {
			return nil
		}
	}
	return s.solveDirectly(*eligible, diagonal)
}

// solveDirectly is the fallback for hazards near 1, where sweeps are slow.
func (s *system) solveDirectly(eligible, diagonal [2]demog.ByAge) error {
	ages := [2]demog.AgeRange{s.h.MaleAges, s.h.FemaleAges}
	index := func(sex demog.Sex, age int) int { return int(sex)*ages[demog.Male].Len() + age - ages[sex].Min }
	n := ages[demog.Male].Len() + ages[demog.Female].Len()
	a, x, scale := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil), make([]float64, n)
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
			row, column := index(demog.Male, man), ages[demog.Male].Len()+j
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

// marry turns u and v into marriages and scarcity indices. A cell that the
// linear equations would make negative is 0.
func (s *system) marry(marriages, scarcity demog.Matrix) {
	women, v := over(&s.pull[demog.Female], s.h.FemaleAges), over(&s.left[demog.Female], s.h.FemaleAges)
	for man := s.h.MaleAges.Min; man <= s.h.MaleAges.Max; man++ {
		h, beta, b := s.h.Row(man), s.wishes.Men.Row(man), s.wishes.Women.Row(man)
		pi, index, u := marriages.Row(man), scarcity.Row(man), s.left[demog.Male][man]
		for j := range h {
			p, q := s.pull[demog.Male][man]*beta[j], women[j]*b[j]
			pi[j], index[j] = 0, 0
			if left := u + v[j]; left > 0 {
				pi[j] = h[j] * left
			}
			if p+q > 0 {
				index[j] = (q*v[j] - p*u) / (p + q)
			}
		}
	}
}
