package scenarios

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/internal/trend"
)

// forecastErrors is [uncertainty.errors].
type forecastErrors struct {
	sizes trend.Errors
	// covariance is that of [trend.Miss.Start], or nil.
	covariance *distmv.PositivePartEigenSym
}

func readForecastErrors(s *tomltree.Section) forecastErrors {
	var e forecastErrors
	for kind, name := range trend.ErrorNames {
		e.sizes[kind] = s.Number(name, input.Range{Max: trend.MostErrors[kind]}, 0)
	}
	if s.Has("covariance") {
		e.covariance = readCovariance(s, "covariance")
	}
	return e
}

// readCovariance reads a lower triangle, row by row. It returns nil if that is at fault, or all 0.
func readCovariance(s *tomltree.Section, key string) *distmv.PositivePartEigenSym {
	const (
		cells   = trend.StartRates * (trend.StartRates + 1) / 2
		largest = 25 // a rate that is unknown to a factor of e⁵
		// Rounding to a few figures can leave an eigenvalue below 0, by this share of their sum.
		rounding = 1e-3
	)
	numbers := s.Numbers(key, input.Range{Min: -largest, Max: largest})
	if !s.OK() {
		return nil
	}
	if len(numbers) != cells {
		s.Errorf(key, "needs %d numbers, the lower triangle of %d rows, and has %d", cells, trend.StartRates, len(numbers))
		return nil
	}
	if floats.Norm(numbers, math.Inf(1)) == 0 {
		return nil
	}
	covariance := mat.NewSymDense(trend.StartRates, nil)
	for row := range trend.StartRates {
		for column := range row + 1 {
			covariance.SetSym(row, column, numbers[row*(row+1)/2+column])
		}
	}
	var eigen mat.EigenSym
	ok := eigen.Factorize(covariance, true)
	if !ok || floats.Min(eigen.RawValues()) < -rounding*mat.Trace(covariance) {
		s.Errorf(key, "is no covariance, as it gives some mix of the rates a variance below 0; calibrate again, or remove it")
		return nil
	}
	return distmv.NewPositivePartEigenSym(&eigen)
}

func (e *forecastErrors) given() bool { return *e != forecastErrors{} }

func (e *forecastErrors) draw(random *rand.Rand) *trend.Miss {
	miss := e.sizes.Draw(random)
	if e.covariance != nil {
		distmv.NormalRandCov(miss.Start[:], make([]float64, trend.StartRates), e.covariance, random)
	}
	return miss
}

// words names what is drawn.
func (e *forecastErrors) words() (covered []string) {
	if e.covariance != nil {
		covered = append(covered, "the error of the start year's rates of marriage and divorce")
	}
	var kinds []string
	for kind, name := range trend.ErrorNames {
		if e.sizes[kind] > 0 {
			kinds = append(kinds, name)
		}
	}
	if len(kinds) > 0 {
		covered = append(covered, "the errors of a forecast ("+input.Join(kinds, "and")+")")
	}
	return covered
}

// leftOut names the errors of age patterns and data, unless they are drawn.
func (e *forecastErrors) leftOut() []string {
	patterns := "changes in age patterns"
	if e.sizes[trend.MarriageAges] > 0 {
		patterns += " other than first marriage's"
	}
	if e.sizes[trend.Statuses] > 0 {
		return []string{patterns}
	}
	return []string{patterns, "errors in the data"}
}
