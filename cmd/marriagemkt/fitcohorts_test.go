package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// trueCohort marries later and less than the one before it.
func trueCohort(born int) schedules.GLG {
	since := float64(born - 1960)
	return schedules.GLG{C: 0.9 - 0.004*since, U: 23 + 0.05*since, B: 3, Lambda: -0.9}
}

// periodRates is what an office would have published from 1970 to 2015.
func periodRates() string {
	rows := []string{"year,age,rate"}
	for year := 1970; year <= 2015; year++ {
		for age := 15; age <= 49; age++ {
			rate := schedules.Between(trueCohort(year-age), float64(age), float64(age+1))
			rows = append(rows, fmt.Sprintf("%d,%d,%.9f", year, age, rate))
		}
	}
	return strings.Join(rows, "\n")
}

// trueWishes writes out the true rates of the single, up to the last cohort that can be known at each age.
func trueWishes(lastFitted int) string {
	text := "extends = 'sweden'\nprojection.end = 2030\n[market.women]\n"
	for _, age := range []int{16, 18, 21, 25, 32, 45} {
		var points []string
		for born := 1955; born <= max(lastFitted, 2015-age); born++ {
			curve := trueCohort(born)
			single := func(age int) float64 { return 1 - curve.C*curve.CDF(float64(age)) }
			points = append(points, fmt.Sprintf("%d = %.9f", born+age, max(math.Log(single(age)/single(age+1)), 1e-4)))
		}
		text += fmt.Sprintf("rate_%d = { %s }\n", age, strings.Join(points, ", "))
	}
	return text
}

func TestProjectedCohortsAreTrueAndRunInAScenario(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	put(t, dir, "rates.csv", periodRates())
	var result struct {
		Cohorts []struct {
			Cohort int
			Basis  string
			Mean   float64
			Single float64 `json:"never_married_50"`
		}
	}
	printed := succeeds(t, dir, "fit", "cohorts", "rates.csv", "--format", "json", "--out", "women")
	testkit.NoError(t, json.Unmarshal([]byte(printed), &result))
	// A cohort is seen to age 2016 less its year of birth. That passes u + 5b up to 1977, and u + 2b up to 1985.
	const firstWhole, lastFree, lastHeld = 1955, 1977, 1985
	if len(result.Cohorts) != 80 {
		t.Fatalf("got %d cohorts, want those of 1921-2000", len(result.Cohorts))
	}
	for _, c := range result.Cohorts {
		want := "too young"
		switch {
		case c.Cohort < firstWhole:
			want = "begins late"
		case c.Cohort <= lastFree:
			want = "free"
		case c.Cohort <= lastHeld:
			want = "lambda held"
		}
		if c.Basis != want {
			t.Errorf("%d is %q, want %q", c.Cohort, c.Basis, want)
		}
		if c.Cohort >= firstWhole && c.Cohort <= lastHeld {
			truth := trueCohort(c.Cohort)
			mean, _ := truth.Moments()
			testkit.Near(t, fmt.Sprint(c.Cohort, " mean"), c.Mean, mean, 1e-3)
			testkit.Near(t, fmt.Sprint(c.Cohort, " single"), c.Single, 1-truth.C*truth.CDF(50), 1e-4)
		}
	}

	put(t, dir, "fitted.toml", "extends = ['sweden', 'women/wishes.toml']\nprojection.end = 2030\n")
	put(t, dir, "true.toml", trueWishes(lastHeld))
	put(t, dir, "plain.toml", "extends = 'sweden'\nprojection.end = 2030\n")
	lastMarriages := func(scenario string) float64 {
		printed := succeeds(t, dir, "run", scenario, "--format", "csv")
		rows := testkit.Must(csv.NewReader(strings.NewReader(printed)).ReadAll())
		last := rows[len(rows)-2] // the final year has only stocks
		return testkit.Must(strconv.ParseFloat(last[slices.Index(rows[0], "marriages")], 64))
	}
	fitted := lastMarriages("fitted.toml")
	testkit.Near(t, "marriages over those of the true wishes", fitted/lastMarriages("true.toml"), 1, 1e-4)
	if plain := lastMarriages("plain.toml"); math.Abs(fitted/plain-1) < 0.05 {
		t.Errorf("the wishes hardly moved the marriages, from %v to %v", plain, fitted)
	}
	details := strings.Join(strings.Fields(succeeds(t, dir, "run", "fitted.toml", "--details")), " ")
	if !strings.Contains(details, "Wishes are not marriages") {
		t.Errorf("the run does not state the assumption:\n%s", details)
	}
}
