package market

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mathext"

	"github.com/marriagemkt/marriagemkt/demog"
)

// spouseRule is the parameters of (29) and (30), with σ.
type spouseRule struct{ onset, mean, slope, sd float64 }

// spouseAges spreads each age's wishes over the other sex's ages by a beta
// distribution.
type spouseAges struct {
	own, other demog.AgeRange
	nodes      [][cellNodes]node
	kept       recent[spouseRule]
}

// An inner cell is integrated by quadrature, which is several times cheaper
// than the incomplete beta function and keeps far tails precise. The density
// can be singular at the ends, so the cells there use the function.
const (
	cellNodes = 5
	edgeCells = 3
)

type node struct{ weight, logT, logRest float64 }

func newSpouseAges(own, other demog.AgeRange) *spouseAges {
	n := other.Len()
	s := &spouseAges{own: own, other: other, nodes: make([][cellNodes]node, n)}
	var t, weights [cellNodes]float64
	for j := range s.nodes {
		quad.Legendre{}.FixedLocations(t[:], weights[:], float64(j)/float64(n), float64(j+1)/float64(n))
		for k := range t {
			s.nodes[j][k] = node{weights[k], math.Log(t[k]), math.Log1p(-t[k])}
		}
	}
	return s
}

// shares returns a row for each own age, adding to 1 over the spouse's ages.
func (s *spouseAges) shares(rule spouseRule) []float64 {
	n := s.other.Len()
	return s.kept.get(rule, s.own.Len()*n, func(dst []float64) {
		for i := range s.own.Len() {
			a, b := s.shape(rule, s.own.Min+i)
			s.fill(dst[i*n:][:n], a, b)
		}
	})
}

// shape returns the beta parameters at one own age. The larger gives a
// symmetric distribution the standard deviation σ, and the mean fixes the other.
func (s *spouseAges) shape(rule spouseRule, age int) (a, b float64) {
	n := float64(s.other.Len())
	mean := rule.mean + rule.slope*(float64(age)-rule.onset) - float64(s.other.Min)
	m := min(max(mean, 0.25), n-0.25) / n
	larger := (n*n/(rule.sd*rule.sd) - 4) / 8
	if m < 0.5 {
		return larger * m / (1 - m), larger
	}
	return larger, larger * (1 - m) / m
}

func (s *spouseAges) fill(row []float64, a, b float64) {
	n := len(row)
	edge := edgeCells
	if max(a, b) > float64(n) {
		edge = n // too peaked for so few nodes
	}
	// Each cell is measured from the end on its side of the mean, for precision.
	split := int(float64(n) * a / (a + b))
	tail := func(j int) float64 {
		switch {
		case j == 0 || j == n:
			return 0
		case j <= split:
			return mathext.RegIncBeta(a, b, float64(j)/float64(n))
		}
		return -mathext.RegIncBeta(b, a, float64(n-j)/float64(n))
	}
	logBeta := mathext.Lbeta(a, b)
	below, belowAt := 0.0, 0
	for j := range row {
		if j >= edge && j < n-edge {
			row[j] = 0
			for _, x := range &s.nodes[j] {
				row[j] += x.weight * math.Exp((a-1)*x.logT+(b-1)*x.logRest-logBeta)
			}
			continue
		}
		if belowAt != j {
			below = tail(j)
		}
		above := tail(j + 1)
		row[j] = above - below
		if j == split {
			row[j]++
		}
		row[j] = max(row[j], 0)
		below, belowAt = above, j+1
	}
}
