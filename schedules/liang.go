package schedules

// liangModel is Liang's mixture of two Coale-McNeil curves, each with a shape
// of its own. The weight is the earlier one's share.
var liangModel = Model{
	Name: "liang",
	Parameters: []Parameter{
		level("c"), {"weight", 0, 1, Shape},
		age("u1"), spread("b1"), {"lambda1", -3, -0.01, Shape},
		age("u2"), spread("b2"), {"lambda2", -3, -0.01, Shape},
	},
	Curve: func(x []float64) Schedule {
		level, weight := x[0], x[1]
		return Mixture{glgOf(level*weight, x[2:5]), glgOf(level*(1-weight), x[5:])}
	},
	Starts: func(level, mean, sd float64) (starts [][]float64) {
		const shape = -0.6 // a part is taken to be less skewed than the whole
		for _, s := range twoHumps {
			a := GLGFromMoments(1, mean+s.earlier.shift*sd, s.earlier.spread*sd, shape)
			b := GLGFromMoments(1, mean+s.later.shift*sd, s.later.spread*sd, shape)
			starts = append(starts, []float64{level, s.share, a.U, a.B, a.Lambda, b.U, b.B, b.Lambda})
		}
		return starts
	},
	Reorder: func(x []float64) bool {
		if u1, u2 := x[2], x[5]; u1 > u2 {
			x[1] = 1 - x[1] // the weight
			swap(x[2:5], x[5:])
		}
		return true
	},
	Derive: func(x []float64) []Figure {
		earlier := glgOf(1, x[2:5])
		later := glgOf(1, x[5:])
		return append(earlier.figures("1"), later.figures("2")...)
	},
}
