package schedules

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// GLG is the generalized log gamma schedule, Kaneko's (7) and (8). With
// k = λ⁻² and z = (x − u)/b, age at the event has the density
//
//	|λ| k^k exp(z/λ − k e^(λz)) / (b Γ(k)),
//
// which is normal at λ = 0 and Coale and McNeil's at λ = −1.287.
type GLG struct {
	C      float64 // the share who ever have the event; above 0
	U      float64 // the modal age
	B      float64 // the scale, in years; above 0
	Lambda float64 // the shape; negative for a long tail of late events
}

// GLGModel returns the family, which is Coale and McNeil's with its shape freed.
func GLGModel() Model {
	return Model{
		Name:       "glg",
		Parameters: []Parameter{level("c"), age("u"), spread("b"), {"lambda", -4, 3, Shape}},
		Curve:      func(x []float64) Schedule { return glgOf(x[0], x[1:]) },
		Starts: func(level, mean, sd float64) [][]float64 {
			const shape = -0.9 // a little less skewed than Coale and McNeil's
			g := GLGFromMoments(level, mean, sd, shape)
			return [][]float64{{g.C, g.U, g.B, g.Lambda}}
		},
		Derive: func(x []float64) []Figure { return glgOf(x[0], x[1:]).figures("") },
	}
}

// glgOf returns the curve of a level whose u, b and λ are the first three of x.
func glgOf(level float64, x []float64) GLG { return GLG{C: level, U: x[0], B: x[1], Lambda: x[2]} }

// figures returns Coale and McNeil's α, β and μ, where the curve has them.
func (g GLG) figures(suffix string) []Figure {
	alpha, beta, mu, ok := g.AlphaBetaMu()
	if !ok {
		return nil
	}
	return []Figure{{"alpha" + suffix, alpha}, {"beta" + suffix, beta}, {"mu" + suffix, mu}}
}

// nearNormal is the |λ| below which the gamma functions of k = λ⁻² lose
// precision, and series in λ take over.
const nearNormal = 0.02

// standardized returns z: an age's distance from the mode, in units of the scale.
func (g GLG) standardized(age float64) float64 { return (age - g.U) / g.B }

// Level returns C.
func (g GLG) Level() float64 { return g.C }

// Density returns the density of age at the event.
func (g GLG) Density(age float64) float64 {
	z := g.standardized(age)
	l2 := g.Lambda * g.Lambda
	// What Stirling's formula leaves of ln Γ(k).
	stirling := l2 * (1.0/12 - l2*l2/360)
	if math.Abs(g.Lambda) >= nearNormal {
		k := 1 / l2
		lg, _ := math.Lgamma(k)
		stirling = lg - (k-0.5)*math.Log(k) + k - math.Log(2*math.Pi)/2
	}
	return math.Exp(-g.halfDeviance(z)-stirling) / (g.B * math.Sqrt(2*math.Pi))
}

// halfDeviance returns (e^(λz) − 1 − λz)/λ², which is z²/2 at λ = 0.
func (g GLG) halfDeviance(z float64) float64 {
	const nearZero = 1e-2 // below this the subtraction loses digits, and Taylor's series does not
	t := g.Lambda * z
	switch {
	case math.IsInf(z, 0):
		return math.Inf(1)
	case math.Abs(t) < nearZero:
		return z * z * (1.0/2 + t*(1.0/6+t*(1.0/24+t*(1.0/120+t/720))))
	}
	return (math.Expm1(t) - t) / (g.Lambda * g.Lambda)
}

// CDF returns the share of events that happen before an exact age.
func (g GLG) CDF(age float64) float64 {
	z := g.standardized(age)
	if math.Abs(g.Lambda) < nearNormal {
		return g.temme(z)
	}
	k := 1 / (g.Lambda * g.Lambda)
	const huge = 1e100 // keeps an infinity from the gamma function, which reaches its limit long before
	x := min(k*math.Exp(g.Lambda*z), huge)
	if g.Lambda < 0 {
		return mathext.GammaIncRegComp(k, x)
	}
	return mathext.GammaIncReg(k, x)
}

// temme is Temme's uniform expansion of the incomplete gamma function, which
// passes smoothly through λ = 0.
func (g GLG) temme(z float64) float64 {
	const (
		farTail  = 37   // standard deviations; the normal density underflows soon after
		smallEta = 0.05 // below this, c0's closed form loses more digits than its series
	)
	w := math.Copysign(math.Sqrt(2*g.halfDeviance(z)), z)
	if math.Abs(w) > farTail {
		return distuv.UnitNormal.CDF(w)
	}
	eta := g.Lambda * w
	c0 := -1.0/3 + eta*(1.0/12+eta*(-2.0/135+eta*(1.0/864+eta/2835)))
	if math.Abs(eta) > smallEta {
		c0 = 1/math.Expm1(g.Lambda*z) - 1/eta
	}
	c1 := -1.0/540 - eta/288
	return distuv.UnitNormal.CDF(w) - distuv.UnitNormal.Prob(w)*g.Lambda*(c0+c1*g.Lambda*g.Lambda)
}

// Survival returns 1 − CDF, without losing precision in the upper tail.
func (g GLG) Survival(age float64) float64 {
	return GLG{U: -g.U, B: g.B, Lambda: -g.Lambda}.CDF(-age)
}

// Moments returns the mean and standard deviation of age at the event,
// Kaneko's (10) and (11).
func (g GLG) Moments() (mean, sd float64) {
	l2 := g.Lambda * g.Lambda
	if math.Abs(g.Lambda) < nearNormal {
		mean = g.U - g.B*g.Lambda*(0.5+l2/12)
		sd = g.B * math.Sqrt(1+l2/2+l2*l2/6)
		return mean, sd
	}
	k := 1 / l2
	mean = g.U + g.B/g.Lambda*(mathext.Digamma(k)-math.Log(k))
	sd = g.B * math.Sqrt(k*mathext.Zeta(2, k)) // ζ(2, k) is the trigamma function
	return mean, sd
}

// GLGFromMoments returns the schedule of shape lambda that has the given
// level, mean and standard deviation.
func GLGFromMoments(c, mean, sd, lambda float64) GLG {
	unitMean, unitSD := GLG{B: 1, Lambda: lambda}.Moments()
	b := sd / unitSD
	return GLG{C: c, U: mean - b*unitMean, B: b, Lambda: lambda}
}

// AlphaBetaMu returns the parameters of Coale and McNeil's form of the density,
// β/Γ(α/β) · exp(−α(x − μ) − e^(−β(x − μ))), by Kaneko's (12). That form exists
// only for a negative λ.
func (g GLG) AlphaBetaMu() (alpha, beta, mu float64, ok bool) {
	if g.Lambda >= 0 {
		return 0, 0, 0, false
	}
	alpha = -1 / (g.B * g.Lambda)
	beta = -g.Lambda / g.B
	mu = g.U + math.Log(alpha/beta)/beta
	return alpha, beta, mu, true
}

// GLGFromAlphaBetaMu is the inverse of [GLG.AlphaBetaMu], Kaneko's (13).
func GLGFromAlphaBetaMu(c, alpha, beta, mu float64) GLG {
	return GLG{
		C:      c,
		U:      mu - math.Log(alpha/beta)/beta,
		B:      1 / math.Sqrt(alpha*beta),
		Lambda: -math.Sqrt(beta / alpha),
	}
}
