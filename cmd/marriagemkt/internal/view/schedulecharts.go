package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/survey"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/schedules"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

const (
	// charted is the most groups or models that get a line: one for each colour.
	charted = 8
	// solidLines is how many of those are solid. The rest are dashed, to be told apart.
	solidLines = 4
	// detailedFits is the most groups whose fits are shown one by one.
	detailedFits = 6
	// chartedSteps keeps a large sample's chart small, and is still more than the eye can part.
	chartedSteps = 200
	// A curve is drawn over the ages that hold nearly all first marriages.
	youngestCharted = 10.0
	oldestCharted   = 50.0
)

// convergedFits returns the outcomes that are answers.
func convergedFits(r *survey.Result) []survey.Outcome {
	return slices.DeleteFunc(slices.Clone(r.Outcomes), func(o survey.Outcome) bool { return failure(o) != "" })
}

// bestFits returns each group's best model, of those that converged.
func bestFits(r *survey.Result) []survey.Outcome {
	return slices.CompactFunc(convergedFits(r), func(a, b survey.Outcome) bool { return a.Group == b.Group })
}

// spread returns at most n of some items, evenly spaced from the first to the last.
func spread[T any](items []T, n int) []T {
	if len(items) <= n {
		return items
	}
	chosen := make([]T, n)
	for i := range chosen {
		chosen[i] = items[i*(len(items)-1)/(n-1)]
	}
	return chosen
}

func scheduleCharts(r *survey.Result) (charts []chart.Chart) {
	best := bestFits(r)
	for i, o := range spread(best, detailedFits) {
		own := fitCharts(o.Fit)
		if len(best) > 1 {
			own = own[:min(len(own), 1)]
		}
		for _, c := range own {
			if who := strings.TrimSuffix(outcomePrefix(r, o), ": "); who != "" {
				c.Title += " (" + who + ")"
			}
			if len(best) > 1 {
				c.Name += fmt.Sprint("-", i+1)
			}
			charts = append(charts, c)
		}
	}
	shown := spread(best, charted)
	if !r.Grouped {
		shown = convergedFits(r)
	}
	charts = append(charts, curveChart(r, shown[:min(len(shown), charted)]))
	for i := range charts {
		c := &charts[i]
		c.Title = ofEvent(r, c.Title)
		c.Caption = ofEvent(r, c.Caption)
		c.Y.Label = ofEvent(r, c.Y.Label)
	}
	return charts
}

var birthWords = strings.NewReplacer(
	"Ever married", "Mothers",
	"Married by", "Mothers by",
	"Marrying", "First births",
	"shares married", "shares of mothers",
	"has married", "has had a child",
	"ever marry", "ever have a child",
	"Ever marry", "Ever a mother",
	"who marry", "who have a first child",
)

// ofEvent rewords a phrase about first marriages for a sample of first births.
func ofEvent(r *survey.Result, phrase string) string {
	if r.OfBirths {
		return birthWords.Replace(phrase)
	}
	return phrase
}

func curveChart(r *survey.Result, outcomes []survey.Outcome) chart.Chart {
	lines := chart.Lines{Zero: true}
	for i, o := range outcomes {
		s := chart.Series{Label: strings.TrimSuffix(outcomePrefix(r, o), ": "), Colour: chart.Colour(i)}
		if i >= solidLines {
			s.Mark = chart.Dashed
		}
		for age := youngestCharted; age <= oldestCharted; age += 0.5 {
			s.Add(age, schedules.Between(o.Fit.Curve, age-0.5, age+0.5))
		}
		lines.Series = append(lines.Series, s)
	}
	caption := "The share of a whole cohort who marry within half a year of each age."
	if r.MarriedOnly {
		caption = "The share of those who ever marry who do so within half a year of each age."
	}
	if len(outcomes) > 0 && len(outcomes[0].Fit.Effects) > 0 {
		caption += " It is that of a woman with the average covariates."
	}
	return chart.Chart{
		Name:    "curve",
		Title:   "The fitted schedule",
		Caption: caption,
		X:       ageAxis,
		Y:       chart.Axis{Label: "Marrying a year", Share: true},
		Body:    lines,
	}
}

// fitCharts sets a fit beside its sample, and then shows what is left.
func fitCharts(f *estimate.Fit) []chart.Chart {
	observed := chart.Series{Label: "Observed", Colour: chart.Black, Mark: chart.Points}
	fitted := chart.Series{Label: "Fitted", Colour: chart.Vermilion}
	what := "Married by each age"
	caption := "The observed shares are product-limit estimates, which assume no curve."
	steps := spread(f.ProductLimit, chartedSteps)
	for _, s := range steps {
		observed.Add(s.Age, s.Observed)
		fitted.Add(s.Age, s.Fitted)
	}
	for _, c := range f.Cells {
		// A table's cell has an age at marriage or at the interview, and the other is negative.
		ofTable := min(c.Age, c.Cohort) < 0
		if len(steps) > 0 || c.Single || !ofTable {
			continue
		}
		what = "Marrying at each age"
		if c.Age < 0 {
			what = "Ever married at each age"
		}
		caption = "Each point is one age of the table."
		age := float64(max(c.Age, c.Cohort))
		observed.Add(age, c.Observed)
		fitted.Add(age, c.Fitted)
	}
	if len(observed.X) == 0 {
		return nil
	}
	residuals := chart.Series{Colour: chart.Blue, Mark: chart.Points}
	for i, age := range observed.X {
		residuals.Add(age, observed.Y[i]-fitted.Y[i])
	}
	charts := []chart.Chart{{
		Name:    "fit",
		Title:   what + ", observed and fitted",
		Caption: caption,
		X:       ageAxis,
		Y:       chart.Axis{Label: "Share", Share: true},
		Body:    chart.Lines{Series: []chart.Series{observed, fitted}, Zero: true},
	}, {
		Name:    "residuals",
		Title:   "Residuals: observed less fitted",
		Caption: "Above 0, the curve is too low.",
		X:       ageAxis,
		Y:       chart.Axis{Label: "Difference, in points", Share: true},
		Body:    chart.Lines{Series: []chart.Series{residuals}, Zero: true},
	}}
	if len(steps) > 1 {
		charts = append(charts, probabilityCharts(steps)...)
	}
	return charts
}

func probabilityCharts(steps []estimate.Step) []chart.Chart {
	pp := chart.Series{Label: "The sample", Colour: chart.Blue, Mark: chart.Points}
	qq := pp
	for _, s := range steps {
		pp.Add(s.Fitted, s.Observed)
		if age, ok := fittedAge(steps, s.Observed); ok {
			qq.Add(age, s.Age)
		}
	}
	return []chart.Chart{{
		Name:    "pp",
		Title:   "P-P plot: shares married, observed against fitted",
		Caption: "Points off the line show misfit in the middle ages.",
		X:       chart.Axis{Label: "Fitted share", Share: true},
		Y:       chart.Axis{Label: "Observed share", Share: true},
		Body:    besideDiagonal(pp, 0, 1),
	}, {
		Name:    "qq",
		Title:   "Q-Q plot: ages by which each share has married",
		Caption: "Points off the line show misfit in the tails.",
		X:       chart.Axis{Label: "Fitted age (years)"},
		Y:       chart.Axis{Label: "Observed age (years)"},
		Body:    besideDiagonal(qq, steps[0].Age, steps[len(steps)-1].Age),
	}}
}

// fittedAge interpolates the age at which the curve reaches a share, if that is within the steps.
func fittedAge(steps []estimate.Step, share float64) (age float64, ok bool) {
	i, _ := slices.BinarySearchFunc(steps, share, func(s estimate.Step, share float64) int {
		return cmp.Compare(s.Fitted, share)
	})
	if i == 0 || i == len(steps) {
		return 0, false
	}
	a, b := steps[i-1], steps[i]
	return a.Age + (b.Age-a.Age)*(share-a.Fitted)/(b.Fitted-a.Fitted), true
}

func besideDiagonal(s chart.Series, from, to float64) chart.Lines {
	diagonal := chart.Series{Label: "A perfect fit", Colour: chart.Grey, Mark: chart.Dashed}
	diagonal.Add(from, from)
	diagonal.Add(to, to)
	return chart.Lines{Series: []chart.Series{diagonal, s}}
}
