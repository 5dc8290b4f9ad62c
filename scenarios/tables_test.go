package scenarios_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection"
)

func TestDivorceTableByAgeAtTheStartOfTheYear(t *testing.T) {
	file := writeFile(t, "divorce.csv", "age,rate\n29,0.01\n30,0.02\n31,0.04\n")
	rates := prepare(t, austria, "divorce.file="+file, "divorce.age_at=start", "divorce.scale=2").Assumptions.Years[5].Divorce
	for age, want := range map[int]float64{20: 0.02, 30: 0.03, 31: 0.06, 60: 0.08} {
		within(t, fmt.Sprint("the rate at ", age), rates[age], want, 1e-12)
	}
}

func TestMigrationTableIsHeldAndScaled(t *testing.T) {
	file := writeFile(t, "migrants.csv", "year,sex,age,count\n1979,male,25,300\n1979,female,25,-100\n")
	baseline := run(t, austria, "projection.end=1985", "migration.file="+file, "migration.scale={1980=1,1984=3}").Baseline
	for year, want := range map[int]float64{1979: 200, 1982: 400, 1984: 600} {
		within(t, fmt.Sprint("net migration in ", year), indicator(t, baseline, projection.NetMigration, year), want, 1e-9)
	}
}

func TestParityTableBelongsToItsPopulation(t *testing.T) {
	table := "year,age,parity,count\n"
	for age := 20; age < 50; age++ {
		table += fmt.Sprintf("1979,%d,0,%d\n1979,%[1]d,2,%[3]d\n", age, 100-3*(age-20), 3*(age-20))
	}
	r := run(t, austria, "projection.end=1981", "population.parity="+writeFile(t, "parity.csv", table))
	within(t, "childlessness", indicator(t, r.Baseline, projection.Childless45, 1979), 0.25, 1e-6)

	replaced, err := r.Study.Scenario().With("population.file=builtin/austria-1979/population.csv")
	if err != nil {
		t.Fatal(err)
	}
	study, err := replaced.Prepare(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(fmt.Sprint(study.Warnings), "population.parity is set aside") {
		t.Errorf("the warnings are %q", study.Warnings)
	}
}

func TestCouplesTableIsUsedAsGiven(t *testing.T) {
	people, table := prepare(t, austria).Assumptions.Base.People, "year,husband_age,wife_age,count\n"
	couples := func(age int) float64 {
		return min(people[demog.Male][demog.Married][age+1], people[demog.Female][demog.Married][age])
	}
	for age := range demog.OpenAge {
		table += fmt.Sprintf("1979,%d,%d,%v\n", age+1, age, couples(age))
	}
	base := prepare(t, austria, "population.couples="+writeFile(t, "couples.csv", table)).Assumptions.Base
	within(t, "husbands of 41 with wives of 40", base.Couples[41][40], couples(40), 1e-9)
	if base.Couples[40][41] != 0 {
		t.Errorf("%v husbands of 40 have wives of 41", base.Couples[40][41])
	}
}
