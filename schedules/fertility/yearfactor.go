package fertility

import "github.com/marriagemkt/marriagemkt/demog"

const (
	// ruledYears is how long total fertility is held to its rule.
	ruledYears = 30
	// settledYears is when the factor is back at 1, and the long run has most of the births.
	settledYears = 40
	// longRunAfter is how many years after the data end the long run's first cohort is born.
	longRunAfter = 10
)

// factorToMeet returns the year factor that gives a model the wanted total fertility in the years
// after its data. Curves alone miss it by up to a fifth where fertility is falling fast.
func factorToMeet(m *Model, wanted []float64) demog.Path {
	const (
		rounds     = 5 // births that would overtake the order before are lost, so one is too few
		mostFactor = 2 // beyond which the curves say nothing of the ages
	)
	m.YearFactor = nil
	for ahead := range ruledYears + 1 {
		m.YearFactor = append(m.YearFactor, demog.Point{Year: m.LastYear + ahead, Value: 1})
	}
	m.YearFactor = append(m.YearFactor, demog.Point{Year: m.LastYear + settledYears, Value: 1})
	// As in a [lexis], a year is the cells with the same cohort plus age.
	m.Periods = true
	for range rounds {
		years := m.Years(m.LastYear+1, m.LastYear+ruledYears, 0)
		for i := range years {
			if total := years[i].Sum(); total > 0 {
				point := &m.YearFactor[i+1]
				point.Value = min(point.Value*wanted[i]/total, mostFactor)
			}
		}
	}
	return m.YearFactor
}
