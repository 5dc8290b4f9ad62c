package projection

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// stillYear has no events but marriages, and those only among the unmarried.
func stillYear() Year { return Year{Market: ordinaryYear().Market, SexRatio: 1} }

// retirees is 1,000 couples aged 80 and 75, and 100 wives whose spouse is elsewhere.
func retirees(y *Year) *Run {
	var people demog.ByGroup
	people[demog.Male][demog.Married][80], people[demog.Female][demog.Married][75] = 1000, 1100
	return baselineOf(constantRates(&people, y, 1))
}

func TestWidowhoodByHand(t *testing.T) {
	y := stillYear()
	for age := range ages {
		// A fifth of husbands die in a year, and a tenth of wives.
		y.Mortality[demog.Male][demog.Married][age], y.Mortality[demog.Female][demog.Married][age] = -math.Log(0.8), -math.Log(0.9)
	}
	r := retirees(&y)
	p := r.Final
	testkit.Near(t, "couples", p.Couples[81][76], 720, 1e-9)
	testkit.Near(t, "widowers", p.People[demog.Male][demog.Widowed][81], 80, 1e-9)
	testkit.Near(t, "widows", p.People[demog.Female][demog.Widowed][76], 180+18, 1e-9)
	testkit.Near(t, "wives with a spouse elsewhere", p.Elsewhere[demog.Female][76], 72, 1e-9)
	testkit.Near(t, "deaths", value(r, Deaths, start), 200+110, 1e-9)
	testkit.Near(t, "widowed before the birthday", r.Flows[0].Widowhoods[demog.Female][75], 99, 1e-9)
}

func TestDivorceByHand(t *testing.T) {
	y := stillYear()
	y.Divorce[75], y.Divorce[76] = 0.3, 0.1 // half a year at each
	r, chance := retirees(&y), 1-math.Exp(-0.2)
	testkit.Near(t, "divorced men", r.Final.People[demog.Male][demog.Divorced][81], 1000*chance, 1e-9)
	testkit.Near(t, "divorced women", r.Final.People[demog.Female][demog.Divorced][76], 1100*chance, 1e-9)
	testkit.Near(t, "divorces at 75", r.Flows[0].Divorces[demog.Female][75], 1100*chance*0.75, 1e-9)
}

func TestEmigrationBeyondTheStockByHand(t *testing.T) {
	y := stillYear()
	y.Migration.AgeAt = demog.AtStart
	y.Migration.BySex[demog.Male][80], y.Migration.BySex[demog.Female][75] = -1500, -400
	r := retirees(&y)
	testkit.Near(t, "shortfall", r.Flows[0].Cuts.Emigrants, 500, 1e-9)
	testkit.Near(t, "people left", r.Final.People.Sum(), 700, 1e-9)
	testkit.Near(t, "wives with a spouse elsewhere", r.Final.Elsewhere[demog.Female][76], 700, 1e-9)
}

func TestMigrantsAges(t *testing.T) {
	for at, want := range map[demog.AgeAt]struct{ atEvent, atEnd float64 }{
		demog.AtEvent: {30.5, 31}, demog.AtStart: {31, 31.5}, demog.AtEnd: {30, 30.5},
	} {
		y := stillYear()
		y.Migration.AgeAt, y.Migration.ByStatus[demog.Male][demog.Divorced][30] = at, 10
		r := retirees(&y)
		testkit.Near(t, "mean age on arrival", demog.MeanAge(r.Flows[0].NetMigration[demog.Male]), want.atEvent, 1e-12)
		testkit.Near(t, "mean age at the end", demog.MeanAge(r.Final.People[demog.Male][demog.Divorced]), want.atEnd, 1e-12)
	}
}

func TestUnmarriedShareIsMet(t *testing.T) {
	for _, share := range []float64{0.02, 0.184, 0.55} {
		a := ordinary(3, migrating)
		a.UnmarriedShare = demog.Constant(share)
		r := baselineOf(a)
		testkit.Near(t, "share in the start year", value(r, BirthsOutsideMarriage, start), share, 1e-9)
		testkit.Near(t, "κ later on", r.Flows[2].UnmarriedRatio, r.Flows[0].UnmarriedRatio, 0)
	}
	a := ordinary(3, migrating)
	a.UnmarriedShare = demog.Path{{Year: start, Value: 0.2}, {Year: start + 2, Value: 0.3}}
	baseline, policy := both(a)
	for i, share := range []float64{0.2, 0.25, 0.3} {
		testkit.Near(t, "share on a path", value(baseline, BirthsOutsideMarriage, start+i), share, 1e-9)
	}
	sameBits(t, "a run that solves for κ and one that follows it", baseline, policy)
}

func TestUnreachableUnmarriedShare(t *testing.T) {
	// With no husbands to be had, every birth is outside marriage.
	var people demog.ByGroup
	people[demog.Female][demog.NeverMarried][25] = 1000
	y := ordinaryYear()
	a := constantRates(&people, &y, 1)
	for _, share := range []float64{0.2, 1.5, math.NaN()} {
		a.UnmarriedShare = demog.Constant(share)
		_, err := a.Baseline(t.Context())
		refused(t, err, "fertility.unmarried_share: ")
	}
}

func TestRefusedAssumptions(t *testing.T) {
	for want, spoil := range map[string]func(*Year){
		"no marriage market": func(y *Year) { y.Market = nil },
		"a death rate":       func(y *Year) { y.Mortality[demog.Female][demog.Widowed][90] = math.NaN() },
		"a divorce rate":     func(y *Year) { y.Divorce[30] = -0.01 },
		"a birth rate":       func(y *Year) { y.Fertility[0][25] = 80 },
		"migrants":           func(y *Year) { y.Migration.BySex[demog.Male][3] = math.Inf(1) },
		"sex ratio":          func(y *Year) { y.SexRatio = 0 },
		"marriage effect":    func(y *Year) { y.MarriageEffect = 2 },
	} {
		a := ordinary(2)
		spoil(&a.Years[1])
		_, err := a.Baseline(t.Context())
		refused(t, err, want)
	}
	_, err := ordinary(3).Against(t.Context(), baselineOf(ordinary(2)), nil)
	refused(t, err, "the baseline must cover the years 2000-2003")
	_, err = NewPopulation(new(demog.ByGroup))
	refused(t, err, "the population is empty")
}

func TestCancelledRunStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := ordinary(1).Baseline(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestFinalYearHasOnlyStockIndicators(t *testing.T) {
	r := baselineOf(cohabiting(ordinary(1)))
	ofStock := map[Indicator]bool{SingulateMeanAgeMale: true, SingulateMeanAgeFemale: true, UnmarriedSexRatio: true, CohabitingCouples: true, TotalPopulation: true, NeverMarried50Male: true, NeverMarried50Female: true, Childless45: true, ShareUnder15: true, Share65Plus: true}
	for _, indicator := range Indicators() {
		for year, want := range map[int]bool{start - 1: false, start: true, start + 1: ofStock[indicator], start + 2: false} {
			if _, ok := r.Indicator(indicator, year); ok != want {
				t.Errorf("%s in %d: present is %v", indicator, year, ok)
			}
		}
	}
}
