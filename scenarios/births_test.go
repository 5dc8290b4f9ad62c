package scenarios_test

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/internal/tfr"
	"github.com/marriagemkt/marriagemkt/internal/trend"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// American fertility rose by 11% from 1987 to 1990, and then stayed level.
func TestAShortRiseInFertilityIsNotCarriedOn(t *testing.T) {
	const observed = 2.05
	data := realCountry(t, "usa", 1990)
	for _, births := range []scenarios.Table{data.Fertility, inFiveYearGroups(t, data.Fertility)} {
		data.Fertility = births
		r := run(t, saveFiles(t, calibrated(t, data).Files()), "projection.end=2001").Baseline
		got := indicator(t, r, projection.TFR, 2000)
		t.Logf("from %s, total fertility in 2000 is %.2f", filepath.Base(births.File), got)
		within(t, "total fertility in 2000", got, observed, 0.1)
	}
}

// inFiveYearGroups rewrites American birth rates by order as the United Nations publish them.
func inFiveYearGroups(t *testing.T, births scenarios.Table) scenarios.Table {
	const first, last, width = 1950, 1990, 5
	var rates [last - first + 1][demog.OpenAge / width]float64
	for _, row := range readRows(t, births.File) {
		year := int(number(t, row[0]))
		if year >= first && year <= last {
			rates[year-first][int(number(t, row[1]))/width] += number(t, row[3]) / width
		}
	}
	lines := []string{"year,age,rate"}
	for i := range rates {
		for age := 15; age < 50; age += width {
			lines = append(lines, fmt.Sprintf("%d,%d-%d,%f", first+i, age, age+width-1, rates[i][age/width]))
		}
	}
	return scenarios.Table{File: writeFile(t, "grouped.csv", strings.Join(lines, "\n"))}
}

// Under steady rates, the statuses' parities must stay where they start.
func TestCalibratedParitiesAreSteady(t *testing.T) {
	c := newCountry(t)
	dir := saveFiles(t, calibrated(t, c.data()).Files())
	settings := []string{`fertility.model="rates"`, fmt.Sprint("projection.end=", c.last+15)}
	settled := run(t, dir, settings...).Baseline
	assumed := run(t, dir, append(settings, "population.parity=")...).Baseline
	moves := func(r *projection.Run) (most float64) {
		for _, status := range []demog.Status{demog.NeverMarried, demog.Married} {
			for _, age := range []int{25, 30, 40} {
				most = max(most, math.Abs(r.Stocks[15].Parity[status][age][0]-r.Stocks[0].Parity[status][age][0]))
			}
		}
		return most
	}
	t.Logf("childless shares move by up to %.3f, and without the table by %.3f", moves(settled), moves(assumed))
	testkit.Near(t, "the most that a childless share moves", moves(settled), 0, 0.03)

	// The table only divides children among the statuses.
	for _, age := range []int{20, 30, 45, 70} {
		for parity := range demog.Orders + 1 {
			var women, excess float64
			for status := range settled.Stocks[0].Parity {
				n := settled.Stocks[0].People[demog.Female][status][age]
				women += n
				excess += n * (settled.Stocks[0].Parity[status][age][parity] - assumed.Stocks[0].Parity[status][age][parity])
			}
			testkit.Near(t, "the change in a share of all women", excess/women, 0, 1e-3)
		}
	}
}

// The intervals that were scored on the world's countries must be those that a user gets.
func TestCalibratedDrawsCarryTheDoubtInFertility(t *testing.T) {
	const draws, ahead, edge = 300, 4, 1.645
	c := newCountry(t)
	calibration := calibrated(t, c.data())
	testkit.Near(t, "the drift, with steady low fertility", calibration.FertilityDrift, tfr.PooledDoubt.Low, 1e-3)
	in := drawn(t, draws, saveFiles(t, calibration.Files()), `fertility.model="rates"`,
		fmt.Sprint("projection.end=", c.last+ahead))
	got := in.Baseline[projection.TFR][ahead-1]
	scored := trend.Drift{trend.Fertility: calibration.FertilityDrift}.Edge(trend.Fertility, edge, ahead)
	within(t, "half the interval, in logs", math.Log(got.High/got.Low)/2, scored[ahead-1][trend.Fertility], 0.12)
}
