package projection

import (
	"context"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/market"
)

const start = 2000

func aged(lo, hi int) *demog.AgeRange { return &demog.AgeRange{Min: lo, Max: hi} }

func bell(x, mean, sd float64) float64 { return math.Exp(-(x - mean) * (x - mean) / (2 * sd * sd)) }

// deathRates gives a life expectancy of about 75 at level 1.
func deathRates(level float64) (rates demog.ByAge) {
	for age := range rates {
		rates[age] = level * (4e-4 + 5e-5*math.Exp(0.09*float64(age)))
	}
	rates[0] = level * 0.01
	return rates
}

// birthRatesOf has the given total, with first births centred on an age.
func birthRatesOf(total, firstAt float64) (rates demog.ByOrder) {
	for order, share := range [demog.Orders]float64{0.42, 0.33, 0.15, 0.06, 0.04} {
		for age := 15; age < 50; age++ {
			rates[order][age] = bell(float64(age), firstAt+2.5*float64(order), 4.5)
		}
		scale := total * share / rates[order].Sum()
		for age := range rates[order] {
			rates[order][age] *= scale
		}
	}
	return rates
}

// ordinaryYear has the same mortality in every status, and no migration.
func ordinaryYear() Year {
	y := Year{
		Market:    NewMarket(testkit.Must(market.Austria1979().Preferences()), 0),
		Fertility: birthRatesOf(1.9, 25), SexRatio: 1.05, MarriageEffect: 0.5,
	}
	for status := range 4 {
		y.Mortality[demog.Male][status], y.Mortality[demog.Female][status] = deathRates(1.3), deathRates(0.8)
	}
	for age := 18; age < 80; age++ {
		y.Divorce[age] = 0.02 * bell(float64(age), 30, 15)
	}
	return y
}

// ordinaryPeople descend from the given number of births of each sex, by age.
func ordinaryPeople(born func(age int) float64) (people demog.ByGroup) {
	for _, sex := range demog.Sexes() {
		for age := range ages {
			x := float64(age)
			n := born(age) * math.Exp(-math.Pow(x/82, 7))
			ever := n * 0.9 * max(1-math.Exp(-(x-19+2*float64(sex))/6), 0)
			widowed := ever * min(math.Pow(x/105, 5)*float64(1+sex), 0.9)
			people[sex][demog.NeverMarried][age], people[sex][demog.Widowed][age] = n-ever, widowed
			people[sex][demog.Married][age], people[sex][demog.Divorced][age] = 0.9*(ever-widowed), 0.1*(ever-widowed)
		}
	}
	return people
}

func constantRates(people *demog.ByGroup, y *Year, years int) *Assumptions {
	base := testkit.Must(NewPopulation(people))
	base.SetParity(ParityAfter([]demog.ByOrder{y.Fertility}))
	return &Assumptions{Start: start, Base: base, Years: slices.Repeat([]Year{*y}, years)}
}

// ordinary is a country of about 750,000 people.
func ordinary(years int, edits ...func(*Year)) *Assumptions {
	people, y := ordinaryPeople(func(int) float64 { return 5000 }), ordinaryYear()
	for _, edit := range edits {
		edit(&y)
	}
	return constantRates(&people, &y, years)
}

// migrating has the young arrive and the old leave, so that couples do both.
func migrating(y *Year) {
	for age := range ages {
		n := 60*bell(float64(age), 24, 9) - 10*bell(float64(age), 62, 8)
		y.Migration.BySex[demog.Male][age], y.Migration.BySex[demog.Female][age] = n, 0.9*n
	}
}

func baselineOf(a *Assumptions) *Run { return testkit.Must(a.Baseline(context.Background())) }

func both(a *Assumptions, policies ...Policy) (baseline, policy *Run) {
	baseline = baselineOf(a)
	return baseline, testkit.Must(a.Against(context.Background(), baseline, policies))
}

func value(r *Run, indicator Indicator, year int) float64 {
	if v, ok := r.Indicator(indicator, year); ok {
		return v
	}
	return math.NaN()
}

func BenchmarkCentury(b *testing.B) {
	run := func(name string, a *Assumptions) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				baselineOf(a)
			}
		})
	}
	run("closed", ordinary(100))
	run("migration", ordinary(100, migrating))
	path := ordinary(100, migrating)
	path.UnmarriedShare = demog.Path{{Year: start, Value: 0.2}, {Year: start + 100, Value: 0.4}}
	run("migrationAndSharePath", path)
	run("closedCohabiting", cohabiting(ordinary(100)))
	run("migrationCohabiting", cohabiting(ordinary(100, migrating)))
	run("closedThreeStrata", sorted(ordinary(100), 3, 3))
	run("migrationThreeStrata", sorted(ordinary(100, migrating), 3, 3))
}

func BenchmarkTenTimesTheYears(b *testing.B) {
	var took [2]time.Duration
	for b.Loop() {
		for i, a := range []*Assumptions{ordinary(50, migrating), ordinary(500, migrating)} {
			began := time.Now()
			baselineOf(a)
			took[i] += time.Since(began)
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(took[1].Seconds()/took[0].Seconds(), "times")
}
