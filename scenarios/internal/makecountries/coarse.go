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
	"github.com/marriagemkt/marriagemkt/schedules/fertility"
)

// groups visits the five-year groups, and the open one.
func groups(visit func(label string, first, end int)) {
	const width = 5
	for first := 0; first < demog.OpenAge; first += width {
		visit(fmt.Sprintf("%d-%d", first, first+width-1), first, first+width)
	}
	visit("100+", demog.OpenAge, demog.OpenAge+1)
}

func (c country) people(calibration *scenarios.Calibration) string {
	var b strings.Builder
	b.WriteString("year,sex,age,status,count\n")
	for _, sex := range demog.Sexes() {
		groups(func(label string, first, end int) {
			for _, status := range demog.Statuses() {
				count := floats.Sum(calibration.People[sex][status][first:end])
				fmt.Fprintf(&b, "%d,%s,%s,%s,%.0f\n", c.year, sex, label, status, c.unit*math.Round(count/c.unit))
			}
		})
	}
	return b.String()
}

func migrants(c *scenarios.Calibration) string {
	const unit = 10 // what counts are rounded to
	var b strings.Builder
	b.WriteString("year,sex,age,count\n")
	for _, sex := range demog.Sexes() {
		groups(func(label string, first, end int) {
			count := floats.Sum(c.Migration[sex][first:end])
			fmt.Fprintf(&b, "%d,%s,%s,%d\n", c.Start, sex, label, unit*int(math.Round(count/unit)))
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
			alive := 1.0
			var deaths, years float64
			for _, rate := range c.DeathRates[sex][demog.NeverMarried][first:end] {
				lived := alive * math.Exp(-rate/2)
				deaths += rate * lived
				years += lived
				alive *= math.Exp(-rate)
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
	fitSource  = regexp.MustCompile(`(?m)^source = .*$`)
)

// birthsSource names what the curves were fitted to.
func (c country) birthsSource(fit *scenarios.FertilityFit, lastByOrder int) string {
	const later = "later years follow a rule pooled over countries"
	last := fit.Completed().LastYear
	if c.birthsFrom != "" {
		return fmt.Sprintf("Fitted to the rates of %s to %d, with an assumed split by birth order; %s",
			c.birthsFrom, last, later)
	}
	return fmt.Sprintf("Fitted to the Human Fertility Database to %d, carried to %d by the United "+
		"Nations' rates with each age's mix of birth orders estimated; %s", lastByOrder, last, later)
}

// curves returns the fitted parameters, rounded.
func curves(fit *scenarios.FertilityFit, start int, source string) string {
	text := fitSource.ReplaceAllString(string(fit.TOML()), fmt.Sprintf("source = %q", source))
	const factor = "year_factor = { "
	text = strings.Replace(text, factor, factor+knownYears(fit.Completed(), start), 1)
	return longNumber.ReplaceAllStringFunc(text, func(number string) string {
		v, _ := strconv.ParseFloat(number, 64)
		return strconv.FormatFloat(math.Round(v*1e4)/1e4, 'f', -1, 64)
	})
}

// knownYears returns the points of a year factor that gives the curves the total fertility
// of the observed years, which the built-in projects without their table.
func knownYears(observed *fertility.Model, start int) string {
	if start > observed.LastYear {
		return ""
	}
	curves := *observed
	curves.Observed = nil
	points := fmt.Sprintf("%d = 1, ", start-1)
	for year := start; year < observed.LastYear; year++ {
		factor := observed.Years(year, year, 0)[0].Sum() / curves.Years(year, year, 0)[0].Sum()
		points += fmt.Sprintf("%d = %.3f, ", year, factor)
	}
	return points
}
