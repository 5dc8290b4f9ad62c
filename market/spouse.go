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
	// kept holds the shares, and then the inner cells' integrals of log t and of
	// log(1 − t). slopes holds the shares' derivatives by each beta parameter.
	kept, slopes recent[spouseRule]
}

// An inner cell is integrated by quadrature, which is several times cheaper
// than the incomplete beta function and keeps far tails precise. The density
// can be singular at the ends, so the cells there use the function.
const (
	cellNodes = 5
	edgeCells = 3
)

// node is a point t of the quadrature, where t runs from 0 to 1 over the spouse's ages.
type node struct {
	weight  float64
	logT    float64 // log t
	logRest float64 // log(1 − t)
}

func newSpouseAges(own, other demog.AgeRange) *spouseAges {
	n := other.Len()
	s := &spouseAges{own: own, other: other, nodes: make([][cellNodes]node, n)}
	var t, weights [cellNodes]float64
	for j := range s.nodes {
		lower := float64(j) / float64(n)
		upper := float64(j+1) / float64(n)
		quad.Legendre{}.FixedLocations(t[:], weights[:], lower, upper)
		for k := range t {
			s.nodes[j][k] = node{weight: weights[k], logT: math.Log(t[k]), logRest: math.Log1p(-t[k])}
		}
	}
	return s
}

// shares returns a row for each own age, adding to 1 over the spouse's ages.
func (s *spouseAges) shares(rule spouseRule) []float64 { return s.integrals(rule)[:s.cells()] }

func (s *spouseAges) cells() int { return s.own.Len() * s.other.Len() }

// integrals returns the three tables that kept holds, one after another.
func (s *spouseAges) integrals(rule spouseRule) []float64 {
	n := s.other.Len()
	cells := s.cells()
	return s.kept.get(rule, 3*cells, func(dst []float64) {
		for i := range s.own.Len() {
			a, b := s.shape(rule, s.own.Min+i)
			row := dst[i*n:][:n]
			logT := dst[cells+i*n:][:n]
			logRest := dst[2*cells+i*n:][:n]
			edge := s.edge(a, b)
			logBeta := mathext.Lbeta(a, b)
			for j := edge; j < n-edge; j++ {
				var share, t, rest float64
				for _, x := range &s.nodes[j] {
					part := x.weight * math.Exp((a-1)*x.logT+(b-1)*x.logRest-logBeta)
					share += part
					t += part * x.logT
					rest += part * x.logRest
				}
				row[j] = share
				logT[j] = t
				logRest[j] = rest
			}
			fillEdges(row, edge, a, b)
		}
	})
}

// sharesNear fills dst with the shares at a rule very near another, to first order.
func (s *spouseAges) sharesNear(dst []float64, from, to spouseRule) {
	n := s.other.Len()
	cells := s.cells()
	at := s.integrals(from)
	slopes := s.slopes.get(from, 2*cells, func(dst []float64) {
		for i := range s.own.Len() {
			a, b := s.shape(from, s.own.Min+i)
			row := at[i*n:][:n]
			for k := range 2 {
				logs := at[(k+1)*cells+i*n:][:n]
				slopesTo(dst[k*cells+i*n:][:n], row, logs, s.edge(a, b), [2]float64{a, b}, k)
			}
		}
	})
	for i := range s.own.Len() {
		a, b := s.shape(from, s.own.Min+i)
		newA, newB := s.shape(to, s.own.Min+i)
		for cell := i * n; cell < (i+1)*n; cell++ {
			dst[cell] = max(at[cell]+(newA-a)*slopes[cell]+(newB-b)*slopes[cells+cell], 0)
		}
	}
}

// slopesTo fills dst with a row's derivatives by the k-th beta parameter: exactly
// for the inner cells, and by a difference at the edges.
func slopesTo(dst, row, logs []float64, edge int, shape [2]float64, k int) {
	const relativeStep = 1e-7 // balances a forward difference's bias against its rounding
	// meanLog is the mean of log t, or of log(1 − t), over the whole distribution.
	meanLog := mathext.Digamma(shape[k]) - mathext.Digamma(shape[0]+shape[1])
	step := relativeStep * shape[k]
	shape[k] += step
	fillEdges(dst, edge, shape[0], shape[1])
	for j, share := range row {
		if j >= edge && j < len(row)-edge {
			dst[j] = logs[j] - meanLog*share
		} else {
			dst[j] = (dst[j] - share) / step
		}
	}
}

// shape returns the beta parameters at one own age. The larger gives a
// symmetric distribution the standard deviation σ, and the mean fixes the other.
func (s *spouseAges) shape(rule spouseRule, age int) (a, b float64) {
	const margin = 0.25 // years by which the mean stays inside the range, so that a and b are positive
	n := float64(s.other.Len())
	mean := rule.mean + rule.slope*(float64(age)-rule.onset) - float64(s.other.Min)
	m := min(max(mean, margin), n-margin) / n
	// A symmetric beta distribution over n years has σ² = n²/(8a + 4).
	larger := (n*n/(rule.sd*rule.sd) - 4) / 8
	if m < 0.5 {
		return larger * m / (1 - m), larger
	}
	return larger, larger * (1 - m) / m
}

// edge returns how many cells at each end are left to the incomplete beta function.
func (s *spouseAges) edge(a, b float64) int {
	if n := s.other.Len(); max(a, b) > float64(n) {
		return n // too peaked for so few nodes
	}
	return edgeCells
}

// fillEdges gives the cells within edge of either end their shares of a beta distribution.
func fillEdges(row []float64, edge int, a, b float64) {
	n := len(row)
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
	below, belowAt := 0.0, 0
	for j := range row {
		if j >= edge && j < n-edge {
			continue
		}
		if belowAt != j {
			below = tail(j)
		}
		above := tail(j + 1)
		row[j] = above - below
		if j == split {
			row[j]++ // its two bounds are measured from opposite ends
		}
		row[j] = max(row[j], 0)
		below, belowAt = above, j+1
	}
}
