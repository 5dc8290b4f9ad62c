package scenarios_test

import (
	"fmt"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/projection"
)

func TestEducationStartsWithTheSurveysPairs(t *testing.T) {
	var observed [2][2]float64
	total := 0.0
	stratum := func(education string) int {
		if education == "bachelor_plus" {
			return 0
		}
		return 1
	}
	for _, row := range readRows(t, realdata.Path(t, "usa-education/newlyweds.csv")) {
		if row[0] == "2017" {
			observed[stratum(row[3])][stratum(row[4])] += number(t, row[5])
			total += number(t, row[5])
		}
	}
	r := run(t, "education", "policy=", "projection.end=2022").Baseline
	for g := range observed {
		for h, n := range observed[g] {
			share := r.Strata[g].Flows[0].Wives[h] / r.Flows[0].Marriages.Sum()
			t.Logf("%s and %s: %.4f, for %.4f", r.Strata[g].Name, r.Strata[h].Name, share, n/total)
			testkit.Near(t, "a pair's share", share, n/total, 0.001)
		}
	}
}

func TestMoreMenAtCollegeHelpGraduateWomenToMarry(t *testing.T) {
	last := func(settings ...string) *demog.ByGroup {
		r := run(t, "education", append(settings, "policy=", "projection.end=2045")...).Baseline
		return &r.Strata[0].People[len(r.Flows)]
	}
	without, with := last(), last("strata.shares.college.male={2000=0.5}")
	single := func(people *demog.ByGroup) float64 { return people[demog.Female][demog.NeverMarried][35] }
	if single(with) >= single(without) {
		t.Errorf("%.0f graduate women of 35 are never married, and %.0f without the change", single(with), single(without))
	}
	within(t, "men born in 2009", with.AllStatuses(demog.Male)[35], without.AllStatuses(demog.Male)[35]*0.5/0.4, 1e-3)
	within(t, "men born in 1984", with.AllStatuses(demog.Male)[60], without.AllStatuses(demog.Male)[60], 1e-3)
}

// The usa has migration by status, and deaths that differ by it.
func TestIndifferentStrataLeaveACountryAsItWas(t *testing.T) {
	file := writeFile(t, "strata.csv", "sex,cohort,stratum,count\n"+
		"male,1950,a,1\nmale,1950,b,5\nmale,1950,c,0\nmale,2000,a,4\nmale,2000,b,1\nmale,2000,c,2\n"+
		"female,1950,a,3\nfemale,1950,b,1\nfemale,1950,c,1\n")
	plain := run(t, "cohabitation", "projection.end=2036").Policy
	r := run(t, "cohabitation", "projection.end=2036", fmt.Sprintf("strata.file=%q", file)).Policy
	for _, i := range projection.Indicators() {
		within(t, i.String(), indicator(t, r, i, 2035), indicator(t, plain, i, 2035), 1e-8)
	}
}
