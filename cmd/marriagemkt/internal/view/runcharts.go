package view

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

var (
	yearAxis   = chart.Axis{Label: "Year", Whole: true}
	ageAxis    = chart.Axis{Label: "Age", Whole: true}
	cohortAxis = chart.Axis{Label: "Year of birth", Whole: true}
)

// units label each main indicator's axis.
var units = map[projection.Indicator]string{
	projection.TotalPopulation: "People", projection.Marriages: "Marriages a year", projection.Births: "Births a year", projection.TFR: "Children per woman",
	projection.NetMigration: "Net migrants a year", projection.LifeExpectancyFemale: "Years", projection.LifeExpectancyMale: "Years", projection.Share65Plus: "Share of the population",
}

func axisOf(i projection.Indicator) chart.Axis {
	return chart.Axis{Label: units[i], Share: styles[i].share}
}

func capital(words string) string { return strings.ToUpper(words[:1]) + words[1:] }

// yearly returns an indicator in each year that has one, less a lag.
func yearly(run *projection.Run, i projection.Indicator, lag int, s chart.Series) chart.Series {
	for year := run.Start; year <= run.End(); year++ {
		if v, ok := run.Indicator(i, year); ok {
			s.Add(float64(year-lag), v)
		}
	}
	return s
}

func withBand(s chart.Series, start int, intervals []scenarios.Interval) chart.Series {
	for _, year := range s.X {
		s.Low, s.High = append(s.Low, intervals[int(year)-start].Low), append(s.High, intervals[int(year)-start].High)
	}
	return s
}

// Trends returns the charts of a run that span its years.
func (a *Analysis) Trends() (charts []chart.Chart) {
	levels := slices.Concat(mainIndicators, projectionIndicators)
	if a.Policy != nil {
		levels = []projection.Indicator{projection.Marriages, projection.Births, projection.TFR, projection.TotalPopulation}
	}
	if a.Explanation != nil {
		if charts = append(charts, a.effectChart(projection.Marriages), a.effectChart(projection.Births)); a.aimsAtBirths() {
			slices.Reverse(charts)
		}
		charts = append(charts, a.effectChart(projection.TFR))
	}
	for _, i := range levels {
		charts = append(charts, a.levelChart(i))
	}
	if a.Intervals != nil && len(a.Intervals.Influences) > 0 {
		charts = append(charts, influenceChart(a.Intervals))
	}
	return append(charts, a.orderChart(), a.lifeChart())
}

// charts returns all of a run's, with the market of the first year of any policy.
func (a *Analysis) charts() ([]chart.Chart, error) {
	start, end := a.Baseline.Start, a.Baseline.End()
	markets, err := a.Markets(firstPolicyYear(start, end-1, a.Study.Policies))
	first := a.Pyramid(start)
	first.Name = "pyramid-start"
	return slices.Concat(a.Trends(), []chart.Chart{first, a.Pyramid(end)}, markets), err
}

// shown returns the policy run, or the baseline if there is none, and words for a title.
func (a *Analysis) shown() (*projection.Run, string) {
	if a.Policy == nil {
		return a.Baseline, ""
	}
	return a.Policy, ", with the policies"
}

const bandWords = " Shading is the 90% interval."

func (a *Analysis) levelChart(i projection.Indicator) chart.Chart {
	c, lines := chart.Chart{Name: i.String(), Title: styles[i].label, X: yearAxis, Y: axisOf(i)}, chart.Lines{}
	for n, run := range runsOf(a.Result) {
		s := yearly(run.Run, i, 0, chart.Series{Label: capital(run.name), Colour: chart.Colour(n), Mark: chart.Mark(n)})
		if a.Intervals != nil {
			s = withBand(s, run.Start, bandsOf(a.Intervals)[n].series[i])
		}
		lines.Series = append(lines.Series, s)
	}
	if c.Body, c.Caption = lines, "The axis need not start at 0."; a.Policy != nil {
		c.Title += ", without and with the policies"
	}
	if a.Intervals != nil {
		c.Caption += bandWords
	}
	if a.Intervals != nil && a.Policy != nil {
		c.Caption += " The runs share their draws, so overlap does not mean that there is no effect."
	}
	return c
}

// withoutNoise keeps an axis from magnifying the rounding in a difference of two runs.
func withoutNoise(d float64) float64 { return math.Round(d*1e6) / 1e6 }

func (a *Analysis) effectChart(i projection.Indicator) chart.Chart {
	lines, total := chart.Lines{Zero: true}, chart.Series{Label: "Total", Colour: chart.Black}
	for year := a.Baseline.Start; year < a.Baseline.End(); year++ {
		d, _ := difference(a.Baseline, a.Policy, i, year)
		total.Add(float64(year), withoutNoise(d))
	}
	for _, p := range parts {
		if p.of != i {
			continue
		}
		s := chart.Series{Label: capital(strings.TrimPrefix(p.label, "the ")), Colour: []color.NRGBA{chart.Sky, chart.Orange, chart.Green, chart.Purple}[len(lines.Series)], Mark: chart.Area, X: total.X}
		for _, year := range a.Explanation.Parts {
			s.Y = append(s.Y, withoutNoise(p.value(year)))
		}
		lines.Series = append(lines.Series, s)
	}
	caption := "The policy run less the baseline. The coloured parts add up to the line."
	if a.Intervals != nil {
		total, caption = withBand(total, a.Baseline.Start, a.Intervals.Effect[i]), caption+" The dotted lines are its 90% interval."
	}
	if lines.Series = append(lines.Series, total); i == projection.TFR {
		caption = "The policy run less the baseline. Births that only come earlier raise it for a time." + map[bool]string{true: bandWords}[a.Intervals != nil]
		return chart.Chart{Name: "effect-tfr", Title: "The effect on total fertility", Caption: caption, X: yearAxis, Y: axisOf(i), Body: lines}
	}
	return chart.Chart{Name: "effect-" + i.String(), Title: fmt.Sprintf("The effect on %s, and where it comes from", i), Caption: caption, X: yearAxis, Y: chart.Axis{Label: "Added " + i.String() + " a year"}, Body: lines}
}

func influenceChart(in *scenarios.Intervals) chart.Chart {
	of, value := "births", func(e scenarios.Effect) float64 { return e.Births }
	if first := in.Influences[0]; math.Abs(first.High.Births-first.Low.Births) < 0.5 {
		of, value = "marriages", func(e scenarios.Effect) float64 { return e.Marriages }
	}
	if in.Policy != nil {
		of = "added " + of
	}
	var bars chart.Ranges
	for _, i := range in.Influences[:min(len(in.Influences), 7)] {
		bars = append(bars, chart.Range{Label: i.Name, From: value(i.Low), To: value(i.High)})
	}
	return chart.Chart{
		Name: "influences", Title: "Which assumptions matter most for " + of, X: chart.Axis{Label: capital(of) + " over all years"}, Body: bars,
		Caption: "Each bar moves one assumption from its 5th to its 95th percentile, and holds the rest.",
	}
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
	return chart.Chart{Name: "births-by-order", Title: "Births by order" + with, Caption: "The layers add up to all births.", X: yearAxis, Y: chart.Axis{Label: units[projection.Births]}, Body: lines}
}

var orderWords = [demog.Orders]string{"First", "Second", "Third", "Fourth", "Later"}

func (a *Analysis) lifeChart() chart.Chart {
	lines, caption := chart.Lines{Zero: true}, "The oldest cohorts' shares come from the start year's data, or are assumed from past birth rates."
	for n, run := range runsOf(a.Result) {
		for k, i := range []projection.Indicator{projection.NeverMarried50Male, projection.NeverMarried50Female, projection.Childless45} {
			// Those of age x at the start of a year were born x + 1 years before it.
			lines.Series = append(lines.Series, yearly(run.Run, i, [3]int{51, 51, 46}[k], chart.Series{Label: [2]string{styles[i].label}[n], Colour: chart.Colour(k), Mark: chart.Mark(n)}))
		}
	}
	if a.Policy != nil {
		caption = "Solid lines are the baseline, and dashed ones have the policies. " + caption
	}
	return chart.Chart{Name: "cohorts", Title: "The never married and the childless, by cohort", Caption: caption, X: cohortAxis, Y: chart.Axis{Label: "Share of the cohort", Share: true}, Body: lines}
}

// Pyramid returns one year's people, on the same scale in every year.
func (a *Analysis) Pyramid(year int) chart.Chart {
	run, with := a.shown()
	p := chart.Pyramid{Sides: sexWords}
	for _, sex := range demog.Sexes() {
		for i, status := range demog.Statuses() {
			colour := []color.NRGBA{chart.Sky, chart.Blue, chart.Orange, chart.Black}[i]
			p.Layers[sex] = append(p.Layers[sex], chart.Series{Label: capital(statusWords(status)), Colour: colour, Mark: chart.Area, Y: run.Stocks[year-run.Start].People[sex][status][:]})
		}
		for i := range run.Stocks {
			all := run.Stocks[i].People.AllStatuses(sex)
			p.Limit = max(p.Limit, slices.Max(all[:]))
		}
	}
	if year == run.Start {
		with = ""
	}
	return chart.Chart{
		Name: "pyramid", Title: fmt.Sprintf("The population in %d by marital status%s", year, with), Caption: "The top bar is everyone aged 100 and over.",
		X: chart.Axis{Label: "People of each age"}, Y: ageAxis, Body: p,
	}
}

// Markets returns the charts of one year's market.
func (a *Analysis) Markets(year int) ([]chart.Chart, error) {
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
}
