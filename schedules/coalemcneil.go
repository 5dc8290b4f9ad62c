package schedules

// CoaleMcNeil is Coale and McNeil's standard schedule of first marriage, moved
// and stretched to a mean and standard deviation as in Rodríguez and
// Trussell's (1.23).
type CoaleMcNeil struct {
	C    float64 // the share who ever marry; above 0
	Mean float64 // the mean age at marriage
	SD   float64 // its standard deviation; above 0
}

// The standard is the curve that Coale and McNeil fitted to Swedish women of
// 1865-69, in years since marriages begin.
var (
	standard                 = GLGFromAlphaBetaMu(1, 0.174, 0.2881, 6.06)
	standardMean, standardSD = standard.Moments()
)

// CoaleMcNeilFromOnset returns the schedule in which marriages begin at age
// onset (a0) and take scale (k) years for each year of the standard.
func CoaleMcNeilFromOnset(c, onset, scale float64) CoaleMcNeil {
	return CoaleMcNeil{C: c, Mean: onset + scale*standardMean, SD: scale * standardSD}
}

// Onset is the inverse of [CoaleMcNeilFromOnset].
func (m CoaleMcNeil) Onset() (onset, scale float64) {
	scale = m.SD / standardSD
	return m.Mean - scale*standardMean, scale
}

// GLG returns the same schedule as a generalized log gamma.
func (m CoaleMcNeil) GLG() GLG {
	onset, scale := m.Onset()
	return GLG{C: m.C, U: onset + scale*standard.U, B: scale * standard.B, Lambda: standard.Lambda}
}

// Level returns C.
func (m CoaleMcNeil) Level() float64 { return m.C }

// Density returns the density of age at marriage.
func (m CoaleMcNeil) Density(age float64) float64 { return m.GLG().Density(age) }

// CDF returns the share of marriages that happen before an exact age.
func (m CoaleMcNeil) CDF(age float64) float64 { return m.GLG().CDF(age) }

// Survival returns 1 − CDF, without losing precision in the upper tail.
func (m CoaleMcNeil) Survival(age float64) float64 { return m.GLG().Survival(age) }

// Moments returns Mean and SD.
func (m CoaleMcNeil) Moments() (mean, sd float64) { return m.Mean, m.SD }
