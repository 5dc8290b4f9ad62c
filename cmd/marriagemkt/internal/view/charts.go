package view

import (
	"math"
	"sync"

	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

var (
	yearAxis   = chart.Axis{Label: "Year", Whole: true}
	ageAxis    = chart.Axis{Label: "Age", Whole: true}
	cohortAxis = chart.Axis{Label: "Year of birth", Whole: true}
)

// Sentences that several captions share.
const (
	axisWords = "The axis need not start at 0."
	bandWords = " Shading is the 90% interval."
)

// units label each charted indicator's axis.
var units = map[projection.Indicator]string{
	projection.TotalPopulation:      "People",
	projection.Marriages:            "Marriages a year",
	projection.Births:               "Births a year",
	projection.TFR:                  "Children per woman",
	projection.NetMigration:         "Net migrants a year",
	projection.LifeExpectancyFemale: "Years",
	projection.LifeExpectancyMale:   "Years",
	projection.CohabitingCouples:    "Couples",
	projection.BirthsToCohabiting:   "Share of births",
	projection.Share65Plus:          "Share of the population",
}

func axisOf(i projection.Indicator) chart.Axis {
	return chart.Axis{Label: units[i], Share: styles[i].share}
}

// yearly adds to a series an indicator in each year that has one, placed at that year less a lag.
func yearly(run *projection.Run, i projection.Indicator, lag int, s chart.Series) chart.Series {
	for year := run.Start; year <= run.End(); year++ {
		if v, ok := run.Indicator(i, year); ok {
			s.Add(float64(year-lag), v)
		}
	}
	return s
}

// withBand adds to a series over years its intervals, of which the first is for start.
func withBand(s chart.Series, start int, intervals []scenarios.Interval) chart.Series {
	for _, year := range s.X {
		interval := intervals[int(year)-start]
		s.Low = append(s.Low, interval.Low)
		s.High = append(s.High, interval.High)
	}
	return s
}

// withoutNoise keeps an axis from magnifying the rounding in a difference of two runs.
func withoutNoise(d float64) float64 { return math.Round(d*1e6) / 1e6 }

// drawAll draws charts for a page, on all cores.
func drawAll(charts []chart.Chart) []report.Figure {
	figures := make([]report.Figure, len(charts))
	var drawing sync.WaitGroup
	for i, c := range charts {
		drawing.Go(func() { figures[i] = c.Figure() })
	}
	drawing.Wait()
	return figures
}
