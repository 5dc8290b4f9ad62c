package schedules

import "math"

// PeristeraKostaki is their simple curve, c·exp(−((x − μ)/σ)²), with one σ
// before the peak and another after. Their mixtures are a [Mixture] of two.
type PeristeraKostaki struct {
	Peak          float64 // c: the highest yearly rate; above 0
	Mode          float64 // μ
	Before, After float64 // σ; above 0
}

// peak is a highest yearly rate. Like a level, it is free to go past what is possible.
func peak(name string) Parameter { return Parameter{Name: name, Min: 0, Max: 2, Role: Height} }

// evenHump returns the curve whose peak, mode and one σ are the first three of x.
func evenHump(x []float64) PeristeraKostaki {
	return PeristeraKostaki{Peak: x[0], Mode: x[1], Before: x[2], After: x[2]}
}

// lopsidedHump returns the curve whose peak, mode and two σ are the first four of x.
func lopsidedHump(x []float64) PeristeraKostaki {
	return PeristeraKostaki{Peak: x[0], Mode: x[1], Before: x[2], After: x[3]}
}

// hump returns the peak, mode and σ of the normal curve with these moments.
func hump(level, mean, sd float64) []float64 {
	return []float64{level / (sd * math.Sqrt(2*math.Pi)), mean, sd * math.Sqrt2}
}

func twoHumpStarts(level, mean, sd float64, lopsided bool) (starts [][]float64) {
	for _, s := range twoHumps {
		earlier := hump(level*s.share, mean+s.earlier.shift*sd, s.earlier.spread*sd)
		later := hump(level*(1-s.share), mean+s.later.shift*sd, s.later.spread*sd)
		if lopsided {
			earlier = append(earlier, earlier[2]) // the same σ on both sides, to begin with
		}
		starts = append(starts, append(earlier, later...))
	}
	return starts
}

var peristeraKostakiModels = []Model{{
	Name:       "peristera-kostaki",
	Parameters: []Parameter{peak("c1"), age("mu"), spread("sigma11"), spread("sigma12")},
	Curve:      func(x []float64) Schedule { return lopsidedHump(x) },
	Starts: func(level, mean, sd float64) [][]float64 {
		// A usual schedule peaks before its mean, and falls about half as fast as it rose.
		height := hump(level, mean, sd)[0]
		mode := mean - 0.6*sd
		before, after := 0.9*sd, 1.9*sd
		return [][]float64{{height, mode, before, after}}
	},
}, {
	Name:       "peristera-kostaki-mix1",
	Parameters: []Parameter{peak("c1"), age("mu1"), spread("sigma1"), peak("c2"), age("mu2"), spread("sigma2")},
	Curve: func(x []float64) Schedule {
		return Mixture{evenHump(x[:3]), evenHump(x[3:])}
	},
	Starts: func(level, mean, sd float64) [][]float64 { return twoHumpStarts(level, mean, sd, false) },
	Reorder: func(x []float64) bool {
		if mu1, mu2 := x[1], x[4]; mu1 > mu2 {
			swap(x[:3], x[3:])
		}
		return true
	},
}, {
	Name: "peristera-kostaki-mix2",
	Parameters: []Parameter{
		peak("c1"), age("mu1"), spread("sigma11"), spread("sigma12"),
		peak("c2"), age("mu2"), spread("sigma2"),
	},
	Curve: func(x []float64) Schedule {
		return Mixture{lopsidedHump(x[:4]), evenHump(x[4:])}
	},
	Starts:  func(level, mean, sd float64) [][]float64 { return twoHumpStarts(level, mean, sd, true) },
	Reorder: func(x []float64) bool { return x[1] <= x[5] }, // the lopsided hump is the earlier
}}

func swap(a, b []float64) {
	for i := range a {
		a[i], b[i] = b[i], a[i]
	}
}

// Level returns the area under the curve.
func (p PeristeraKostaki) Level() float64 { return p.Peak * math.SqrtPi * (p.Before + p.After) / 2 }

// Density returns the density of age at the event.
func (p PeristeraKostaki) Density(age float64) float64 {
	z := (age - p.Mode) / p.After
	if age < p.Mode {
		z = (age - p.Mode) / p.Before
	}
	return 2 * math.Exp(-z*z) / (math.SqrtPi * (p.Before + p.After))
}

// CDF returns the share of events that happen before an exact age.
func (p PeristeraKostaki) CDF(age float64) float64 {
	if age > p.Mode {
		return 1 - p.Survival(age)
	}
	return p.Before / (p.Before + p.After) * math.Erfc((p.Mode-age)/p.Before)
}

// Survival returns 1 − CDF, without losing precision in the upper tail.
func (p PeristeraKostaki) Survival(age float64) float64 {
	if age > p.Mode {
		return p.After / (p.Before + p.After) * math.Erfc((age-p.Mode)/p.After)
	}
	return 1 - p.CDF(age)
}

// Moments returns the mean and standard deviation of age at the event.
func (p PeristeraKostaki) Moments() (mean, sd float64) {
	skew := p.After - p.Before
	variance := (0.5-1/math.Pi)*skew*skew + p.Before*p.After/2
	return p.Mode + skew/math.SqrtPi, math.Sqrt(variance)
}
