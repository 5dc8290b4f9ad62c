package calibrate_test

import (
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/internal/tfr"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
)

func TestFertilityDriftHasAFloorAndGrowsWithPastMisses(t *testing.T) {
	drift := func(years int, byCohort bool, total func(row int) float64) float64 {
		births := &demog.FertilityTable{ByCohort: byCohort, First: 2020 - years, LastYear: 2019}
		births.Rates = make([]demog.ByOrder, years)
		for row := range births.Rates {
			for age := 20; age < 40; age++ {
				births.Rates[row][0][age] = total(row) / 20
			}
		}
		return testkit.Must(calibrate.FromRates(t.Context(), calibrate.Rates{Fertility: births})).FertilityDrift
	}
	level := func(total float64) func(int) float64 { return func(int) float64 { return total } }
	floor := tfr.PooledDoubt
	testkit.Near(t, "with one year", drift(1, false, level(1.6)), floor.Low, 1e-12)
	testkit.Near(t, "with a steady past", drift(40, false, level(1.6)), floor.Low, 1e-12)
	testkit.Near(t, "with high fertility, by cohort", drift(60, true, level(5)), floor.High, 1e-12)
	testkit.Near(t, "with no whole year", drift(30, true, level(1.6)), floor.Low, 1e-12)
	swinging := drift(40, false, func(row int) float64 { return 1.2 + 0.7*float64(row/5%2) })
	if !(swinging > 3*floor.Low) {
		t.Errorf("swings of a half every five years give a drift of only %v", swinging)
	}
}
