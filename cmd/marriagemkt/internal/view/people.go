package view

import (
	"fmt"
	"image/color"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/projection"
)

// familiesSection charts births by order, and who never marries or has no child.
func (a *Analysis) familiesSection() section {
	return section{charts: lazily(func() []chart.Chart { return []chart.Chart{a.orderChart(), a.lifeChart()} })}
}

func (a *Analysis) orderChart() chart.Chart {
	run, with := a.shown()
	lines := chart.Lines{Zero: true}
	for order, label := range orderWords {
		s := chart.Series{Label: label, Colour: chart.Colour(order), Mark: chart.Area}
		for i := range run.Flows {
			s.Add(float64(run.Start+i), run.Flows[i].Births[order].Sum())
		}
		lines.Series = append(lines.Series, s)
	}
	return chart.Chart{
		Name:    "births-by-order",
		Title:   "Births by order" + with,
		Caption: "The layers add up to all births.",
		X:       yearAxis,
		Y:       chart.Axis{Label: units[projection.Births]},
		Body:    lines,
	}
}

// lifeOutcomes are the indicators that describe a cohort, each with the age at which it is taken.
var lifeOutcomes = []struct {
	indicator projection.Indicator
	age       int
}{
	{projection.NeverMarried50Male, 50},
	{projection.NeverMarried50Female, 50},
	{projection.Childless45, 45},
}

func (a *Analysis) lifeChart() chart.Chart {
	lines := chart.Lines{Zero: true}
	for n, run := range runsOf(a.Result) {
		for k, outcome := range lifeOutcomes {
			s := chart.Series{Colour: chart.Colour(k), Mark: chart.Mark(n)}
			if n == 0 { // the legend names each colour once
				s.Label = styles[outcome.indicator].label
			}
			s.Reading = styles[outcome.indicator].label + ", with the policies"
			// Those of age x at the start of a year were born x + 1 years before it.
			lines.Series = append(lines.Series, yearly(run.Run, outcome.indicator, outcome.age+1, s))
		}
	}
	caption := "The oldest cohorts' shares come from the start year's data, or are assumed from past birth rates."
	if a.Policy != nil {
		caption = "Solid lines are the baseline, and dashed ones have the policies. " + caption
	}
	return chart.Chart{
		Name:    "cohorts",
		Title:   "The never married and the childless, by cohort",
		Caption: caption,
		X:       cohortAxis,
		Y:       chart.Axis{Label: "Share of the cohort", Share: true},
		Body:    lines,
	}
}

// pyramidSection charts one year's people, on the same scale in every year.
func (a *Analysis) pyramidSection(name string, year int) section {
	return section{charts: lazily(func() []chart.Chart { return []chart.Chart{a.pyramidChart(name, year)} })}
}

// pyramidsSection charts the last year's people, with earlier years for a slider.
func (a *Analysis) pyramidsSection() section {
	const step, mostFrames = 5, 12
	return section{charts: lazily(func() []chart.Chart {
		start, end := a.Baseline.Start, a.Baseline.End()
		gap := step * ((end-start)/(step*mostFrames) + 1)
		if end-start <= mostFrames {
			gap = 1
		}
		last := a.pyramidChart("pyramid", end)
		last.Frame = fmt.Sprint(end)
		for year := start; year < end; year += gap {
			frame := a.pyramidChart("pyramid", year)
			frame.Frame = fmt.Sprint(year)
			last.Earlier = append(last.Earlier, frame)
		}
		return []chart.Chart{last}
	})}
}

// statusColours are in the order of [demog.Statuses].
var statusColours = []color.NRGBA{chart.Sky, chart.Blue, chart.Orange, chart.Black}

func (a *Analysis) pyramidChart(name string, year int) chart.Chart {
	run, with := a.shown()
	if year == run.Start { // no policy has acted yet
		with = ""
	}
	people := &run.Stocks[year-run.Start].People
	p := chart.Pyramid{Sides: sexWords}
	for _, sex := range demog.Sexes() {
		for i, status := range demog.Statuses() {
			p.Layers[sex] = append(p.Layers[sex], chart.Series{
				Label:  capital(statusWords(status)),
				Colour: statusColours[i],
				Mark:   chart.Area,
				Y:      people[sex][status][:],
			})
		}
		for i := range run.Stocks {
			all := run.Stocks[i].People.AllStatuses(sex)
			p.Limit = max(p.Limit, slices.Max(all[:]))
		}
	}
	return chart.Chart{
		Name:    name,
		Title:   fmt.Sprintf("The population in %d by marital status%s", year, with),
		Caption: "The top bar is everyone aged 100 and over.",
		X:       chart.Axis{Label: "People of each age"},
		Y:       ageAxis,
		Body:    p,
	}
}

// marketSection charts one year's market.
func (a *Analysis) marketSection(year int) section {
	return section{charts: func() ([]chart.Chart, error) {
		run, with := a.shown()
		outcome, err := run.MarketIn(year)
		if err != nil {
			return nil, err
		}
		charts := marketCharts(outcome, fmt.Sprint(year, with))
		for i := range charts {
			charts[i].Caption += " Ages are at the start of the year."
		}
		return charts, nil
	}}
}
