package schedules

// Standard is the shape that a [CoaleMcNeil] schedule moves and stretches. The
// zero value is Coale and McNeil's own, fitted to Swedish women of 1865-69.
type Standard struct {
	lambda float64
	own    bool // false for the Swedish standard
}

// The Swedish curve, in years since marriages begin, with Coale and McNeil's α, β and μ.
var (
	swedish                = GLGFromAlphaBetaMu(1, 0.174, 0.2881, 6.06)
	swedishMean, swedishSD = swedish.Moments()
)

// NewStandard returns a country's own standard, by Kaneko's (16) and (17): the
// generalized log gamma of shape lambda, usually the mean over its cohorts.
func NewStandard(lambda float64) Standard { return Standard{lambda: lambda, own: true} }

// Lambda returns the shape.
func (s Standard) Lambda() float64 { return s.curve().Lambda }

// curve has the Swedish mean and spread, so that onset and scale mean the same
// on every standard.
func (s Standard) curve() GLG {
	if !s.own {
		return swedish
	}
	return GLGFromMoments(1, swedishMean, swedishSD, s.lambda)
}
