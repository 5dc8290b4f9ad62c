// Command makeaustria writes the illustrative tables of the austria-1979
// scenario into the folder that it is given.
//
// The population is what the scenario's own rates leave after a century of
// births, so it starts in step with them and shows no ripple.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

const (
	year   = 1979
	people = 7.55e6
)

var lifeExpectancy = [2]float64{69, 76}

// cohortSize is the assumed relative size of each birth cohort, with a rise in
// the early 1960s. The youngest cohorts are the model's own births.
var cohortSize = demog.Path{{Year: 1880, Value: 0.8}, {Year: 1905, Value: 1.05}, {Year: 1930, Value: 0.92}, {Year: 1950, Value: 0.97}, {Year: 1963, Value: 1.17}, {Year: 1972, Value: 0.98}, {Year: 1978, Value: 0.86}}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: makeaustria DIR")
	}
	if err := write(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func write(dir string) error {
	var mortality strings.Builder
	mortality.WriteString("year,sex,age,mx\n")
	var blank demog.ByGroup
	for _, sex := range demog.Sexes() {
		level := optimize.Root(func(level float64) float64 {
			return lifeExpectancy[sex] - projection.LifeExpectancy(deathRates(sex, level))
		}, 0.1, 10)
		for age, rate := range deathRates(sex, level) {
			fmt.Fprintf(&mortality, "%d,%s,%d,%.4g\n", year, sex, age, rate)
			blank[sex][demog.NeverMarried][age] = 1000
		}
	}
	if err := os.WriteFile(filepath.Join(dir, "mortality.csv"), []byte(mortality.String()), 0o666); err != nil {
		return err
	}
	if err := writePopulation(dir, &blank); err != nil {
		return err
	}
	settled, err := settle(dir)
	if err != nil {
		return err
	}
	return writePopulation(dir, settled)
}

// deathRates has infant, accident and Gompertz parts; level scales the last.
func deathRates(sex demog.Sex, level float64) *demog.ByAge {
	var rates demog.ByAge
	for age := range rates {
		x := float64(age)
		accidents := [2]float64{0.0013, 0.0002}[sex] * math.Exp(-math.Pow(math.Log((x+0.5)/21)/0.25, 2))
		ageing := level * [2]float64{8e-5, 1.5e-5}[sex] * math.Exp([2]float64{0.091, 0.106}[sex]*x)
		rates[age] = 0.0002 + 0.0014*math.Exp(-x/2) + accidents + ageing/(1+0.6*ageing)
	}
	rates[0] = [2]float64{0.0165, 0.013}[sex]
	return &rates
}

// settle runs the start year's rates for a century, with births set by cohortSize.
func settle(dir string) (*demog.ByGroup, error) {
	scenario, err := scenarios.Load(dir)
	if err != nil {
		return nil, err
	}
	study, err := scenario.Prepare(context.Background())
	if err != nil {
		return nil, err
	}
	a := *study.Assumptions
	a.Years, a.UnmarriedShare = a.Years[:1], nil
	for born := year - 150; born < year; born++ {
		run, err := a.Baseline(context.Background())
		if err != nil {
			return nil, err
		}
		a.Base = run.Final
		size := 0.0
		for offset := -3; offset <= 3; offset++ {
			size += 1000 * cohortSize.At(born+offset) / 7
		}
		a.Base.People[demog.Male][demog.NeverMarried][0], a.Base.People[demog.Female][demog.NeverMarried][0] = 1.046*size, size
	}
	settled, scale := a.Base.People, people/a.Base.People.Sum()
	for sex := range settled {
		for status := range settled[sex] {
			for age := range settled[sex][status] {
				settled[sex][status][age] *= scale
			}
		}
	}
	return &settled, nil
}

func writePopulation(dir string, counts *demog.ByGroup) error {
	var b strings.Builder
	b.WriteString("year,sex,age,status,count\n")
	for _, sex := range demog.Sexes() {
		for age := range demog.OpenAge + 1 {
			for _, status := range demog.Statuses() {
				fmt.Fprintf(&b, "%d,%s,%d,%s,%.0f\n", year, sex, age, status, counts[sex][status][age])
			}
		}
	}
	return os.WriteFile(filepath.Join(dir, "population.csv"), []byte(b.String()), 0o666)
}
