package view

import (
	"fmt"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/schedules/fertility"
)

func fertilityFinding(m *fertility.Model, cohorts []cohortJSON) (finding []string) {
	for _, age := range []int{45, 30} {
		if i := min(m.LastYear-age, m.LastCohort) - cohorts[0].Cohort; i >= 0 && i < len(cohorts) {
			c := cohorts[i]
			finding = append(finding, fmt.Sprintf("Women born in %d had %s children each by %d, and are projected to end with %s.", c.Cohort, report.Fixed(c.Observed, 2), m.LastYear, report.Fixed(c.Completed, 2)))
		}
	}
	last := cohorts[len(cohorts)-1]
	return append(slices.Compact(finding), fmt.Sprintf("Those born from %d are assumed to have %s. The younger the cohort, the more of its figure is assumption, and no interval is given for it.", last.Cohort, report.Fixed(last.Completed, 2)))
}

// fertilityCharts takes the completed rates of each cohort.
func fertilityCharts(m *fertility.Model, cohorts []cohortJSON, rates []demog.ByOrder) []chart.Chart {
	seen, toCome := chart.Series{Label: fmt.Sprint("Born by ", m.LastYear), Colour: chart.Blue, Mark: chart.Area}, chart.Series{Label: "Projected", Colour: chart.Orange, Mark: chart.Area}
	byOrder := make([]chart.Series, demog.Orders)
	for _, c := range cohorts {
		seen.Add(float64(c.Cohort), c.Observed)
		toCome.Add(float64(c.Cohort), withoutNoise(c.Completed-c.Observed))
		for order, n := range c.ByOrder {
			byOrder[order].Label, byOrder[order].Colour = orderWords[order], chart.Colour(order)
			byOrder[order].Add(float64(c.Cohort), n)
		}
	}
	// The curves alone, without the observed rates in their place.
	curves := *m
	curves.Observed, curves.Residual = nil, demog.ByOrder{}
	byAge, residuals := chart.Lines{Zero: true}, chart.Lines{Zero: true}
	for n, age := range []int{50, 38, 28} {
		cohort := min(m.LastYear-age, m.LastCohort)
		i := cohort - cohorts[0].Cohort
		if i < 0 || i >= len(rates) {
			continue
		}
		observed, line := chart.Series{Label: fmt.Sprint("Born ", cohort), Colour: chart.Colour(n), Mark: chart.Points}, chart.Series{Colour: chart.Colour(n)}
		left, fitted := observed, curves.Cohorts(cohort, cohort)[0]
		for age := m.Ages.Min; age <= min(m.Ages.Max, 49); age++ {
			own, curve := 0.0, 0.0
			for order := range demog.Orders {
				own, curve = own+rates[i][order][age], curve+fitted[order][age]
			}
			if cohort+age <= m.LastYear {
				observed.Add(float64(age), own)
				left.Add(float64(age), own-curve)
				own = curve
			}
			line.Add(float64(age), own)
		}
		byAge.Series, residuals.Series = append(byAge.Series, observed, line), append(residuals.Series, left)
	}
	children := chart.Axis{Label: "Children per woman"}
	return []chart.Chart{
		{Name: "completed", Title: "Children per woman: observed, and still to come", Caption: "The top edge is each cohort's completed fertility.", X: cohortAxis, Y: children, Body: chart.Lines{Series: []chart.Series{seen, toCome}, Zero: true}},
		{Name: "orders", Title: "Completed fertility by birth order", Caption: "One less the first line is the share who stay childless.", X: cohortAxis, Y: children, Body: chart.Lines{Series: byOrder, Zero: true}},
		{Name: "cohorts", Title: "Birth rates by age, observed and fitted", Caption: "Points are observed. Lines are the fitted curves, and then the projected rates.", X: ageAxis, Y: chart.Axis{Label: "Births per woman"}, Body: byAge},
		{Name: "residuals", Title: "Residuals: observed less fitted rates", Caption: "Above 0, the curves are too low.", X: ageAxis, Y: chart.Axis{Label: "Births per woman"}, Body: residuals},
	}
}
