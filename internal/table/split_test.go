package table_test

import (
	"flag"
	"fmt"
	"math"
	"os"
	"testing"

	"pgregory.net/rapid"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/table"
)

// TestMain fixes the random cases, unless -rapid.seed asks for others.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

type ageGroup struct{ lo, hi int }

func (g ageGroup) String() string {
	if g.hi == table.MaxAge {
		return fmt.Sprint(g.lo, "+")
	}
	return fmt.Sprint(g.lo, "-", g.hi)
}

func drawGroups(t *rapid.T, from int) (groups []ageGroup) {
	for top := rapid.IntRange(60, 99).Draw(t, "top"); from < top; {
		next := from + rapid.SampledFrom([]int{1, 4, 5, 10, 15}).Draw(t, "width")
		groups, from = append(groups, ageGroup{from, next - 1}), next
	}
	return append(groups, ageGroup{from, table.MaxAge})
}

func sumOf(t *table.Table, keep func(table.Row) bool) (sum float64) {
	for _, r := range t.Rows {
		if keep(r) && !math.IsNaN(r.Value) {
			sum += r.Value
		}
	}
	return sum
}

func TestSplitKeepsTotalsAndSigns(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		kind, lowest := rapid.SampledFrom([]table.Kind{table.Population, table.Marrying, table.Migration}).Draw(t, "kind"), 0
		if kind == table.Migration {
			lowest = -1e6
		}
		file := "year,sex,age,count\n"
		counts := [2]map[ageGroup]float64{{}, {}}
		for _, sex := range demog.Sexes() { // each has groups of its own
			for _, g := range drawGroups(t, 0) {
				counts[sex][g] = float64(rapid.IntRange(lowest, 1e7).Draw(t, "count"))
				file += fmt.Sprintf("2020,%v,%v,%.0f\n", sex, g, counts[sex][g])
			}
		}
		got, err := read(file, kind, table.Source{})
		if err != nil {
			t.Fatal(err)
		}
		for _, sex := range demog.Sexes() {
			for g, want := range counts[sex] {
				sum := sumOf(got, func(r table.Row) bool {
					inside := r.Sex == sex && r.Age >= g.lo && r.Age <= g.hi
					if inside && !(r.Value*want >= 0) {
						t.Fatalf("%v in a group of %v", r.Value, want)
					}
					return inside
				})
				if !(math.Abs(sum-want) <= 1e-9*math.Abs(want)) {
					t.Fatalf("%v %v adds up to %v, want %v", sex, g, sum, want)
				}
			}
		}
	})
}

func TestMatrixKeepsEachPairOfGroups(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		file, total := "year,groom_age,bride_age,count\n", 0.0
		counts, brides := map[[2]ageGroup]float64{}, drawGroups(t, 40)
		for _, groom := range drawGroups(t, 45) {
			for _, bride := range brides {
				n := float64(rapid.IntRange(0, 1000).Draw(t, "count"))
				counts[[2]ageGroup{groom, bride}], total = n, total+n
				file += fmt.Sprintf("2020,%v,%v,%v\n", groom, bride, n)
			}
		}
		got, err := read(file, table.Marriages, table.Source{})
		if err != nil {
			t.Fatal(err)
		}
		m, err := got.Matrix(2020)
		if err != nil || !(math.Abs(m.Sum()-total) < 1e-6) {
			t.Fatalf("the matrix holds %v of %v: %v", m.Sum(), total, err)
		}
		for pair, want := range counts {
			sum := 0.0
			for man := pair[0].lo; man <= min(pair[0].hi, demog.OpenAge); man++ {
				for woman := pair[1].lo; woman <= min(pair[1].hi, demog.OpenAge); woman++ {
					if sum += m.At(man, woman); m.At(man, woman) < 0 {
						t.Fatalf("%v at %d and %d", m.At(man, woman), man, woman)
					}
				}
			}
			// Groups that reach 100 share that age.
			if pair[0].hi < demog.OpenAge && pair[1].hi < demog.OpenAge && !(math.Abs(sum-want) < 1e-6) {
				t.Fatalf("%v adds up to %v, want %v", pair, sum, want)
			}
		}
	})
}

func TestSplitFollowsASmoothCurve(t *testing.T) {
	curve := func(age int) float64 { return 1e5 * math.Exp(-math.Pow(float64(age)/80, 4)) }
	file := "year,sex,age,count\n"
	for lo := 0; lo < 100; lo += 5 {
		file += fmt.Sprintf("2020,m,%d-%d,%.0f\n", lo, lo+4, curve(lo)+curve(lo+1)+curve(lo+2)+curve(lo+3)+curve(lo+4))
	}
	got, err := read(file+"2020,m,100+,50000", table.Population, table.Source{})
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range got.Rows[:90] { // equal fifths would be out by 12% at 89
		if !(math.Abs(r.Value/curve(r.Age)-1) < 0.02) {
			t.Errorf("age %d has %v, want %v", r.Age, r.Value, curve(r.Age))
		}
	}
}

func TestOldAgeRatesFollowAKnownCurve(t *testing.T) {
	rate := func(age int) float64 { return 1 / (1 + math.Exp(11.5-0.11*float64(age))) }
	groupRate := func(g ageGroup) float64 {
		alive, years := 1.0, 0.0
		for age := g.lo; age <= g.hi; age++ {
			dying := alive * (1 - math.Exp(-rate(age)))
			alive, years = alive-dying, years+dying/rate(age)
		}
		return (1 - alive) / years
	}
	for _, c := range []struct {
		name      string
		width     int
		open      bool
		tolerance float64
	}{{"cut off at 84", 1, false, 1e-6}, {"open at 85", 1, true, 0.001}, {"abridged", 5, true, 0.03}} {
		file := "year,sex,age,mx\n"
		for lo := 20; lo < 85; lo += c.width {
			g := ageGroup{lo, lo + c.width - 1}
			file += fmt.Sprintf("2020,m,%v,%.12f\n", g, groupRate(g))
		}
		if c.open {
			file += fmt.Sprintf("2020,m,85+,%.12f\n", groupRate(ageGroup{85, table.MaxAge}))
		}
		got, err := read(file, table.Mortality, table.Source{})
		if err != nil || len(got.Rows) < 81 || len(got.Assumed) == 0 {
			t.Fatalf("%s: %d rows, assuming %q: %v", c.name, len(got.Rows), got.Assumed, err)
		}
		for _, r := range got.Rows[:81] {
			if !(math.Abs(r.Value/rate(r.Age)-1) < c.tolerance) {
				t.Errorf("%s: the rate at %d is %v, want %v", c.name, r.Age, r.Value, rate(r.Age))
			}
		}
	}
}
