package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/survey"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/schedules"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

// charted is the most groups or models that get a line, and detailed the most
// groups whose fits are shown one by one.
const charted, detailedFits = 8, 6

// bestFits returns each group's best model, of those that converged.
func bestFits(r *survey.Result) []survey.Outcome {
	return slices.CompactFunc(slices.DeleteFunc(slices.Clone(r.Outcomes), func(o survey.Outcome) bool { return failure(o) != "" }),
		func(a, b survey.Outcome) bool { return a.Group == b.Group })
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
		shown = slices.DeleteFunc(slices.Clone(r.Outcomes), func(o survey.Outcome) bool { return failure(o) != "" })
	}
	charts = append(charts, curveChart(r, shown[:min(len(shown), charted)]))
	for i := range charts {
		c := &charts[i]
		c.Title, c.Caption, c.Y.Label = ofEvent(r, c.Title), ofEvent(r, c.Caption), ofEvent(r, c.Y.Label)
	}
	return charts
}

var birthWords = strings.NewReplacer(
	"Ever married", "Mothers", "Married by", "Mothers by", "Marrying", "First births", "shares married", "shares of mothers",
	"has married", "has had a child", "ever marry", "ever have a child", "Ever marry", "Ever a mother", "who marry", "who have a first child")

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
		s := chart.Series{Label: strings.TrimSuffix(outcomePrefix(r, o), ": "), Colour: chart.Colour(i), Mark: chart.Mark(i / 4)}
		for age := 10.0; age <= 50; age += 0.5 {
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
	return chart.Chart{Name: "curve", Title: "The fitted schedule", Caption: caption, X: ageAxis, Y: chart.Axis{Label: "Marrying a year", Share: true}, Body: lines}
}

// fitCharts sets a fit beside its sample, and then shows what is left.
func fitCharts(f *estimate.Fit) []chart.Chart {
	observed, fitted := chart.Series{Label: "Observed", Colour: chart.Black, Mark: chart.Points}, chart.Series{Label: "Fitted", Colour: chart.Vermilion}
	what, caption := "Married by each age", "The observed shares are product-limit estimates, which assume no curve."
	steps := spread(f.ProductLimit, 200)
	for _, s := range steps {
		observed.Add(s.Age, s.Observed)
		fitted.Add(s.Age, s.Fitted)
	}
	for _, c := range f.Cells {
		if age := max(c.Age, c.Cohort); len(steps) == 0 && !c.Single && min(c.Age, c.Cohort) < 0 {
			if what, caption = "Marrying at each age", "Each point is one age of the table."; c.Age < 0 {
				what = "Ever married at each age"
			}
			observed.Add(float64(age), c.Observed)
			fitted.Add(float64(age), c.Fitted)
		}
	}
	if len(observed.X) == 0 {
		return nil
	}
	residuals := chart.Series{Colour: chart.Blue, Mark: chart.Points}
	for i, age := range observed.X {
		residuals.Add(age, observed.Y[i]-fitted.Y[i])
	}
	charts := []chart.Chart{
		{Name: "fit", Title: what + ", observed and fitted", Caption: caption, X: ageAxis, Y: chart.Axis{Label: "Share", Share: true}, Body: chart.Lines{Series: []chart.Series{observed, fitted}, Zero: true}},
		{Name: "residuals", Title: "Residuals: observed less fitted", Caption: "Above 0, the curve is too low.", X: ageAxis, Y: chart.Axis{Label: "Difference, in points", Share: true}, Body: chart.Lines{Series: []chart.Series{residuals}, Zero: true}},
	}
	if len(steps) > 1 {
		charts = append(charts, probabilityCharts(steps)...)
	}
	return charts
}

func probabilityCharts(steps []estimate.Step) []chart.Chart {
	pp, qq := chart.Series{Label: "The sample", Colour: chart.Blue, Mark: chart.Points}, chart.Series{Label: "The sample", Colour: chart.Blue, Mark: chart.Points}
	for _, s := range steps {
		pp.Add(s.Fitted, s.Observed)
		if i, _ := slices.BinarySearchFunc(steps, s.Observed, func(s estimate.Step, p float64) int { return cmp.Compare(s.Fitted, p) }); i > 0 && i < len(steps) {
			a, b := steps[i-1], steps[i]
			qq.Add(a.Age+(b.Age-a.Age)*(s.Observed-a.Fitted)/(b.Fitted-a.Fitted), s.Age)
		}
	}
	beside := func(s chart.Series, from, to float64) chart.Lines {
		return chart.Lines{Series: []chart.Series{{Label: "A perfect fit", Colour: chart.Grey, Mark: chart.Dashed, X: []float64{from, to}, Y: []float64{from, to}}, s}}
	}
	return []chart.Chart{{
		Name: "pp", Title: "P-P plot: shares married, observed against fitted", Caption: "Points off the line show misfit in the middle ages.",
		X: chart.Axis{Label: "Fitted share", Share: true}, Y: chart.Axis{Label: "Observed share", Share: true}, Body: beside(pp, 0, 1),
	}, {
		Name: "qq", Title: "Q-Q plot: ages by which each share has married", Caption: "Points off the line show misfit in the tails.",
		X: chart.Axis{Label: "Fitted age (years)"}, Y: chart.Axis{Label: "Observed age (years)"}, Body: beside(qq, steps[0].Age, steps[len(steps)-1].Age),
	}}
}

func scheduleFinding(r *survey.Result) (finding []string) {
	best := bestFits(r)
	for _, o := range spread(best, 2) {
		var figures []string
		for _, e := range slices.Concat(o.Fit.Estimates, o.Fit.Derived) {
			label, format := "the mean age is ", func(v float64) string { return report.Fixed(v, 1) }
			switch {
			case e.Name == "mean":
			case e.Name == "c" && !r.MarriedOnly:
				label, format = ofEvent(r, "the share who ever marry is "), func(v float64) string { return report.Percent(min(max(v, 0), max(e.Value, 1)), 1) }
			default:
				continue
			}
			if label += format(e.Value); flagOf(e) != "" {
				label += " (" + flagOf(e) + ")"
			} else if e.SE > 0 {
				label += fmt.Sprintf(" (90%% interval %s to %s)", format(e.Value-1.645*e.SE), format(e.Value+1.645*e.SE))
			}
			figures = append(figures, label)
		}
		lead := "By the " + o.Model + " curve"
		if r.Compared {
			lead += ", which ranks first"
		}
		if r.Grouped {
			lead = o.Group + ": b" + lead[1:]
		}
		if len(o.Fit.Effects) > 0 {
			lead += ", for a woman with the average covariates"
		}
		finding = append(finding, lead+", "+cmp.Or(strings.Join(figures, ", and "), "the estimates are those below")+".")
	}
	if len(best) > 2 {
		finding = append(finding, fmt.Sprintf("Those are the first and the last of %d groups. The charts show some, and the tables all.", len(best)))
	}
	return finding
}
