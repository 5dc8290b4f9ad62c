package fertility

import (
	"math/rand/v2"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

var asFitted [demog.Orders]Curves

func TestUnchangingCohortsGoOnUnchanged(t *testing.T) {
	for _, byCohort := range []bool{true, false} {
		m := fitted(madeTable(byCohort, 0, Adjustments{}), Adjustments{}).Model(asFitted)
		for _, rates := range m.Years(lastYear-5, lastYear+50, 0.5) {
			for order, g := range known {
				for age := 15; age <= 49; age++ {
					testkit.Near(t, "rate", rates[order][age], rateOf(g, nil, age), 1e-6)
				}
			}
		}
	}
}

func TestResidualFadesOverTenYears(t *testing.T) {
	m := fitted(madeTable(false, 0, Adjustments{}), Adjustments{}).Model(asFitted)
	m.Residual[0][25] += 0.01
	years := m.Years(lastYear, lastYear+11, 0)
	for after, share := range map[int]float64{0: 0, 1: 0.9, 5: 0.5, 10: 0, 11: 0} {
		testkit.Near(t, "excess", years[after][0][25]-rateOf(known[0], nil, 25), 0.01*share, 1e-6)
	}
}

// The curve's early tail must not add births that the table does not have.
func TestLongRunKeepsTheLastYearsTotal(t *testing.T) {
	table := &demog.FertilityTable{First: lastYear, LastYear: lastYear, Ages: demog.AgeRange{Min: 12, Max: 55}, Rates: make([]demog.ByOrder, 1)}
	for age := 15; age < 35; age++ {
		table.Rates[0][0][age] = 0.004 * float64(35-age)
	}
	longRun := fitted(table, Japan()).Model(asFitted).Years(2080, 2080, 0)[0]
	testkit.Near(t, "total fertility", longRun.Sum(), 0.84, 1e-6)
}

func TestFrozenHoldsTheLatestRates(t *testing.T) {
	table := madeTable(false, 0.1, Adjustments{})
	for i, rates := range testkit.Must(Frozen(table)).Years(firstCohort-3, lastYear+30, 0) {
		if rates != table.Rates[min(max(i-3, 0), len(table.Rates)-1)] {
			t.Errorf("the rates of %d are not the table's", firstCohort-3+i)
		}
	}
	table = madeTable(true, 0.1, Adjustments{})
	for i, rates := range testkit.Must(Frozen(table)).Cohorts(firstCohort, lastYear+30) {
		for order := range rates {
			for age := 15; age <= 49; age++ {
				testkit.Near(t, "rate", rates[order][age], table.Rates[min(i, lastYear-age-firstCohort)][order][age], 0)
			}
		}
	}
}

// Women born in 1960 are 25 from some day of 1985 to the same day of 1986.
func TestYearsShareOutACohortsAge(t *testing.T) {
	table := &demog.FertilityTable{ByCohort: true, First: 1955, LastYear: 2020, Ages: demog.AgeRange{Min: 15, Max: 49}, Rates: make([]demog.ByOrder, 10)}
	table.Rates[5][0][25] = 0.16
	for fraction, want := range map[float64][4]float64{0: {0, 0.08, 0.08, 0}, 0.5: {0.02, 0.12, 0.02, 0}} {
		for i, rates := range testkit.Must(Frozen(table)).Years(1984, 1987, fraction) {
			testkit.Near(t, "rate", rates[0][25], want[i], 1e-15)
		}
	}
}

func TestLongRunPaths(t *testing.T) {
	f := fitted(madeTable(true, 0, Adjustments{}), Adjustments{})
	estimated, notBegun := f.Cohorts[1][len(f.Cohorts[1])-1].Cohort, lastYear-14
	level := func(path demog.Path, cohort int) float64 {
		longRun := asFitted
		longRun[1].C = path
		m := f.Model(longRun)
		testkit.Near(t, "a parameter left alone", m.Curves[1].U.At(cohort), known[1].U, 1e-4)
		return m.Curves[1].C.At(cohort)
	}
	constant := demog.Constant(0.5)
	testkit.Near(t, "last estimated", level(constant, estimated), 0.72, 1e-4)
	testkit.Near(t, "too young", level(constant, estimated+5), 0.72-0.22*5/float64(notBegun-estimated), 1e-4)
	testkit.Near(t, "not begun", level(constant, notBegun), 0.5, 0)
	path := demog.Path{{Year: 1950, Value: 0.1}, {Year: 1980, Value: 0.6}, {Year: 2000, Value: 0.4}, {Year: 2020, Value: 0.7}}
	for cohort, want := range map[int]float64{1950: 0.72, 1980: 0.6, 1990: 0.5, 2010: 0.55, 2050: 0.7} {
		testkit.Near(t, "on a path", level(path, cohort), want, 1e-4)
	}
	longRun := asFitted
	longRun[1].C = path
	testkit.Near(t, "second births", f.Model(longRun).Cohorts(2050, 2050)[0][1].Sum(), 0.7*(known[1].CDF(50)-known[1].CDF(15)), 1e-6)
}

// inOrder checks that no cohort's rates, beyond those observed, are negative or
// take an order further past the one before than the data did.
func inOrder(t *testing.T, m *Model, first, last int) {
	t.Helper()
	for i, rates := range m.Cohorts(first, last) {
		totals, lead := [demog.Orders]float64{1}, [demog.Orders]float64{}
		for age := range rates[0] {
			for order := range demog.Orders - 1 {
				totals[order+1] += rates[order][age]
				ahead := max(totals[order+1]-totals[order], 0)
				projected := m.Observed == nil || first+i+age > m.LastYear
				if !(rates[order][age] >= 0) || (projected && ahead > lead[order]+1e-12) {
					t.Fatalf("cohort %d, age %d: order %d has a rate of %v, and is ahead by %v", first+i, age, order+1, rates[order][age], ahead)
				}
				lead[order] = ahead
			}
		}
	}
}

func TestOrdersNeverOvertake(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	path := func(lo, hi float64) demog.Path {
		return demog.Path{{Year: 1990, Value: lo + (hi-lo)*rng.Float64()}, {Year: 2010, Value: lo + (hi-lo)*rng.Float64()}}
	}
	f := fitted(madeTable(true, 0.1, Adjustments{}), Japan())
	for range 30 {
		var longRun [demog.Orders]Curves
		for order := range longRun {
			longRun[order] = Curves{path(0, 1), path(18, 38), path(2, 7), path(-1.5, 0.5)}
		}
		inOrder(t, f.Model(longRun), 1950, 2015)
	}
}

func TestLastOrderMayOvertake(t *testing.T) {
	m := Model{Ages: demog.AgeRange{Min: 10, Max: 70}}
	m.Curves[4] = Curves{demog.Constant(2.5), demog.Constant(35), demog.Constant(4), demog.Constant(0)}
	testkit.Near(t, "births of order 5 and over", m.Cohorts(2000, 2000)[0][4].Sum(), 2.5, 1e-8)
}
