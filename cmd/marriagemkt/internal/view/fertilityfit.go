package view

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/outdir"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/scenarios"
	"github.com/marriagemkt/marriagemkt/schedules/fertility"
)

type fertilityFitJSON struct {
	fitJSON
	Adjustment  string       `json:"adjustment"`
	LastYear    int          `json:"last_year"`
	Cohorts     []cohortJSON `json:"cohorts"`
	Assumptions []string     `json:"assumptions"`
}

// cohortJSON is a cohort's children per woman.
type cohortJSON struct {
	Cohort    int                   `json:"cohort"`
	Observed  float64               `json:"observed"`  // born by the last year of the data
	Completed float64               `json:"completed"` // with those projected
	ByOrder   [demog.Orders]float64 `json:"by_order"`  // Completed, from first births up
	MeanAge   *float64              `json:"mean_age"`  // at all births
}

// FertilityFit shows fitted and completed cohorts.
func FertilityFit(f *scenarios.FertilityFit) *View {
	m := f.Completed()
	first, last := m.Curves[0].C[0].Year, f.LongRun[0].Cohort
	if m.Observed.ByCohort {
		first = m.Observed.First
	}
	rates := m.Cohorts(first, last)
	v := &View{Notes: fertilityNotes(f, m), Warnings: f.Warnings, inputs: f.Inputs}
	v.others = []outdir.File{outdir.Bytes("fertility.toml", f.TOML())}
	j := fertilityFitJSON{
		fitJSON: fitJSON{
			Model:      "kaneko",
			Converged:  f.Converged,
			Parameters: describeParameters(curveEstimates(f.Fit)),
			Warnings:   list(f.Warnings),
		},
		Adjustment:  f.Adjustment,
		LastYear:    m.LastYear,
		Assumptions: v.Notes,
	}
	for i := range rates {
		j.Cohorts = append(j.Cohorts, describeCohort(m, first+i, &rates[i]))
	}
	v.JSON = j
	v.Sheets = []sheet.Sheet{curveSheet(f.Fit), cohortRateSheet(m.Ages, first, rates)}
	if m.Adjustments != (fertility.Adjustments{}) {
		v.Sheets = append(v.Sheets, adjustmentSheet(m.Adjustments))
	}
	v.Document.Title = fmt.Sprintf("Kaneko's curves by birth order, fitted to rates up to %d, with %s",
		m.LastYear, f.Adjustment)
	v.Document.Add(cohortTable(j.Cohorts), longRunTable(f.Fit), assumptions(v.Notes))
	v.illustrate(fertilityFinding(m, j.Cohorts), func() []chart.Chart { return fertilityCharts(m, j.Cohorts, rates) })
	return v.converged(f.Converged, `try another --data-until, or use the table as it is with model = "rates"`)
}

func fertilityNotes(f *scenarios.FertilityFit, m *fertility.Model) []string {
	projected := fmt.Sprintf("Rates after %d are projected. %s Those born from %d all have the long-run curves.",
		m.LastYear, f.CompletionWords(), f.LongRun[0].Cohort)
	notes := []string{projected}
	if m.Periods {
		notes = append(notes, fmt.Sprintf("The table is by year, so a cohort is the cells with the same year less age. "+
			"Years before %d are assumed to have had its rates.", m.Observed.First))
	}
	return append(notes, f.Notes...)
}

// cohortRateSheet takes rates that start at the cohort first.
func cohortRateSheet(ages demog.AgeRange, first int, rates []demog.ByOrder) sheet.Sheet {
	rows := func(add adder) {
		for i := range rates {
			for age := ages.Min; age <= ages.Max; age++ {
				for order := range demog.Orders {
					add(sheet.Int(first+i), sheet.Int(age), sheet.Int(order+1), sheet.Number(rates[i][order][age]))
				}
			}
		}
	}
	return sheet.Sheet{Name: "fertility", Columns: []string{"cohort", "age", "order", "rate"}, Rows: rows}
}

func describeCohort(m *fertility.Model, cohort int, rates *demog.ByOrder) cohortJSON {
	c := cohortJSON{Cohort: cohort, Completed: rates.Sum(), MeanAge: maybe(demog.MeanAge(rates[:]...), true)}
	for order := range rates {
		c.ByOrder[order] = rates[order].Sum()
		if cohort > m.LastCohort {
			continue
		}
		for age := 0; age <= min(m.LastYear-cohort, demog.OpenAge); age++ {
			c.Observed += rates[order][age]
		}
	}
	return c
}

// cohortTable shows the first cohort, the last, and every fifth between.
func cohortTable(cohorts []cohortJSON) report.Table {
	t := report.Table{
		Title:  "Children per woman",
		Header: []string{"Cohort", "So far", "Completed", "First", "Second", "Third", "Fourth", "Later", "Mean age"},
		Labels: 1,
	}
	for i, c := range cohorts {
		if c.Cohort%5 != 0 && i > 0 && i < len(cohorts)-1 {
			continue
		}
		row := []string{strconv.Itoa(c.Cohort), sheet.Fixed(c.Observed, 3), sheet.Fixed(c.Completed, 3)}
		for _, n := range c.ByOrder {
			row = append(row, sheet.Fixed(n, 3))
		}
		if c.MeanAge != nil {
			row = append(row, sheet.Fixed(*c.MeanAge, 1))
		}
		t.Row(row...)
	}
	return t
}

func longRunTable(f *fertility.Fit) report.Table {
	t := report.Table{
		Title:  "The long-run curves",
		Header: []string{"Order", "c", "u", "b", "lambda", "Cohorts estimated"},
		Labels: 1,
	}
	for order, fit := range f.LongRun {
		row := []string{orderName(order)}
		for _, e := range fit.Estimates {
			cell := sheet.Fixed(e.Value, 3)
			if flag := flagOf(e); flag != "" {
				cell += " (" + flag + ")"
			}
			row = append(row, cell)
		}
		if cohorts := f.Cohorts[order]; len(cohorts) > 0 {
			row = append(row, fmt.Sprintf("%d-%d", cohorts[0].Cohort, cohorts[len(cohorts)-1].Cohort))
		}
		t.Row(row...)
	}
	return t
}

// orderName numbers an order from 1. The last holds all later births too.
func orderName(order int) string {
	name := strconv.Itoa(order + 1)
	if order == demog.Orders-1 {
		name += "+"
	}
	return name
}

// curveEstimates names each parameter by the scenario key that would hold it.
func curveEstimates(f *fertility.Fit) (estimates []demog.Estimate) {
	for order := range f.Cohorts {
		for _, fit := range allCurves(f, order) {
			for _, e := range fit.Estimates {
				e.Name = fmt.Sprintf("order_%d.%s.%d", order+1, e.Name, fit.Cohort)
				estimates = append(estimates, e)
			}
		}
	}
	return estimates
}

func curveSheet(f *fertility.Fit) sheet.Sheet {
	columns := slices.Concat([]string{"cohort", "order"}, parameterColumns, []string{"rmse", "long_run"})
	return sheet.Sheet{Name: "parameters", Columns: columns, Rows: func(add adder) {
		for order := range f.Cohorts {
			for _, fit := range allCurves(f, order) {
				before := []sheet.Cell{sheet.Int(fit.Cohort), sheet.Int(order + 1)}
				after := []sheet.Cell{sheet.Number(fit.RMSE), sheet.Bool(fit.Cohort == f.LongRun[order].Cohort)}
				for _, e := range fit.Estimates {
					add(slices.Concat(before, parameterCells(e), after)...)
				}
			}
		}
	}}
}

func adjustmentSheet(all fertility.Adjustments) sheet.Sheet {
	columns := []string{"z", "order_1", "order_2", "order_3", "order_4", "order_5"}
	return sheet.Sheet{Name: "adjustment", Columns: columns, Rows: func(add adder) {
		points, _ := cmp.Or(all[:]...).Table() // of the first order that has an adjustment
		for _, z := range points {
			row := []sheet.Cell{sheet.Number(z)}
			for _, a := range all {
				row = append(row, sheet.Number(a.At(z)))
			}
			add(row...)
		}
	}}
}

// allCurves returns an order's curves, from the oldest cohort to the long run.
func allCurves(f *fertility.Fit, order int) []fertility.CurveFit {
	return slices.Concat(f.Cohorts[order], f.Young[order], f.LongRun[order:order+1])
}
