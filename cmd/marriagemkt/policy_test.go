package main

import (
	"context"
	"encoding/csv"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/market"
)

// results runs Austria to 1984 under one policy, and returns the folder of results.
func results(t *testing.T, policy string, args ...string) string {
	t.Helper()
	dir := t.TempDir()
	var stderr strings.Builder
	args = append([]string{"run", "austria-1979", "--out", dir, "--set", "projection.end=1984", "--set", "policy=", "--set", "policy=[{" + policy + "}]"}, args...)
	if execute(t.Context(), args, io.Discard, &stderr) != 0 {
		t.Fatal(&stderr)
	}
	return dir
}

type row map[string]string

func (r row) number(column string) float64 {
	v, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

// sum adds up something of each row of a file of results.
func sum(t *testing.T, dir, name string, value func(row) float64) (total float64) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(dir, name))
	testkit.NoError(t, err)
	lines, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	testkit.NoError(t, err)
	for _, line := range lines[1:] {
		r := row{}
		for i, column := range lines[0] {
			r[column] = line[i]
		}
		total += value(r)
	}
	return total
}

func only(wanted bool, v float64) float64 {
	if wanted {
		return v
	}
	return 0
}

func TestNoFileHasAWeddingUnderTheLegalAge(t *testing.T) {
	for _, model := range append([]market.Rival{"sanderson"}, market.Rivals()...) {
		dir := results(t, "lever='minimum_age', from=1981, set=21", "--set", "market.model="+model.String())
		for file, young := range map[string]func(row) bool{
			"marriages.csv": func(r row) bool { return min(r.number("groom_age"), r.number("bride_age")) < 21 },
			"flows.csv":     func(r row) bool { return strings.HasSuffix(r["event"], "marriage") && r.number("age") < 21 },
		} {
			weddings := func(run string) float64 {
				return sum(t, dir, file, func(r row) float64 {
					return only(r["run"] == run && r["year"] >= "1981" && young(r), r.number("count"))
				})
			}
			if with, without := weddings("policy"), weddings("baseline"); with != 0 || !(without > 1000) {
				t.Errorf("%s, %s: %v young weddings become %v", model, file, without, with)
			}
		}
	}
}

func TestCostIsTheSumOfThePayments(t *testing.T) {
	between := func(r row, column string) bool { return r.number(column) >= 20 && r.number(column) <= 24 }
	for _, c := range []struct {
		policy, file string
		paid         func(row) bool
	}{
		{"lever='marriage', ages='20-24'", "marriages.csv", func(r row) bool { return between(r, "groom_age") || between(r, "bride_age") }},
		{"lever='marriage', ages='20-24', sex='female', status='never_married'", "flows.csv", func(r row) bool {
			return r["event"] == "first_marriage" && r["sex"] == "female" && between(r, "age")
		}},
		{"lever='births', orders='3+'", "births.csv", func(r row) bool { return r["order"] >= "3" }},
		{"lever='marriage', per='birth', ages='20-24'", "births.csv", func(r row) bool { return between(r, "age") }},
	} {
		dir := results(t, c.policy+", from=1980, to=1982, ramp=2, multiply=1.3, payment={1980=1000,1982=3000}, discount_rate=0.05")
		payments := func(run string, rate float64) float64 {
			amounts := map[string]float64{"1980": 500, "1981": 2000, "1982": 3000}
			return sum(t, dir, c.file, func(r row) float64 {
				return only(r["run"] == run && c.paid(r), r.number("count")*amounts[r["year"]]/math.Pow(1+rate, r.number("year")-1980))
			})
		}
		added := func(indicator string) float64 {
			return sum(t, dir, "indicators.csv", func(r row) float64 {
				return only(r["year"] < "1984", map[string]float64{"baseline": -1, "policy": 1}[r["run"]]*r.number(indicator)/math.Pow(1.05, r.number("year")-1980))
			})
		}
		total := payments("policy", 0.05)
		want := map[string]float64{"undiscounted": payments("policy", 0), "discounted": total, "share_anyway": payments("baseline", 0.05) / total, "per_added_birth": total / added("births")}
		if want["per_added_marriage"] = math.NaN(); added("marriages") > 1 {
			want["per_added_marriage"] = total / added("marriages")
		}
		for measure, want := range want {
			got := sum(t, dir, "cost.csv", func(r row) float64 { return only(r["measure"] == measure, r.number("value")) })
			if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got/want-1) > 1e-8 {
				t.Errorf("%s: %s is %v, want %v", c.policy, measure, got, want)
			}
		}
	}
}

func TestTheFilesOfAnExplanationAddUp(t *testing.T) {
	dir := results(t, "lever='marriage', from=1980, multiply=1.3, ages='20-24'}, {lever='births', from=1981, multiply=1.1")
	total := func(file, column string, wanted func(row) bool) float64 {
		return sum(t, dir, file, func(r row) float64 { return only(r[column] != "" && wanted(r), r.number(column)) })
	}
	is := func(column, value string) func(row) bool { return func(r row) bool { return r[column] == value } }
	for _, name := range []string{"marriages", "births"} {
		want := total("indicators.csv", name, is("run", "policy")) - total("indicators.csv", name, is("run", "baseline"))
		sums := []float64{total("parts.csv", "count", is("indicator", name)), total("policies.csv", name, func(row) bool { return true }), total("functions.csv", name, is("model", "sanderson"))}
		if name == "marriages" {
			sums = append(sums, total("gains.csv", "policy", is("sex", "male"))-total("gains.csv", "baseline", is("sex", "male")))
		}
		for i, got := range sums {
			if !(math.Abs(got/want-1) < 1e-8) {
				t.Errorf("%s: sum %d is %v, want %v", name, i, got, want)
			}
		}
	}
}

// The draws would take many minutes, so wherever the interruption falls, it is before their end.
func TestInterruptedDrawsLeaveEarlierResults(t *testing.T) {
	dir := results(t, "lever='marriage', from=1980, multiply=1.3")
	before := filesIn(t, dir)
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	var stdout, stderr strings.Builder
	if code := execute(ctx, []string{"run", "--draws", "100000", "--out", dir}, &stdout, &stderr); code != exitFailure || stdout.Len() > 0 || !strings.HasPrefix(stderr.String(), "interrupted") {
		t.Errorf("exit %d, with %q and %q", code, &stdout, &stderr)
	}
	holdsExactly(t, dir, before)
}
