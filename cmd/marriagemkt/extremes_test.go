package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// country is Austria of 1979, changed, and run for five years with its grant.
type country struct {
	*testing.T
	dir                  string
	Baseline, Difference map[string][]float64
}

// asWhole draws a whole number about an expected one, from a fixed seed.
func asWhole() func(float64) float64 {
	source := rand.NewPCG(1, 2)
	return func(n float64) float64 {
		if n <= 0 {
			return 0
		}
		return distuv.Poisson{Lambda: n, Src: source}.Rand()
	}
}

// rewrite copies the baseline's rows of a table, with new counts.
func (c *country) rewrite(from, to, columns string, count func(row) float64) {
	var table strings.Builder
	table.WriteString(columns + ",count\n")
	sum(c.T, c.dir, from, func(r row) float64 {
		if r["run"] != "policy" {
			for column := range strings.SplitSeq(columns, ",") {
				table.WriteString(r[column] + ",")
			}
			fmt.Fprintln(&table, count(r))
		}
		return 0
	})
	put(c.T, c.dir, to, table.String())
}

const people = "year,sex,age,status"

// newCountry gives each group of people a new count.
func newCountry(t *testing.T, count func(row) float64) *country {
	c := &country{T: t, dir: t.TempDir()}
	succeeds(t, c.dir, "init", "--from", "austria-1979")
	c.rewrite("population.csv", "population.csv", people, count)
	return c
}

func unchanged(r row) float64 { return r.number("count") }

func (c *country) json(into any, args ...string) {
	c.Helper()
	testkit.NoError(c.T, json.Unmarshal([]byte(succeeds(c.T, c.dir, append(args, "--format", "json")...)), into))
}

func (c *country) between(what string, got, low, high float64) {
	c.Helper()
	if c.Logf("%s: %v", what, got); !(got >= low && got <= high) {
		c.Errorf("%s is %v, want from %v to %v", what, got, low, high)
	}
}

var nonsense = regexp.MustCompile(`\bNaN\b|\bInf\b|%!`)

// run projects the country, and checks what must hold of any.
func (c *country) run(settings ...string) *country {
	args := []string{"run", ".", "--explain", "--draws", "4", "--out", "out"}
	for _, s := range append(settings, "projection.end=1984", "uncertainty.drift={marriage=0.05,fertility=0.05}") {
		args = append(args, "--set", s)
	}
	c.json(c, args...)
	for name, text := range filesIn(c.T, filepath.Join(c.dir, "out")) {
		if (strings.Contains(text, "NaN") || strings.Contains(text, "Inf") || strings.Contains(text, "%!")) && nonsense.MatchString(text) {
			c.Errorf("%s has %s", name, nonsense.FindString(text))
		}
		if slices.Contains([]string{"population.csv", "marriages.csv", "births.csv", "parity.csv", "gains.csv"}, name) && strings.Contains(text, ",-") {
			c.Errorf("%s has a negative count", name)
		}
	}
	b := c.Baseline
	rounding := 1e-9 * b["population"][0]
	for i := range 5 {
		if gap := b["population"][i] + b["births"][i] - b["deaths"][i] + b["net_migration"][i] - b["population"][i+1]; !(math.Abs(gap) < rounding) {
			c.Errorf("year %d leaves %v people unexplained", i, gap)
		}
	}
	c.between("the gap in the accounts", sum(c.T, c.dir, "out/accounts.csv", func(r row) float64 {
		gap := -r.number("end")
		for _, column := range []string{"start", "births", "deaths", "net_migration", "marriages", "divorces", "widowhoods"} {
			gap += r.number(column)
		}
		return math.Abs(gap)
	}), 0, rounding)
	c.between("grooms less brides", sum(c.T, c.dir, "out/accounts.csv", func(r row) float64 {
		return only(r["status"] == "married", map[string]float64{"male": 1, "female": -1}[r["sex"]]*r.number("marriages"))
	}), -rounding, rounding)
	effect := 0.0
	for _, n := range c.Difference["marriages"] {
		effect += n
	}
	c.between("the effect less its parts", effect-sum(c.T, c.dir, "out/parts.csv", func(r row) float64 { return only(r["indicator"] == "marriages", r.number("count")) }), -rounding, rounding)
	c.between("intervals out of order", sum(c.T, c.dir, "out/intervals.csv", func(r row) float64 {
		return only(r.number("p05") > r.number("p50") || r.number("p50") > r.number("p95"), 1)
	}), 0, 0)
	// Only the never married wish 10% more, so weddings rise by a little less.
	c.between("the grant's first effect", c.Difference["marriages"][1]/b["marriages"][1], 0.06, 0.1)
	return c
}

// fit estimates the market from the first year's weddings, which should give back Austria's.
func (c *country) fit(observe func(float64) float64, tolerance float64) {
	succeeds(c.T, c.dir, "solve", ".", "--out", "solved")
	c.rewrite("solved/market.csv", "weddings.csv", "groom_age,bride_age", func(r row) float64 { return observe(r.number("count")) })
	var fit struct {
		Parameters []struct {
			Name     string
			Estimate float64
		}
	}
	c.json(&fit, "fit", "market", "--marriages", "weddings.csv", "--population", "population.csv", "--where", "year=1979")
	got := map[string]float64{}
	for _, p := range fit.Parameters {
		got[p.Name] = p.Estimate
	}
	for name, want := range map[string]float64{"men.scale": 0.709, "women.ever_marrying": 0.923, "spouse_age_sd": 3.45} {
		c.between("the fitted "+name+" over the true", got[name]/want, 1-tolerance, 1+tolerance)
	}
}

// calibrate makes a scenario from the baseline's stocks to 1983, which should foresee that year's events.
func (c *country) calibrate(observe func(float64) float64, tolerance float64) {
	c.rewrite("out/population.csv", "stocks.csv", people, func(r row) float64 { return observe(r.number("count")) })
	rates := "year,age,rate\n"
	for age := 15; age < 50; age++ {
		rates += fmt.Sprintf("1982,%d,%.5f\n", age, c.Baseline["tfr"][3]*distuv.Normal{Mu: 26.5, Sigma: 5}.Prob(float64(age)+0.5))
	}
	put(c.T, c.dir, "rates.csv", rates)
	succeeds(c.T, c.dir, "calibrate", "--population", "stocks.csv", "--mortality", "mortality.csv", "--fertility", "rates.csv", "--year", "1983", "--out", "made")
	var made country
	c.json(&made, "run", "made", "--set", "projection.end=1984")
	for _, name := range []string{"marriages", "births", "deaths"} {
		c.between("calibrated "+name+" over the true", made.Baseline[name][0]/c.Baseline[name][4], 1-tolerance, 1+tolerance)
	}
}

func exactly(n float64) float64 { return n }

// againstUsual lets a difference in marriage reach births, whose rates are otherwise given.
const againstUsual = "fertility.reference=austria-1979"

func TestExtremePopulations(t *testing.T) {
	t.Parallel()
	usual := newCountry(t, unchanged).run().Baseline
	// over is an indicator in one of the years, over its usual value.
	over := func(c *country, name string, i int) float64 { return c.Baseline[name][i] / usual[name][i] }
	squeeze := func(c *country, i int) float64 {
		return c.Baseline["marriage_squeeze"][i] - usual["marriage_squeeze"][i]
	}
	scaleMen := func(from, to, factor float64) func(row) float64 {
		return func(r row) float64 {
			return r.number("count") * (1 + only(r["sex"] == "male" && r.number("age") >= from && r.number("age") <= to, factor-1))
		}
	}
	fertility := func(tfr, leastGrowth, mostGrowth float64) func(*testing.T) {
		return func(t *testing.T) {
			c := newCountry(t, unchanged).run(fmt.Sprint("fertility.tfr=", tfr))
			for i := range 5 {
				c.between("tfr", c.Baseline["tfr"][i], tfr-1e-5, tfr+1e-5)
			}
			c.between("births over tfr, against the usual", over(c, "births", 0)/over(c, "tfr", 0), 0.9, 1.1)
			c.between("marriages", over(c, "marriages", 4), 0.9999, 1.0001) // the children are too young
			c.between("growth", c.Baseline["population"][5]/c.Baseline["population"][0]-1, leastGrowth, mostGrowth)
			c.calibrate(exactly, 0.1)
		}
	}
	for name, test := range map[string]func(*testing.T){
		"5,000 people": func(t *testing.T) {
			share, whole := 5000/usual["population"][0], asWhole()
			c := newCountry(t, func(r row) float64 { return whole(share * r.number("count")) }).run()
			c.between("empty cells", sum(t, c.dir, "population.csv", func(r row) float64 { return only(r["count"] == "0", 1) }), 250, 808)
			for _, name := range []string{"marriages", "births", "deaths"} {
				c.between(name+" a head", over(c, name, 0)/share, 0.8, 1.2)
			}
			c.fit(whole, 0.5)
			c.calibrate(math.Round, 0.3)
		},
		"1.4 billion": func(t *testing.T) {
			factor := 1.4e9 / usual["population"][0]
			c := newCountry(t, func(r row) float64 { return factor * r.number("count") }).run()
			for _, name := range []string{"population", "marriages", "births", "deaths", "divorces"} {
				c.between(name+" a head", over(c, name, 4)/factor, 1-1e-8, 1+1e-8)
			}
			c.fit(math.Round, 0.002)
			c.calibrate(math.Round, 0.1)
		},
		"men of 20 to 29 halved by war": func(t *testing.T) {
			c := newCountry(t, scaleMen(20, 29, 0.5)).run(againstUsual)
			c.between("the rise in men's scarcity", squeeze(c, 0), 0.1, 1)
			// Men do two thirds of their marrying at those ages, and those left marry more readily.
			c.between("marriages", over(c, "marriages", 0), 0.68, 0.9)
			c.between("births", over(c, "births", 4), 0.85, 0.999)
			c.fit(exactly, 0.002)
			c.calibrate(exactly, 0.1)
		},
		"a sex ratio of 1.2": func(t *testing.T) {
			c := newCountry(t, scaleMen(0, 39, 1.2/1.05)).run("fertility.sex_ratio=1.2")
			born := func(sex string) float64 {
				return sum(t, c.dir, "out/accounts.csv", func(r row) float64 { return only(r["sex"] == sex, r.number("births")) })
			}
			c.between("boys per girl", born("male")/born("female"), 1.2-1e-9, 1.2+1e-9)
			c.between("the rise in men's scarcity", squeeze(c, 0), -0.2, -0.02)
			// More weddings in all, and yet fewer for each man.
			c.between("marriages", over(c, "marriages", 0), 1.02, 1.12)
			c.fit(exactly, 0.002)
			c.calibrate(exactly, 0.1)
		},
		"migration that doubles young men": func(t *testing.T) {
			c := newCountry(t, unchanged)
			migrants, all := "year,sex,age,count\n", 0.0
			for age := range 101 {
				n := sum(t, c.dir, "population.csv", func(r row) float64 {
					return only(age >= 20 && age < 30 && r["sex"] == "male" && r["age"] == fmt.Sprint(age), r.number("count"))
				})
				migrants, all = migrants+fmt.Sprintf("1979,male,%d,%v\n1979,female,%[1]d,0\n", age, n), all+n
			}
			put(t, c.dir, "migration.csv", migrants)
			c.run("migration.file=migration.csv", "migration.scale={1979=1,1980=0}", againstUsual)
			c.between("migrants", c.Baseline["net_migration"][0]/all, 0.999, 1.001)
			c.between("the rise in men's scarcity", squeeze(c, 1), -1, -0.1)
			c.between("marriages", over(c, "marriages", 1), 1.1, 1.45)
			c.between("births", over(c, "births", 4), 1.001, 1.15)
		},
		"total fertility of 0.7": fertility(0.7, -0.06, -0.02),
		"total fertility of 7":   fertility(7, 0.12, 0.25),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t)
		})
	}
}
