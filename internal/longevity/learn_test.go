package longevity_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/longevity"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/projection"
)

// learn fits every constant to some trials: the falls by least squares, the
// weights by the error in life expectancy, and the drift by the interval score.
func learn(t *testing.T, trials []*trial) *longevity.Rule {
	r := &longevity.Rule{Recency: 0.5, Trust: 0.5, HalfYears: 10, Smoothing: 20, SexTrust: 0.5}
	poolFalls(t, r, trials)
	if realdata.Whole() {
		chooseWeights(r, trials)
	}
	chooseDrift(r, trials)
	return r
}

func poolFalls(t *testing.T, r *longevity.Rule, trials []*trial) {
	trials = only(trials, func(c *trial) bool { return c.next != nil })
	shares := mat.NewDense(len(trials), len(longevity.Lives), nil)
	falls := mat.NewDense(len(trials), len(longevity.ByBand{}), nil)
	for i, c := range trials {
		row := longevity.Shares(c.past.Life)
		shares.SetRow(i, row[:])
		falls.SetRow(i, c.next.Both[:])
	}
	var fitted mat.Dense
	if err := fitted.Solve(shares, falls); err != nil {
		t.Fatal(err)
	}
	for i := range r.Falls {
		for band := range r.Falls[i] {
			r.Falls[i][band] = math.Round(1e4*fitted.At(i, band)) / 1e4
		}
	}
}

// choose gives a constant the value with the least loss.
func choose(constant *float64, loss func() float64, values ...float64) {
	losses := make([]float64, len(values))
	for i, value := range values {
		*constant = value
		losses[i] = loss()
	}
	*constant = values[floats.MinIdx(losses)]
}

// weights gives the few yearly series as much say as the world's. Those are
// five-year means made with hindsight, and so look steadier than a user's rates.
func weights(trials []*trial) []float64 {
	yearly := len(only(trials, func(c *trial) bool { return c.yearly }))
	all := make([]float64, len(trials))
	for i, c := range trials {
		all[i] = 1 / float64(len(trials)-yearly)
		if c.yearly {
			all[i] = 1 / float64(yearly)
		}
	}
	return all
}

// chooseWeights minimises the error per year ahead, so that every horizon counts.
func chooseWeights(r *longevity.Rule, trials []*trial) {
	weight := weights(trials)
	loss := func() float64 {
		total := 0.0
		for i, c := range trials {
			outlook := r.Forecast(c.past)
			for _, later := range c.later {
				for _, sex := range demog.Sexes() {
					life := projection.LifeExpectancy(c.ratesAhead(outlook, sex, later.ahead))
					total += weight[i] * math.Abs(life-later.life[sex]) / float64(later.ahead)
				}
			}
		}
		return total
	}
	choose(&r.Recency, loss, 0, 0.25, 0.5, 0.75, 1)
	choose(&r.HalfYears, loss, 2, 5, 10, 20)
	choose(&r.Smoothing, loss, 10, 20, 40)
	choose(&r.Trust, loss, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)
	choose(&r.SexTrust, loss, 0, 0.25, 0.5, 0.75, 1)
}

// chooseDrift takes an interval's width to grow in step with the drift, which is nearly so.
func chooseDrift(r *longevity.Rule, trials []*trial) {
	const usual, rounds = 0.02, 3
	type miss struct{ size, reach, ahead float64 }
	weight := weights(trials)
	misses := make([][]miss, len(trials))
	for i, c := range trials {
		for _, f := range c.forecasts(r.Forecast(c.past), usual) {
			reach := (f.high - f.low) / 2 / usual
			misses[i] = append(misses[i], miss{f.actual - f.life, reach, float64(f.ahead)})
		}
	}
	loss := func() float64 {
		total := 0.0
		for i, c := range trials {
			drift := r.Drift(c.past, c.own.MortalityDrift)
			for _, m := range misses[i] {
				total += weight[i] * intervalScore(-drift*m.reach, drift*m.reach, m.size) / m.ahead
			}
		}
		return total
	}
	var drifts []float64
	for thousandths := 0; thousandths <= 50; thousandths += 2 {
		drifts = append(drifts, float64(thousandths)/1000)
	}
	for range rounds {
		for i := range r.Floor {
			choose(&r.Floor[i], loss, drifts...)
		}
		choose(&r.Swing, loss, 0, 0.2, 0.4, 0.6, 0.8, 1, 1.2)
		choose(&r.Unseen, loss, drifts...)
	}
}
