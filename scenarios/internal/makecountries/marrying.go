package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// marryingFigures are published figures on who marries, which modelled stocks cannot show.
type marryingFigures struct {
	// minors is how many marry in a year, and under16 a share of them.
	minors, under16 float64
	// remarriage is the share of the divorced and widowed who marry in a year.
	remarriage float64
	source     string
}

// usaMarrying takes its minors from two counts by Unchained At Last: 297,000 in 2000-2018, and 315,000 to 2021.
var usaMarrying = marryingFigures{
	minors:     6000,
	under16:    0.04,
	remarriage: 0.026,
	source: "The weights are scaled so that about 6,000 minors marry (Unchained At Last, 2019-2021) " +
		"and 26 per 1,000 of the previously married (NCFMR, 2018).",
}

const adultAge = 18

// band is a set of people whose weights are scaled together.
type band int

const (
	under16 band = iota
	olderMinors
	firstMarrying
	remarrying
	bands
)

func bandOf(status demog.Status, age int) band {
	switch {
	case age < 16:
		return under16
	case age < adultAge:
		return olderMinors
	case status == demog.NeverMarried:
		return firstMarrying
	}
	return remarrying
}

func eachUnmarried(visit func(demog.Sex, demog.Status)) {
	for _, sex := range demog.Sexes() {
		for _, status := range demog.Unmarried() {
			visit(sex, status)
		}
	}
}

func byBand(people *demog.ByGroup) (totals [bands]float64) {
	eachUnmarried(func(sex demog.Sex, status demog.Status) {
		for age, n := range people[sex][status] {
			totals[bandOf(status, age)] += n
		}
	})
	return totals
}

// meet scales the weights until the start year has the figures, and as many marriages as before.
// It calls rewrite to save the calibration in dir.
func (f marryingFigures) meet(c *scenarios.Calibration, dir string, rewrite func() error) error {
	const rounds, tolerance = 30, 0.002
	before, err := startYearMarrying(dir, c.Start)
	if err != nil {
		return err
	}
	var wanted [bands]float64
	wanted[under16] = f.minors * f.under16
	wanted[olderMinors] = f.minors - wanted[under16]
	wanted[remarrying] = f.remarriage * byBand(c.People)[remarrying]
	wanted[firstMarrying] = before.Sum() - f.minors - wanted[remarrying]

	eachUnmarried(func(sex demog.Sex, status demog.Status) {
		c.Weights[sex][status] = withEachMinorsAge(c.Weights[sex][status])
	})
	now := before
	for range rounds {
		got := byBand(now)
		if slices.EqualFunc(got[:], wanted[:], func(a, b float64) bool { return math.Abs(a/b-1) < tolerance }) {
			keepAdultStocks(c, before, now)
			return rewrite()
		}
		eachUnmarried(func(sex demog.Sex, status demog.Status) {
			for i, point := range c.Weights[sex][status] {
				b := bandOf(status, point.Year)
				c.Weights[sex][status][i].Value *= wanted[b] / got[b]
			}
		})
		if err := rewrite(); err != nil {
			return err
		}
		now, err = startYearMarrying(dir, c.Start)
		if err != nil {
			return err
		}
	}
	return errors.New("no weights give the published figures on who marries")
}

// withEachMinorsAge adds points to a path over ages, so that scaling one band leaves the next as it is.
func withEachMinorsAge(weights demog.Path) demog.Path {
	var path demog.Path
	for age := weights[0].Year; age <= adultAge; age++ {
		path = append(path, demog.Point{Year: age, Value: weights.At(age)})
	}
	for _, point := range weights {
		if point.Year > adultAge {
			path = append(path, point)
		}
	}
	return path
}

// keepAdultStocks has migration by status make up for the weddings that adults gained or lost, so that their
// statuses still follow the stocks. Minors change status only by a wedding.
func keepAdultStocks(c *scenarios.Calibration, before, after *demog.ByGroup) {
	eachUnmarried(func(sex demog.Sex, status demog.Status) {
		rates := &c.StatusRates[sex][status]
		clear(rates[:adultAge+1])
		for age := adultAge + 1; age < demog.OpenAge; age++ {
			// A rate above 0 is a share of the married, and one below 0 a share of the status.
			base := func(gain float64) float64 {
				if gain > 0 {
					return c.People[sex][demog.Married][age]
				}
				return c.People[sex][status][age]
			}
			gain := rates[age]*base(rates[age]) + after[sex][status][age] - before[sex][status][age]
			if base(gain) > 0 {
				rates[age] = gain / base(gain)
			}
		}
	})
}

func startYearMarrying(dir string, start int) (*demog.ByGroup, error) {
	scenario, err := scenarios.Load(dir)
	if err != nil {
		return nil, err
	}
	scenario, err = scenario.With("policy=", fmt.Sprint("projection.end=", start+1))
	if err != nil {
		return nil, err
	}
	study, err := scenario.Prepare(context.Background())
	if err != nil {
		return nil, err
	}
	result, err := study.Run(context.Background())
	if err != nil {
		return nil, err
	}
	return &result.Baseline.Flows[0].Marrying, nil
}
