package fertility

import (
	"fmt"
	"math"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/schedules"
)

func read(tb testing.TB, name string) *table.Table {
	tb.Helper()
	return testkit.Must(table.Read(table.Source{Path: realdata.Path(tb, name)}, table.Fertility))
}

func TestJapan1955(t *testing.T) {
	rates := testkit.Must(read(t, "japan/cohort-fertility.csv").Fertility(0))
	adjusted, plain := fitted(rates, Japan()), fitted(rates, Adjustments{})
	for order, want := range []struct {
		curve           schedules.GLG
		adjusted, plain float64 // RMSE × 1000
	}{
		{schedules.GLG{C: 0.879, U: 25.09, B: 3.27, Lambda: -0.71}, 0.93, 4.57},
		{schedules.GLG{C: 0.761, U: 27.96, B: 3.38, Lambda: -0.51}, 0.60, 2.67},
		{schedules.GLG{C: 0.286, U: 30.89, B: 3.47, Lambda: -0.23}, 0.45, 0.69},
	} {
		fit, unadjusted := adjusted.Cohorts[order][1955-rates.First], plain.Cohorts[order][1955-rates.First]
		t.Logf("order %d: %.3f, RMSE × 1000 %.3f, unadjusted %.3f", order+1, fit.Curve, 1000*fit.RMSE, 1000*unadjusted.RMSE)
		nearCurve(t, fit.Curve, want.curve, 0.05)
		testkit.Near(t, "c", fit.Curve.C, want.curve.C, 0.002)
		testkit.Near(t, "adjusted RMSE", 1000*fit.RMSE, want.adjusted, 0.05)
		testkit.Near(t, "unadjusted RMSE", 1000*unadjusted.RMSE, want.plain, 0.05)
	}
}

// totals returns each year's total fertility, added along cohort + age = year.
func totals(m *Model, first, last int) []float64 {
	all, oldest := make([]float64, last-first+1), first-m.Ages.Max
	for i, rates := range m.Cohorts(oldest, last) {
		for order := range rates {
			for age, rate := range rates[order] {
				if year := oldest + i + age; year >= first && year <= last {
					all[year-first] += rate
				}
			}
		}
	}
	return all
}

func TestUSAFrom1979(t *testing.T) {
	f := fitted(testkit.Must(read(t, "usa/cohort-fertility.csv").Fertility(1979)), Japan())
	tfr, peak := totals(f.Model(asFitted), 1979, 2060), 0.0
	for _, v := range tfr {
		peak = max(peak, v)
	}
	t.Logf("1979 %.4f, 1980 %.4f, peak %.4f, long run %.4f", tfr[0], tfr[1], peak, tfr[len(tfr)-1])
	testkit.Near(t, "1979", tfr[0], 1.811, 0.0005)
	testkit.Near(t, "1980", tfr[1], 1.822, 0.002)
	testkit.Near(t, "peak", peak, 1.91, 0.01)
	testkit.Near(t, "long run", tfr[len(tfr)-1], 1.811, 0.002)
}

func TestStudyTotalFertilityNeverJumps(t *testing.T) {
	for name, cuts := range map[string][]int{
		"usa/cohort-fertility.csv":      {1965, 1979, 1990, 2005},
		"japan/cohort-fertility.csv":    {1995, 2000, 2008},
		"sweden/cohort-fertility.csv":   {1995, 2000, 2008},
		"slovakia/cohort-fertility.csv": {1980, 1990, 2000, 2008},
		"usa/fertility.csv":             {1960, 1979, 2000, 2019},
		"sweden/fertility.csv":          {1970, 1990, 2000, 2011},
	} {
		t.Run(name, func(t *testing.T) {
			data := read(t, name)
			for _, cut := range realdata.Sample(cuts, 4) {
				for adjustment, adjustments := range map[string]Adjustments{"plain": {}, "adjusted": Japan()} {
					what := fmt.Sprintf("%s, to %d", adjustment, cut)
					f := fitted(testkit.Must(data.Fertility(cut)), adjustments)
					if !f.Converged {
						t.Errorf("%s: no long run", what)
					}
					m := f.Model(asFitted)
					inOrder(t, m, cut-55, cut+10)
					tfr, steepest := totals(m, cut, cut+60), 0.0
					for i := range tfr[1:] {
						steepest = max(steepest, math.Abs(tfr[i+1]/tfr[i]-1))
					}
					t.Logf("%s: steepest change %.2f%%; %.3f, in the long run %.3f; %q", what, 100*steepest, tfr[0], tfr[60], f.Warnings)
					testkit.Near(t, what, steepest, 0, 0.03)
					testkit.Near(t, what+", the long run", tfr[60], tfr[0], 0.001)
				}
			}
		})
	}
}

// Table A-2's first and last rows show that the embedded copy is read whole.
func TestJapansAdjustmentEnds(t *testing.T) {
	for z, row := range map[float64][demog.Orders]float64{-3.6: {0, 1e-5, -1e-5, -1e-5, -4e-5}, 7: {3e-5}, -5: {}, 8: {}} {
		for order, want := range row {
			testkit.Near(t, "ξ", Japan()[order].At(z), want, 1e-12)
		}
	}
}

func BenchmarkFitUSA(b *testing.B) {
	rates := testkit.Must(read(b, "usa/cohort-fertility.csv").Fertility(1979))
	b.Run("fit", func(b *testing.B) {
		for b.Loop() {
			fitted(rates, Japan())
		}
	})
	f := fitted(rates, Japan())
	b.Run("century", func(b *testing.B) {
		for b.Loop() {
			f.Model(asFitted).Years(1980, 2079, 0.5)
		}
	})
}
