package projection

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// everyYear checks each step of wild runs, with and without policies. A run
// keeps only its last couples, so it is repeated for each length.
func everyYear(t *testing.T, property func(t *rapid.T, before *Stock, f *Flows, after *Population, rounding float64)) {
	check(t, 60, func(t *rapid.T) {
		a := wildAssumptions(t)
		policies, years := drawPolicies(t, a, start), a.Years
		for i := range years {
			a.Years = years[:i+1]
			baseline, policy := both(a, allowed(a, policies)...)
			for _, r := range []*Run{baseline, policy} {
				largest := 1e4
				for j := range r.Stocks {
					largest = max(largest, r.Stocks[j].People.Sum(), r.Flows[min(j, i)].Cuts.Emigrants)
				}
				property(t, &r.Stocks[i], &r.Flows[i], r.Final, 1e-12*largest)
			}
		}
	})
}

func TestEveryoneIsAccountedFor(t *testing.T) {
	everyYear(t, func(t *rapid.T, before *Stock, f *Flows, after *Population, rounding float64) {
		total, births := before.People.Sum()+f.Births.Sum(), 0.0
		for _, sex := range demog.Sexes() {
			total += f.NetMigration[sex].Sum() - f.Deaths[sex].Sum()
			accounts, deaths, migrants := &f.Accounts[sex], 0.0, 0.0
			for status, account := range accounts {
				testkit.Near(t, "change in a status", after.People[sex][status].Sum()-before.People[sex][status].Sum(), account.Change(), rounding)
				births, deaths, migrants = births+account.Births, deaths-account.Deaths, migrants+account.NetMigration
			}
			testkit.Near(t, "deaths by age", f.Deaths[sex].Sum(), deaths, rounding)
			testkit.Near(t, "migrants by age", f.NetMigration[sex].Sum(), migrants, rounding)
			for _, status := range demog.Unmarried() {
				testkit.Near(t, "marrying by age", f.Marrying[sex][status].Sum(), -accounts[status].Marriages, rounding)
			}
			testkit.Near(t, "newly married", f.Marriages.Sum(), accounts[demog.Married].Marriages, rounding)
			testkit.Near(t, "newly divorced", f.Divorces[sex].Sum(), accounts[demog.Divorced].Divorces, rounding)
			testkit.Near(t, "marriages lost to divorce", f.Divorces[sex].Sum(), -accounts[demog.Married].Divorces, rounding)
			testkit.Near(t, "newly widowed", f.Widowhoods[sex].Sum(), accounts[demog.Widowed].Widowhoods, rounding)
			testkit.Near(t, "marriages lost to death", f.Widowhoods[sex].Sum(), -accounts[demog.Married].Widowhoods, rounding)
		}
		testkit.Near(t, "births by age", f.Births.Sum(), births, rounding)
		testkit.Near(t, "population", after.People.Sum(), total, rounding)
	})
}

func TestSpousesMatch(t *testing.T) {
	everyYear(t, func(t *rapid.T, _ *Stock, f *Flows, after *Population, rounding float64) {
		weddings := f.Marriages.Margins()
		for _, sex := range demog.Sexes() {
			for age, n := range f.Marrying.AllStatuses(sex) {
				testkit.Near(t, "people marrying", n, weddings[sex][age], rounding)
			}
		}
		marriedArePlaced(t, after, rounding)
	})
}

func marriedArePlaced(t testkit.T, p *Population, rounding float64) {
	placed := p.Elsewhere
	for man := range p.Couples {
		for woman, n := range &p.Couples[man] {
			placed[demog.Male][man] += n
			placed[demog.Female][woman] += n
		}
	}
	for _, sex := range demog.Sexes() {
		for age, n := range &placed[sex] {
			testkit.Near(t, "in couples or with a spouse elsewhere", n, p.People[sex][demog.Married][age], rounding)
		}
	}
}

func TestCountsAreCounts(t *testing.T) {
	everyYear(t, func(t *rapid.T, _ *Stock, f *Flows, after *Population, rounding float64) {
		for i, table := range []any{after, f.Marriages, &f.Marrying, &f.Divorces, &f.Widowhoods, &f.Deaths, &f.Births, &f.Fertility, f.Cuts} {
			for _, n := range numbers(table) {
				if !(n >= 0 && n < math.Inf(1)) {
					t.Fatalf("table %d holds %v", i, n)
				}
			}
		}
		testkit.Near(t, "births outside marriage", f.BirthsOutsideMarriage, f.Births.Sum()/2, f.Births.Sum()/2+rounding)
		for status := range after.Parity {
			for _, shares := range &after.Parity[status] {
				testkit.Near(t, "parity shares", floats.Sum(shares[:]), 1, 1e-12)
			}
		}
	})
}

func TestMigrantsAreThoseAskedForLessTheShortfall(t *testing.T) {
	check(t, 50, func(t *rapid.T) {
		a := wildAssumptions(t)
		r := baselineOf(a)
		for i := range a.Years {
			m := &a.Years[i].Migration
			asked := m.ByStatus.Sum() + m.BySex[demog.Male].Sum() + m.BySex[demog.Female].Sum()
			testkit.Near(t, "net migration", value(r, NetMigration, start+i), asked+r.Flows[i].Cuts.Emigrants, 1e-6)
		}
	})
}

func TestNewPopulationPairsTheScarcerSex(t *testing.T) {
	p := ordinary(1).Base
	marriedArePlaced(t, p, 1e-8)
	men, women := &p.People[demog.Male][demog.Married], &p.People[demog.Female][demog.Married]
	surplus := 1 - women.Sum()/men.Sum()
	if surplus < 0.01 {
		t.Fatalf("the test needs more husbands than wives, not %v more", surplus)
	}
	for age := range ages {
		testkit.Near(t, "wives with a spouse elsewhere", p.Elsewhere[demog.Female][age], 0, 1e-4)
		testkit.Near(t, "husbands with a spouse elsewhere", p.Elsewhere[demog.Male][age], surplus*men[age], 1e-4)
	}
}

func TestParityAfterByHand(t *testing.T) {
	past := make([]demog.ByOrder, 11)
	for i := range past {
		past[i][0][20], past[i][1][25] = 0.8, 0.5
	}
	past[10][1][25] = 0.1 // met by half of those now 25, and half of those now 26
	parities := ParityAfter(past)
	for age, want := range map[int]ParityShares{19: {1}, 20: {0.6, 0.4}, 25: {0.2, 0.75, 0.05}, 26: {0.2, 0.5, 0.3}, 60: {0.2, 0.3, 0.5}} {
		for parity := range want {
			testkit.Near(t, "share at a parity", parities[age][parity], want[parity], 1e-12)
		}
	}
}

func TestSetParityKeepsEachAgesShares(t *testing.T) {
	p, rates := ordinary(1).Base, birthRatesOf(1.9, 25)
	women, given := p.People.AllStatuses(demog.Female), ParityAfter([]demog.ByOrder{rates})
	for age := range ages {
		for parity, want := range given[age] {
			got := 0.0
			for status := range p.Parity {
				got += p.Parity[status][age][parity] * p.People[demog.Female][status][age] / women[age]
			}
			testkit.Near(t, "share at a parity", got, want, 1e-12)
		}
	}
	if never, wives := p.Parity[demog.NeverMarried][30][0], p.Parity[demog.Married][30][0]; never < 2*wives {
		t.Errorf("childless at 30: %v of the never married and %v of wives", never, wives)
	}
}
