package scenarios_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/projection"
)

func TestUSPopulationInFiveYearGroups(t *testing.T) {
	groups := map[string]float64{}
	for _, row := range readRows(t, realdata.Path(t, "usa/population.csv")) {
		age := int(number(t, row[2])) / 5 * 5
		label := fmt.Sprint(age, "-", age+4)
		if age >= 85 {
			label = "85+"
		}
		if row[0] == "1980" {
			groups[strings.Join([]string{row[0], row[1], label, row[3]}, ",")] += number(t, row[4])
		}
	}
	table := "year,sex,age,status,count\n"
	for key, count := range groups {
		table += fmt.Sprintf("%s,%.0f\n", key, count)
	}
	scenario := realdata.Path(t, "usa/marriage-grant.toml")
	single := run(t, scenario, "projection.end=2001")
	grouped := run(t, scenario, "projection.end=2001", "population.file="+writeFile(t, "grouped.csv", table))
	for i, tolerance := range map[projection.Indicator]float64{projection.TotalPopulation: 0.01, projection.Births: 0.01, projection.Marriages: 0.03} {
		miss := max(within(t, i.String(), indicator(t, grouped.Baseline, i, 2000), indicator(t, single.Baseline, i, 2000), tolerance),
			within(t, i.String(), indicator(t, grouped.Policy, i, 2000), indicator(t, single.Policy, i, 2000), tolerance))
		t.Logf("%v in 2000 differs by %.3f%%", i, 100*miss)
	}
}

func TestScenarioRunsFromPublishedFiles(t *testing.T) {
	formats := filepath.Dir(realdata.Path(t, "formats/ssa-population.csv"))
	r := run(t, realdata.Path(t, "usa/marriage-grant.toml"), "projection.start=2000", "projection.end=2002", "projection.data_until=1999", "policy=",
		"population.file="+filepath.Join(formats, "ssa-population.csv"), "mortality.file="+filepath.Join(formats, "hmd-death-rates.txt"))
	within(t, "the population", indicator(t, r.Baseline, projection.TotalPopulation, 2000), 287_618_477, 1e-9)
}
