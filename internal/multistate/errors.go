package multistate

import (
	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Point is a moving curve's value for one sex and age in the last observed year.
type Point struct {
	Curve Curve
	Sex   demog.Sex
	Age   float64
}

// Covariance returns that of the errors in the logs of some rates.
func (f *Fit) Covariance(points []Point) (*mat.SymDense, error) {
	weights := mat.NewDense(parameters, len(points), nil)
	knot, earlier := atTime(lastYear)
	for column, p := range points {
		at := p.Curve.atAge(p.Age)
		for i, weight := range at.weights {
			weights.Set(p.Curve.index(p.Sex, knot)+at.first+i, column, (1-earlier)*weight)
			weights.Set(p.Curve.index(p.Sex, knot+1)+at.first+i, column, earlier*weight)
		}
	}
	var solved mat.Dense
	if err := f.information.SolveTo(&solved, weights); err != nil {
		return nil, ErrUnsettled
	}
	covariance := mat.NewSymDense(len(points), nil)
	for i := range points {
		for j := range i + 1 {
			covariance.SetSym(i, j, mat.Dot(weights.ColView(i), solved.ColView(j)))
		}
	}
	return covariance, nil
}
