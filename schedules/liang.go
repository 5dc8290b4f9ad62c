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
		return Mixture{GLG{x[0] * x[1], x[2], x[3], x[4]}, GLG{x[0] * (1 - x[1]), x[5], x[6], x[7]}}
	},
	Starts: func(level, mean, sd float64) (starts [][]float64) {
		for _, s := range twoHumps {
			a, b := GLGFromMoments(1, mean+s[1]*sd, s[2]*sd, -0.6), GLGFromMoments(1, mean+s[3]*sd, s[4]*sd, -0.6)
			starts = append(starts, []float64{level, s[0], a.U, a.B, a.Lambda, b.U, b.B, b.Lambda})
		}
		return starts
	},
	Reorder: func(x []float64) bool {
		if x[2] > x[5] {
			x[1] = 1 - x[1]
			swap(x[2:5], x[5:])
		}
		return true
	},
	Derive: func(x []float64) []Figure {
		return append(GLG{1, x[2], x[3], x[4]}.figures("1"), GLG{1, x[5], x[6], x[7]}.figures("2")...)
	},
}
