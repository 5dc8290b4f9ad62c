package main

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// groups visits the five-year groups, and the open one.
func groups(visit func(label string, first, end int)) {
	for first := 0; first < demog.OpenAge; first += 5 {
		visit(fmt.Sprintf("%d-%d", first, first+4), first, first+5)
	}
	visit("100+", demog.OpenAge, demog.OpenAge+1)
}

func (c country) people(calibration *scenarios.Calibration) string {
	var b strings.Builder
	b.WriteString("year,sex,age,status,count\n")
	for _, sex := range demog.Sexes() {
		groups(func(label string, first, end int) {
			for _, status := range demog.Statuses() {
				fmt.Fprintf(&b, "%d,%s,%s,%s,%.0f\n", c.year, sex, label, status, c.unit*math.Round(floats.Sum(calibration.People[sex][status][first:end])/c.unit))
			}
		})
	}
	return b.String()
}

func migrants(c *scenarios.Calibration) string {
	var b strings.Builder
	b.WriteString("year,sex,age,count\n")
	for _, sex := range demog.Sexes() {
		groups(func(label string, first, end int) {
			fmt.Fprintf(&b, "%d,%s,%s,%d\n", c.Start, sex, label, 10*int(math.Round(floats.Sum(c.Migration[sex][first:end])/10)))
		})
	}
	return b.String()
}

// deathRates gives each group its deaths over its years lived, with infants apart.
func deathRates(c *scenarios.Calibration) string {
	var b strings.Builder
	b.WriteString("year,sex,age,mx\n")
	for _, sex := range demog.Sexes() {
		row := func(label string, first, end int) {
			alive, deaths, years := 1.0, 0.0, 0.0
			for _, rate := range c.DeathRates[sex][demog.NeverMarried][first:end] {
				lived := alive * math.Exp(-rate/2)
				alive, deaths, years = alive*math.Exp(-rate), deaths+rate*lived, years+lived
			}
			fmt.Fprintf(&b, "%d,%s,%s,%.3g\n", c.DeathRatesYear, sex, label, deaths/years)
		}
		groups(func(label string, first, end int) {
			if first == 0 {
				row("0", 0, 1)
				label, first = "1-4", 1
			}
			row(label, first, end)
		})
	}
	return b.String()
}

var (
	longNumber = regexp.MustCompile(`-?\d+\.\d{5,}(e-\d+)?|-?\d(\.\d+)?e-\d+`)
	residuals  = regexp.MustCompile(`(?m)^residual = .*\n`)
	fitSource  = regexp.MustCompile(`(?m)^source = .*$`)
)

// curves returns the fitted parameters, rounded. The residuals would give away
// the last year's rates, so they are left out.
func curves(fit *scenarios.FertilityFit) string {
	text := residuals.ReplaceAllString(string(fit.TOML()), "")
	text = fitSource.ReplaceAllString(text, fmt.Sprintf(`source = "Fitted to the Human Fertility Database to %d; later years follow the recent trend, damped"`, fit.Completed().LastYear))
	return longNumber.ReplaceAllStringFunc(text, func(number string) string {
		v, _ := strconv.ParseFloat(number, 64)
		return strconv.FormatFloat(math.Round(v*1e4)/1e4, 'f', -1, 64)
	})
}
