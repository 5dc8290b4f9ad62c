package view

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

const (
	// oldestMapped keeps a map to the ages at which most people marry.
	oldestMapped = 69
	// leastMapped is the years that a map spans even so, in a market of the old.
	leastMapped = 20
	// rareShare is the most of the marriages that the rarest pairs of ages may hold and be left
	// off the map of scarcity. Theirs is a ratio of two tiny wishes, and would set its scale.
	rareShare = 0.1
)

// pairMap returns a chart by groom's and bride's age, over the ages of a matrix.
func pairMap(name, title, caption string, ages demog.Matrix, m chart.Map) chart.Chart {
	last := func(r demog.AgeRange) int { return min(r.Max, max(oldestMapped, r.Min+leastMapped)) }
	m.X0 = ages.MaleAges.Min
	m.X1 = last(ages.MaleAges)
	m.Y0 = ages.FemaleAges.Min
	m.Y1 = last(ages.FemaleAges)
	if m.X1 < ages.MaleAges.Max || m.Y1 < ages.FemaleAges.Max {
		caption += " Older ages are not shown."
	}
	return chart.Chart{
		Name:    name,
		Title:   title,
		Caption: caption,
		X:       chart.Axis{Label: "Groom's age", Whole: true},
		Y:       chart.Axis{Label: "Bride's age", Whole: true},
		Body:    m,
	}
}

// marketCharts leaves out scarcity and wishes under a matching function that has none.
func marketCharts(o *market.Outcome, when string) []chart.Chart {
	marriages := pairMap("marriage-map", "Who marries whom in "+when, "Darker cells hold more marriages.",
		o.Marriages, chart.Map{At: o.Marriages.At, High: "marriages"})
	if len(o.Scarcity.Cells) == 0 {
		return []chart.Chart{marriages}
	}
	return []chart.Chart{marriages, scarcityMap(o, when), wishesChart(o, when)}
}

// leastCommon returns the marriages of the smallest pair of ages that is not rare.
func leastCommon(marriages demog.Matrix) float64 {
	spare := rareShare * marriages.Sum()
	for _, n := range slices.Sorted(slices.Values(marriages.Cells)) {
		spare -= n
		if spare < 0 {
			return n
		}
	}
	return math.Inf(1) // nobody marries
}

func scarcityMap(o *market.Outcome, when string) chart.Chart {
	least := leastCommon(o.Marriages)
	at := func(man, woman int) float64 {
		if o.Marriages.At(man, woman) < least {
			return math.NaN()
		}
		return o.Scarcity.At(man, woman)
	}
	caption := scarcityWords + " Pairs of ages with hardly any marriages are grey, and left out of the scale; " +
		"together they hold at most " + sheet.Percent(rareShare, 0) + " of the marriages."
	return pairMap("scarcity-map", "Who is scarce in "+when, caption,
		o.Marriages, chart.Map{At: at, Signed: true, Low: "women scarce", High: "men scarce"})
}

func wishesChart(o *market.Outcome, when string) chart.Chart {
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
	return chart.Chart{
		Name:  "wishes",
		Title: "Who would marry, and who does, in " + when,
		Caption: "Dashed is ex ante: those who would marry in a neutral market. " +
			"Solid is ex post, once both sexes have agreed.",
		X:    ageAxis,
		Y:    chart.Axis{Label: "People marrying"},
		Body: wishes,
	}
}

// pairGrid holds marriages by single ages, from cells that may be groups of ages.
type pairGrid struct {
	pairs   [demog.OpenAge + 1]demog.ByAge // by groom's age, then bride's
	used    [demog.OpenAge + 1][demog.OpenAge + 1]bool
	margins [2]demog.ByAge // by sex, with spouses of all ages
	largest float64        // of the pairs
}

// spread shares a cell's marriages evenly among its single ages.
func (g *pairGrid) spread(men, women demog.AgeRange, marriages float64) {
	each := marriages / float64(men.Len()*women.Len())
	for man := men.Min; man <= men.Max; man++ {
		for woman := women.Min; woman <= women.Max; woman++ {
			g.pairs[man][woman] = each
			g.used[man][woman] = true
			g.margins[demog.Male][man] += each
			g.margins[demog.Female][woman] += each
		}
	}
	g.largest = max(g.largest, each)
}

// at is NaN for ages that are in no cell.
func (g *pairGrid) at(man, woman int) float64 {
	return orNaN(maybe(g.pairs[man][woman], g.used[man][woman]))
}

func marketFitCharts(f *scenarios.MarketFit) []chart.Chart {
	var observed, fitted, residual pairGrid
	for _, c := range f.Cells {
		observed.spread(c.MaleAges, c.FemaleAges, c.Observed)
		fitted.spread(c.MaleAges, c.FemaleAges, c.Fitted)
		residual.spread(c.MaleAges, c.FemaleAges, c.Observed-c.Fitted)
	}
	byAge := chart.Lines{Zero: true}
	for sex, ages := range [2]demog.AgeRange{f.Observed.MaleAges, f.Observed.FemaleAges} {
		points := chart.Series{Label: sexWords[sex] + ", observed", Colour: chart.Colour(sex), Mark: chart.Points}
		line := chart.Series{Label: "fitted", Colour: chart.Colour(sex)}
		for age := ages.Min; age <= ages.Max; age++ {
			points.Add(float64(age), observed.margins[sex][age])
			line.Add(float64(age), fitted.margins[sex][age])
		}
		byAge.Series = append(byAge.Series, points, line)
	}
	top := max(observed.largest, fitted.largest)
	return []chart.Chart{
		{
			Name:    "margins",
			Title:   "Marriages by age, observed and fitted",
			Caption: "Each age's marriages, with spouses of all the ages fitted.",
			X:       ageAxis,
			Y:       chart.Axis{Label: "People marrying"},
			Body:    byAge,
		},
		pairMap("residuals", "Residuals: observed less fitted marriages",
			"Blue is where the model has too few marriages, and brown where it has too many.",
			f.Observed, chart.Map{At: residual.at, Signed: true, Low: "(too many)", High: "(too few)"}),
		pairMap("observed", "Observed marriages",
			"A group of ages is spread evenly over its years. Grey cells were not fitted.",
			f.Observed, chart.Map{At: observed.at, High: "marriages", Limit: top}),
		pairMap("fitted", "Fitted marriages",
			"The scale is that of the observed marriages.",
			f.Observed, chart.Map{At: fitted.at, High: "marriages", Limit: top}),
	}
}
