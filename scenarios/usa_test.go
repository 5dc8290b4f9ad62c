package scenarios_test

import (
	"math"
	"reflect"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/tfr"
	"github.com/marriagemkt/marriagemkt/projection"
)

func TestUSGrant(t *testing.T) {
	r := run(t, realdata.Path(t, "usa/marriage-grant.toml"))
	lowest, highest, worst := math.Inf(1), 0.0, 0.0
	for _, run := range []*projection.Run{r.Baseline, r.Policy} {
		for i, flows := range run.Flows {
			year := run.Start + i
			at := func(i projection.Indicator) float64 { return indicator(t, run, i, year) }
			next := at(projection.TotalPopulation) + at(projection.Births) - at(projection.Deaths) + at(projection.NetMigration)
			worst = max(worst, math.Abs(indicator(t, run, projection.TotalPopulation, year+1)-next))
			for sex := range flows.Accounts {
				for status, account := range flows.Accounts[sex] {
					change := run.Stocks[i+1].People[sex][status].Sum() - run.Stocks[i].People[sex][status].Sum()
					worst = max(worst, math.Abs(change-account.Change()))
				}
			}
			lowest, highest = min(lowest, at(projection.TFR)), max(highest, at(projection.TFR))
		}
	}
	if !(worst < 0.01) {
		t.Errorf("the accounts are out by %v people", worst)
	}
	if !(lowest >= tfr.Pooled.Common && highest <= 2.1) {
		t.Errorf("total fertility runs from %v to %v", lowest, highest)
	}

	observed := 0.0
	for _, row := range readRows(t, realdata.Path(t, "usa/fertility.csv")) {
		if row[0] == "1979" {
			observed += number(t, row[3])
		}
	}
	first := indicator(t, r.Baseline, projection.TFR, 1980)
	within(t, "total fertility in 1980", first, observed, 0.03)
	t.Logf("accounts out by %.2g; total fertility %.3f in 1979, %.3f in 1980, and from %.3f to %.3f", worst, observed, first, lowest, highest)

	const before = 1985 - 1980
	if !reflect.DeepEqual(r.Baseline.Flows[:before], r.Policy.Flows[:before]) || !reflect.DeepEqual(r.Baseline.Stocks[:before+1], r.Policy.Stocks[:before+1]) {
		t.Error("the grant changed something before 1985")
	}
	if gain := r.Policy.Flows[before].Marriages.Sum() / r.Baseline.Flows[before].Marriages.Sum(); !(gain > 1 && gain < 1.1) {
		t.Errorf("a tenth more weight on some people multiplied marriages by %v", gain)
	}
}

// BenchmarkUSStudy includes reading the tables and making both fits.
func BenchmarkUSStudy(b *testing.B) {
	path := realdata.Path(b, "usa/marriage-grant.toml")
	b.ReportAllocs()
	for b.Loop() {
		run(b, path)
	}
}
