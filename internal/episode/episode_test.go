package episode

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

const start = 2000

// rushAndDip is the formula for a one-year policy, without any model.
func rushAndDip(multiply, borrowed float64) ([]float64, error) {
	owed := borrowed * (multiply - 1)
	return []float64{multiply, 1 - owed*3/6, 1 - owed*2/6, 1 - owed/6}, nil
}

// madeUp has a level that wanders, and noise of its own in each year.
func madeUp(random *rand.Rand, first, last int, wander, noise float64) *Episode {
	e := &Episode{Observed: Series{}, Start: start, LastTouched: start + 3, Ratios: rushAndDip}
	level := math.Log(40_000)
	for year := first; year <= last; year++ {
		level += wander * random.NormFloat64()
		e.Observed[year] = math.Exp(level + noise*random.NormFloat64())
	}
	for i, ratio := range testkit.Must(rushAndDip(1.7, 0.5)) {
		e.Observed[start+i] *= ratio
		e.Years = append(e.Years, start+i)
	}
	return e
}

func TestTheTrendIgnoresAnEarlierRushAndFlattens(t *testing.T) {
	s := Series{}
	for year := 1993; year < start; year++ {
		s[year] = 1000 * math.Pow(1.04, float64(year-1999))
	}
	s[1996] *= 1.3
	trend := s.trendBefore(start)
	for year, years := range map[int]float64{1996: -3, 1999: 0, 2000: 0.5, 2001: 0.75, 2002: 0.875} {
		testkit.Near(t, "the trend", trend.At(year), 1000*math.Pow(1.04, years), 1e-9)
	}
}

func TestExactDataGiveTheValuesBack(t *testing.T) {
	f := testkit.Must(madeUp(rand.New(rand.NewPCG(1, 1)), 1993, 2003, 0, 0).Fit(t.Context()))
	testkit.Near(t, "multiply", f.Parameters[Multiply].Value, 1.7, 1e-5)
	testkit.Near(t, "borrowed", f.Parameters[Borrowed].Value, 0.5, 1e-5)
	if !f.Converged || len(f.Placebos) > 0 || f.Parameters[Multiply].High != 0 {
		t.Errorf("a series with no quiet years gave %+v", f)
	}
}

func TestIntervalsCoverAsOftenAsTheyClaim(t *testing.T) {
	const trials = 400
	for _, c := range []struct {
		first, last   int
		wander, noise float64
	}{{1960, 2003, 0.02, 0}, {1960, 2003, 0, 0.02}, {1993, 2035, 0.015, 0.015}, {1982, 2003, 0.015, 0.015}} {
		random := rand.New(rand.NewPCG(1987, 1))
		var covered [parameters]float64
		for range trials {
			f := testkit.Must(madeUp(random, c.first, c.last, c.wander, c.noise).Fit(t.Context()))
			for i, truth := range []float64{1.7, 0.5} {
				if p := f.Parameters[i]; p.Low <= truth && truth <= p.High {
					covered[i] += 1.0 / trials
				}
			}
		}
		t.Logf("%+v: %.2f", c, covered)
		testkit.Near(t, "the coverage of multiply", covered[Multiply], 0.9, 0.06)
		testkit.Near(t, "the coverage of borrowed", covered[Borrowed], 0.9, 0.06)
	}
}
