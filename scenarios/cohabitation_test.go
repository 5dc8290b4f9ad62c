package scenarios_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// arranged counts the married, the cohabiting and the rest, by sex and group of ages.
type arranged map[[2]string]*[3]float64

func publishedArrangements(t *testing.T, year string) arranged {
	t.Helper()
	all := arranged{}
	for _, row := range readRows(t, realdata.Path(t, "england-wales/living-arrangements.csv")) {
		if row[0] != year {
			continue
		}
		key := [2]string{row[1], row[2]}
		if all[key] == nil {
			all[key] = new([3]float64)
		}
		kind, _, _ := strings.Cut(row[3], "_")
		all[key][map[string]int{"married": 0, "cohabiting": 1, "alone": 2}[kind]] += number(t, row[4])
	}
	return all
}

// wrong returns the share of the observed whom other shares put in the wrong arrangement.
func (observed arranged) wrong(counts func(key [2]string) [3]float64) float64 {
	var wrong, all float64
	for key, seen := range observed {
		own := counts(key)
		for k, n := range seen {
			wrong += math.Abs(n-floats.Sum(seen[:])*own[k]/floats.Sum(own[:])) / 2
			all += n
		}
	}
	return wrong / all
}

func projectedArrangements(r *projection.Run, year int) func(key [2]string) [3]float64 {
	return func(key [2]string) (counts [3]float64) {
		sex := map[string]demog.Sex{"male": demog.Male, "female": demog.Female}[key[0]]
		ages := testkit.Must(demog.ParseAgeRange(key[1]))
		people := &r.Stocks[year-r.Start].People
		for age := ages.Min; age <= ages.Max; age++ {
			married, cohabiting := people[sex][demog.Married][age], r.Cohabiting[year-r.Start][sex][age]
			counts[0] += married
			counts[1] += cohabiting
			counts[2] += people.AllStatuses(sex)[age] - married - cohabiting
		}
		return counts
	}
}

func TestStudyCohabitationInEnglandAndWales(t *testing.T) {
	table := func(name string) scenarios.Table {
		return scenarios.Table{File: realdata.Path(t, "england-wales/"+name+".csv")}
	}
	calibration := testkit.Must(scenarios.Calibrate(t.Context(), scenarios.CalibrationData{
		Population: table("population"), Mortality: table("mortality"), Fertility: table("fertility"),
		Events: table("events"), Cohabiting: table("cohabiting"),
		Year: 2005, Date: "07-01", UnmarriedShare: 0.428,
	}))
	dir := t.TempDir()
	for _, f := range calibration.Files() {
		testkit.NoError(t, os.WriteFile(filepath.Join(dir, f.Name), f.Content, 0o666))
	}
	r := run(t, dir, "projection.end=2016").Baseline
	then, now := publishedArrangements(t, "2005"), publishedArrangements(t, "2015")
	fixed := now.wrong(func(key [2]string) [3]float64 { return *then[key] })
	model := now.wrong(projectedArrangements(r, 2015))
	t.Logf("in the wrong arrangement in 2015: %.2f%%, and %.2f%% by fixed shares; at the start, %.2f%%",
		100*model, 100*fixed, 100*then.wrong(projectedArrangements(r, 2005)))
	f := &r.Flows[2011-r.Start]
	t.Logf("couples in 2015: %.0f; marriages of cohabitants in 2011: %.1f%%; births to them: %.1f%% in 2005 and %.1f%% in 2013",
		indicator(t, r, projection.CohabitingCouples, 2015), 100*f.Unions.Married/f.Marriages.Sum(),
		100*indicator(t, r, projection.BirthsToCohabiting, 2005), 100*indicator(t, r, projection.BirthsToCohabiting, 2013))
	if model >= fixed {
		t.Error("fixed shares do better")
	}
}

// The survey has 69% of marriages from cohabitation, which none of the example's inputs states.
func TestTheUSAsCohabitantsMakeMostOfItsMarriages(t *testing.T) {
	r := run(t, "cohabitation")
	f := &r.Baseline.Flows[0]
	testkit.Near(t, "their share", f.Unions.Married/f.Marriages.Sum(), 0.69, 0.03)
	plain := run(t, "usa", "policy=").Baseline
	for _, i := range []projection.Indicator{projection.Marriages, projection.Births, projection.NeverMarried50Female} {
		within(t, i.String(), indicator(t, r.Baseline, i, 2070), indicator(t, plain, i, 2070), 1e-12)
	}
	if len(r.Warnings) > 0 {
		t.Errorf("it warns %q", r.Warnings)
	}
}
