package scenarios_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection"
)

func TestPathsReachTheirYears(t *testing.T) {
	years := prepare(t, austria, "divorce.rate={1980=0.01,1990=0.02}", "fertility.sex_ratio={1980=1,1990=1.1}", "mortality.improvement=0.02").Assumptions.Years
	for year, share := range map[int]float64{1979: 0, 1980: 0, 1983: 0.3, 1990: 1, 2028: 1} {
		y := &years[year-1979]
		within(t, fmt.Sprint("divorce in ", year), y.Divorce[30], 0.01+0.01*share, 1e-12)
		within(t, fmt.Sprint("the sex ratio in ", year), y.SexRatio, 1+0.1*share, 1e-12)
		within(t, fmt.Sprint("infant mortality in ", year), y.Mortality[demog.Male][demog.NeverMarried][0], 0.0165*math.Pow(0.98, float64(year-1979)), 1e-12)
	}
}

func TestDataUntilIgnoresLaterYears(t *testing.T) {
	table := []string{"year,sex,age,mx"}
	for year, rate := range map[int]float64{1977: 0.01, 1978: 0.02, 1979: 0.03, 1980: 0.04} {
		for age := range 101 {
			table = append(table, fmt.Sprintf("%d,male,%d,%v\n%[1]d,female,%[2]d,%[3]v", year, age, rate))
		}
	}
	settings := []string{"mortality.file=" + writeFile(t, "deaths.csv", strings.Join(table, "\n")), "mortality.improvement=0.1"}
	for until, want := range map[int]float64{1977: 0.01 * 0.9 * 0.9 * 0.9 * 0.9, 1979: 0.03 * 0.9 * 0.9, 2000: 0.04 * 0.9} {
		study := prepare(t, austria, append(settings, fmt.Sprint("projection.data_until=", until))...)
		within(t, fmt.Sprint("1981's rate with data until ", until), study.Assumptions.Years[2].Mortality[demog.Female][demog.Married][40], want, 1e-12)
	}
}

// In its first year a lever's effect follows from its definition. Those that
// act on a hazard fall a little short, as fewer are left at risk.
func TestEachLeverInItsFirstYear(t *testing.T) {
	const year = 1985
	total := func(i projection.Indicator) func(*projection.Run) float64 {
		return func(r *projection.Run) float64 { return indicator(t, r, i, year) }
	}
	boysPerGirl := func(r *projection.Run) float64 {
		accounts := r.Flows[year-r.Start].Accounts
		return accounts[demog.Male][demog.NeverMarried].Births / accounts[demog.Female][demog.NeverMarried].Births
	}
	thirdBirths := func(r *projection.Run) float64 { return r.Flows[year-r.Start].Births[2].Sum() }
	for _, c := range []struct {
		policy                 string
		measure                func(*projection.Run) float64
		times, plus, tolerance float64
	}{
		{`lever="marriage", multiply=1.1`, total(projection.Marriages), 1.1, 0, 1e-9},
		{`lever="marriage", multiply=1.4, ramp=4`, total(projection.Marriages), 1.1, 0, 1e-9},
		{`lever="divorce", multiply=1.1`, total(projection.Divorces), 1.1, 0, 0.001},
		{`lever="mortality", multiply=1.1`, total(projection.Deaths), 1.1, 0, 0.005},
		{`lever="births", multiply=1.1, orders="3+"`, thirdBirths, 1.1, 0, 0.001},
		{`lever="sex_ratio", set=1.2`, boysPerGirl, 0, 1.2, 1e-9},
		{`lever="migration", add=5000`, total(projection.NetMigration), 0, 5000, 1e-9},
	} {
		r := run(t, austria, "projection.end=1986", "policy=", fmt.Sprintf("policy=[{from=%d, %s}]", year, c.policy))
		within(t, c.policy, c.measure(r.Policy), c.times*c.measure(r.Baseline)+c.plus, c.tolerance)
	}
}

func TestTextPastedFromAWebPage(t *testing.T) {
	study := prepare(t, writeFile(t, "pasted.toml", "extends\u00a0=\u00a0'austria-1979'\n\u00a0\u200bprojection.end =\u202f1984\n"))
	if study.Assumptions.End() != 1984 {
		t.Errorf("it ends in %d", study.Assumptions.End())
	}
}

func TestAnEmptyNameGivesWayToTheFiles(t *testing.T) {
	file := writeFile(t, "unnamed.toml", "extends = 'austria-1979'\nname = ''")
	if got := prepare(t, file).Name; got != file {
		t.Errorf("the name is %q", got)
	}
}
