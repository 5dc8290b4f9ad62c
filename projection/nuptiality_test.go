package projection

import (
	"context"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// byHand has 100 people of each sex and age in both years. Women are all never married to 19, 60% from 20 and 20% from 30;
// men the same two years later. The rest are married.
func byHand() *Run {
	r := &Run{Start: start, Stocks: make([]Stock, 2), Flows: make([]Flows, 1)}
	f := &r.Flows[0]
	for _, sex := range demog.Sexes() {
		later := 2 - 2*int(sex)
		for age := range ages {
			single := 100.0
			if age >= 30+later {
				single = 20
			} else if age >= 20+later {
				single = 60
			}
			r.Stocks[0].People[sex][demog.NeverMarried][age] = single
			r.Stocks[0].People[sex][demog.Married][age] = 100 - single
		}
		f.Marrying[sex][demog.NeverMarried][22+later] = 30
		f.Marrying[sex][demog.NeverMarried][35+later] = 5
		f.Marrying[sex][demog.NeverMarried][60+later] = 5
		f.Divorces[sex][40] = 8
		f.Accounts[sex][demog.Married].Marriages = 40
	}
	r.Stocks[1] = r.Stocks[0]
	return r
}

func TestNuptialityIndicatorsByHand(t *testing.T) {
	r := byHand()
	for indicator, want := range map[Indicator]float64{
		CrudeMarriageRate:            40 / 20.2,
		CrudeDivorceRate:             8 / 20.2,
		DivorcesPer1000Wives:         8000 / (10*40 + 71*80.0),
		TotalFirstMarriageRateMale:   0.35,
		TotalFirstMarriageRateFemale: 0.35,
		EverMarryingMale:             1 - math.Exp(-30.0/60-5.0/20),
		EverMarryingFemale:           1 - math.Exp(-30.0/60-5.0/20),
		MedianAgeFirstMarriageMale:   24 + 20.0/30,
		MedianAgeFirstMarriageFemale: 22 + 20.0/30,
		SingulateMeanAgeMale:         27, // half of those who marry do so at 22, and half at 32
		SingulateMeanAgeFemale:       25,
		MeanAgeGap:                   2,
		UnmarriedSexRatio:            (2*100 + 10*60 + 8*20) / (10*60 + 10*20.0),
	} {
		testkit.Near(t, indicator.String(), value(r, indicator, start), want, 1e-9)
	}
	rates, _ := r.Rates(demog.Female, start)
	testkit.Near(t, "first marriage at 22", rates.FirstMarriage[22], 0.5, 0)
	testkit.Near(t, "divorce at 40", rates.Divorce[40], 0.1, 0)
	if !math.IsNaN(rates.Remarriage[40]) {
		t.Errorf("remarriage has a rate of %v, with nobody at risk", rates.Remarriage[40])
	}
}

// With one death rate μ and one rate of marriage m, the years single are 1/(m + μ), and all years 1/μ.
func TestYearsByStatusUnderConstantRates(t *testing.T) {
	r := byHand()
	f := &r.Flows[0]
	f.Divorces = [2]demog.ByAge{}
	for age := range ages {
		f.Marrying[demog.Male][demog.NeverMarried][age] = 0.08 * r.Stocks[0].People[demog.Male][demog.NeverMarried][age]
		for status := range 4 {
			f.deathRates[demog.Male][status][age] = 0.02
		}
	}
	years, ok := r.YearsByStatus(demog.Male, start)
	nearAll(t, "the years", years, [4]float64{demog.NeverMarried: 10, demog.Married: 40}, 1e-9)
	if _, immortal := r.YearsByStatus(demog.Female, start); !ok || immortal {
		t.Errorf("men have a table: %v; women who never die have one: %v", ok, immortal)
	}
}

func TestYearsByStatusAddUpToLifeExpectancy(t *testing.T) {
	a := ordinary(1)
	years, _ := baselineOf(a).YearsByStatus(demog.Female, start)
	rates := a.Years[0].Mortality[demog.Female][demog.Married]
	clear(rates[:15])
	testkit.Near(t, "years from 15", floats.Sum(years[:]), LifeExpectancy(&rates)-15, 1e-8)
}

func TestBirthsByStatusAddUp(t *testing.T) {
	f := &baselineOf(ordinary(1, migrating)).Flows[0]
	all := 0.0
	for _, status := range demog.Statuses() {
		all += f.BirthsByStatus[status].Sum()
	}
	testkit.Near(t, "all", all, f.Births.Sum(), 1e-8)
	testkit.Near(t, "to wives", f.BirthsByStatus[demog.Married].Sum(), all-f.BirthsOutsideMarriage, 1e-8)
}

func TestAlignMeetsItsTargetsAndKeepsTheAccounts(t *testing.T) {
	official := baselineOf(ordinary(10, func(y *Year) { y.Fertility = birthRatesOf(2.3, 27) }))
	for name, c := range map[string]struct{ every, width int }{"yearly": {1, 1}, "grouped": {5, 5}} {
		var targets []Target
		for i := c.every; i <= 10; i += c.every {
			for _, sex := range demog.Sexes() {
				people := official.Stocks[i].People.AllStatuses(sex)
				for age := 0; age <= open; age += c.width {
					last := min(age+c.width-1, open)
					targets = append(targets, Target{start + i, sex, *aged(age, last), floats.Sum(people[age : last+1])})
				}
			}
		}
		a := cohabiting(sorted(ordinary(10, migrating), 2, 3))
		a.UnmarriedShare = demog.Constant(0.3)
		a.Laws = []Policy{{Lever: BirthsLever, Value: demog.Constant(1.05), From: start}}
		a.Adjustment = testkit.Must(a.Align(context.Background(), nil, targets))
		r := baselineOf(a)
		for _, target := range targets {
			people := r.Stocks[target.Year-start].People.AllStatuses(target.Sex)
			testkit.Near(t, name, floats.Sum(people[target.Ages.Min:target.Ages.Max+1])/target.Count, 1, 1e-7)
		}
		for i := range r.Flows {
			strataBalance(t, r, i, 1e-7)
			change := value(r, Births, start+i) - value(r, Deaths, start+i) + value(r, NetMigration, start+i)
			testkit.Near(t, "growth", r.Stocks[i+1].People.Sum()-r.Stocks[i].People.Sum(), change, 1e-6)
		}
		marriedArePlaced(t, r.Final, 1e-7)
		// Five years' gap is spread over them.
		testkit.Near(t, name+": the last year over the first", a.Adjustment[4][demog.Male][29]/a.Adjustment[0][demog.Male][25], 1, 0.25)
	}
}

func TestAlignSpreadsAGapInBirthsEvenlyOverTheYears(t *testing.T) {
	const years = 5
	official := baselineOf(ordinary(years, func(y *Year) { y.Fertility = birthRatesOf(2.6, 27) }))
	var targets []Target
	for _, sex := range demog.Sexes() {
		children := official.Stocks[years].People.AllStatuses(sex)
		targets = append(targets, Target{start + years, sex, *aged(0, years-1), floats.Sum(children[:years])})
	}
	a := ordinary(years)
	own := baselineOf(a)
	a.Adjustment = testkit.Must(a.Align(context.Background(), nil, targets))
	aligned := baselineOf(a)
	for year := start; year < start+years; year++ {
		missing := value(official, Births, year) - value(own, Births, year)
		testkit.Near(t, "migrants over missing births", value(aligned, NetMigration, year)/missing, 1, 0.05)
	}
}
