package scenarios_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

var grooms, brides = demog.AgeRange{Min: 20, Max: 49}, demog.AgeRange{Min: 20, Max: 49}

func sampled(share float64) func(float64) float64 {
	source := rand.NewPCG(4, 4)
	return func(mean float64) float64 { return distuv.Poisson{Lambda: mean*share + 1e-12, Src: source}.Rand() }
}

func solve(t *testing.T, name string, settings ...string) *market.Outcome {
	t.Helper()
	return solution(t, name, settings...).Outcome
}

func solution(t *testing.T, name string, settings ...string) *scenarios.Solution {
	t.Helper()
	scenario, err := scenarios.Load(name)
	if err == nil {
		scenario, err = scenario.With(settings...)
	}
	if err != nil {
		t.Fatal(err)
	}
	solved, err := scenario.Solve(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return solved
}

// sameAsTable checks marriages against a file's, and returns their total.
func sameAsTable(t *testing.T, got demog.Matrix, table scenarios.Table) (total float64) {
	t.Helper()
	for _, row := range readRows(t, table.File) {
		if man, woman, n := int(number(t, row[1])), int(number(t, row[2])), number(t, row[3]); grooms.Contains(man) && brides.Contains(woman) {
			if total += n; !(math.Abs(got.At(man, woman)-n) <= 1e-8) {
				t.Fatalf("groom %d, bride %d: got %v, want %v", man, woman, got.At(man, woman), n)
			}
		}
	}
	return total
}

func TestAnchoredScenariosStartAtTheirTable(t *testing.T) {
	c := newCountry(t)
	table, people := c.marriages(c.Start, 1, sampled(1)), c.population(stocks{every: 15})
	file := writeFile(t, "anchored.toml", fmt.Sprintf("extends = 'sweden'\nprojection.end = 2017\n[market]\nanchor = true\nmale_ages = '%v'\nfemale_ages = '%v'\nfit = { marriages = '%s', population = '%s', year = %d }\n",
		grooms, brides, table.File, people.File, c.Start))
	for _, model := range scenarios.MarketModels() {
		t.Run(model, func(t *testing.T) {
			settings := []string{"market.model=" + model}
			total := sameAsTable(t, solve(t, file, settings...).Marriages, table)
			within(t, "the first year's marriages", indicator(t, run(t, file, settings...).Baseline, projection.Marriages, c.Start), total, 1e-8)
		})
	}
}

func TestOneKeySwapsTheFunction(t *testing.T) {
	own, seen := run(t, "usa", "policy=", "projection.end=2041").Baseline, map[float64]bool{}
	for _, model := range scenarios.MarketModels()[1:] {
		r := run(t, "usa", "market.model="+model, "projection.end=2041", `policy.1={lever="marriage",from=2030,multiply=1.1,ages="0-100",status=["never_married","divorced","widowed"]}`)
		at := func(r *projection.Run, year int) float64 { return indicator(t, r, projection.Marriages, year) }
		within(t, model+" at the start", at(r.Baseline, 2021), at(own, 2021), 1e-8)
		within(t, model+" with a tenth more weight on everyone", at(r.Policy, 2030), 1.1*at(r.Baseline, 2030), 1e-8)
		within(t, model+" in 2040", at(r.Baseline, 2040), at(own, 2040), 0.1)
		if seen[at(r.Baseline, 2040)] {
			t.Errorf("%s gives another function's marriages", model)
		}
		seen[at(r.Baseline, 2040)] = true
	}
}

// Whatever market a scenario had, and whatever its weights and trends, a saved fit replaces it.
func TestSavedMarketsCanBeExtended(t *testing.T) {
	c := newCountry(t)
	data := scenarios.MarketData{Marriages: c.marriages(c.Start, 1, sampled(1)), Population: c.population(stocks{})}
	for _, model := range []string{"sanderson", "flexible", "choo-siow"} {
		fit, err := scenarios.FitMarket(t.Context(), data, model, market.FitOptions{MaleAges: grooms, FemaleAges: brides})
		if err != nil {
			t.Fatal(err)
		}
		saved := filepath.Join(saveFiles(t, fit.Files()), "market.toml")
		var later []float64
		for _, parent := range []string{"sweden", "usa", austria} {
			t.Run(model+" after "+parent, func(t *testing.T) {
				file := writeFile(t, "child.toml", fmt.Sprintf("extends = ['%s', '%s']\nprojection = { start = %d, end = 2035 }\npopulation = { file = '%s', date = '01-01' }\n", parent, saved, c.Start, data.Population.File))
				idle := map[string][]string{austria: {"policy="}}[parent] // its grant would be in force
				within(t, "marriages", solve(t, file, idle...).Marriages.Sum(), fit.Fitted.Sum(), 1e-6)
				within(t, "under another function", solve(t, file, append(idle, "market.model=geometric")...).Marriages.Sum(), fit.Fitted.Sum(), 1e-6)
				later = append(later, solve(t, file, append(idle, "projection.start=2029")...).Marriages.Sum())
				within(t, "later marriages", later[len(later)-1], later[0], 1e-6)
			})
		}
	}
}

func TestFlexibleFitsAwkwardTables(t *testing.T) {
	c := newCountry(t)
	for name, k := range map[string]struct {
		width     int
		share     float64
		misplaced float64
	}{"late marriage": {1, 1, 0.06}, "grouped": {5, 1, 0.06}, "sparse": {1, 0.01, 0.15}} {
		data := scenarios.MarketData{Marriages: c.marriages(c.Start, k.width, sampled(k.share)), Population: c.population(stocks{every: 15, change: func(_ int, p *demog.ByGroup) { *p = *p.Scaled(k.share) }})}
		fit, err := scenarios.FitMarket(t.Context(), data, "flexible", market.FitOptions{MaleAges: demog.AgeRange{Min: 18, Max: 69}, FemaleAges: demog.AgeRange{Min: 18, Max: 69}})
		if err != nil {
			t.Fatal(name, err)
		}
		// The fit is judged against the truth, not the noisy sample.
		var wrong, total float64
		for man := 18; man <= 69; man++ {
			for woman := 18; woman <= 69; woman++ {
				n := k.share * c.Flows[0].Marriages.At(man, woman)
				wrong, total = wrong+math.Abs(fit.Fitted.At(man, woman)-n)/2, total+n
			}
		}
		t.Logf("%s: %.3f misplaced; %q", name, wrong/total, fit.Warnings)
		if !fit.Converged || !fit.AgeGaps.Believable() || !(wrong/total < k.misplaced) {
			t.Errorf("%s: converged is %v, with %v misplaced and gaps %+v", name, fit.Converged, wrong/total, fit.AgeGaps)
		}
	}
}

func TestTheOtherModelsKeysAreRefused(t *testing.T) {
	for setting, name := range map[string]string{"market.spouse_age_sd=3": "usa", "market.standard=-1": "usa", "market.men.scale=1": "usa", "market.gap_25=3": austria} {
		scenario, err := scenarios.Load(name)
		if err == nil {
			if scenario, err = scenario.With(setting); err == nil {
				_, err = scenario.Solve(t.Context())
			}
		}
		if !errors.Is(err, demog.ErrInput) {
			t.Errorf("%s in %s: got %v", setting, name, err)
		}
	}
}

func TestASavedRivalKeepsTheWordsOfItsFit(t *testing.T) {
	c := newCountry(t)
	data := scenarios.MarketData{Marriages: c.marriages(2020, 1, unchanged), Population: c.population(stocks{every: 10})}
	fit, err := scenarios.FitMarket(t.Context(), data, "choo-siow", market.FitOptions{})
	if err != nil {
		t.Fatal(err)
	}
	says(t, fit.Notes, "the marriages of one year")
	saved := filepath.Join(saveFiles(t, fit.Files()), "market.toml")
	study := prepare(t, writeFile(t, "both.toml", fmt.Sprintf("extends = [\"sweden\", %q]", saved)), "projection.end=2016")
	says(t, study.Notes, fmt.Sprintf("leaving out %.1f%%", 100*fit.Outside))
	if count(study.Notes, "out 0.0%") > 0 || len(study.Warnings) > 0 {
		t.Errorf("the notes are %q, and the warnings %q", study.Notes, study.Warnings)
	}
}
