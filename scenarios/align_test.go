package scenarios_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// groupedProjection writes a run's people as an office would: every fifth year, in five-year groups.
func groupedProjection(r *projection.Run) string {
	var table strings.Builder
	table.WriteString("year,sex,age,population\n")
	for i := 5; i < len(r.Stocks); i += 5 {
		for _, sex := range demog.Sexes() {
			people := r.Stocks[i].People.AllStatuses(sex)
			for age := 0; age < 90; age += 5 {
				fmt.Fprintf(&table, "%d,%s,%d-%d,%.2f\n", r.Start+i, sex, age, age+4, floats.Sum(people[age:age+5]))
			}
			fmt.Fprintf(&table, "%d,%s,90+,%.2f\n", r.Start+i, sex, floats.Sum(people[90:]))
		}
	}
	return table.String()
}

func TestAlignedScenarioMeetsTheOfficeAndLeavesPoliciesAndDrawsFree(t *testing.T) {
	const end = 2036
	short := fmt.Sprint("projection.end=", end)
	official := run(t, "usa", short, "fertility.tfr={2030=1.9}").Baseline
	aligned := fmt.Sprintf("population.align=%q", writeFile(t, "official.csv", groupedProjection(official)))
	result := run(t, "usa", short, aligned)
	for year := official.Start + 5; year <= end; year += 5 {
		for _, i := range []projection.Indicator{projection.TotalPopulation, projection.ShareUnder15} {
			within(t, i.String(), indicator(t, result.Baseline, i, year), indicator(t, official, i, year), 1e-6)
		}
	}
	free := run(t, "usa", short)
	effect := scenarios.EffectOf(result.Baseline, result.Policy)
	within(t, "the effect", effect.Population, scenarios.EffectOf(free.Baseline, free.Policy).Population, 0.02)

	drawn := testkit.Must(result.Study.Draw(t.Context(), scenarios.DrawOptions{Draws: 20}))
	last := drawn.Baseline[projection.TotalPopulation][end-official.Start]
	central := indicator(t, official, projection.TotalPopulation, end)
	if !(last.Low < central && central < last.High) || math.Abs(last.High/last.Low-1) < 0.01 {
		t.Errorf("the draws give %+v, which should spread around %v", last, central)
	}
}
