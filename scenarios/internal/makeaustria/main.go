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

// deaths holds one sex's assumed pattern of death rates.
type deaths struct {
	lifeExpectancy float64
	// infant is the rate at age 0, and accidents the height of the hump in youth.
	infant, accidents float64
	// The Gompertz part is atBirth × exp(growth × age).
	atBirth, growth float64
}

var patterns = [2]deaths{
	demog.Male:   {lifeExpectancy: 69, infant: 0.0165, accidents: 0.0013, atBirth: 8e-5, growth: 0.091},
	demog.Female: {lifeExpectancy: 76, infant: 0.013, accidents: 0.0002, atBirth: 1.5e-5, growth: 0.106},
}

// cohortSize is the assumed relative size of each birth cohort, with a rise in
// the early 1960s. The youngest cohorts are the model's own births.
var cohortSize = demog.Path{
	{Year: 1880, Value: 0.8},
	{Year: 1905, Value: 1.05},
	{Year: 1930, Value: 0.92},
	{Year: 1950, Value: 0.97},
	{Year: 1963, Value: 1.17},
	{Year: 1972, Value: 0.98},
	{Year: 1978, Value: 0.86},
}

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
			return patterns[sex].lifeExpectancy - projection.LifeExpectancy(deathRates(sex, level))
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
	const (
		background         = 0.0002    // at every age
		childhood, fading  = 0.0014, 2 // falls by e in so many years
		humpAge, humpWidth = 21, 0.25  // the width is in the log of age
		levelling          = 0.6       // bends the rise at the oldest ages
	)
	p := patterns[sex]
	var rates demog.ByAge
	for age := range rates {
		x := float64(age)
		fromHump := math.Log((x+0.5)/humpAge) / humpWidth
		accidents := p.accidents * math.Exp(-fromHump*fromHump)
		ageing := level * p.atBirth * math.Exp(p.growth*x)
		rates[age] = background + childhood*math.Exp(-x/fading) + accidents + ageing/(1+levelling*ageing)
	}
	rates[0] = p.infant
	return &rates
}

// settle runs the start year's rates until nobody is left from the start, with births set by cohortSize.
func settle(dir string) (*demog.ByGroup, error) {
	const years, boysPerGirl = 150, 1.046
	scenario, err := scenarios.Load(dir)
	if err != nil {
		return nil, err
	}
	study, err := scenario.Prepare(context.Background())
	if err != nil {
		return nil, err
	}
	a := *study.Assumptions
	a.Years = a.Years[:1]
	a.UnmarriedShare = nil
	for born := year - years; born < year; born++ {
		run, err := a.Baseline(context.Background())
		if err != nil {
			return nil, err
		}
		a.Base = run.Final
		girls := girlsBorn(born)
		a.Base.People[demog.Male][demog.NeverMarried][0] = boysPerGirl * girls
		a.Base.People[demog.Female][demog.NeverMarried][0] = girls
	}
	settled := a.Base.People
	scale := people / settled.Sum()
	for sex := range settled {
		for status := range settled[sex] {
			for age := range settled[sex][status] {
				settled[sex][status][age] *= scale
			}
		}
	}
	return &settled, nil
}

// girlsBorn returns a moving mean of cohortSize, which rounds its corners.
func girlsBorn(year int) float64 {
	const usual, reach = 1000, 3
	girls := 0.0
	for offset := -reach; offset <= reach; offset++ {
		girls += usual * cohortSize.At(year+offset) / (2*reach + 1)
	}
	return girls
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
