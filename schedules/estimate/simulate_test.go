package estimate

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/marriagemkt/marriagemkt/schedules"
)

// world draws samples. Its ages at marriage come from gamma variates, and so
// owe nothing to the code that the fits use.
type world struct{ *rand.Rand }

func newWorld(seed int) world { return world{rand.New(rand.NewPCG(uint64(seed), 1980))} }

var truth = schedules.CoaleMcNeil{C: 0.88, Mean: 22, SD: 5}

// marriage returns an age at marriage, which is infinite for a woman who never marries.
func (w world) marriage(g schedules.GLG) float64 {
	if w.Float64() > g.C {
		return math.Inf(1)
	}
	k := 1 / (g.Lambda * g.Lambda)
	return g.U + g.B*math.Log(distuv.Gamma{Alpha: k, Beta: k, Src: w}.Rand())/g.Lambda
}

// interview asks a woman at some exact age in a range.
func (w world) interview(marriage, from, to float64) Woman {
	woman := Woman{Age: from + (to-from)*w.Float64()}
	if marriage < woman.Age {
		woman.Married, woman.AgeAtMarriage = true, marriage
	}
	return woman
}

func (w world) women(n int, from, to float64) []Woman {
	women, g := make([]Woman, n), truth.GLG()
	for i := range women {
		women[i] = w.interview(w.marriage(g), from, to)
	}
	return women
}

// weighted samples the early married three times as readily as others, so that
// a fit which ignored the weights would be far out.
func (w world) weighted(n int, from, to float64) (women []Woman) {
	for _, woman := range w.women(2*n, from, to) {
		if woman.Weight = 3; woman.Married && woman.AgeAtMarriage < 20 {
			woman.Weight = 1
		}
		if w.Float64()*woman.Weight < 1 {
			women = append(women, woman)
		}
	}
	return women
}

// rates gives each age its own women, as a year's registrations do.
func (w world) rates(exposure float64, known bool) (r Rates) {
	for age := 14; age < 50; age++ {
		row := Rate{Age: age, Rate: distuv.Poisson{Lambda: exposure * schedules.Between(truth, float64(age), float64(age+1)), Src: w}.Rand() / exposure}
		if known {
			row.Exposure = exposure
		}
		r.Rows = append(r.Rows, row)
	}
	r.At = Interval
	return r
}

var (
	regressionTruth = schedules.GLG{C: 0.9, U: 21, B: 3.5, Lambda: -0.9}
	// effects are the years of delay that [world.withCovariates] builds in.
	effects = map[string]float64{"schooling": 0.3, "born": 0.05, "income": -0.4, "urban": 1, "region=south": -0.8, "region=west": 0.5}
)

// withCovariates returns a survey with five covariates, in which no two women are alike.
func (w world) withCovariates(n int) Survey {
	s := Survey{Exact: true, Covariates: []Covariate{{Name: "schooling"}, {Name: "born"}, {Name: "income"}, {Name: "urban"}, {Name: "region"}}}
	for range n {
		g, region := regressionTruth, []string{"north", "south", "west"}[w.IntN(3)]
		for j, v := range []float64{float64(w.IntN(13)), float64(w.IntN(30)), w.NormFloat64(), float64(w.IntN(2))} {
			s.Covariates[j].Numbers = append(s.Covariates[j].Numbers, v)
			g.U += v * effects[s.Covariates[j].Name]
		}
		g.U += effects["region="+region]
		s.Covariates[4].Categories = append(s.Covariates[4].Categories, region)
		s.Women = append(s.Women, w.interview(w.marriage(g), 20, 50))
	}
	return s
}

// competing has two types of marriage, which schooling moves in opposite
// directions. The other type is the rival.
func (w world) competing(n int, exact bool) Survey {
	s := Survey{Exact: exact, Covariates: []Covariate{{Name: "schooled"}}}
	for range n {
		x := float64(w.IntN(2))
		own := w.marriage(schedules.GLG{C: 0.7, U: 21 + 1.5*x, B: 3.5, Lambda: -0.9})
		other := w.marriage(schedules.GLG{C: 0.5, U: 23 - 2*x, B: 3, Lambda: -0.6})
		woman := w.interview(min(own, other), 25, 50)
		woman.Rival = woman.Married && other < own
		s.Women, s.Covariates[0].Numbers = append(s.Women, woman), append(s.Covariates[0].Numbers, x)
	}
	return s
}
