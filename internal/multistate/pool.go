package multistate

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/demog"
)

// roughRates are round figures, at the ages of roughAges, from which the pooling starts.
// The relative death rates are never pooled: few counts go to the ages that show them. They are
// assumptions, near the NCHS's age-adjusted ratios for the United States and narrowing with age.
var (
	roughAges  = []int{12, 16, 20, 25, 32, 45, 65, 90}
	roughRates = [Curves][2][]float64{
		FirstMarriage: {
			{0.0001, 0.003, 0.04, 0.1, 0.1, 0.03, 0.008, 0.002},
			{0.0005, 0.02, 0.08, 0.12, 0.08, 0.02, 0.004, 0.0005},
		},
		Divorce:        bothSexes(0.02, 0.02, 0.02, 0.015, 0.012, 0.008, 0.002, 0.0005),
		DivorcedRatio:  bothSexes(2, 2, 2, 1.5, 1.4, 2, 2, 2),
		WidowedRatio:   {{1, 1, 1, 1, 1, 1.5, 1.5, 1.5}, {1, 1, 1, 0.7, 0.6, 0.6, 0.6, 0.6}},
		WidowhoodRatio: bothSexes(1, 1, 1, 1, 1, 1, 1, 1),
		SingleDeaths:   bothSexes(1, 1, 1.3, 1.8, 2.2, 2.4, 1.8, 1.1),
		DivorcedDeaths: bothSexes(1, 1, 1.3, 1.8, 2.2, 2.3, 1.8, 1.15),
		WidowedDeaths:  bothSexes(1, 1, 1.3, 1.8, 2.2, 2.2, 1.6, 1.1),
	}
)

func bothSexes(values ...float64) [2][]float64 { return [2][]float64{values, values} }

// Rough returns a prior that has learnt nothing from any country's counts.
func Rough() *Prior {
	p := &Prior{}
	for c := range Curves {
		for _, sex := range demog.Sexes() {
			p.Level[c][sex] = c.through(roughRates[c][sex])
			if c < moving {
				p.Slope[c][sex] = make([]float64, splines[c])
			}
		}
	}
	return p
}

// through returns the coefficients of the curve that is nearest to lines between rates at roughAges.
func (c Curve) through(rates []float64) []float64 {
	var logs demog.Path
	for i, age := range roughAges {
		logs = append(logs, demog.Point{Year: age, Value: math.Log(rates[i])})
	}
	// Bending costs a little, which settles the splines that peak beyond the ages.
	const ages, stiffness = Oldest - Youngest + 1, 0.1
	design := mat.NewDense(ages+splines[c]-2, splines[c], nil)
	wanted := mat.NewVecDense(ages+splines[c]-2, nil)
	for row := range ages {
		at := c.atAge(float64(Youngest + row))
		copy(design.RawRowView(row)[at.first:], at.weights[:])
		wanted.SetVec(row, logs.At(Youngest+row))
	}
	for i := range splines[c] - 2 {
		copy(design.RawRowView(ages + i)[i:], []float64{stiffness, -2 * stiffness, stiffness})
	}
	var coefficients mat.VecDense
	_ = coefficients.SolveVec(design, wanted) // the design has full rank
	return coefficients.RawVector().Data
}

// Pool returns the prior whose usual curves are the mean of some countries'
// fits: one round of the EM algorithm. Only counts that come with registered
// events show remarriage, so it is pooled from those alone, if there are any.
func Pool(from *Prior, counted, registered []*Fit) *Prior {
	p := &Prior{Level: from.Level, Rule: from.Rule}
	for _, sex := range demog.Sexes() {
		for c := range moving {
			const knot = 5
			p.Level[c][sex] = meanCoefficients(counted, c, sex, 0)
			p.Slope[c][sex] = meanCoefficients(counted, c, sex, knot)
			for i, then := range p.Slope[c][sex] {
				p.Slope[c][sex][i] = (p.Level[c][sex][i] - then) / knots[knot]
			}
		}
		if len(registered) > 0 {
			p.Level[DivorcedRatio][sex] = meanCoefficients(registered, DivorcedRatio, sex, 0)
		}
	}
	return p
}

func meanCoefficients(fits []*Fit, c Curve, sex demog.Sex, knot int) []float64 {
	mean := make([]float64, splines[c])
	for _, fit := range fits {
		for i := range mean {
			mean[i] += fit.Rates[c.index(sex, knot)+i] / float64(len(fits))
		}
	}
	return mean
}
