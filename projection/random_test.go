package projection

import (
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/market"
)

// TestMain fixes the seed. -rapid.seed=0 -rapid.checks=5000 searches further.
func TestMain(m *testing.M) {
	setFlag("rapid.seed", "1979")
	setFlag("rapid.nofailfile", "true")
	os.Exit(m.Run())
}

func setFlag(name, value string) {
	if err := flag.Set(name, value); err != nil {
		panic(err)
	}
}

// check runs a property on a percentage of the usual number of cases.
func check(t *testing.T, percent int, property func(*rapid.T)) {
	t.Helper()
	usual := flag.Lookup("rapid.checks").Value.String()
	defer setFlag("rapid.checks", usual)
	setFlag("rapid.checks", strconv.Itoa(max(testkit.Must(strconv.Atoi(usual))*percent/100, 5)))
	rapid.Check(t, property)
}

func oneOf[T any](t *rapid.T, label string, values ...T) T {
	return rapid.SampledFrom(values).Draw(t, label)
}

func someOf[T comparable](t *rapid.T, label string, values ...T) []T {
	return rapid.SliceOfDistinct(rapid.SampledFrom(values), rapid.ID).Draw(t, label)
}

func between(t *rapid.T, label string, lo, hi float64) float64 {
	return lo + (hi-lo)*float64(rapid.IntRange(0, 100).Draw(t, label))/100
}

// noise fills tables, which have too many cells to draw one by one.
type noise struct {
	*rand.Rand
	empty float64 // the share of cells left at 0
}

func drawNoise(t *rapid.T) noise {
	return noise{rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), oneOf(t, "empty cells", 0, 0.3, 0.95)}
}

func (n noise) fill(cells []float64, lo, hi float64) {
	for i := range cells {
		if cells[i] = 0; n.Float64() >= n.empty {
			cells[i] = lo + (hi-lo)*n.Float64()
		}
	}
}

// wildPopulation need not look like any country: infants may be widowed.
func wildPopulation(t *rapid.T) *Population {
	n := drawNoise(t)
	var people demog.ByGroup
	for sex := range people {
		for status := range people[sex] {
			n.fill(people[sex][status][:], 0, oneOf(t, "group size", 1000.0, 1000, 1, 0))
		}
	}
	people[demog.Female][demog.NeverMarried][25]++
	p := testkit.Must(NewPopulation(&people))
	if rapid.Bool().Draw(t, "own couples") {
		couples := demog.NewMatrix(*aged(15, open), *aged(0, 90))
		drawNoise(t).fill(couples.Cells, 0, oneOf(t, "couples in a cell", 1.0, 100))
		p.SetCouples(couples)
	}
	if rapid.Bool().Draw(t, "mothers") {
		p.SetParity(ParityAfter([]demog.ByOrder{birthRatesOf(between(t, "past fertility", 0, 7), 23)}))
	}
	return p
}

func wildYear(t *rapid.T) Year {
	n, sanderson := drawNoise(t), market.Austria1979()
	sanderson.Men.Ages.Max = oneOf(t, "oldest groom", 65, open-1)
	sanderson.Women.RemarriageRatio = oneOf(t, "remarriage", 2.0, 0, 50)
	y := Year{
		Market:   NewMarket(testkit.Must(sanderson.Preferences()), oneOf(t, "age offset", 0, 0.5, -0.5)),
		SexRatio: between(t, "sex ratio", 0.8, 1.3), MarriageEffect: between(t, "marriage effect", 0, 1),
	}
	y.Migration.AgeAt = oneOf(t, "age at", demog.AtEvent, demog.AtStart, demog.AtEnd)
	deaths, migrants := oneOf(t, "death rates", 0.05, 3, 0), oneOf(t, "migrants", 20.0, 5000, 0)
	lo, hi := migrants*oneOf(t, "leaving", -1.0, 0), migrants*oneOf(t, "arriving", 1.0, 0)
	for sex := range y.Mortality {
		n.fill(y.Migration.BySex[sex][:], lo, hi)
		for status := range y.Mortality[sex] {
			n.fill(y.Mortality[sex][status][:], 0, deaths)
			n.fill(y.Migration.ByStatus[sex][status][:], lo, hi)
		}
	}
	n.fill(y.Divorce[:], 0, oneOf(t, "divorce rates", 0.05, 5, 0))
	births := oneOf(t, "birth rates", 0.03, 0.19, 0)
	for order := range y.Fertility {
		n.fill(y.Fertility[order][12:56], 0, births)
	}
	return y
}

func wildAssumptions(t *rapid.T) *Assumptions {
	a := &Assumptions{Start: start, Base: wildPopulation(t)}
	for range 2 {
		a.Years = append(a.Years, slices.Repeat([]Year{wildYear(t)}, rapid.IntRange(1, 2).Draw(t, "years"))...)
	}
	return a
}

func drawPolicy(t *rapid.T, lever Lever, from int) Policy {
	p := Policy{Lever: lever, From: from, To: oneOf(t, "to", 0, from, from+1), Ramp: oneOf(t, "ramp", 0, 2.5)}
	values := []float64{1.1, 0, 0.7, 100}
	if leverRules[lever].borrows {
		p.Borrowed = oneOf(t, "borrowed", 0, 0.4, 1)
	} else if lever == MinimumAgeLever {
		p.CatchUp = oneOf(t, "catch up", 0, 1.0)
	}
	switch lever {
	case SexRatioLever:
		p.Value = demog.Constant(between(t, "set", 0.5, 2))
		return p
	case MinimumAgeLever:
		p.Value, p.Sexes = demog.Constant(between(t, "set", 17, 27)), someOf(t, "sexes", demog.Female, demog.Male)
		return p
	case MarriageTimingLever, BirthTimingLever, SpouseAgeLever:
		if p.Value = demog.Constant(oneOf(t, "shift", 0.4, -0.7, 2, -10)); lever == BirthTimingLever {
			p.Orders = someOf(t, "orders", 1, 2, 3, 4, 5)
		} else {
			p.Sexes = someOf(t, "sexes", demog.Female, demog.Male)
		}
		return p
	case MigrationLever:
		values = []float64{300, -300, 1e6, -1e6}
	case BirthsLever:
		p.Orders = someOf(t, "orders", 1, 2, 3, 4, 5)
	}
	p.Value = demog.Path{{Year: from, Value: oneOf(t, "value", values...)}, {Year: from + 3, Value: oneOf(t, "later value", values...)}}
	p.Sexes = someOf(t, "sexes", demog.Female, demog.Male)
	p.Statuses = someOf(t, "statuses", demog.NeverMarried, demog.Married, demog.Divorced, demog.Widowed)
	p.Ages = oneOf(t, "ages", nil, aged(20, 34), aged(0, 0), aged(30, open), aged(open, open))
	return p
}

// drawPolicies tries every lever, and keeps the policies that are allowed.
func drawPolicies(t *rapid.T, a *Assumptions, from int) []Policy {
	var policies []Policy
	for _, lever := range Levers() {
		for range rapid.IntRange(0, 3).Draw(t, lever.String()) {
			policies = append(policies, drawPolicy(t, lever, from))
		}
	}
	return allowed(a, policies)
}

func allowed(a *Assumptions, policies []Policy) (kept []Policy) {
	for _, p := range policies {
		if more := append(slices.Clip(kept), p); a.Check(more) == nil {
			kept = more
		}
	}
	return kept
}

// numbers lists every float inside the values, exported or not.
func numbers(values ...any) (all []float64) {
	var walk func(reflect.Value)
	walk = func(v reflect.Value) {
		switch v.Kind() {
		case reflect.Float64:
			all = append(all, v.Float())
		case reflect.Pointer, reflect.Interface:
			walk(v.Elem())
		case reflect.Array, reflect.Slice:
			for i := range v.Len() {
				walk(v.Index(i))
			}
		case reflect.Struct:
			for i := range v.NumField() {
				walk(v.Field(i))
			}
		}
	}
	for _, v := range values {
		walk(reflect.ValueOf(v))
	}
	return all
}

// outcomes leaves out a run's record of what it was made from.
func outcomes(r *Run) []any { return []any{r.Stocks, r.Flows, r.Final} }

func sameBits(t testkit.T, what string, a, b any) {
	t.Helper()
	if !slices.EqualFunc(numbers(a), numbers(b), func(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) }) {
		t.Fatalf("%s: the bits differ", what)
	}
}
