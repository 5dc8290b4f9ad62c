package fertility

import (
	"context"
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/schedules"
)

func nearCurve(t testing.TB, got, want schedules.GLG, tolerance float64) {
	t.Helper()
	for i, name := range ParameterNames() {
		testkit.Near(t, name, parametersOf(got)[i], parametersOf(want)[i], tolerance)
	}
}

// known has shapes of both signs, and a last order that overtakes the fourth.
var known = [demog.Orders]schedules.GLG{
	{C: 0.88, U: 24, B: 3.3, Lambda: -0.7},
	{C: 0.72, U: 28, B: 3.4, Lambda: -0.5},
	{C: 0.3, U: 31, B: 3.5, Lambda: -0.25},
	{C: 0.08, U: 34, B: 3.6, Lambda: -0.15},
	{C: 0.1, U: 36, B: 3.7, Lambda: 0.3},
}

// rateOf integrates Kaneko's density as printed, and adds his adjustment.
func rateOf(g schedules.GLG, adjustment *schedules.Adjustment, age int) float64 {
	k, z := 1/(g.Lambda*g.Lambda), (float64(age)-g.U)/g.B
	density := func(z float64) float64 {
		return math.Abs(g.Lambda) * math.Pow(k, k) * math.Exp(z/g.Lambda-k*math.Exp(g.Lambda*z)) / math.Gamma(k)
	}
	return g.C * max(quad.Fixed(density, z, z+1/g.B, 12, nil, 0)+adjustment.At(z+1/g.B)-adjustment.At(z), 0)
}

const firstCohort, lastYear = 1945, 2000

// madeTable follows the known curves, with each cohort later than the one
// before by delay years.
func madeTable(byCohort bool, delay float64, adjustments Adjustments) *demog.FertilityTable {
	table := &demog.FertilityTable{ByCohort: byCohort, First: firstCohort, LastYear: lastYear, Ages: demog.AgeRange{Min: 15, Max: 49}}
	for row := firstCohort; row <= lastYear && (!byCohort || row+15 <= lastYear); row++ {
		var rates demog.ByOrder
		for order := range rates {
			for age := 15; age <= 49 && (!byCohort || row+age <= lastYear); age++ {
				cohort := row
				if !byCohort {
					cohort -= age
				}
				rates[order][age] = rateOf(delayed(order, cohort, delay), adjustments[order], age)
			}
		}
		table.Rates = append(table.Rates, rates)
	}
	return table
}

func delayed(order, cohort int, delay float64) schedules.GLG {
	g := known[order]
	g.U += delay * float64(cohort-firstCohort)
	return g
}

func fitted(table *demog.FertilityTable, adjustments Adjustments) *Fit {
	return testkit.Must(FitKaneko(context.Background(), table, FitOptions{Adjustments: adjustments, Completion: Plain}))
}

func TestKnownParametersComeBack(t *testing.T) {
	for _, byCohort := range []bool{true, false} {
		const delay = 0.03
		f := fitted(madeTable(byCohort, delay, Adjustments{}), Adjustments{})
		if !f.Converged || len(f.Warnings) > 0 {
			t.Errorf("converged is %v, with warnings %q", f.Converged, f.Warnings)
		}
		for order, fits := range f.Cohorts {
			for _, fit := range fits {
				if fit.Cohort >= firstCohort-15 { // older ones began before the table of years
					nearCurve(t, fit.Curve, delayed(order, fit.Cohort, delay), 1e-4)
				}
			}
			// The youngest cohort estimated is the last that was seen to z = 2.
			last := fits[len(fits)-1]
			z := func(cohort int) float64 {
				return (float64(lastYear+1-cohort) - last.Curve.U) / last.Curve.B
			}
			if z(last.Cohort) < 1.99 || z(last.Cohort+1) >= 2 || !last.Estimates[3].Fixed || fits[0].Estimates[3].Fixed {
				t.Errorf("order %d ends at z = %v, with %+v", order+1, z(last.Cohort), last.Estimates[3])
			}
		}
	}
}

func TestKnownParametersComeBackWhenAdjusted(t *testing.T) {
	f := fitted(madeTable(true, 0, Japan()), Japan())
	for order, want := range known {
		nearCurve(t, f.Cohorts[order][0].Curve, want, 0.01)
		nearCurve(t, f.LongRun[order].Curve, want, 0.01)
	}
}

func TestOrderWithNoBirths(t *testing.T) {
	table := madeTable(true, 0, Adjustments{})
	for i := range table.Rates {
		table.Rates[i][4] = demog.ByAge{}
	}
	f := fitted(table, Japan())
	if estimates := f.LongRun[4].Estimates; !f.Converged || estimates[0].Value != 0 || !estimates[1].Unidentified {
		t.Errorf("converged is %v, with %+v", f.Converged, estimates)
	}
	testkit.Near(t, "births of that order", f.Model(asFitted).Cohorts(1990, 1990)[0][4].Sum(), 0, 0)
}

func TestRefusedTables(t *testing.T) {
	for name, spoil := range map[string]func(*demog.FertilityTable){
		"no rows":      func(f *demog.FertilityTable) { f.Rates = nil },
		"only zeros":   func(f *demog.FertilityTable) { clear(f.Rates) },
		"per thousand": func(f *demog.FertilityTable) { f.Rates[3][0][25] = 90 },
		"not a number": func(f *demog.FertilityTable) { f.Rates[3][0][25] = math.NaN() },
		"few ages":     func(f *demog.FertilityTable) { f.Ages.Max = 30 },
		"too young":    func(f *demog.FertilityTable) { f.LastYear = firstCohort + 30 },
	} {
		table := madeTable(true, 0, Adjustments{})
		spoil(table)
		if _, err := FitKaneko(t.Context(), table, FitOptions{}); !errors.Is(err, demog.ErrInput) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if _, err := Frozen(nil); !errors.Is(err, demog.ErrInput) {
		t.Errorf("no table: got %v", err)
	}
}

func TestCancelledFitStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := FitKaneko(ctx, madeTable(true, 0, Adjustments{}), FitOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
