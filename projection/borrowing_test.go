package projection

import (
	"context"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

var leverEvents = map[Lever]Indicator{MarriageLever: Marriages, DivorceLever: Divorces, BirthsLever: Births}

func ratioIn(baseline, policy *Run, lever Lever, year int) float64 {
	return value(policy, leverEvents[lever], year) / value(baseline, leverEvents[lever], year)
}

// cohortGaps returns, summed over cohorts, how far a run is from its baseline after some steps:
// in children ever born, in women never married, or in women divorced.
func cohortGaps(baseline, policy *Run, lever Lever, steps int) (gap float64) {
	count := func(r *Run, age int) float64 {
		stock := &r.Stocks[steps]
		switch lever {
		case MarriageLever:
			return stock.People[demog.Female][demog.NeverMarried][age]
		case DivorceLever:
			return stock.People[demog.Female][demog.Divorced][age]
		}
		children := 0.0
		for parity, share := range stock.mothers(age).parity {
			children += float64(parity) * share * stock.People.AllStatuses(demog.Female)[age]
		}
		return children
	}
	for age := 20; age < 45; age++ {
		gap += math.Abs(count(policy, age) - count(baseline, age))
	}
	return gap
}

func TestAWhollyBorrowedYearLeavesCohortsAsTheyWere(t *testing.T) {
	a := ordinary(12)
	baseline := baselineOf(a)
	check(t, 30, func(t *rapid.T) {
		p := Policy{
			Lever: oneOf(t, "lever", MarriageLever, DivorceLever, BirthsLever),
			Value: demog.Constant(oneOf(t, "multiply", 1.05, 1.3, 0.8)),
			From:  start + 1, To: start + 1, Borrowed: 1,
			BorrowedYears: oneOf(t, "years", 0, 1, 2.5, 4),
			Lag:           oneOf(t, "lag", 0, 0.75),
			Ages:          oneOf(t, "ages", nil, aged(20, 34)),
		}
		policy := testkit.Must(a.Against(context.Background(), baseline, []Policy{p}))
		p.Borrowed, p.Lag = 0, 0
		unborrowed := testkit.Must(a.Against(context.Background(), baseline, []Policy{p}))
		moved := cohortGaps(baseline, unborrowed, p.Lever, 2)
		left := cohortGaps(baseline, policy, p.Lever, 12)
		if left > 0.15*moved {
			t.Fatalf("%.1f of the %.1f events that were moved are left ten years on", left, moved)
		}
	})
}

func TestALastingPolicySpikesAndSettles(t *testing.T) {
	a := ordinary(8)
	baseline := baselineOf(a)
	check(t, 20, func(t *rapid.T) {
		rise := between(t, "rise", 0.05, 0.3)
		p := Policy{
			Lever: oneOf(t, "lever", MarriageLever, DivorceLever, BirthsLever),
			Value: demog.Constant(1 + rise), From: start + 1, Borrowed: between(t, "borrowed", 0.3, 1),
		}
		policy := testkit.Must(a.Against(context.Background(), baseline, []Policy{p}))
		ratio := func(year int) float64 { return ratioIn(baseline, policy, p.Lever, start+year) }
		testkit.Near(t, "the spike", ratio(1), 1+rise, 0.1*rise)
		if !(ratio(1) > ratio(2) && ratio(2) > ratio(4)) {
			t.Fatalf("the ratios %v, %v and %v do not fall", ratio(1), ratio(2), ratio(4))
		}
		// The model's own depletion comes on top.
		testkit.Near(t, "the settled level", ratio(7), 1+(1-p.Borrowed)*rise, 0.3*rise)
	})
}

// With one divorce rate at every age, the factors are those of the formula without its ratio.
func TestRepaymentsFallInALine(t *testing.T) {
	a := ordinary(6, func(y *Year) {
		for age := range y.Divorce {
			y.Divorce[age] = 1e-4
		}
	})
	p := Policy{Lever: DivorceLever, Value: demog.Constant(1.6), From: start + 1, To: start + 1, Borrowed: 0.5}
	_, policy := both(a, p)
	for i, want := range []float64{1, 1.6, 1 - 0.3*3/6, 1 - 0.3*2/6, 1 - 0.3*1/6, 1} {
		var l levers
		l.set(policy.policies, start+i, &a.Years[i])
		testkit.Near(t, "the factor at 50", l.divorce[demog.Female][50], want, 1e-3)
	}
}

func TestAFactorIsHeldAtZero(t *testing.T) {
	p := Policy{Lever: BirthsLever, Value: demog.Constant(3), From: start, To: start, Borrowed: 1, BorrowedYears: 1}
	baseline, policy := both(ordinary(3), p)
	if births, usual := value(policy, Births, start+1), value(baseline, Births, start+1); births < 0 || births > 0.05*usual {
		t.Errorf("%v births of a usual %v", births, usual)
	}
	testkit.Near(t, "unrepaid over a year's births", policy.Flows[1].Cuts.Unrepaid/value(baseline, Births, start), 1, 0.2)
}

func TestALagDelaysTheResponseAndNotThePayment(t *testing.T) {
	bonus := Policy{
		Lever: BirthsLever, Value: demog.Constant(1.04), From: start, To: start, Lag: 0.75,
		Payment: Payment{Amount: demog.Constant(10), PerBirth: true},
	}
	baseline, policy := both(ordinary(3), bonus)
	testkit.Near(t, "the first year", ratioIn(baseline, policy, BirthsLever, start), 1.01, 1e-4)
	testkit.Near(t, "the second", ratioIn(baseline, policy, BirthsLever, start+1), 1.03, 1e-3)
	cost, _ := CostOf(baseline, policy)
	testkit.Near(t, "the payments", cost.Undiscounted, 10*value(policy, Births, start), 1e-6)
}

func TestAWholeLagIsALaterStart(t *testing.T) {
	a := ordinary(6, migrating)
	check(t, 30, func(t *rapid.T) {
		lagged := drawPolicy(t, oneOf(t, "lever", Levers()...), start)
		lagged.Value = demog.Constant(lagged.Value.At(start))
		later := lagged
		lagged.Lag = 2
		later.From += 2
		if later.To != 0 {
			later.To += 2
		}
		if a.Check([]Policy{later}) != nil {
			return
		}
		_, one := both(a, lagged)
		_, other := both(a, later)
		sameBits(t, "a lag and a later start", outcomes(one), outcomes(other))
	})
}

func TestCatchingUpRestoresMostOfACohortsMarriages(t *testing.T) {
	a := ordinary(14)
	law := Policy{Lever: MinimumAgeLever, Value: demog.Constant(21), From: start}
	shortfall := func(catchUp float64) float64 {
		law.CatchUp = catchUp
		baseline, policy := both(a, law)
		single := func(r *Run) float64 { return r.Stocks[14].People[demog.Female][demog.NeverMarried][25] }
		return single(policy) - single(baseline)
	}
	none := shortfall(0)
	half, all := shortfall(0.5)/none, shortfall(1)/none
	t.Logf("of the marriages still missing at 25, catch_up leaves %.2f at 0.5, and %.2f at 1", half, all)
	// The brides of one age are then so many that the market cannot meet every wish.
	if !(half > 0.5 && half < 0.65 && all > 0 && all < 0.25) {
		t.Fail()
	}
}

func TestCurrentLawThatBorrowsIsNoPartOfAnEffect(t *testing.T) {
	for _, lever := range []Lever{MarriageLever, BirthsLever} {
		a := ordinary(6)
		rush := Policy{Lever: lever, Value: demog.Constant(1.5), From: start + 1, To: start + 1, Borrowed: 1}
		without, asPolicy := both(a, rush)
		a.Laws = []Policy{rush}
		baseline, policy := both(a, Policy{Lever: DivorceLever, Value: demog.Constant(1), From: start})
		for year := start; year < a.End(); year++ {
			testkit.Near(t, "the effect", ratioIn(baseline, policy, lever, year), 1, 1e-12)
			testkit.Near(t, "the law", ratioIn(without, baseline, lever, year), ratioIn(without, asPolicy, lever, year), 1e-9)
		}
	}
}

func TestTheFirstGenerationsCostDoesNotFallWithTheHorizon(t *testing.T) {
	bonus := Policy{
		Lever: BirthsLever, Value: demog.Constant(1.1), From: start + 2, To: start + 4,
		Payment: Payment{Amount: demog.Constant(1000), PerBirth: true},
	}
	costs := func(years int) (first, all float64, complete bool) {
		cost, _ := CostOf(both(ordinary(years), bonus))
		first, _ = cost.FirstGeneration.PerAddedBirth()
		all, _ = cost.PerAdded(cost.AddedBirths)
		return first, all, cost.FirstGeneration.Complete
	}
	early, earlyAll, earlyComplete := costs(15)
	first, all, complete := costs(52)
	later, laterAll, _ := costs(100)
	testkit.Near(t, "before any daughter bears a child", early/earlyAll, 1, 1e-9)
	testkit.Near(t, "a longer run's first generation", later/first, 1, 1e-6)
	if earlyComplete || !complete || laterAll > 0.8*all {
		t.Errorf("complete: %v and %v; over all years: %v and %v", earlyComplete, complete, all, laterAll)
	}
}
