package view

import (
	"fmt"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/schedules/fertility"
)

// The cohorts that are picked out, by their ages in the last year of the data.
var (
	// findingAges are of one that has all but finished, and one about halfway.
	findingAges = []int{45, 30}
	// chartedAges are of one that is complete, one past its peak and one before it.
	chartedAges = []int{50, 38, 28}
)

// oldestMother ends the charts by age where births have all but ceased.
const oldestMother = 49

func fertilityFinding(m *fertility.Model, cohorts []cohortJSON) (finding []string) {
	for _, age := range findingAges {
		i := min(m.LastYear-age, m.LastCohort) - cohorts[0].Cohort
		if i < 0 || i >= len(cohorts) {
			continue
		}
		c := cohorts[i]
		finding = append(finding, fmt.Sprintf(
			"Women born in %d had %s children each by %d, and are projected to end with %s.",
			c.Cohort, sheet.Fixed(c.Observed, 2), m.LastYear, sheet.Fixed(c.Completed, 2)))
	}
	last := cohorts[len(cohorts)-1]
	longRun := fmt.Sprintf("Those born from %d are assumed to have %s. "+
		"The younger the cohort, the more of its figure is assumption, and no interval is given for it.",
		last.Cohort, sheet.Fixed(last.Completed, 2))
	return append(slices.Compact(finding), longRun)
}

// fertilityCharts takes the completed rates of each cohort.
func fertilityCharts(m *fertility.Model, cohorts []cohortJSON, rates []demog.ByOrder) []chart.Chart {
	seen := chart.Series{Label: fmt.Sprint("Born by ", m.LastYear), Colour: chart.Blue, Mark: chart.Area}
	toCome := chart.Series{Label: "Projected", Colour: chart.Orange, Mark: chart.Area}
	byOrder := make([]chart.Series, demog.Orders)
	for _, c := range cohorts {
		seen.Add(float64(c.Cohort), c.Observed)
		toCome.Add(float64(c.Cohort), withoutNoise(c.Completed-c.Observed))
		for order, n := range c.ByOrder {
			byOrder[order].Label = orderWords[order]
			byOrder[order].Colour = chart.Colour(order)
			byOrder[order].Add(float64(c.Cohort), n)
		}
	}
	byAge, residuals := cohortLines(m, cohorts[0].Cohort, rates)
	children := chart.Axis{Label: "Children per woman"}
	births := chart.Axis{Label: "Births per woman"}
	return []chart.Chart{{
		Name:    "completed",
		Title:   "Children per woman: observed, and still to come",
		Caption: "The top edge is each cohort's completed fertility.",
		X:       cohortAxis,
		Y:       children,
		Body:    chart.Lines{Series: []chart.Series{seen, toCome}, Zero: true},
	}, {
		Name:    "orders",
		Title:   "Completed fertility by birth order",
		Caption: "One less the first line is the share who stay childless.",
		X:       cohortAxis,
		Y:       children,
		Body:    chart.Lines{Series: byOrder, Zero: true},
	}, {
		Name:    "cohorts",
		Title:   "Birth rates by age, observed and fitted",
		Caption: "Points are observed. Lines are the fitted curves, and then the projected rates.",
		X:       ageAxis,
		Y:       births,
		Body:    chart.Lines{Series: byAge, Zero: true},
	}, {
		Name:    "residuals",
		Title:   "Residuals: observed less fitted rates",
		Caption: "Above 0, the curves are too low.",
		X:       ageAxis,
		Y:       births,
		Body:    chart.Lines{Series: residuals, Zero: true},
	}}
}

// cohortLines sets a few cohorts' rates beside their curves. The rates start at the cohort first.
func cohortLines(m *fertility.Model, first int, rates []demog.ByOrder) (byAge, residuals []chart.Series) {
	// The curves alone, without the observed rates in their place.
	curves := *m
	curves.Observed = nil
	curves.Residual = demog.ByOrder{}
	for n, lastAge := range chartedAges {
		cohort := min(m.LastYear-lastAge, m.LastCohort)
		i := cohort - first
		if i < 0 || i >= len(rates) {
			continue
		}
		observed := chart.Series{Label: fmt.Sprint("Born ", cohort), Colour: chart.Colour(n), Mark: chart.Points}
		residual := observed
		line := chart.Series{Colour: chart.Colour(n)}
		fitted := curves.Cohorts(cohort, cohort)[0]
		for age := m.Ages.Min; age <= min(m.Ages.Max, oldestMother); age++ {
			var rate, curve float64
			for order := range demog.Orders {
				rate += rates[i][order][age]
				curve += fitted[order][age]
			}
			if cohort+age > m.LastYear {
				line.Add(float64(age), rate)
				continue
			}
			observed.Add(float64(age), rate)
			residual.Add(float64(age), rate-curve)
			line.Add(float64(age), curve)
		}
		byAge = append(byAge, observed, line)
		residuals = append(residuals, residual)
	}
	return byAge, residuals
}
