package projection

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

var (
	men          = []demog.Sex{demog.Male}
	women        = []demog.Sex{demog.Female}
	neverMarried = []demog.Status{demog.NeverMarried}
	married      = []demog.Status{demog.Married}
)

func grant(factor float64) Policy {
	return Policy{Lever: MarriageLever, Value: demog.Constant(factor), From: start, Statuses: neverMarried, Ages: aged(20, 34)}
}

func TestATenthKeenerGivesATenthMoreMarriages(t *testing.T) {
	baseline, policy := both(ordinary(1), Policy{Lever: MarriageLever, Value: demog.Constant(1.1), From: start})
	for cell, n := range baseline.Flows[0].Marriages.Cells {
		testkit.Near(t, "marriages", policy.Flows[0].Marriages.Cells[cell], 1.1*n, 1e-9)
	}
	testkit.Near(t, "all marriages", value(policy, Marriages, start)/value(baseline, Marriages, start), 1.1, 1e-12)
}

// Keener spouses help the divorced and widowed too, through the market, so only
// a grant to one sex is sure to lower that sex's remarriages.
func TestFirstMarriageGrantNeverRaisesRemarriageDirectly(t *testing.T) {
	again := func(marrying *[4]demog.ByAge, age int) float64 {
		return marrying[demog.Divorced][age] + marrying[demog.Widowed][age]
	}
	for _, sexes := range [][]demog.Sex{men, women, nil} {
		for _, factor := range []float64{1.01, 1.1, 2} {
			p := grant(factor)
			p.Sexes = sexes
			baseline, policy := both(ordinary(1), p)
			for _, sex := range p.sexes() {
				before, after := &baseline.Flows[0].Marrying[sex], &policy.Flows[0].Marrying[sex]
				for age := range ages {
					if sexes != nil && again(after, age) > again(before, age) {
						t.Errorf("%v for %v raises remarriages at %d", factor, sexes, age)
					}
				}
				// Each age joins two cohorts, whose markets shift a little differently.
				for age := 22; age <= 32; age++ {
					first := after[demog.NeverMarried][age] / before[demog.NeverMarried][age]
					testkit.Near(t, "rise in first marriages over that in remarriages", first*again(before, age)/again(after, age), factor, 0.02*(factor-1))
				}
			}
		}
	}
}

// Each lever is set to 0 and to 1.2 at ages 25-29. Other ages may move only the
// opposite way, by at most spill: a cohort at the edge of the range has more or
// fewer left for its other age, and the market sends suitors elsewhere.
func TestLeversActAtTheAgesNamed(t *testing.T) {
	for name, c := range map[string]struct {
		policy      Policy
		events      func(*Flows) demog.ByAge
		least, most float64 // the ratio that 1.2 gives
		spill       float64
	}{
		// The men must agree, so women get only part of what they ask for.
		"marriage": {Policy{Lever: MarriageLever, Sexes: women}, func(f *Flows) demog.ByAge { return f.Marrying.AllStatuses(demog.Female) }, 1.03, 1.17, 1},
		"divorce":  {Policy{Lever: DivorceLever}, func(f *Flows) demog.ByAge { return f.Divorces[demog.Female] }, 1.195, 1.2, 0.01},
		"husbands": {Policy{Lever: DivorceLever, Sexes: men}, func(f *Flows) demog.ByAge { return f.Divorces[demog.Male] }, 1.195, 1.2, 0.01},
		"deaths":   {Policy{Lever: MortalityLever, Sexes: men}, func(f *Flows) demog.ByAge { return f.Deaths[demog.Male] }, 1.199, 1.2, 0.001},
		"births":   {Policy{Lever: BirthsLever, Orders: []int{2}}, func(f *Flows) demog.ByAge { return f.Births[1] }, 1.2 - 1e-12, 1.2 + 1e-12, 1e-12},
	} {
		t.Run(name, func(t *testing.T) {
			for factor, bounds := range map[float64][2]float64{0: {0, 0}, 1.2: {c.least, c.most}} {
				c.policy.Value, c.policy.From, c.policy.Ages = demog.Constant(factor), start, aged(25, 29)
				baseline, policy := both(ordinary(1), c.policy)
				before, after := c.events(&baseline.Flows[0]), c.events(&policy.Flows[0])
				for age := range ages {
					if !c.policy.Ages.Contains(age) {
						testkit.Near(t, "events at other ages", after[age], before[age], c.spill*before[age])
						if (after[age]-before[age])*(factor-1) > 1e-9 {
							t.Errorf("%v reaches age %d: %v events become %v", factor, age, before[age], after[age])
						}
					} else if ratio := after[age] / before[age]; !(ratio >= bounds[0] && ratio <= bounds[1]) {
						t.Errorf("%v at age %d gives %v times the events, want %v", factor, age, ratio, bounds)
					}
				}
			}
		})
	}
}

func TestLeversSpareOtherGroups(t *testing.T) {
	run := func(p Policy) (before, after *Flows) {
		p.Value, p.From = demog.Constant(0), start
		baseline, policy := both(ordinary(1), p)
		return &baseline.Flows[0], &policy.Flows[0]
	}
	before, after := run(Policy{Lever: MortalityLever, Sexes: men, Statuses: married})
	for _, status := range demog.Unmarried() {
		testkit.Near(t, "unmarried men's deaths", after.Accounts[demog.Male][status].Deaths, before.Accounts[demog.Male][status].Deaths, 0)
	}
	testkit.Near(t, "husbands' deaths", after.Accounts[demog.Male][demog.Married].Deaths, 0, 0)
	testkit.Near(t, "new widows", after.Widowhoods[demog.Female].Sum(), 0, 0)
	sameBits(t, "women's deaths", after.Deaths[demog.Female], before.Deaths[demog.Female])

	before, after = run(Policy{Lever: BirthsLever, Statuses: married})
	testkit.Near(t, "births", after.Births.Sum(), before.BirthsOutsideMarriage, 1e-9)

	before, after = run(Policy{Lever: BirthsLever, Orders: []int{1, 5}})
	sameBits(t, "orders 2 to 4", after.Births[1:4], before.Births[1:4])
	testkit.Near(t, "orders 1 and 5", after.Births[0].Sum()+after.Births[4].Sum(), 0, 0)
}

func TestMigrationLever(t *testing.T) {
	p := Policy{Lever: MigrationLever, Value: demog.Constant(1000), From: start, Sexes: women, Statuses: married, Ages: aged(25, 29)}
	baseline, policy := both(ordinary(1), p)
	f := &policy.Flows[0]
	testkit.Near(t, "wives arriving", f.Accounts[demog.Female][demog.Married].NetMigration, 1000, 1e-9)
	testkit.Near(t, "with a spouse elsewhere", policy.Final.Elsewhere[demog.Female].Sum()-baseline.Final.Elsewhere[demog.Female].Sum(), 1000, 1e-9)
	for _, sex := range demog.Sexes() {
		for age, n := range f.NetMigration[sex] {
			if named := sex == demog.Female && p.Ages.Contains(age); (n != 0) != named {
				t.Errorf("%v migrants, %v, aged %d", n, sex, age)
			}
		}
	}
}

func TestRampAndLastYear(t *testing.T) {
	span := Policy{From: start + 1, To: start + 5, Ramp: 4}
	ratio, migrants, marriage := span, span, span
	ratio.Lever, ratio.Value = SexRatioLever, demog.Constant(1.25)
	migrants.Lever, migrants.Value = MigrationLever, demog.Constant(-800)
	marriage.Lever, marriage.Value = MarriageLever, demog.Constant(1.4)
	_, r := both(ordinary(7), ratio, migrants)
	for i, strength := range []float64{0, 0.25, 0.5, 0.75, 1, 1, 0} {
		born := func(sex demog.Sex) float64 { return r.Flows[i].Accounts[sex][demog.NeverMarried].Births }
		testkit.Near(t, "boys per girl", born(demog.Male)/born(demog.Female), 1.05+0.2*strength, 1e-12)
		testkit.Near(t, "net migration", value(r, NetMigration, start+i), -800*strength, 1e-9)
		weights, _ := new(Market).PolicyWeights([]Policy{marriage, grant(2)}, start+i)
		testkit.Near(t, "two policies multiplied", weights[demog.Male][demog.NeverMarried][30], 2*(1+0.4*strength), 1e-12)
	}
}

func TestMarriageEffect(t *testing.T) {
	gain := func(effect float64, year int) float64 {
		baseline, policy := both(ordinary(year+1, migrating, func(y *Year) { y.MarriageEffect = effect }), grant(1.3))
		return math.Log(value(policy, TFR, start+year) / value(baseline, TFR, start+year))
	}
	for _, year := range []int{0, 5, 30} {
		testkit.Near(t, "gain under pure selection", gain(0, year), 0, 1e-12)
	}
	// Wholly causal: each woman keeps her status's chance, whoever else marries.
	// With first births alone, no chance reaches 1.
	baseline, policy := both(ordinary(1, func(y *Year) { y.MarriageEffect, y.Fertility = 1, demog.ByOrder{y.Fertility[0]} }), grant(1.3))
	before, after := &baseline.Flows[0], &policy.Flows[0]
	lost := before.BirthsOutsideMarriage - after.BirthsOutsideMarriage
	gained := after.Births.Sum() - before.Births.Sum() + lost
	testkit.Near(t, "births lost outside marriage for each gained in it", lost/gained, DefaultUnmarriedRatio, 1e-9)
	testkit.Near(t, "half the effect over the whole", gain(0.5, 0)/gain(1, 0), 0.5, 0.01)
}

func TestRefusedPolicies(t *testing.T) {
	noDivorce := ordinary(10, func(y *Year) { y.Divorce = demog.ByAge{} })
	a := ordinary(10)
	for _, c := range []struct {
		a      *Assumptions
		policy Policy
		want   string
	}{
		{a, Policy{From: start + 10}, "from: the policy starts in 2010 and reaches no year"},
		{a, Policy{From: start - 5, To: start - 1}, "to: the policy ends in 1999 and reaches no year"},
		{a, Policy{From: start + 5, To: start + 4}, "to: 2004 is before"},
		{a, Policy{Sexes: []demog.Sex{7}}, "sex: the policy reaches nobody"},
		{a, Policy{Statuses: []demog.Status{7}}, "status: the policy reaches nobody"},
		{a, Policy{Statuses: married}, "status: the policy reaches nobody: the married cannot marry"},
		{a, Policy{Ages: aged(70, 80)}, "ages: the policy reaches nobody aged 70-80; it can act at ages 16-65"},
		{a, Policy{Ages: aged(16, 17), Sexes: men}, "ages: the policy reaches nobody aged 16-17; it can act at ages 18-65"},
		{a, Policy{Lever: DivorceLever, Statuses: neverMarried}, "status: the policy reaches nobody: only the married divorce"},
		{a, Policy{Lever: DivorceLever, Ages: aged(85, 90)}, "ages: the policy reaches nobody aged 85-90; it can act at ages 18-79"},
		{a, Policy{Lever: DivorceLever, Sexes: men, Ages: aged(0, 10)}, "ages: the policy reaches nobody aged 0-10"},
		{noDivorce, Policy{Lever: DivorceLever}, "lever: the policy reaches nobody: the divorce rates that it multiplies are all 0"},
		{a, Policy{Lever: BirthsLever, Sexes: men}, "sex: the policy reaches nobody: births are counted by mother"},
		{a, Policy{Lever: BirthsLever, Ages: aged(50, 60)}, "ages: the policy reaches nobody aged 50-60; it can act at ages 15-49"},
		{a, Policy{Lever: MortalityLever, Statuses: married, Ages: aged(0, 10)}, "ages: the policy reaches nobody aged 0-10"},
		{ordinary(1, func(y *Year) { y.Mortality[demog.Male] = [4]demog.ByAge{} }), Policy{Lever: MortalityLever, Sexes: men}, "lever: the policy reaches nobody"},
		{a, Policy{Lever: BirthsLever, Orders: []int{6}}, "orders: give orders from 1 to 5"},
		{a, Policy{Orders: []int{1}}, "orders: does not apply"},
		{a, Policy{Lever: SexRatioLever, Ages: aged(20, 30)}, "ages: does not apply"},
		{a, Policy{Ages: aged(20, 101)}, "ages: 20-101 is not within"},
		{a, Policy{Value: demog.Constant(math.NaN())}, "multiply: "},
		{a, Policy{Value: demog.Path{}}, "multiply: missing"},
		{a, Policy{Lever: 99}, "lever: 99 is not a lever"},
	} {
		if c.policy.Value == nil {
			c.policy.Value = demog.Constant(1.1)
		}
		_, err := c.a.Against(t.Context(), baselineOf(c.a), []Policy{grant(1.1), c.policy})
		refused(t, err, "policy.2."+c.want)
	}
	ratio := Policy{Lever: SexRatioLever, Value: demog.Constant(1.1), From: start}
	refused(t, a.Check([]Policy{ratio, ratio}), "policy.2.from: policy 1 also sets the sex ratio")
}

func refused(t *testing.T, err error, want string) {
	t.Helper()
	if !errors.Is(err, demog.ErrInput) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an input error with %q", err, want)
	}
}
