package schedules

// CoaleMcNeil is Coale and McNeil's standard schedule of first marriage, moved
// and stretched to a mean and standard deviation as in Rodríguez and
// Trussell's (1.23).
type CoaleMcNeil struct {
	C        float64 // the share who ever marry; above 0
	Mean     float64 // the mean age at marriage
	SD       float64 // its standard deviation; above 0
	Standard Standard
}

// CoaleMcNeilModel returns the family of schedules on a standard.
func CoaleMcNeilModel(standard Standard) Model {
	return Model{
		Name:       "coale-mcneil",
		Parameters: []Parameter{age("mean"), spread("sd"), level("c")},
		Curve: func(x []float64) Schedule {
			return CoaleMcNeil{Mean: x[0], SD: x[1], C: x[2], Standard: standard}
		},
		Starts: func(level, mean, sd float64) [][]float64 { return [][]float64{{mean, sd, level}} },
		Derive: func(x []float64) []Figure {
			onset, scale := CoaleMcNeil{Mean: x[0], SD: x[1]}.Onset()
			return []Figure{{"a0", onset}, {"k", scale}}
		},
	}
}

// CoaleMcNeilFromOnset returns the schedule in which marriages begin at age
// onset (a0) and take scale (k) years for each year of the standard.
func CoaleMcNeilFromOnset(c, onset, scale float64) CoaleMcNeil {
	return CoaleMcNeil{C: c, Mean: onset + scale*swedishMean, SD: scale * swedishSD}
}

// Onset is the inverse of [CoaleMcNeilFromOnset].
func (m CoaleMcNeil) Onset() (onset, scale float64) {
	scale = m.SD / swedishSD
	return m.Mean - scale*swedishMean, scale
}

// GLG returns the same schedule as a generalized log gamma.
func (m CoaleMcNeil) GLG() GLG {
	onset, scale := m.Onset()
	standard := m.Standard.curve()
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
