package fertility

import (
	"context"
	"fmt"
	"math"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// errorWith returns the root mean square error × 1000 in the rates at ages
// 15-49, over every order, when each cohort in a range is fitted with adjustments.
func errorWith(table demog.FertilityTable, adjustments Adjustments, first, last int) float64 {
	table.First, table.Rates = first, table.Rates[first-table.First:last-table.First+1]
	sum := 0.0
	for _, fits := range fitted(&table, adjustments).Cohorts {
		for _, fit := range fits[:len(table.Rates)] {
			sum += fit.RMSE * fit.RMSE
		}
	}
	return 1000 * math.Sqrt(sum/float64(demog.Orders*len(table.Rates)))
}

func TestLearningRemovesARegularError(t *testing.T) {
	table := madeTable(true, 0.1, Japan())
	learnt, cohorts, err := Learn(context.Background(), table)
	if err != nil || len(cohorts) < schedules.MinCompleted || cohorts[len(cohorts)-1] != table.LastYear-44 {
		t.Fatalf("learnt from %v: %v", cohorts, err)
	}
	testkit.Near(t, "share of the error left", errorWith(*table, learnt, cohorts[0], cohorts[4])/errorWith(*table, Adjustments{}, cohorts[0], cohorts[4]), 0, 0.2)
}

func TestTooFewCohortsLearnNothing(t *testing.T) {
	table := madeTable(true, 0, Japan())
	table.LastYear = table.First + 44 + schedules.MinCompleted - 2
	learnt, cohorts, err := Learn(context.Background(), table)
	if err != nil || len(cohorts) != schedules.MinCompleted-1 || learnt != (Adjustments{}) {
		t.Errorf("learnt %v from %v: %v", learnt, cohorts, err)
	}
}

// The adjustment is learnt on data to one year, and tried on the ten cohorts
// that were completed next. The errors are those in docs/schedules.md.
func TestLearningOnCohortsLeftOut(t *testing.T) {
	for country, cuts := range map[string]map[int][3]float64{
		"usa":      {1979: {1.79, 2.10, 1.69}, 1989: {2.23, 3.01, 2.15}, 1999: {2.27, 3.54, 2.53}},
		"slovakia": {1988: {1.15, 1.60, 2.22}, 1998: {0.88, 1.83, 2.40}},
	} {
		data := read(t, country+"/cohort-fertility.csv")
		all := *testkit.Must(data.Fertility(0))
		for until, want := range cuts {
			learnt, used, err := Learn(context.Background(), testkit.Must(data.Fertility(until)))
			if err != nil {
				t.Fatal(err)
			}
			first := used[len(used)-1] + 1
			for i, adjustments := range []Adjustments{learnt, Japan(), {}} {
				what := fmt.Sprintf("%s, learnt from %d-%d, tried on %d-%d, %s", country, used[0], first-1, first, first+9, [...]string{"learn", "japan", "none"}[i])
				got := errorWith(all, adjustments, first, first+9)
				t.Logf("%s: %.2f", what, got)
				testkit.Near(t, what, got, want[i], 0.02)
			}
		}
	}
}
