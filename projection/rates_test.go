package projection

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// textbookTable returns L(x), with deaths in the middle of each year of age
// and infants' by Coale and Demeny's rule for girls.
func textbookTable(rates *demog.ByAge) (lived demog.ByAge) {
	alive := 1.0
	for age, m := range rates[:open] {
		a := 0.5
		if age == 0 {
			a = min(0.053+2.8*m, 0.35)
		}
		dying := alive * min(m/(1+(1-a)*m), 1)
		lived[age] = alive - (1-a)*dying
		alive -= dying
	}
	lived[open] = alive / rates[open]
	return lived
}

func textbookExpectancy(rates *demog.ByAge) float64 {
	lived := textbookTable(rates)
	return lived.Sum()
}

// plausible draws a country with smooth rates, and booms in its past births.
// Mean stocks measure exposure only where neighbouring cohorts are alike.
func plausible(t *rapid.T, years int, edits ...func(*Year)) *Assumptions {
	growth, boom := between(t, "past growth", -0.01, 0.03), between(t, "boom", 0, 0.3)
	people := ordinaryPeople(func(age int) float64 {
		return 5000 * math.Exp(-growth*float64(age)) * (1 + boom*math.Sin(float64(age)/4))
	})
	y := ordinaryYear()
	y.Fertility = birthRatesOf(between(t, "total fertility", 1, 6), between(t, "age at first birth", 20, 31))
	y.SexRatio = between(t, "sex ratio", 1, 1.2)
	for sex := range y.Mortality {
		rates := deathRates(between(t, "mortality", 0.5, 4))
		y.Mortality[sex] = [4]demog.ByAge{rates, rates, rates, rates}
	}
	for _, edit := range edits {
		edit(&y)
	}
	return constantRates(&people, &y, years)
}

func perMeanStock(r *Run, step int, sex demog.Sex, events demog.ByAge) demog.ByAge {
	before, after := r.Stocks[step].People.AllStatuses(sex), r.Stocks[step+1].People.AllStatuses(sex)
	for age := range events {
		events[age] /= (before[age] + after[age]) / 2
	}
	return events
}

func TestRatesComeBackFromTheCounts(t *testing.T) {
	check(t, 40, func(t *rapid.T) {
		a := plausible(t, 10, oneOf(t, "migration", func(*Year) {}, migrating))
		// Nearly all infant deaths fall on the newborn, so the infants at the
		// start must have come from the same birth rates.
		a.Base = baselineOf(&Assumptions{Base: a.Base, Years: a.Years[:1]}).Final
		r := baselineOf(a)
		for i := range a.Years {
			y, f := &a.Years[i], &r.Flows[i]
			for sex, indicator := range []Indicator{LifeExpectancyMale, LifeExpectancyFemale} {
				rates, want := perMeanStock(r, i, demog.Sex(sex), f.Deaths[sex]), textbookExpectancy(&y.Mortality[sex][0])
				testkit.Near(t, "life expectancy from counts", textbookExpectancy(&rates), want, 0.1)
				testkit.Near(t, "life expectancy reported", value(r, indicator, start+i), want, 0.1)
			}
			var got, want struct{ total, ages float64 }
			for order := range f.Births {
				for age, rate := range perMeanStock(r, i, demog.Female, f.Births[order]) {
					given := y.Fertility[order][age]
					got.total, got.ages = got.total+rate, got.ages+rate*(float64(age)+0.5)
					want.total, want.ages = want.total+given, want.ages+given*(float64(age)+0.5)
				}
			}
			// Births are counted on the mean stock, so only rounding is left.
			testkit.Near(t, "total fertility from counts", got.total, want.total, 1e-9)
			testkit.Near(t, "total fertility reported", value(r, TFR, start+i), want.total, 1e-9)
			testkit.Near(t, "mean age from counts", got.ages/got.total, want.ages/want.total, 1e-9)
			testkit.Near(t, "mean age reported", value(r, MeanAgeAtBirth, start+i), want.ages/want.total, 1e-9)
		}
	})
}

func TestBaselineKeepsTotalFertilityWhateverTheParities(t *testing.T) {
	check(t, 50, func(t *rapid.T) {
		a := wildAssumptions(t)
		r := baselineOf(a)
		for i := range a.Years {
			for age := range ages {
				got, want := 0.0, 0.0
				for order := range demog.Orders {
					got, want = got+r.Flows[i].Fertility[order][age], want+a.Years[i].Fertility[order][age]
				}
				testkit.Near(t, "birth rate", got, want, 1e-12)
			}
		}
	})
}

// lotka solves Σ e^(−r(x + ½)) L(x) m(x) = 1 by Newton's method.
func lotka(y *Year) (r float64) {
	lived := textbookTable(&y.Mortality[demog.Female][0])
	for range 50 {
		sum, slope := 0.0, 0.0
		for order := range y.Fertility {
			for age, rate := range y.Fertility[order] {
				x := float64(age) + 0.5
				daughters := math.Exp(-r*x) * lived[age] * rate / (1 + y.SexRatio)
				sum, slope = sum+daughters, slope-x*daughters
			}
		}
		r -= (sum - 1) / slope
	}
	return r
}

func TestGrowthConvergesToLotkasRate(t *testing.T) {
	check(t, 6, func(t *rapid.T) {
		const years = 500
		a := plausible(t, years)
		r := baselineOf(a)
		growth := math.Log(r.Stocks[years].People.Sum() / r.Stocks[years-1].People.Sum())
		testkit.Near(t, "growth", growth, lotka(&a.Years[0]), 2e-5)
	})
}
