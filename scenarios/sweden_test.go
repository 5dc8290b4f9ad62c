package scenarios_test

import (
	"fmt"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
)

func TestSwedenEndsAtItsRegisterPopulation(t *testing.T) {
	got := run(t, realdata.Path(t, "sweden/observed.toml")).Baseline.Final.People
	want, total := map[string]*demog.ByAge{"male": {}, "female": {}}, 0.0
	for _, row := range readRows(t, realdata.Path(t, "sweden/population.csv")) {
		if row[0] == "2012" {
			want[row[1]][min(int(number(t, row[2])), demog.OpenAge)] += number(t, row[4])
			total += number(t, row[4])
		}
	}
	worst := 0.0
	for _, sex := range demog.Sexes() {
		for age := range 90 {
			worst = max(worst, within(t, fmt.Sprint(sex, " aged ", age), got.AllStatuses(sex)[age], want[sex.String()][age], 0.015))
		}
	}
	t.Logf("total off by %.3f%%, and the worst age by %.2f%%", 100*within(t, "the total", got.Sum(), total, 0.002), 100*worst)
}
