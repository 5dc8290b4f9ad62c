package scenarios_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// divorceVariance is a covariance with nothing but the variance of the log of divorce.
func divorceVariance(variance float64) string {
	return fmt.Sprintf("uncertainty.errors.covariance=[%s%v]", strings.Repeat("0,", 119), variance)
}

// The first year's divorces are in step with their rate, so their percentiles are a lognormal's.
func TestTheCovarianceIsDrawn(t *testing.T) {
	const sd = 0.2
	in := drawn(t, 400, "austria-1979", "policy=", "projection.end=1980", divorceVariance(sd*sd))
	divorces := in.Baseline[projection.Divorces][0]
	got := math.Log(divorces.High/divorces.Low) / (2 * 1.645)
	if math.Abs(got/sd-1) > 0.14 { // three standard errors
		t.Errorf("the log of divorces has a spread of %.3f, for %v", got, sd)
	}
}

func TestFaultyErrorsAreRefused(t *testing.T) {
	scenario, err := scenarios.Load("austria-1979")
	if err != nil {
		t.Fatal(err)
	}
	for setting, want := range map[string]string{
		"uncertainty.errors.covariance=[1,0,1]": "needs 120 numbers",
		divorceVariance(-1):                     "is no covariance",
		"uncertainty.errors.widowed=2":          "uncertainty.errors.widowed",
		"uncertainty.errors.widows=0.01":        "widowed",
	} {
		changed, err := scenario.With(setting)
		if err == nil {
			_, err = changed.Prepare(t.Context())
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s gives %v, and not %q", setting, err, want)
		}
	}
}

// An error in the statuses moves people among them, and in its first year makes no one and no wedding.
func TestErrorsOfStatusKeepThePeople(t *testing.T) {
	study := prepare(t, "austria-1979", "policy=", "projection.end=1980", "uncertainty.errors.statuses=0.1")
	in, err := study.Draw(t.Context(), scenarios.DrawOptions{Draws: 400, Seed: 1, ByGroup: true})
	if err != nil {
		t.Fatal(err)
	}
	total := in.Baseline[projection.TotalPopulation][1]
	if marriages := in.Baseline[projection.Marriages][0]; total.High-total.Low > 1 || marriages.High-marriages.Low > 1e-6 {
		t.Errorf("the population is %v and the marriages %v", total, marriages)
	}
	for _, g := range in.Groups {
		if g.Sex != demog.Female || g.Ages.Min != 40 || g.Status != demog.Divorced {
			continue
		}
		// Wives far outnumber them, so their log moves nearly as their log odds do.
		got := math.Log(g.Baseline[1].High/g.Baseline[1].Low) / (2 * 1.645)
		if got < 0.08 || got > 0.11 {
			t.Errorf("the log of the divorced has a spread of %.3f, for 0.1 in their odds", got)
		}
	}
}

func TestGroupsAddUpAndChangeNoDraw(t *testing.T) {
	study := prepare(t, short(t, grant+drifting+"[uncertainty.errors]\nmarriage_ages = 0.05\ncohorts = 0.01\n"))
	options := scenarios.DrawOptions{Draws: 5, Seed: 1}
	plain, err := study.Draw(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	options.ByGroup = true
	grouped, err := study.Draw(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	if plain.Groups != nil || fmt.Sprint(plain.Effect) != fmt.Sprint(grouped.Effect) {
		t.Error("the groups are kept unasked, or change the draws")
	}
	var adults, addedMarried float64
	for _, g := range grouped.Groups {
		adults += g.Baseline[0].Median
		if g.Status == demog.Married {
			addedMarried += g.Effect[len(g.Effect)-1].Low
		}
	}
	for _, sex := range demog.Sexes() {
		people := study.Assumptions.Base.People.AllStatuses(sex)
		for _, n := range people[15:] {
			adults -= n
		}
	}
	if math.Abs(adults) > 1e-3 || addedMarried <= 0 {
		t.Errorf("the groups miss the adults by %v, and the grant adds %v to the married", adults, addedMarried)
	}
}
