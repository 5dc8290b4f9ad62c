package view

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// oldestMapped keeps a map to the ages at which most people marry.
const oldestMapped = 69

// pairMap returns a chart by groom's and bride's age, over the ages of a matrix.
func pairMap(name, title, caption string, ages demog.Matrix, m chart.Map) chart.Chart {
	last := func(r demog.AgeRange) int { return min(r.Max, max(oldestMapped, r.Min+20)) }
	m.X0, m.X1, m.Y0, m.Y1 = ages.MaleAges.Min, last(ages.MaleAges), ages.FemaleAges.Min, last(ages.FemaleAges)
	if m.X1 < ages.MaleAges.Max || m.Y1 < ages.FemaleAges.Max {
		caption += " Older ages are not shown."
	}
	return chart.Chart{Name: name, Title: title, Caption: caption, X: chart.Axis{Label: "Groom's age", Whole: true}, Y: chart.Axis{Label: "Bride's age", Whole: true}, Body: m}
}

// marketCharts leaves out scarcity and wishes under a matching function that has none.
func marketCharts(o *market.Outcome, when string) []chart.Chart {
	charts := []chart.Chart{pairMap("marriage-map", "Who marries whom in "+when, "Darker cells hold more marriages.", o.Marriages, chart.Map{At: o.Marriages.At, High: "marriages"})}
	if len(o.Scarcity.Cells) == 0 {
		return charts
	}
	rare := slices.Max(o.Marriages.Cells) / 200
	scarcity := chart.Map{Signed: true, Low: "women scarce", High: "men scarce", At: func(man, woman int) float64 {
		if o.Marriages.At(man, woman) <= rare {
			return math.NaN()
		}
		return o.Scarcity.At(man, woman)
	}}
	wishes := chart.Lines{Zero: true}
	for sex, ages := range [2]demog.AgeRange{o.Marriages.MaleAges, o.Marriages.FemaleAges} {
		would := chart.Series{Label: sexWords[sex] + ": would", Colour: chart.Colour(sex), Mark: chart.Dashed}
		do := chart.Series{Label: sexWords[sex] + ": do", Colour: chart.Colour(sex)}
		for age := ages.Min; age <= ages.Max; age++ {
			row := fares(o, demog.Sex(sex), demog.AgeRange{Min: age, Max: age})
			would.Add(float64(age), orNaN(row.ExAnte))
			do.Add(float64(age), row.ExPost)
		}
		wishes.Series = append(wishes.Series, would, do)
	}
	return append(charts, pairMap("scarcity-map", "Who is scarce in "+when, scarcityWords+" Grey pairings are rare.", o.Marriages, scarcity), chart.Chart{
		Name: "wishes", Title: "Who would marry, and who does, in " + when, X: ageAxis, Y: chart.Axis{Label: "People marrying"}, Body: wishes,
		Caption: "Dashed is ex ante: those who would marry in a neutral market. Solid is ex post, once both sexes have agreed.",
	})
}

func marketFitCharts(f *scenarios.MarketFit) []chart.Chart {
	// A cell of grouped ages is spread evenly over its single ages.
	var observed, fitted, residual [demog.OpenAge + 1]demog.ByAge
	var margins [2][2]demog.ByAge // by sex, then observed or fitted
	var used [demog.OpenAge + 1][demog.OpenAge + 1]bool
	top := 0.0
	for _, c := range f.Cells {
		size := float64(c.MaleAges.Len() * c.FemaleAges.Len())
		for man := c.MaleAges.Min; man <= c.MaleAges.Max; man++ {
			for woman := c.FemaleAges.Min; woman <= c.FemaleAges.Max; woman++ {
				observed[man][woman], fitted[man][woman], used[man][woman] = c.Observed/size, c.Fitted/size, true
				residual[man][woman] = (c.Observed - c.Fitted) / size
				for sex, age := range [2]int{man, woman} {
					margins[sex][0][age] += c.Observed / size
					margins[sex][1][age] += c.Fitted / size
				}
			}
		}
		top = max(top, c.Observed/size, c.Fitted/size)
	}
	at := func(cells *[demog.OpenAge + 1]demog.ByAge) func(int, int) float64 {
		return func(man, woman int) float64 { return orNaN(maybe(cells[man][woman], used[man][woman])) }
	}
	byAge := chart.Lines{Zero: true}
	for sex, ages := range [2]demog.AgeRange{f.Observed.MaleAges, f.Observed.FemaleAges} {
		for i, s := range []chart.Series{{Label: sexWords[sex] + ", observed", Mark: chart.Points}, {Label: "fitted"}} {
			for age := ages.Min; age <= ages.Max; age++ {
				s.Add(float64(age), margins[sex][i][age])
			}
			s.Colour = chart.Colour(sex)
			byAge.Series = append(byAge.Series, s)
		}
	}
	const even = "A group of ages is spread evenly over its years. Grey cells were not fitted."
	return []chart.Chart{
		{Name: "margins", Title: "Marriages by age, observed and fitted", Caption: "Each age's marriages, with spouses of all the ages fitted.", X: ageAxis, Y: chart.Axis{Label: "People marrying"}, Body: byAge},
		pairMap("residuals", "Residuals: observed less fitted marriages", "Blue is where the model has too few marriages, and brown where it has too many.", f.Observed, chart.Map{At: at(&residual), Signed: true, Low: "(too many)", High: "(too few)"}),
		pairMap("observed", "Observed marriages", even, f.Observed, chart.Map{At: at(&observed), High: "marriages", Limit: top}),
		pairMap("fitted", "Fitted marriages", "The scale is that of the observed marriages.", f.Observed, chart.Map{At: at(&fitted), High: "marriages", Limit: top}),
	}
}
