package fertility

import (
	"math"
	"slices"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/internal/tfr/pool"
)

// world is the United Nations' birth rates, which are in five-year groups and have no orders.
type world struct {
	path   string
	starts []pool.Start
	tables map[string]*demog.FertilityTable
}

func readWorld(t *testing.T) *world {
	w := &world{path: realdata.Path(t, "world/fertility.csv"), tables: map[string]*demog.FertilityTable{}}
	w.starts = realdata.Sample(testkit.Must(pool.Read(w.path)), 13)
	return w
}

// until returns a country's rates up to a year, split by order as the program splits them.
func (w *world) until(country string, year int) *demog.FertilityTable {
	if w.tables[country] == nil {
		source := table.Source{Path: w.path, Where: []string{"country=" + country}}
		whole := testkit.Must(testkit.Must(table.Read(source, table.Fertility)).Fertility(0))
		for i := range whole.Rates {
			whole.Rates[i] = SplitByOrder(&whole.Rates[i][0])
		}
		w.tables[country] = whole
	}
	known := *w.tables[country]
	known.Rates = known.Rates[:year-known.First+1]
	known.LastYear = year
	return &known
}

// cut returns the cohort that is 30 at a start.
func (w *world) cut(s pool.Start) cut {
	c := cut{table: w.until(s.Country, s.Year), cohort: s.Year - 30}
	c.frozen = laterChildren(&c.table.Rates[len(c.table.Rates)-1])
	later := testkit.Must(Frozen(w.until(s.Country, s.Year+len(s.Later))))
	c.born = laterChildren(&later.Cohorts(c.cohort, c.cohort)[0])
	return c
}

// choose picks the level on some starts, and then the pattern that best completes
// the cohorts of every eighth year among them, from low and from high fertility.
func (w *world) choose(starts []pool.Start) trend {
	level := pool.Rule(starts)
	var grid []trend
	for _, window := range []int{3, 5} {
		for _, horizon := range []int{4, 8, 12} {
			grid = append(grid, trend{window: window, horizon: horizon, level: level})
		}
	}
	unused := func(s pool.Start) bool { return s.Year%8 != 1 || len(s.Later) < 44-30 }
	scores := make([][2]misses, len(grid))
	for _, s := range realdata.Sample(slices.DeleteFunc(slices.Clone(starts), unused), 3) {
		c := w.cut(s)
		for i, candidate := range grid {
			cohorts, _ := candidate.complete(observed{c.table}, c.cohort, c.cohort)
			scores[i][s.Group].add(c, laterChildren(&cohorts[0]))
		}
	}
	best := 0
	least := math.Inf(1)
	for i, m := range scores {
		if loss := m[0].own/m[0].frozen + m[1].own/m[1].frozen; loss < least {
			best = i
			least = loss
		}
	}
	return grid[best]
}

// The rule for total fertility must survive the chances, the curves and the residuals.
func TestStudyTotalFertility(t *testing.T) {
	const ahead = 10
	w := readWorld(t)
	var m pool.Misses
	n := 0
	for fold := range pool.Folds {
		scored, others := pool.Split(w.starts, fold)
		tr := usualTrend
		tr.level = pool.Rule(others)
		// Each country's years are 44, so this takes three or four, and different ones from the next country's.
		for i, s := range scored {
			if i%13 != 0 {
				continue
			}
			year := fitWith(t, tr, w.until(s.Country, s.Year)).Years(s.Year+ahead, s.Year+ahead, 0)[0]
			m.Add(&s, ahead, year.Sum())
			n++
			testkit.Near(t, s.Country+" beside the rule", year.Sum()/tr.level.Path(s.Past, ahead)[ahead-1], 1, 0.02)
		}
	}
	t.Logf("%d fits; total fertility at ten years over frozen rates' error: %.2f from %s, %.2f from %s",
		n, m.Ratio(0), pool.Groups[0], m.Ratio(1), pool.Groups[1])
	if realdata.Whole() { // a sample of twenty says too little
		testkit.Near(t, "from low fertility", m.Ratio(0), 0, 0.95)
		testkit.Near(t, "from high fertility", m.Ratio(1), 0, 0.50)
	}
}
