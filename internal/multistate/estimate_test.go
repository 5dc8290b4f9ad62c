package multistate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func estimate(t *testing.T, data *Data) *Fit {
	t.Helper()
	fit, err := Estimate(t.Context(), data, Rough())
	testkit.NoError(t, err)
	return fit
}

// checkFirstMarriage compares the last year's chances with the true ones, at the ages of most marriages.
func checkFirstMarriage(t *testing.T, fit *Fit, truth country, tolerance float64) {
	t.Helper()
	for _, sex := range demog.Sexes() {
		for _, age := range []int{22, 26, 30, 35} {
			got := fit.Outlook().Chances(&Rule{}, sex, age)[SingleMarry]
			want := truth.marrying(sex, age, lastMadeUp-1)
			testkit.Near(t, fmt.Sprintf("%v of %d, over the truth", sex, age), got/want, 1, tolerance)
		}
	}
}

func TestYearlyCountsGiveBackTheRatesAndTheirTrend(t *testing.T) {
	truth := country{fall: 0.02}
	fit := estimate(t, truth.data(12, 1))
	checkFirstMarriage(t, fit, truth, 0.03)
	testkit.Near(t, "yearly change", fit.Rates.change(FirstMarriage, demog.Female, 27, 10), -truth.fall, 0.005)
}

func TestCensusesGiveBackTheRates(t *testing.T) {
	truth := country{fall: 0.02}
	checkFirstMarriage(t, estimate(t, truth.data(3, 10)), truth, 0.1)
}

func TestNothingIsEstimatedAcrossABreak(t *testing.T) {
	const rebased, moved = lastMadeUp - 1, 0.03
	truth := country{}
	data := truth.data(8, 1)
	// The older counts had too many single, so the rebasing looks like a year of weddings.
	for _, count := range data.Counts[:6] {
		for _, sex := range demog.Sexes() {
			for age := 20; age < Oldest; age++ {
				missed := moved * count.People[sex][demog.Married][age]
				count.People[sex][demog.Married][age] -= missed
				count.People[sex][demog.NeverMarried][age] += missed
			}
		}
	}
	data.Breaks = []int{rebased}
	for _, span := range data.intervals()[1:] {
		if span.from.Year < rebased && span.to.Year >= rebased {
			t.Fatalf("cohorts are followed from %d to %d", span.from.Year, span.to.Year)
		}
	}
	checkFirstMarriage(t, estimate(t, data), truth, 0.05)
}

// impliedDivorces returns the couples whom a fit divorces in the year after the last count.
func impliedDivorces(fit *Fit) float64 {
	outlook := fit.Outlook()
	people := 0.0
	for _, sex := range demog.Sexes() {
		for age, married := range fit.last.People[sex][demog.Married] {
			people += married * outlook.Chances(&Rule{}, sex, age)[MarriedDivorce]
		}
	}
	return people / 2
}

func TestRegisteredDivorcesBringTheGrossFlowsNearer(t *testing.T) {
	truth := country{}
	data := truth.data(6, 1)
	fromStocks := impliedDivorces(estimate(t, data)) / truth.divorces(lastMadeUp)
	for year := lastMadeUp - 5; year < lastMadeUp; year++ {
		data.Tallies = append(data.Tallies, Total(Divorces, year, truth.divorces(year)))
	}
	fit := estimate(t, data)
	registered := impliedDivorces(fit) / truth.divorces(lastMadeUp)
	if math.Abs(registered-1) >= math.Abs(fromStocks-1) {
		t.Errorf("divorces are %.3f of the truth with the register, and %.3f without", registered, fromStocks)
	}
	testkit.Near(t, "registered divorces, over the truth", registered*fit.Rates.Coverage(Divorces), 1, 0.03)
}

func TestMoreCountsNarrowTheErrors(t *testing.T) {
	point := []Point{{Curve: FirstMarriage, Sex: demog.Female, Age: 27}}
	few := testkit.Must(estimate(t, country{}.data(2, 10)).Covariance(point)).At(0, 0)
	many := testkit.Must(estimate(t, country{}.data(11, 1)).Covariance(point)).At(0, 0)
	unseen := spreads[FirstMarriage].level * spreads[FirstMarriage].level
	if many <= 0 || many >= few || few >= unseen {
		t.Errorf("variances: %v from a register, %v from two censuses and %v from nothing", many, few, unseen)
	}
}

func TestDerivativesAgreeWithDifferences(t *testing.T) {
	const step, everyNth = 1e-5, 11
	data := country{fall: 0.01}.data(3, 5)
	data.Tallies = []Tally{Total(Marriages, lastMadeUp-2, 8e5), Total(Divorces, lastMadeUp-1, 3e5)}
	data.Mortality = func(int) *demog.ByGroup {
		var rates demog.ByAge
		for age := range rates {
			rates[age] = 5e-5 * math.Exp(0.085*float64(age))
		}
		all := [4]demog.ByAge{rates, rates, rates, rates}
		return &demog.ByGroup{all, all}
	}
	rates := slices.Clone(Rough().expected())
	exact := newLikelihood(data, rates).observe(rates, true)
	up := newLikelihood(data, rates)
	down := newLikelihood(data, rates)
	for parameter := parameters - 1; parameter >= 0; parameter -= everyNth {
		moved := slices.Clone(rates)
		moved[parameter] += step
		above := up.observe(moved, false)
		moved[parameter] -= 2 * step
		below := down.observe(moved, false)
		for i, o := range exact {
			slope := 0.0
			if at, found := slices.BinarySearch(o.by, parameter); found {
				slope = o.slopes[at]
			}
			what := fmt.Sprintf("observation %d by parameter %d", i, parameter)
			testkit.Near(t, what, slope, (below[i].miss-above[i].miss)/(2*step), 1e-6)
		}
	}
}

func TestACancelledSearchStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Estimate(ctx, country{}.data(2, 10), Rough())
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
