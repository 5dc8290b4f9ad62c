package fertility

import (
	"math"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
)

var countries = []string{"usa", "sweden", "japan", "slovakia"}

// cut is a table as it stood when one cohort was 30, and that cohort's later
// children by age 44: those it had, and those that frozen rates give.
type cut struct {
	table        *demog.FertilityTable
	cohort       int
	born, frozen float64
}

func laterChildren(rates *demog.ByOrder) (sum float64) {
	for order := range rates {
		for age := 31; age <= 44; age++ {
			sum += rates[order][age]
		}
	}
	return sum
}

// cuts covers every cohort from the table's sixth that can be checked at 44.
func cuts(t *testing.T, country string) (all []cut) {
	data := read(t, country+"/cohort-fertility.csv")
	whole := must(data.Fertility(0))
	for cohort := whole.First + 5; cohort+44 <= whole.LastYear; cohort++ {
		c := cut{table: must(data.Fertility(cohort + 30)), cohort: cohort, born: laterChildren(&whole.Rates[cohort-whole.First])}
		tailed, _ := observed{c.table}.withTail() // ages that nobody has reached get the same assumption in both
		latest := tailed.latest()
		c.frozen = laterChildren(&latest)
		all = append(all, c)
	}
	return all
}

// misses adds up absolute errors in children per woman.
type misses struct{ own, frozen, n float64 }

func (m *misses) add(c cut, children float64) {
	m.own, m.frozen, m.n = m.own+math.Abs(children-c.born), m.frozen+math.Abs(c.frozen-c.born), m.n+1
}

func (m misses) plus(o misses) misses { return misses{m.own + o.own, m.frozen + o.frozen, m.n + o.n} }

func (m misses) log(t *testing.T, what string) {
	t.Helper()
	t.Logf("%s: %.0f cohorts, mean error %.4f, frozen rates %.4f, ratio %.2f", what, m.n, m.own/m.n, m.frozen/m.n, m.own/m.frozen)
}

func TestCompletionBeatsFrozenRates(t *testing.T) {
	var pooled misses
	for _, country := range countries {
		var m misses
		for _, c := range cuts(t, country) {
			learnt, _, err := Learn(t.Context(), c.table)
			fit := must(FitKaneko(t.Context(), c.table, FitOptions{Adjustments: must(learnt, err)}))
			m.add(c, laterChildren(&fit.Model(asFitted).Cohorts(c.cohort, c.cohort)[0]))
		}
		m.log(t, country)
		pooled = pooled.plus(m)
	}
	pooled.log(t, "pooled")
	near(t, "the pooled ratio", pooled.own/pooled.frozen, 0, 0.75)
}

// Each country is scored with the constants that did best in the other three.
// The trend is scored alone, before curves smooth it. This misses the aim of
// 0.75, as the manual says; it must still beat frozen rates.
func TestCompletionWithTheCountryLeftOut(t *testing.T) {
	var grid []trend
	for _, window := range []int{2, 3, 5, 8} {
		for _, reach := range []int{0, 1, 2} {
			for _, horizon := range []int{4, 8, 12, 16} {
				grid = append(grid, trend{window, reach, horizon})
			}
		}
	}
	scores, unchosen := make([][4]misses, len(grid)), misses{}
	for k, country := range countries {
		for _, c := range cuts(t, country) {
			o, _ := observed{c.table}.withTail()
			mean := 0.0
			for i, candidate := range grid {
				children := laterChildren(&candidate.complete(o, c.cohort, c.cohort)[0])
				scores[i][k].add(c, children)
				mean += children / float64(len(grid))
			}
			unchosen.add(c, mean)
		}
	}
	var pooled misses
	for k, country := range countries {
		best, least := 0, math.Inf(1)
		for i, s := range scores {
			if elsewhere := s[0].own + s[1].own + s[2].own + s[3].own - s[k].own; elsewhere < least {
				best, least = i, elsewhere
			}
		}
		t.Logf("without %s the choice is %+v", country, grid[best])
		scores[best][k].log(t, country)
		pooled = pooled.plus(scores[best][k])
	}
	pooled.log(t, "pooled")
	near(t, "the pooled ratio", pooled.own/pooled.frozen, 0, 1)
	unchosen.log(t, "the mean of the whole grid, with nothing chosen")
	near(t, "its ratio", unchosen.own/unchosen.frozen, 0, 0.75)
}

func TestTrendKeepsSteadyRates(t *testing.T) {
	for _, byCohort := range []bool{true, false} {
		f := must(FitKaneko(t.Context(), madeTable(byCohort, 0, Adjustments{}), FitOptions{}))
		for _, cohort := range f.Model(asFitted).Cohorts(lastYear-35, lastYear+5) {
			for order, curve := range known {
				for age := 15; age <= 49; age++ {
					near(t, "a rate", cohort[order][age], rateOf(curve, nil, age), 1e-4)
				}
			}
		}
	}
}

func TestSplitByOrderKeepsEachAgesRate(t *testing.T) {
	for _, total := range []float64{0.8, 2, 7} {
		var rates demog.ByAge
		for age := 15; age < 50; age++ {
			rates[age] = total * rateOf(known[1], nil, age) / known[1].C
		}
		split := SplitByOrder(&rates)
		for age, rate := range rates {
			near(t, "all orders", split[0][age]+split[1][age]+split[2][age]+split[3][age]+split[4][age], rate, 1e-14)
		}
		for order, before := 0, 1.0; order < demog.Orders-1; order, before = order+1, split[order].Sum() {
			if split[order].Sum() > before+1e-12 {
				t.Errorf("at a total of %v, order %d has %v births among %v women", total, order+1, split[order].Sum(), before)
			}
		}
	}
}
