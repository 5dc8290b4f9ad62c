package fertility

import (
	"math"
	"slices"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/internal/tfr/pool"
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
	whole := testkit.Must(data.Fertility(0))
	for cohort := whole.First + 5; cohort+44 <= whole.LastYear; cohort++ {
		c := cut{table: testkit.Must(data.Fertility(cohort + 30)), cohort: cohort, born: laterChildren(&whole.Rates[cohort-whole.First])}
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

// fitWith fits as the program does, but by a given trend.
func fitWith(t *testing.T, tr trend, rates *demog.FertilityTable) *Model {
	learnt, _, err := Learn(t.Context(), rates)
	fit := testkit.Must(tr.fit(t.Context(), rates, FitOptions{Adjustments: testkit.Must(learnt, err)}))
	if !fit.Converged {
		t.Errorf("the curves of the rates to %d did not converge", rates.LastYear)
	}
	return fit.Model(asFitted)
}

// Four countries' cohorts score a trend whose constants are chosen on the world's others.
func TestStudyCompletion(t *testing.T) {
	w := readWorld(t)
	others := slices.DeleteFunc(w.starts, func(s pool.Start) bool { return slices.Contains(countries, s.Country) })
	chosen := w.choose(others)
	t.Logf("without the four countries the choice is %+v", chosen)
	var pooled misses
	for _, country := range countries {
		var m misses
		for _, c := range cuts(t, country) {
			m.add(c, laterChildren(&fitWith(t, chosen, c.table).Cohorts(c.cohort, c.cohort)[0]))
		}
		m.log(t, country)
		pooled = pooled.plus(m)
	}
	pooled.log(t, "pooled")
	testkit.Near(t, "the pooled ratio", pooled.own/pooled.frozen, 0, 0.75)
	chosen.level = usualTrend.level
	if realdata.Whole() && chosen != usualTrend {
		t.Errorf("the usual trend is %+v", usualTrend)
	}
}

func TestTrendKeepsSteadyRatesButForThePull(t *testing.T) {
	unpulled := usualTrend
	unpulled.level.Low.Pull = 0
	unpulled.level.High.Pull = 0
	for _, byCohort := range []bool{true, false} {
		f := testkit.Must(unpulled.fit(t.Context(), madeTable(byCohort, 0, Adjustments{}), FitOptions{}))
		for _, cohort := range f.Model(asFitted).Cohorts(lastYear-35, lastYear+5) {
			for order, curve := range known {
				for age := 15; age <= 49; age++ {
					testkit.Near(t, "a rate", cohort[order][age], rateOf(curve, nil, age), 1e-4)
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
			testkit.Near(t, "all orders", split[0][age]+split[1][age]+split[2][age]+split[3][age]+split[4][age], rate, 1e-14)
		}
		for order, before := 0, 1.0; order < demog.Orders-1; order, before = order+1, split[order].Sum() {
			if split[order].Sum() > before+1e-12 {
				t.Errorf("at a total of %v, order %d has %v births among %v women", total, order+1, split[order].Sum(), before)
			}
		}
	}
}
