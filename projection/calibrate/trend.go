package calibrate

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/trend"
	"github.com/marriagemkt/marriagemkt/market"
)

// damping is the part of one year's change that is left the next.
const damping = 0.95

// slope returns the yearly change in the log of some yearly rates. It is 0 if
// they are too few, and a floor keeps rates near 0 from driving it.
func slope(rates []float64, floor float64) float64 {
	const fewest, fastest = 3, 0.08
	if len(rates) < fewest {
		return 0
	}
	years, logs := make([]float64, len(rates)), make([]float64, len(rates))
	for i, rate := range rates {
		years[i], logs[i] = float64(i), math.Log(max(rate, 0)+floor)
	}
	_, b := stat.LinearRegression(years, logs, nil, false)
	return min(max(b*min(float64(len(rates))/10, 1), -fastest), fastest)
}

// dampedPath carries a yearly change in logs on from a level that was measured
// some years before the start, more slowly each year.
func dampedPath(start int, lag, change float64) (path demog.Path) {
	for _, ahead := range []int{0, 5, 10, 20, 30} {
		years := lag + (1-math.Pow(damping, float64(ahead)))/(1-damping)
		path = append(path, demog.Point{Year: start + ahead, Value: math.Exp(change * years)})
	}
	return path
}

func (e *Estimates) setTrends(data Data, s *solver) {
	stocks, start := data.yearly(trendYears), data.Stocks[len(data.Stocks)-1].Year
	lag := float64(len(s.bases)+1) / 2
	var divorce []float64
	var rates [2][7][]float64
	for i := 1; i < len(stocks); i++ {
		for _, sex := range demog.Sexes() {
			first := firstMarriages(sex, stocks[i-1], stocks[i])
			for k, age := range market.RateAges() {
				rates[sex][k] = append(rates[sex][k], first.near(age, 2+float64(age-16)/3))
			}
		}
		divorce = append(divorce, s.divorceRate(stocks[i-1], stocks[i]))
	}
	for sex := range rates {
		for k, age := range market.RateAges() {
			floor := 0.001
			if age > 40 {
				floor = 0.3 // few are left single, and their trends are mostly noise
			}
			e.Trends[sex][k] = dampedPath(start, lag, slope(rates[sex][k], floor))
		}
	}
	e.DivorceTrend = dampedPath(start, lag, slope(divorce, 0.001)/2) // halved, as it rests on the assumed remarriage
	e.Drift.Marriage = marriageDrift(data.Stocks)
}

// divorceRate returns one year's divorces per married woman aged 25-59, given the assumed remarriage.
func (s *solver) divorceRate(before, after *demog.ByGroup) float64 {
	was, is := &shares(before)[demog.Female], &shares(after)[demog.Female]
	var divorces, married float64
	for age := 25; age < 60; age++ {
		divorces += is[demog.Divorced][age+1] - was[demog.Divorced][age]*(1-s.remarriage[age])
		married += was[demog.Married][age]
	}
	return divorces / max(married, 1e-9)
}

// consecutive returns the stocks of the last unbroken run of years, up to n + 1 of them.
func consecutive(stocks []Stock, n int) []Stock {
	first := len(stocks) - 1
	for first > 0 && len(stocks)-first <= n && stocks[first-1].Year == stocks[first].Year-1 {
		first--
	}
	return stocks[first:]
}

func marriageDrift(stocks []Stock) float64 {
	var levels []float64
	stocks = consecutive(stocks, driftYears)
	for i := 1; i < len(stocks); i++ {
		first := firstMarriages(demog.Female, stocks[i-1].People, stocks[i].People)
		total := 0.0
		for age := 16; age < 45; age++ {
			total += first.near(age, 1)
		}
		levels = append(levels, math.Log(max(total, 0.05)))
	}
	return trend.RandomWalk(levels)
}

const driftYears = 40
