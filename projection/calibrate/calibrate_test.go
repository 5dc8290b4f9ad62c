package calibrate_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
)

const steadyYear = 2020

// steadyCountry returns a made-up population that is the same every year, since nobody
// under 90 dies or moves, and the couples who marry in it each year.
func steadyCountry() (people *demog.ByGroup, marriages float64) {
	const cohortSize, oldest, divorcing = 1e5, 90, 0.008
	people = new(demog.ByGroup)
	for _, sex := range demog.Sexes() {
		peak := 20.0
		if sex == demog.Male {
			peak = 22
		}
		cohort := [4]float64{demog.NeverMarried: cohortSize}
		for age := range oldest {
			for status, n := range cohort {
				people[sex][status][age] = n
			}
			distance := math.Log(max(float64(age)-7.5, 1)/peak) / 0.3
			chance := 0.1 * math.Exp(-distance*distance/2)
			first := chance * cohort[demog.NeverMarried]
			again := 1.5 * chance * cohort[demog.Divorced]
			parted := divorcing * cohort[demog.Married]
			cohort[demog.NeverMarried] -= first
			cohort[demog.Married] += first + again - parted
			cohort[demog.Divorced] += parted - again
			marriages += (first + again) / 2
		}
	}
	return people, marriages
}

func steadyData(years int) calibrate.Data {
	data := calibrate.Data{Mortality: func(int) *demog.ByGroup { return new(demog.ByGroup) }}
	for year := steadyYear - years + 1; year <= steadyYear; year++ {
		people, _ := steadyCountry()
		data.Stocks = append(data.Stocks, calibrate.Stock{Year: year, People: people})
	}
	return data
}

func TestASteadyCountryHasItsMarriagesAndNoMigrantsOrBreaks(t *testing.T) {
	_, marriages := steadyCountry()
	estimates, err := calibrate.FromStocks(t.Context(), steadyData(8))
	testkit.NoError(t, err)
	testkit.Near(t, "marriages, over the truth", estimates.Marriages/marriages, 1, 0.1)
	testkit.Near(t, "migrants", estimates.Migration[demog.Female].Sum(), 0, 1e-6)
	if len(estimates.Breaks) > 0 {
		t.Errorf("breaks were found in %v", estimates.Breaks)
	}
}

func TestTheStartYearMeetsTheRegister(t *testing.T) {
	const abroad = 0.2
	_, marriages := steadyCountry()
	registered := (1 - abroad) * marriages
	data := steadyData(6)
	for year := steadyYear - 3; year < steadyYear; year++ {
		data.Marriages = append(data.Marriages, demog.Point{Year: year, Value: registered})
	}
	estimates, err := calibrate.FromStocks(t.Context(), data)
	testkit.NoError(t, err)
	testkit.Near(t, "marriages, over the register's", estimates.Marriages/registered, 1, 0.001)
	if rate := estimates.StatusRates[demog.Female][demog.NeverMarried][28]; rate >= 0 {
		t.Errorf("those who marry abroad should leave the never married, but the rate is %v", rate)
	}
}

func TestARebasingIsFoundAndNamed(t *testing.T) {
	const rebased, overcount = steadyYear - 3, 1.02
	data := steadyData(10)
	for _, stock := range data.Stocks {
		for age := 0; stock.Year < rebased && age < demog.OpenAge; age++ {
			for _, status := range demog.Statuses() {
				stock.People[demog.Male][status][age] *= overcount
				stock.People[demog.Female][status][age] *= overcount
			}
		}
	}
	estimates, err := calibrate.FromStocks(t.Context(), data)
	testkit.NoError(t, err)
	if !slices.Equal(estimates.Breaks, []int{rebased}) || !strings.Contains(strings.Join(estimates.Warnings, ""), "2017") {
		t.Errorf("breaks %v, with the warnings %q", estimates.Breaks, estimates.Warnings)
	}
	testkit.Near(t, "migrants", estimates.Migration[demog.Female].Sum(), 0, 1e-6)
}

func TestDataThatCannotBeUsedAreRefused(t *testing.T) {
	for _, c := range []struct {
		spoil func(*calibrate.Data)
		want  string
	}{
		{func(d *calibrate.Data) { d.Stocks = d.Stocks[:1] }, "two years or more"},
		{func(d *calibrate.Data) { slices.Reverse(d.Stocks) }, "oldest first"},
		{func(d *calibrate.Data) { d.Stocks[0].People[0][0][30] = math.NaN() }, "no count of people"},
		{func(d *calibrate.Data) { d.Divorces = []demog.Point{{Year: 2019}} }, "registered total of 2019"},
		{func(d *calibrate.Data) { d.Breaks = []int{steadyYear} }, "no two counts can be compared"},
	} {
		data := steadyData(2)
		c.spoil(&data)
		_, err := calibrate.FromStocks(t.Context(), data)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
